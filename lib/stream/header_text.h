// The header as it is stored: key=value lines between a magic line and a checksum.
#ifndef SB_STREAM_HEADER_TEXT_H
#define SB_STREAM_HEADER_TEXT_H

#include "base/input.h"
#include "stream/header.h"

#define SB_MAGIC "SUBBAND "
#define SB_CHECKSUM_KEY "\nchecksum="
enum { SB_FORMAT_VERSION = 1, SB_MAX_KEYS = 4096 };

// Replaces the contents of `text`, which ends up a multiple of 64 bytes long.
bool sb_header_to_text(const sb_header *header, sb_buffer *text, sb_error *err);
// Adds the checksum line to the lines before it.
bool sb_seal_header_text(sb_buffer *text, sb_error *err);
// Replaces them too. Checks the magic line, the version and the checksum.
bool sb_read_header_text(sb_input *input, sb_buffer *text, sb_error *err);
// If a header with one flipped bit comes next, puts it right among the bytes read ahead, with a
// note.
bool sb_mend_header_text(sb_input *input, const sb_log *log, sb_error *err);

bool sb_header_from_text(const sb_buffer *text, sb_header *header, sb_pool *pool, sb_error *err);
// Whether a key is one of those that the format itself defines.
bool sb_is_format_key(const char *name);
bool sb_is_key_name(const char *name);

#endif
