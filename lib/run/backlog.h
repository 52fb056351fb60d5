// Blocks kept in order, to be written somewhere later.
#ifndef SB_RUN_BACKLOG_H
#define SB_RUN_BACKLOG_H

#include "stream/flow.h"

typedef struct {
    sb_parcel parcel;
    bool flushed; // a flush followed it
} sb_backlog_entry;

// As a sink it keeps a copy of what is written.
typedef struct {
    sb_sink sink;
    const sb_header *header;
    sb_buffer entries; // those past `count` are spare, and keep their memory
    size_t count, steps;
    sb_flags slice_flags;
} sb_backlog;

bool sb_backlog_init(sb_backlog *backlog, const sb_header *header, sb_pool *pool, sb_error *err);
void sb_backlog_clear(sb_backlog *backlog);
// An empty parcel to fill in place. It counts once sb_backlog_commit is called.
sb_parcel *sb_backlog_spare(sb_backlog *backlog, sb_error *err);
void sb_backlog_commit(sb_backlog *backlog);
// Add what a block or another backlog holds from an index on, without the marks.
bool sb_backlog_add_block(sb_backlog *backlog, const sb_block *block, int64_t first, sb_error *err);
bool sb_backlog_add_from(sb_backlog *backlog, const sb_backlog *other, int64_t first,
                         sb_error *err);
bool sb_backlog_replay(const sb_backlog *backlog, sb_sink *to, sb_error *err);
// Where the first block starts and the last ends; there must be one.
int64_t sb_backlog_first(const sb_backlog *backlog);
int64_t sb_backlog_end(const sb_backlog *backlog);

#endif
