#include "cli/tool.h"
#include "inspect/compare.h"

#include <math.h>

typedef struct {
    sb_compare_rules rules;
    bool json;
} settings;

static const settings defaults = {.rules = {.snr = NAN, .lsb = NAN}};

static const sb_option options[] = {
    {"snr", "DB", "accept errors whose power is this far below that of A", sb_as_decibels,
     offsetof(settings, rules.snr)},
    {"lsb", "N", "accept errors of up to N codes of the coarser integer stream", sb_as_real,
     offsetof(settings, rules.lsb), .max = INT64_MAX},
    {"with-flags", NULL, "compare the flags too", sb_as_switch,
     offsetof(settings, rules.with_flags)},
    {"valid", NULL, "leave out the samples that either stream flags", sb_as_switch,
     offsetof(settings, rules.valid)},
    {"overlap", NULL, "compare only the indices that both streams have", sb_as_switch,
     offsetof(settings, rules.overlap)},
    {"json", NULL, "print JSON, for scripts", sb_as_switch, offsetof(settings, json)},
    {0},
};

static bool run(const void *given, sb_context *context, sb_error *err) {
    const settings *chosen = given;
    if (context->operand_count != 2)
        return sb_refuse(err, "this needs two streams, not %zu; write - for standard input",
                         context->operand_count);
    sb_comparison result;
    sb_report report = {sb_context_output(context, err), err};
    if (!report.output || !sb_compare_streams(context->operands, &chosen->rules, &result,
                                              context->pool, &context->log, err))
        return false;
    (chosen->json ? sb_comparison_json : sb_comparison_text)(&result, &report);
    // The verdict stands even if nobody reads the report.
    if (!sb_report_finish(&report) && err->fault != SB_READER_GONE)
        return false;
    if (!result.passed)
        *err = (sb_error){SB_NO_FAULT};
    return result.passed;
}

const sb_tool tool_sb_diff = {
    .name = "sb-diff",
    .summary = "compare two streams",
    .purpose = SB_INSPECTS,
    .description = "Compares the values of two streams index by index, whatever their types, and\n"
                   "prints the first difference, the largest error, the bias and the SNR. Exits 0\n"
                   "if they are identical or within the tolerance, 1 if not, and 2 on trouble.",
    .examples = "wg --rate 1M --samples 10k --noise 0.2 -o float.sbs\n"
                "requant --bits 12 float.sbs | sb-diff --snr 55 float.sbs -",
    .operands = "A B",
    .options = options,
    .settings_size = sizeof(settings),
    .defaults = &defaults,
    .run = run,
    .exits_like_cmp = true,
};
