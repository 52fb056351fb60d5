// Where each channel lies on the sky.
#ifndef SB_STREAM_BAND_H
#define SB_STREAM_BAND_H

#include "stream/header.h"

sb_band sb_band_of(const sb_header *header, size_t channel);
bool sb_same_band(sb_band a, sb_band b);
// The rate for complex data, half of it for real; detection keeps what it was.
sb_ratio sb_band_width(const sb_header *header);
// The sky frequency of the middle of its band, in Hz.
double sb_channel_centre(const sb_header *header, size_t channel);
// The band that samples of this type and rate usually have: centred on the frequency if complex,
// starting from it if real.
sb_band sb_usual_band(const sb_header *header, sb_ratio frequency, sb_sideband sideband);
// A baseband frequency of complex data is known only modulo the rate. This gives the alias that
// lies in the band; for real data, the frequency itself.
sb_ratio sb_alias_in_band(const sb_header *header, sb_band band, sb_ratio baseband);
sb_ratio sb_lowest_baseband(const sb_header *header, sb_band band);
sb_ratio sb_sky_frequency(sb_band band, sb_ratio baseband);
sb_ratio sb_baseband_frequency(sb_band band, sb_ratio sky);

// Collects bands in channel order, joining them into runs. Starts as {0}.
typedef struct {
    sb_buffer runs;
    size_t channels;
    bool failed;
} sb_band_list;

void sb_bands_add(sb_band_list *list, sb_band band);
void sb_bands_add_run(sb_band_list *list, sb_band first, size_t count, sb_ratio step);
// Gives the header these channels, clears its `spectrum`, and frees the list.
bool sb_bands_finish(sb_band_list *list, sb_header *header, sb_pool *pool, sb_error *err);
// The same for one run over all of header->channels.
bool sb_set_bands(sb_header *header, sb_band first, sb_ratio step, sb_pool *pool, sb_error *err);

#endif
