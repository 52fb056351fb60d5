// The digital down-converter: for each band a mixer, a low-pass filter and, for real output, a
// shift by half the bandwidth. Sidebands are those of the sky, whatever the input's is.
#ifndef SB_STAGE_CONVERTER_H
#define SB_STAGE_CONVERTER_H

#include "base/number.h"
#include "stage/integer.h"

typedef enum { SB_AS_USB, SB_AS_LSB, SB_AS_COMPLEX } sb_band_form;

// Where a band is in the input. A channel may hold it `alias` hertz above its own label, and then
// has an extra phase of so many turns.
typedef struct {
    size_t channel;
    sb_ratio alias, turns;
} sb_band_source;

typedef struct {
    sb_ratios centers; // on the sky; one output channel each
    const sb_band_source *sources;
    sb_ratio bandwidth;
    sb_band_form form;
    const sb_taps *taps;
    const sb_sum_options *integer;
} sb_conversion;

// The input rate over the output rate, which is the bandwidth or, for real output, twice that.
sb_ratio sb_conversion_decimation(const sb_header *in, sb_ratio bandwidth, sb_band_form form);
bool sb_add_converter(sb_chain *chain, const sb_conversion *conversion, sb_error *err);

#endif
