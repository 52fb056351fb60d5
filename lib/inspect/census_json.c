#include "inspect/census.h"

#include "base/utc.h"
#include "stream/band.h"

static json_t *exact(sb_ratio value) {
    return sb_has_value(value) ? json_string(sb_exact(value).text) : json_null();
}

// As a number, and as text under NAME_exact.
static void add_quantity(sb_report *report, const char *name, sb_ratio value) {
    sb_json_add(report, name, sb_json_ratio(value));
    sb_json_add(report, sb_format("%s_exact", name).text, exact(value));
}

static void add_type(const sb_header *header, sb_report *report) {
    sb_json_count(report, "inputs", header->inputs);
    sb_json_count(report, "channels", header->channels);
    sb_json_add(report, "complex", json_boolean(header->is_complex));
    sb_json_add(report, "detected", json_boolean(header->detected));
    sb_json_add(report, "bits", header->bits ? json_integer(header->bits) : json_null());
    if (header->bits) {
        sb_json_add(report, "scale", sb_json_real(header->scale));
        sb_json_add(report, "bias", sb_json_real(header->bias));
    }
    if (header->has_levels) {
        sb_json_open(report, "levels", '[');
        for (int i = 0; i < 1 << header->bits; i++)
            sb_json_add(report, NULL, sb_json_real(header->levels[i]));
        sb_json_close(report, ']');
    }
}

static json_t *frequency(sb_band band) {
    return sb_json_ratio(band.frequency);
}

static json_t *exact_frequency(sb_band band) {
    return exact(band.frequency);
}

static json_t *low_edge(sb_band band) {
    return sb_json_ratio(band.low_edge);
}

static json_t *sideband(sb_band band) {
    return json_string(band.sideband == SB_UPPER ? "upper" : "lower");
}

static void add_per_channel(const sb_header *header, sb_report *report, const char *name,
                            json_t *(*describe)(sb_band)) {
    sb_json_open(report, name, '[');
    for (size_t channel = 0; channel < header->channels && !report->failed; channel++)
        sb_json_add(report, NULL, describe(sb_band_of(header, channel)));
    sb_json_close(report, ']');
}

static void add_channels(const sb_header *header, sb_report *report) {
    const sb_spectrum *spectrum = &header->spectrum;
    add_quantity(report, "bandwidth", sb_band_width(header));
    add_per_channel(header, report, "frequencies", frequency);
    add_per_channel(header, report, "frequencies_exact", exact_frequency);
    add_per_channel(header, report, "low_edges", low_edge);
    add_per_channel(header, report, "sidebands", sideband);
    if (spectrum->size)
        sb_json_add(report, "spectrum",
                    json_pack("{sI ss sb sb}", "size", (json_int_t)spectrum->size, "order",
                              sb_order_names[spectrum->order], "from_real", spectrum->from_real,
                              "paired", spectrum->paired != 0));
}

static void add_keys(const sb_header *header, sb_report *report) {
    sb_json_open(report, "keys", '{');
    for (size_t i = 0; i < header->key_count; i++) {
        json_t *name = sb_json_text(header->keys[i].name);
        sb_json_add(report, json_string_value(name),
                    name ? sb_json_text(header->keys[i].value) : NULL);
        json_decref(name);
    }
    sb_json_close(report, '}');
}

static void add_extent(const sb_segment_entry *segment, sb_report *report) {
    sb_json_add(report, "start", segment->started ? json_string(segment->start.text) : json_null());
    sb_json_add(report, "first_index",
                segment->started ? json_integer(segment->first) : json_null());
    sb_json_add(report, "end_index", segment->started ? json_integer(segment->end) : json_null());
}

static void add_counts(const sb_census *census, sb_report *report) {
    sb_json_add(report, "duration", sb_json_ratio(census->duration));
    sb_json_count(report, "samples", census->samples);
    sb_json_count(report, "flagged", census->flagged);
    sb_json_open(report, "flagged_for", '{');
    for (int reason = 0; reason < SB_FLAG_REASONS; reason++)
        sb_json_count(report, sb_reason_names[reason], census->flagged_for[reason]);
    sb_json_close(report, '}');
    sb_json_count(report, "gaps", census->gaps);
    sb_json_count(report, "missing", census->missing);
    sb_json_count(report, "marks", census->marks);
    sb_json_count(report, "segments", census->segments);
    sb_json_add(report, "complete", json_boolean(census->complete));
}

static void add_gap(const sb_census *census, size_t i, sb_report *report) {
    sb_gap_entry gap = census->gap_list[i];
    sb_json_count(report, "first_index", gap.first);
    sb_json_count(report, "missing", (sb_wide)gap.end - gap.first);
}

static void add_mark(const sb_census *census, size_t i, sb_report *report) {
    const sb_mark_entry *entry = &census->mark_list[i];
    add_quantity(report, "index", entry->mark.position);
    add_quantity(report, "time", entry->time);
    sb_json_add(report, "utc", json_string(entry->date.text));
    add_quantity(report, "code", sb_whole(entry->mark.code));
}

static void add_segment(const sb_census *census, size_t i, sb_report *report) {
    const sb_segment_entry *segment = &census->segment_list[i];
    sb_json_add(report, "summary", json_string(segment->summary.text));
    add_quantity(report, "rate", segment->rate);
    add_extent(segment, report);
    sb_json_count(report, "samples", segment->samples);
}

static void add_list(const sb_census *census, sb_report *report, const char *name, size_t count,
                     void (*add_entry)(const sb_census *, size_t, sb_report *)) {
    sb_json_open(report, name, '[');
    for (size_t i = 0; i < SB_MIN(count, SB_CENSUS_LISTED); i++) {
        sb_json_open(report, NULL, '{');
        add_entry(census, i, report);
        sb_json_close(report, '}');
    }
    sb_json_close(report, ']');
}

void sb_census_json(const sb_census *census, sb_report *report) {
    const sb_header *header = &census->header;
    sb_json_open(report, NULL, '{');
    add_type(header, report);
    add_quantity(report, "rate", header->rate);
    sb_json_add(report, "epoch", json_string(sb_utc_text(sb_whole(header->epoch)).text));
    add_quantity(report, "offset", header->offset);
    add_extent(census->segment_list, report);
    add_counts(census, report);
    add_keys(header, report);
    add_channels(header, report);
    add_list(census, report, "gap_list", census->gaps, add_gap);
    add_list(census, report, "mark_list", census->marks, add_mark);
    add_list(census, report, "segment_list", census->segments, add_segment);
    sb_say(report, "}\n");
}
