#include "cli/firmware_options.h"

#include "cli/integer_options.h"
#include "kernel/radix2.h"
#include "run/gate.h"
#include "stage/integer.h"
#include "stream/writer.h"

#include <string.h>

static bool as_schedule(const sb_option *option, const char *text, void *field, sb_pool *pool,
                        sb_error *err) {
    if (text[strspn(text, "01")] && strcmp(text, "all") != 0 && strcmp(text, "none") != 0)
        return sb_refuse(err, "'%.60s' is no schedule; give a 0 or 1 for each stage, all, or none",
                         text);
    return sb_as_text(option, text, field, pool, err);
}

// Takes the stage from "STAGE:REST", and returns the rest.
static const char *after_stage(const sb_option *option, const char *text, int64_t *stage,
                               sb_error *err) {
    const char *colon = strchr(text, ':');
    if (!colon || !colon[1]) {
        sb_set_error(err, SB_BAD_USAGE, "'%.60s' lacks a part; give %s", text, option->value);
        return NULL;
    }
    sb_text number = sb_format("%.*s", (int)(colon - text), text);
    return sb_parse_integer(number.text, 0, SB_MOST_STAGES, stage, err) ? colon + 1 : NULL;
}

static bool named_twice(int64_t stage, sb_error *err) {
    return sb_refuse(err, "stage %lld is named twice; leave one out", (long long)stage);
}

static bool as_dump(const sb_option *option, const char *text, void *field, sb_pool *pool,
                    sb_error *err) {
    const char **paths = field;
    int64_t stage;
    const char *path = after_stage(option, text, &stage, err);
    return path && (paths[stage] ? named_twice(stage, err)
                                 : sb_as_text(option, path, &paths[stage], pool, err));
}

static bool as_cut(const sb_option *option, const char *text, void *field, sb_pool *pool,
                   sb_error *err) {
    sb_probe *probes = field;
    int64_t stage;
    const char *bits = after_stage(option, text, &stage, err);
    return bits && (probes[stage].cut_bits
                        ? named_twice(stage, err)
                        : sb_as_integer(option, bits, &probes[stage].cut_bits, pool, err));
}

static const char *const twiddle_rules[] = {"nearest", "astron", "casper", NULL};

#define AT(field) offsetof(sb_firmware_settings, fft.field)

const sb_option sb_firmware_option_table[] = {
    {"bits", "W", "compute in integers, with stages and output of W bits", sb_as_integer,
     AT(rules.bits), .min = 2, .max = SB_RADIX2_BITS},
    {.group = sb_integer_option_table, .offset = AT(rules)},
    {"in-shift", "S", "multiply the input by 2^S (default: as far as is safe)", sb_as_integer,
     AT(in_shift), .min = -63, .max = SB_RADIX2_BITS - 1, .yields_to = "guard"},
    {"schedule", "DIGITS", "1 for each stage that halves; or all, none (default: as is safe)",
     as_schedule, AT(schedule), .yields_to = "guard"},
    {"guard", "G", "shift the input up under G spare bits, and halve all but G stages",
     sb_as_integer, AT(guard), .max = SB_RADIX2_BITS - 1},
    {"twiddle-bits", "B", "width of the twiddles (default W, and at least 18)", sb_as_integer,
     AT(twiddle_bits), .min = 2, .max = SB_RADIX2_BITS},
    {"twiddle-rule", "RULE", "how they are rounded (default nearest)", sb_as_choice,
     AT(twiddle_rule), .min = 1, .choices = twiddle_rules},
    {"product-round", "RULE", "how their products are rounded (default even)", sb_as_choice,
     AT(product_round), .min = 1, .choices = sb_rounding_names},
    {"dump-stage", "STAGE:FILE", "save the values after a stage, as a stream; repeatable", as_dump,
     offsetof(sb_firmware_settings, dump_paths)},
    {"cut-stage", "STAGE:BITS", "level the values after a stage, and cut them to fewer bits",
     as_cut, AT(probes), .min = 2, .max = SB_RADIX2_BITS},
    {0},
};

// One of the options that were given, apart from the shared rules; or NULL.
static const char *any_given(const sb_firmware_settings *settings) {
    const sb_integer_fft_options *o = &settings->fft;
    for (int i = 0; i <= SB_MOST_STAGES; i++)
        if (settings->dump_paths[i] || o->probes[i].cut_bits)
            return settings->dump_paths[i] ? "dump-stage" : "cut-stage";
    return o->in_shift != SB_NOT_GIVEN ? "in-shift"
           : o->schedule               ? "schedule"
           : o->guard != SB_NOT_GIVEN  ? "guard"
           : o->twiddle_bits           ? "twiddle-bits"
           : o->twiddle_rule           ? "twiddle-rule"
           : o->product_round          ? "product-round"
                                       : NULL;
}

static bool open_dump(sb_firmware_settings *settings, int stage, sb_context *context,
                      sb_error *err) {
    const char *path = settings->dump_paths[stage];
    bool is_taken = !strcmp(path, context->output_path ? context->output_path : "-");
    for (int i = 0; i < stage; i++)
        is_taken |= settings->dump_paths[i] && !strcmp(path, settings->dump_paths[i]);
    if (is_taken)
        return sb_refuse(err, "--dump-stage %d: another stream goes to '%.60s'; give each a file",
                         stage, path);
    sb_pool *pool = context->pool;
    sb_output *file = settings->dump_files[stage] = sb_output_open(pool, path, err);
    sb_sink *writer =
        file ? sb_writer_open(pool, file, (size_t)context->frame_steps, (sb_part){1, 1}, err)
             : NULL;
    // The gate keeps each header for the writer, after its segment has gone.
    sb_gate *gate = writer ? sb_alloc(pool, 1, sizeof *gate, err) : NULL;
    if (!gate || !sb_gate_init(gate, writer, context->log.tool, pool, err))
        return false;
    settings->fft.probes[stage].dump = &gate->sink;
    return true;
}

bool sb_start_firmware(sb_firmware_settings *settings, sb_context *context, sb_error *err) {
    const sb_integer_fft_options *o = &settings->fft;
    if (!sb_check_integer_options(&o->rules, any_given(settings), err))
        return false;
    if (!context->preset && o->guard != SB_NOT_GIVEN && o->in_shift != SB_NOT_GIVEN && o->schedule)
        return sb_refuse(err,
                         "--in-shift and --schedule leave --guard nothing to set; leave it out");
    for (int i = 0; i <= SB_MOST_STAGES; i++)
        if (o->probes[i].cut_bits > o->rules.bits)
            return sb_refuse(err, "--cut-stage: %lld bits is more than the stages' %lld; use fewer",
                             (long long)o->probes[i].cut_bits, (long long)o->rules.bits);
    for (int i = 0; i <= SB_MOST_STAGES; i++)
        if (settings->dump_paths[i] && !open_dump(settings, i, context, err))
            return false;
    return true;
}

bool sb_finish_dumps(sb_firmware_settings *settings, bool succeeded, sb_error *err) {
    // When the main reader stops early the dumps are kept, though as incomplete streams.
    bool ok = succeeded || err->fault == SB_READER_GONE;
    for (int i = 0; i <= SB_MOST_STAGES; i++) {
        sb_sink *sink = settings->fft.probes[i].dump;
        sb_error later;
        if (sink)
            ok = sb_output_close(settings->dump_files[i],
                                 sink->end(sink, succeeded && ok, ok ? err : &later) && ok, err);
    }
    return ok;
}
