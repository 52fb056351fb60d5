#include "stage/periodogram.h"

#include "stage/detect.h"
#include "stage/ospfb.h"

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

bool sb_add_periodogram(sb_chain *chain, size_t size, sb_error *err) {
    return (size == 1 || add_filterbank(chain, size, err)) &&
           sb_add_detect(chain, &(sb_detect_options){.steps = 1}, err);
}
