#include "base/memory.h"

#include "base/integer.h"
#include "base/limits.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// AddressSanitizer is told of the slack that alignment leaves, which would hide an overrun.
#ifdef __has_feature
#if __has_feature(address_sanitizer)
#include <sanitizer/asan_interface.h>
#endif
#endif
#ifndef ASAN_POISON_MEMORY_REGION
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#endif

struct sb_pool_entry {
    struct sb_pool_entry *older;
    void (*release)(void *);
    void *object;
};

static bool byte_count(size_t count, size_t size, size_t *bytes, sb_error *err) {
    if (__builtin_mul_overflow(count, size, bytes) || *bytes > (size_t)SB_MAX_BUFFER_BYTES)
        return sb_fail(
            err, "this needs a buffer of %.0f MiB, and the limit is %d; use smaller sizes",
            ceil((double)count * (double)size / (1 << 20)), (int)(SB_MAX_BUFFER_BYTES >> 20));
    return true;
}

bool sb_check_window(double bytes, sb_error *err) {
    return bytes <= (double)SB_MAX_WINDOW_BYTES ||
           sb_refuse(err,
                     "the filter spans %.0f MiB of this input, and the limit is %d; use fewer taps "
                     "or pick fewer channels",
                     ceil(bytes / (1 << 20)), (int)(SB_MAX_WINDOW_BYTES >> 20));
}

static bool out_of_memory(size_t bytes, sb_error *err) {
    return sb_fail(err, "out of memory for %zu more bytes; use smaller sizes or fewer threads",
                   bytes);
}

bool sb_defer(sb_pool *pool, void (*release)(void *), void *object, sb_error *err) {
    struct sb_pool_entry *entry = malloc(sizeof *entry);
    if (!entry) {
        release(object);
        return out_of_memory(sizeof *entry, err);
    }
    *entry = (struct sb_pool_entry){pool->newest, release, object};
    pool->newest = entry;
    return true;
}

void *sb_alloc(sb_pool *pool, size_t count, size_t size, sb_error *err) {
    size_t bytes;
    if (!byte_count(count, size, &bytes, err))
        return NULL;
    // calloc leaves large areas untouched until they are used, which aligned_alloc + memset cannot.
    char *area = calloc(1, bytes + SB_ALIGNMENT);
    if (!area) {
        out_of_memory(bytes, err);
        return NULL;
    }
    size_t skip = SB_ALIGNMENT - (uintptr_t)area % SB_ALIGNMENT;
    ASAN_POISON_MEMORY_REGION(area, skip);
    ASAN_POISON_MEMORY_REGION(area + skip + bytes, SB_ALIGNMENT - skip);
    return sb_defer(pool, free, area, err) ? area + skip : NULL;
}

void *sb_copy(sb_pool *pool, const void *items, size_t count, size_t size, sb_error *err) {
    void *copy = sb_alloc(pool, count, size, err);
    if (copy && count)
        memcpy(copy, items, count * size);
    return copy;
}

static size_t formatted_bytes(const char *format, va_list arguments) {
    va_list trial;
    va_copy(trial, arguments);
    int length = vsnprintf(NULL, 0, format, trial);
    va_end(trial);
    return length < 0 ? SIZE_MAX / 2 : (size_t)length + 1;
}

char *sb_print(sb_pool *pool, sb_error *err, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t bytes = formatted_bytes(format, arguments);
    char *text = sb_alloc(pool, bytes, 1, err);
    if (text)
        vsnprintf(text, bytes, format, arguments);
    va_end(arguments);
    return text;
}

void sb_pool_free(sb_pool *pool) {
    while (pool->newest) {
        struct sb_pool_entry *entry = pool->newest;
        pool->newest = entry->older;
        entry->release(entry->object);
        free(entry);
    }
}

bool sb_buffer_reserve(sb_buffer *buffer, size_t count, size_t size, sb_error *err) {
    size_t bytes;
    if (!byte_count(count, size, &bytes, err))
        return false;
    if (buffer->data && bytes <= buffer->capacity)
        return true;
    size_t capacity = sb_round_up(SB_MAX(bytes, buffer->capacity / 2 * 3 + 1), SB_ALIGNMENT);
    void *data = aligned_alloc(SB_ALIGNMENT, capacity);
    if (!data)
        return out_of_memory(capacity, err);
    if (buffer->data)
        memcpy(data, buffer->data, buffer->size);
    free(buffer->data);
    buffer->data = data;
    buffer->capacity = capacity;
    return true;
}

bool sb_buffer_append(sb_buffer *buffer, const void *bytes, size_t size, sb_error *err) {
    if (!size)
        return true;
    if (!sb_buffer_reserve(buffer, buffer->size + size, 1, err))
        return false;
    memcpy((char *)buffer->data + buffer->size, bytes, size);
    buffer->size += size;
    return true;
}

bool sb_buffer_vprintf(sb_buffer *buffer, sb_error *err, const char *format, va_list arguments) {
    size_t bytes = formatted_bytes(format, arguments);
    if (!sb_buffer_reserve(buffer, buffer->size + bytes, 1, err))
        return false;
    vsnprintf((char *)buffer->data + buffer->size, bytes, format, arguments);
    buffer->size += bytes - 1; // the terminator stays, uncounted
    return true;
}

bool sb_buffer_printf(sb_buffer *buffer, sb_error *err, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    bool ok = sb_buffer_vprintf(buffer, err, format, arguments);
    va_end(arguments);
    return ok;
}

void sb_buffer_free(sb_buffer *buffer) {
    free(buffer->data);
    *buffer = (sb_buffer){0};
}

static void release_buffer(void *buffer) {
    sb_buffer_free(buffer);
}

bool sb_own_buffer(sb_pool *pool, sb_buffer *buffer, sb_error *err) {
    return sb_defer(pool, release_buffer, buffer, err);
}
