#include "inspect/stats.h"

#include "stream/band.h"

#include <inttypes.h>
#include <math.h>

enum { STATES_IN_A_ROW = 8 }; // the most that fit in the table

static bool has_state_columns(const sb_tally *tally) {
    return tally->states && tally->states <= STATES_IN_A_ROW;
}

static int64_t code_of(const sb_tally *tally, size_t state) {
    return (int64_t)state - (int64_t)(tally->states / 2);
}

static double percent_in(const sb_tally *tally, const sb_lane_tally *lane, size_t state) {
    double numbers = (double)(lane->used << tally->header->is_complex);
    return lane->used ? 100 * (double)lane->counts[state] / numbers : NAN;
}

static void say_titles(const sb_interval *interval, sb_report *report) {
    sb_say(report, "input channel %15s %11s %7s %10s", "frequency", "power", "dB", "dc");
    if (interval->header->is_complex)
        sb_say(report, " %10s", "dc-imag");
    sb_say(report, " %9s %8s", "peak", "flagged");
    for (size_t state = 0; has_state_columns(&interval->tally) && state < interval->tally.states;
         state++)
        sb_say(report, " %7s", sb_format("code%+" PRId64, code_of(&interval->tally, state)).text);
    sb_say(report, "%s\n", interval->checkers ? "    errors slips bad-bits" : "");
}

static void say_lane(const sb_interval *interval, size_t at, bool all_states, sb_report *report) {
    const sb_header *header = interval->header;
    const sb_tally *tally = &interval->tally;
    sb_lane_tally lane = sb_tally_lane(tally, at);
    size_t channel = at % header->channels;
    double decibels = round(1000 * log10(lane.power)) / 100 + 0.0; // never -0.00
    sb_say(report, "%5zu %7zu %15s %11.6g %7.2f %10.3g", at / header->channels, channel,
           sb_hertz(sb_band_of(header, channel).frequency).text, lane.power, decibels, lane.dc[0]);
    if (header->is_complex)
        sb_say(report, " %10.3g", lane.dc[1]);
    sb_say(report, " %9.4g %7.3g%%", lane.peak, 100 * lane.flagged);
    for (size_t state = 0; has_state_columns(tally) && state < tally->states; state++)
        sb_say(report, " %6.2f%%", percent_in(tally, &lane, state));
    if (interval->checkers) {
        sb_pattern_score score = interval->checkers[at].score;
        sb_say(report, " %9" PRId64 " %5" PRId64 " %#8" PRIx64, score.errors, score.slips,
               score.bad_bits);
    }
    sb_say(report, "\n");
    for (size_t state = 0; all_states && state < tally->states; state++)
        if (lane.counts[state])
            sb_say(report, "%18s %6" PRId64 " %15" PRId64 " %6.2f%%\n", "code",
                   code_of(tally, state), lane.counts[state], percent_in(tally, &lane, state));
}

void sb_interval_text(const sb_interval *interval, bool all_states, sb_report *report) {
    if (!interval->tally.steps) {
        sb_say(report, "no samples\n");
        return;
    }
    sb_say(report, "%s, index %" PRId64 " to %" PRId64 ": %" PRId64 " samples\n",
           sb_date_at(interval->header, sb_whole(interval->first)).text, interval->first,
           interval->end - 1, interval->tally.steps);
    say_titles(interval, report);
    for (size_t lane = 0; lane < interval->tally.lanes && !report->failed; lane++)
        say_lane(interval, lane, all_states, report);
}

static void add_score(sb_pattern_score score, sb_report *report) {
    sb_json_count(report, "checked", score.checked);
    sb_json_count(report, "errors", score.errors);
    sb_json_count(report, "slips", score.slips);
    sb_json_add(report, "first_error",
                score.errors ? json_integer(score.first_error) : json_null());
    sb_json_open(report, "bad_bits", '[');
    for (uint64_t bits = score.bad_bits; bits; bits &= bits - 1)
        sb_json_count(report, NULL, __builtin_ctzll(bits));
    sb_json_close(report, ']');
}

static void add_lane(const sb_interval *interval, size_t at, sb_report *report) {
    const sb_header *header = interval->header;
    sb_lane_tally lane = sb_tally_lane(&interval->tally, at);
    size_t channel = at % header->channels;
    sb_json_open(report, NULL, '{');
    sb_json_count(report, "input", at / header->channels);
    sb_json_count(report, "channel", channel);
    sb_json_add(report, "frequency", sb_json_ratio(sb_band_of(header, channel).frequency));
    sb_json_count(report, "used", lane.used);
    sb_json_add(report, "power", sb_json_real(lane.power));
    sb_json_add(report, "dc", sb_json_real(lane.dc[0]));
    if (header->is_complex)
        sb_json_add(report, "dc_imag", sb_json_real(lane.dc[1]));
    sb_json_add(report, "peak", sb_json_real(lane.peak));
    sb_json_add(report, "flagged", sb_json_real(lane.flagged));
    if (interval->tally.states) {
        sb_json_open(report, "states", '[');
        for (size_t state = 0; state < interval->tally.states; state++)
            sb_json_count(report, NULL, lane.counts[state]);
        sb_json_close(report, ']');
    }
    if (interval->checkers)
        add_score(interval->checkers[at].score, report);
    sb_json_close(report, '}');
}

void sb_interval_json(const sb_interval *interval, sb_report *report) {
    const sb_header *header = interval->header;
    sb_ratio first = sb_whole(interval->first);
    sb_json_open(report, NULL, '{');
    if (interval->tally.steps) {
        sb_json_add(report, "start", json_string(sb_date_at(header, first).text));
        sb_json_add(report, "time", sb_json_ratio(sb_time_at(header, first)));
        sb_json_count(report, "first_index", interval->first);
        sb_json_count(report, "end_index", interval->end);
    }
    sb_json_count(report, "samples", interval->tally.steps);
    if (interval->tally.states)
        sb_json_count(report, "lowest_code", code_of(&interval->tally, 0));
    sb_json_open(report, "lanes", '[');
    for (size_t lane = 0; lane < interval->tally.lanes && !report->failed; lane++)
        add_lane(interval, lane, report);
    sb_say(report, "]}\n");
}
