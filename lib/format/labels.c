#include "format/labels.h"

#include "stream/band.h"

static sb_ratio given_or(sb_ratio given, sb_ratio otherwise) {
    return sb_has_value(given) ? given : otherwise;
}

static sb_ratio magnitude(sb_ratio a) {
    return a.num < 0 ? sb_scale(a, -1, 1) : a;
}

// Whether --sideband reverses what the header says.
static bool is_mirrored(const sb_header *header, const sb_labels *labels) {
    return labels->sideband &&
           (labels->sideband == SB_SAYS_LOWER) != (header->bands[0].first.sideband == SB_LOWER);
}

// Moves the channels together, so that channel 0 is at --freq. A change of sideband mirrors them
// about it, and bands that adjoined still do at their new width.
static bool move_bands(sb_header *header, sb_ratio old_width, const sb_labels *labels,
                       sb_pool *pool, sb_error *err) {
    sb_band_run *runs = sb_copy(pool, header->bands, header->band_runs, sizeof *runs, err);
    if (!runs)
        return false;
    int sign = is_mirrored(header, labels) ? -1 : 1;
    sb_ratio width = sb_band_width(header), growth = sb_div(width, old_width);
    bool adjoin = sb_equal(magnitude(runs[0].step), old_width);
    sb_ratio stretch = sb_scale(adjoin ? growth : sb_whole(1), sign, 1);
    sb_ratio origin = runs[0].first.frequency, edge_shift = sb_whole(0);
    for (size_t i = 0; i < header->band_runs; i++) {
        sb_band *band = &runs[i].first;
        sb_ratio below = sb_mul(sb_sub(band->frequency, band->low_edge), growth);
        band->frequency = sb_add(given_or(labels->frequency, origin),
                                 sb_mul(sb_sub(band->frequency, origin), stretch));
        band->low_edge = sb_sub(band->frequency, sign < 0 ? sb_sub(width, below) : below);
        if (i == 0 && sb_has_value(labels->low_edge))
            edge_shift = sb_sub(labels->low_edge, band->low_edge);
        band->low_edge = sb_add(band->low_edge, edge_shift);
        band->sideband *= sign;
        runs[i].step = sb_mul(runs[i].step, stretch);
    }
    header->bands = runs;
    return true;
}

// --spacing and --detected lay the channels out afresh, from channel 0.
static bool space_bands(sb_header *header, const sb_labels *labels, sb_pool *pool, sb_error *err) {
    if (header->spectrum.paired)
        return sb_fail(err, "a paired spectrum cannot be laid out afresh; run separate first");
    sb_band first = header->bands[0].first;
    sb_ratio spacing =
        given_or(labels->spacing, sb_scale(sb_band_width(header), first.sideband, 1));
    if (!spacing.num)
        return sb_refuse(err, "--spacing 0 puts all channels in one place; give their distance");
    header->detected |= labels->detected;
    if (header->detected) {
        header->width = magnitude(spacing);
        first.low_edge =
            given_or(labels->low_edge, sb_sub(first.frequency, sb_scale(header->width, 1, 2)));
    }
    return sb_set_bands(header, first, spacing, pool, err);
}

static bool name_inputs(sb_header *header, const char *names, sb_pool *pool, sb_error *err) {
    size_t count = 1;
    for (const char *c = names; *c; c++)
        count += *c == ',';
    if (count != header->inputs)
        return sb_refuse(err, "--input-names has %zu names for %zu inputs; give one for each",
                         count, header->inputs);
    return sb_set_key(header, "input_names", names, pool, err);
}

bool sb_apply_labels(sb_header *header, const sb_labels *labels, sb_pool *pool, sb_error *err) {
    if (labels->step && !header->bits)
        return sb_refuse(err, "--step is the value of an integer code, and these samples are "
                              "floats; give --bits if they are codes");
    if (labels->step)
        header->scale = labels->step;
    sb_ratio old_width = sb_band_width(header);
    header->rate = given_or(labels->rate, header->rate);
    bool respaced = sb_has_value(labels->spacing) || (labels->detected && !header->detected);
    return move_bands(header, old_width, labels, pool, err) &&
           (!respaced || space_bands(header, labels, pool, err)) &&
           (!labels->label || sb_set_key(header, "label", labels->label, pool, err)) &&
           (!labels->input_names || name_inputs(header, labels->input_names, pool, err));
}
