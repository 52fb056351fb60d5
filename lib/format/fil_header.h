// The header of a SIGPROC filterbank file.
#ifndef SB_FORMAT_FIL_HEADER_H
#define SB_FORMAT_FIL_HEADER_H

#include "base/input.h"
#include "format/target.h"

// The names are SIGPROC's. Frequencies are in MHz, tsamp is in seconds and tstart is an MJD.
typedef struct {
    int32_t telescope_id, machine_id, data_type, nchans, nifs, nbits;
    double src_raj, src_dej, az_start, za_start, tstart, tsamp, fch1, foff;
    sb_text source_name;
    // These two are only read.
    int8_t is_signed;
    sb_buffer fchannel; // doubles: each channel's centre, in place of fch1 and foff
} sb_fil_header;

bool sb_looks_like_fil(const uint8_t *bytes, size_t size);
// Fields that the file leaves out keep their values.
bool sb_fil_header_read(sb_fil_header *fil, sb_input *input, sb_error *err);
bool sb_fil_header_print(const sb_fil_header *fil, sb_buffer *head, sb_error *err);

bool sb_fil_get_target(const sb_fil_header *fil, sb_header *header, sb_pool *pool, sb_error *err);
void sb_fil_set_target(sb_fil_header *fil, sb_target target);

#endif
