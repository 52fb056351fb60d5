// Memory. A pool owns what lives as long as a tool or a segment does, and frees it all at once;
// a buffer is for what grows.
#ifndef SB_BASE_MEMORY_H
#define SB_BASE_MEMORY_H

#include "base/error.h"

#include <stdarg.h>
#include <stddef.h>

enum { SB_ALIGNMENT = 64 };

// Starts as {0}. For one thread at a time.
typedef struct {
    struct sb_pool_entry *newest;
} sb_pool;

// Zeroed and aligned. Checks count * size, and refuses more than SB_MAX_BUFFER_BYTES.
void *sb_alloc(sb_pool *pool, size_t count, size_t size, sb_error *err);
void *sb_copy(sb_pool *pool, const void *items, size_t count, size_t size, sb_error *err);
char *sb_print(sb_pool *pool, sb_error *err, const char *format, ...) SB_PRINTF(3);
// Has sb_pool_free call release(object), newest first. On failure it is called at once.
bool sb_defer(sb_pool *pool, void (*release)(void *), void *object, sb_error *err);
void sb_pool_free(sb_pool *pool);

// Starts as {0}. The data are aligned.
typedef struct {
    void *data;
    size_t size, capacity; // bytes
} sb_buffer;

// Makes room for count * size bytes in all, keeping the first `buffer->size` of them.
bool sb_buffer_reserve(sb_buffer *buffer, size_t count, size_t size, sb_error *err);
bool sb_buffer_append(sb_buffer *buffer, const void *bytes, size_t size, sb_error *err);
bool sb_buffer_printf(sb_buffer *buffer, sb_error *err, const char *format, ...) SB_PRINTF(3);
bool sb_buffer_vprintf(sb_buffer *buffer, sb_error *err, const char *format, va_list arguments);
void sb_buffer_free(sb_buffer *buffer);
// Has the pool free a buffer that lives at least as long as it does.
bool sb_own_buffer(sb_pool *pool, sb_buffer *buffer, sb_error *err);

// Refuses a filter that would have to hold so much of its input.
bool sb_check_window(double bytes, sb_error *err);

#endif
