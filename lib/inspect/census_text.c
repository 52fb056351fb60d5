#include "inspect/census.h"

#include "base/number.h"
#include "base/utc.h"
#include "stream/band.h"
#include "stream/values.h"

#include <inttypes.h>

enum { SHOWN = 8 }; // lines of any one list

#define TITLE "%-11s"
#define INDENT "           "

static void say_rest(sb_report *report, size_t count) {
    if (count > SHOWN)
        sb_say(report, INDENT "and %zu more\n", count - SHOWN);
}

static void say_values(const sb_header *header, sb_report *report) {
    sb_say(report, TITLE "%s", "values", sb_shortest(header->scale).text);
    if (header->has_levels) {
        for (int i = 0; i < 1 << header->bits; i++)
            sb_say(report, "%s%s", i ? ", " : " x one of ", sb_shortest(header->levels[i]).text);
        sb_say(report, "\n");
    } else if (sb_has_plain_codes(header)) {
        sb_say(report, " x code\n");
    } else {
        sb_say(report, " x (code + %s)\n", sb_shortest(header->bias).text);
    }
}

static void say_channels(const sb_header *header, sb_report *report) {
    for (size_t channel = 0; channel < header->channels; channel++) {
        if (channel == SHOWN / 2 && header->channels > SHOWN) {
            sb_say(report, INDENT "...\n");
            channel = header->channels - SHOWN / 2;
        }
        sb_band band = sb_band_of(header, channel);
        sb_say(report, TITLE "%zu: %s, %s sideband, from %s to %s\n", channel ? "" : "channels",
               channel, sb_hertz(band.frequency).text,
               band.sideband == SB_UPPER ? "upper" : "lower", sb_hertz(band.low_edge).text,
               sb_hertz(sb_add(band.low_edge, sb_band_width(header))).text);
    }
}

static void say_header(const sb_header *header, sb_report *report) {
    const sb_spectrum *spectrum = &header->spectrum;
    sb_say(report, TITLE "%s\n", "stream", sb_header_summary(header).text);
    if (header->bits)
        say_values(header, report);
    sb_say(report, TITLE "%s Hz\n", "rate", sb_exact(header->rate).text);
    sb_say(report, TITLE "%s, offset %s\n", "epoch", sb_utc_text(sb_whole(header->epoch)).text,
           sb_seconds(header->offset).text);
    if (spectrum->size)
        sb_say(report, TITLE "%zu points, %s order%s\n", "spectrum", spectrum->size,
               sb_order_names[spectrum->order], spectrum->paired ? ", inputs still paired" : "");
    say_channels(header, report);
    for (size_t i = 0; i < header->key_count; i++) {
        sb_say(report, TITLE, i ? "" : "keys");
        sb_say_text(report, header->keys[i].name);
        sb_say(report, "=");
        sb_say_text(report, header->keys[i].value);
        sb_say(report, "\n");
    }
}

static void say_steps(const sb_census *census, sb_report *report) {
    const sb_segment_entry *first = census->segment_list;
    if (first->started)
        sb_say(report, TITLE "%s, index %" PRId64 "\n", "start", first->start.text, first->first);
    sb_say(report, TITLE "%" PRId64 ", over %s\n", "samples", census->samples,
           sb_seconds(census->duration).text);
    sb_say(report, TITLE "%" PRId64 "\n", "flagged", census->flagged);
    for (int reason = 0; reason < SB_FLAG_REASONS; reason++)
        if (census->flagged_for[reason])
            sb_say(report, INDENT "%s: %" PRId64 "\n", sb_reason_names[reason],
                   census->flagged_for[reason]);
}

static void say_gaps_and_marks(const sb_census *census, sb_report *report) {
    sb_say(report, TITLE "%zu", "gaps", census->gaps);
    if (census->gaps)
        sb_say(report, ", of %s steps in all", sb_exact(sb_whole(census->missing)).text);
    sb_say(report, "\n");
    for (size_t i = 0; i < SB_MIN(census->gaps, SHOWN); i++)
        sb_say(report, INDENT "index %" PRId64 " to %" PRId64 "\n", census->gap_list[i].first,
               census->gap_list[i].end - 1);
    say_rest(report, census->gaps);

    sb_say(report, TITLE "%zu\n", "marks", census->marks);
    for (size_t i = 0; i < SB_MIN(census->marks, SHOWN); i++) {
        const sb_mark_entry *entry = &census->mark_list[i];
        sb_say(report, INDENT "%s, index %s, code %" PRIu64 "\n", entry->date.text,
               sb_exact(entry->mark.position).text, entry->mark.code);
    }
    say_rest(report, census->marks);
}

static void say_segments(const sb_census *census, sb_report *report) {
    sb_say(report, TITLE "%zu\n", "segments", census->segments);
    for (size_t i = 0; i < SB_MIN(census->segments, SHOWN); i++) {
        const sb_segment_entry *segment = &census->segment_list[i];
        sb_say(report, INDENT "%s: %" PRId64 " samples%s%s\n", segment->summary.text,
               segment->samples, segment->started ? " from " : "", segment->start.text);
    }
    say_rest(report, census->segments);
}

void sb_census_text(const sb_census *census, sb_report *report) {
    say_header(&census->header, report);
    say_steps(census, report);
    say_gaps_and_marks(census, report);
    if (census->segments > 1)
        say_segments(census, report);
    sb_say(report, TITLE "%s\n", "complete", census->complete ? "yes" : "no");
}
