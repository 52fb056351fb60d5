#include "inspect/compare.h"

#include <inttypes.h>
#include <math.h>

#define TITLE "%-15s"

static const char *verdict(const sb_comparison *result) {
    if (!result->passed)
        return result->compared ? "different" : "nothing to compare";
    return result->differing ? "within tolerance" : "identical";
}

static double mean(const sb_comparison *result, double sum) {
    return result->numbers ? sum / (double)result->numbers : 0;
}

static sb_text place_text(sb_place place) {
    return sb_format("index %" PRId64 ", input %zu, channel %zu", place.index, place.input,
                     place.channel);
}

static void say_sample(const sb_sample *sample, const char *name, sb_report *report) {
    sb_say(report, TITLE "%.9g", "", sample->values[0]);
    if (sample->parts == 2)
        sb_say(report, "%+.9gj", sample->values[1]);
    if (sample->has_codes && sample->parts == 2)
        sb_say(report, " (codes %" PRId64 ", %" PRId64 ")", sample->codes[0], sample->codes[1]);
    else if (sample->has_codes)
        sb_say(report, " (code %" PRId64 ")", sample->codes[0]);
    sb_say(report, " in %s\n", name);
}

static void say_errors(const sb_comparison *result, sb_report *report) {
    sb_say(report, TITLE "%" PRId64 ", first at %s\n", "differing", result->differing,
           place_text(result->first).text);
    for (int side = 0; side < 2; side++)
        say_sample(&result->first_samples[side], result->names[side], report);
    sb_say(report, TITLE "%.6g", "largest error", result->largest);
    if (result->has_lsb)
        sb_say(report, " (%.6g LSB)", result->largest_lsb);
    sb_say(report, " at %s\n", place_text(result->largest_at).text);
    sb_say(report, TITLE "%.6g\n", "rms error", sqrt(mean(result, result->noise)));
    sb_say(report, TITLE "%.6g\n", "bias", mean(result, result->drift));
    sb_say(report, TITLE "%.2f dB\n", "SNR", sb_comparison_snr(result));
}

static sb_text reasons_text(uint8_t reasons) {
    sb_text text = {""};
    for (int reason = 0; reason < SB_FLAG_REASONS; reason++)
        if (reasons >> reason & 1)
            text = sb_format("%s%s%s", text.text, *text.text ? "," : "", sb_reason_names[reason]);
    return *text.text ? text : sb_format(reasons ? "unknown" : "none");
}

void sb_comparison_text(const sb_comparison *result, sb_report *report) {
    sb_say(report, TITLE "%s\n", "result", verdict(result));
    sb_say(report, TITLE "%" PRId64 " samples", "compared", result->compared);
    if (result->left_out)
        sb_say(report, ", leaving out %" PRId64 " that are flagged", result->left_out);
    sb_say(report, "\n");
    for (int side = 0; side < 2; side++)
        if (result->lone_steps[side])
            sb_say(report, TITLE "%" PRId64 " steps only in %s, first at index %" PRId64 "\n",
                   "unmatched", result->lone_steps[side], result->names[side],
                   result->first_lone[side]);
    if (result->differing)
        say_errors(result, report);
    if (result->flags_differing)
        sb_say(report, TITLE "%" PRId64 " differ, first at %s: %s against %s\n", "flags",
               result->flags_differing, place_text(result->first_flag).text,
               reasons_text(result->first_reasons[0]).text,
               reasons_text(result->first_reasons[1]).text);
}

// Leaves the object open.
static void open_place(sb_report *report, const char *name, sb_place place) {
    sb_json_open(report, name, '{');
    sb_json_count(report, "index", place.index);
    sb_json_count(report, "input", place.input);
    sb_json_count(report, "channel", place.channel);
}

static void add_sample(sb_report *report, const char *name, const sb_sample *sample) {
    sb_json_open(report, name, '{');
    sb_json_open(report, "values", '[');
    for (size_t part = 0; part < sample->parts; part++)
        sb_json_add(report, NULL, sb_json_real(sample->values[part]));
    sb_json_close(report, ']');
    sb_json_open(report, "codes", '[');
    for (size_t part = 0; sample->has_codes && part < sample->parts; part++)
        sb_json_count(report, NULL, sample->codes[part]);
    sb_json_close(report, ']');
    sb_json_close(report, '}');
}

void sb_comparison_json(const sb_comparison *result, sb_report *report) {
    sb_json_open(report, NULL, '{');
    sb_json_add(report, "passed", json_boolean(result->passed));
    sb_json_add(report, "result", json_string(verdict(result)));
    sb_json_count(report, "compared", result->compared);
    sb_json_count(report, "left_out", result->left_out);
    sb_json_count(report, "differing", result->differing);
    sb_json_count(report, "flags_differing", result->flags_differing);
    sb_json_count(report, "only_in_a", result->lone_steps[0]);
    sb_json_count(report, "only_in_b", result->lone_steps[1]);
    sb_json_add(report, "largest_error", sb_json_real(result->largest));
    sb_json_add(report, "largest_error_lsb",
                sb_json_real(result->has_lsb ? result->largest_lsb : NAN));
    sb_json_add(report, "rms_error", sb_json_real(sqrt(mean(result, result->noise))));
    sb_json_add(report, "bias", sb_json_real(mean(result, result->drift)));
    sb_json_add(report, "snr_db", sb_json_real(sb_comparison_snr(result)));
    if (result->differing) {
        open_place(report, "first_difference", result->first);
        add_sample(report, "a", &result->first_samples[0]);
        add_sample(report, "b", &result->first_samples[1]);
        sb_json_close(report, '}');
    }
    if (result->flags_differing) {
        open_place(report, "first_flag_difference", result->first_flag);
        sb_json_add(report, "a", json_string(reasons_text(result->first_reasons[0]).text));
        sb_json_add(report, "b", json_string(reasons_text(result->first_reasons[1]).text));
        sb_json_close(report, '}');
    }
    sb_say(report, "}\n");
}
