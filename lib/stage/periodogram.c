#include "stage/periodogram.h"

#include "stage/detect.h"
#include "stage/ospfb.h"
#include "stage/pick.h"
#include "stream/band.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_WIDE_CHANNELS = 16, TAPS = 8 };

bool sb_needs_transform(const sb_header *header) {
    return !header->detected && !header->spectrum.size && header->channels <= MOST_WIDE_CHANNELS;
}

size_t sb_periodogram_size(const sb_header *header, size_t channels, size_t most_steps) {
    size_t size = (header->is_complex ? channels : 2 * channels) >> sb_ceil_log2(header->channels);
    while (size > 1 && size * TAPS > most_steps)
        size /= 2;
    return size;
}

// Aliases do not matter to a power, so the filter can be wider than the channel spacing. A tone
// between two channels then still reads close to its true level.
static bool add_filterbank(sb_chain *chain, size_t size, sb_error *err) {
    sb_filter_options filter = {
        .cutoff = {sb_fraction(7, 10)}, .window = SB_WINDOW_KAISER, .atten = 100};
    sb_ospfb_options options = {.bank = {(int64_t)size, TAPS, filter},
                                .phase = (int64_t)size - 1,
                                .nyquist = !sb_chain_header(chain)->is_complex && size % 2 == 0};
    return sb_add_ospfb(chain, &options, err);
}

typedef struct {
    double centre;
    size_t channel;
} place;

static int by_centre(const void *a, const void *b) {
    double left = ((const place *)a)->centre, right = ((const place *)b)->centre;
    return (left > right) - (left < right);
}

// The edges of an oversampled channel hold aliases, so each gives only the bins that reach no
// further than midway to its neighbours. Channels with one centre all give theirs.
static bool drop_overlaps(sb_chain *chain, const sb_header *wide, sb_error *err) {
    const sb_header *fine = sb_chain_header(chain);
    size_t count = wide->channels, bins = fine->channels / count, kept = 0;
    place *places = sb_alloc(chain->pool, count, sizeof *places, err);
    uint32_t *channels = sb_alloc(chain->pool, fine->channels, sizeof *channels, err);
    if (!places || !channels)
        return false;
    for (size_t c = 0; c < count; c++)
        places[c] = (place){sb_channel_centre(wide, c), c};
    qsort(places, count, sizeof *places, by_centre);
    double reach = sb_to_double(sb_band_width(fine)) / 2, low = -INFINITY;
    for (size_t i = 0, next = 0; i < count; i++) {
        if (i && i == next)
            low = (places[i - 1].centre + places[i].centre) / 2;
        while (next < count && !(places[next].centre > places[i].centre))
            next++;
        double high = next < count ? (places[i].centre + places[next].centre) / 2 : INFINITY;
        for (size_t c = places[i].channel * bins; c < (places[i].channel + 1) * bins; c++) {
            double centre = sb_channel_centre(fine, c);
            if (!(centre + reach < low || centre - reach > high))
                channels[kept++] = (uint32_t)c;
        }
    }
    return kept == fine->channels ||
           sb_pick_lanes(chain, &(sb_lane_choice){.channels = {channels, kept}}, err);
}

bool sb_add_periodogram(sb_chain *chain, size_t size, sb_error *err) {
    sb_header wide = *sb_chain_header(chain);
    if ((size > 1 && !(add_filterbank(chain, size, err) && drop_overlaps(chain, &wide, err))) ||
        !sb_add_detect(chain, &(sb_detect_options){.steps = 1}, err))
        return false;
    sb_header *out = &chain->last->out;
    return sb_set_key(out, SB_PERIODOGRAM_DELAY, sb_exact(sb_sub(wide.offset, out->offset)).text,
                      chain->pool, err);
}
