// From values to integer codes whose full scale is 1.
#ifndef SB_STAGE_QUANTIZER_H
#define SB_STAGE_QUANTIZER_H

#include "kernel/fixed.h"
#include "stream/stage.h"

// With 8 bits: -128..127; -127..127; and -128..127 with code i meaning i + 1/2.
// Unset is SB_CODES_HALF for 1 and 2 bits, else SB_CODES_TWOS.
typedef enum { SB_CODES_UNSET, SB_CODES_TWOS, SB_CODES_SYMMETRIC, SB_CODES_HALF } sb_code_set;

typedef struct {
    sb_integer_options integer;
    sb_code_set set;
} sb_code_options;

#endif
