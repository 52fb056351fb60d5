// SigMF recordings: a pair of files, or an archive of them.
#ifndef SB_FORMAT_SIGMF_H
#define SB_FORMAT_SIGMF_H

#include "format/format.h"

#include <jansson.h>

#define SB_SIGMF_META ".sigmf-meta"
#define SB_SIGMF_DATA ".sigmf-data"

extern const sb_file_format sb_sigmf_format;

sb_source *sb_sigmf_source_open(const sb_import *import, sb_error *err);

typedef struct {
    json_t *meta;   // the pool's
    sb_input *data; // at its first byte
    int64_t size;   // that the data should have; -1 if it is not known
} sb_sigmf_files;

// Finds the two parts of a recording, from either of them or from an archive.
bool sb_sigmf_find(const sb_import *import, sb_sigmf_files *files, sb_error *err);
// The path of the other file of a pair.
const char *sb_sigmf_partner(sb_pool *pool, const char *path, sb_error *err);
// Has the pool release a JSON value, and fails if there is none.
bool sb_own_json(sb_pool *pool, json_t *json, sb_error *err);

#endif
