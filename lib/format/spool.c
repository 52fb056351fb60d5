#include "format/spool.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { COPY_BYTES = 1 << 18 };

struct sb_spool {
    const char *folder;
    FILE *writer;
    sb_input *reader;
    uint8_t bytes[COPY_BYTES];
};

static bool spool_failed(const sb_spool *spool, sb_error *err) {
    return sb_fail(err,
                   "cannot keep a temporary copy in %s: %s; use a file instead of a pipe, or set "
                   "TMPDIR",
                   spool->folder, strerror(errno));
}

static void close_file(void *file) {
    fclose(file); // it is unbuffered, and its contents are not wanted
}

sb_spool *sb_spool_open(sb_pool *pool, sb_error *err) {
    sb_spool *spool = sb_alloc(pool, 1, sizeof *spool, err);
    if (!spool)
        return NULL;
    const char *folder = getenv("TMPDIR");
    spool->folder = folder && *folder ? folder : "/tmp";
    char *path = sb_print(pool, err, "%s/subband-XXXXXX", spool->folder);
    if (!path)
        return NULL;
    int descriptor = mkstemp(path);
    spool->writer = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!spool->writer) {
        spool_failed(spool, err);
    } else {
        setbuf(spool->writer, NULL);
        if (sb_defer(pool, close_file, spool->writer, err))
            spool->reader = sb_input_open(pool, path, err);
    }
    if (descriptor >= 0)
        unlink(path);
    if (descriptor >= 0 && !spool->writer)
        close(descriptor);
    return spool->reader ? spool : NULL;
}

bool sb_spool_write(sb_spool *spool, const void *bytes, size_t size, sb_error *err) {
    if (fwrite(bytes, 1, size, spool->writer) != size)
        return spool_failed(spool, err);
    spool->reader->size += (int64_t)size;
    return true;
}

bool sb_spool_send(sb_spool *spool, sb_output *output, sb_error *err) {
    for (size_t got = COPY_BYTES; got == COPY_BYTES;)
        if (!sb_input_read(spool->reader, spool->bytes, COPY_BYTES, &got, err) ||
            !sb_output_write(output, spool->bytes, got, err))
            return false;
    return true;
}

sb_input *sb_make_seekable(sb_pool *pool, sb_input *input, sb_error *err) {
    if (input->size >= 0)
        return input;
    sb_spool *spool = sb_spool_open(pool, err);
    if (!spool)
        return NULL;
    for (size_t got = COPY_BYTES; got == COPY_BYTES;)
        if (!sb_input_read(input, spool->bytes, COPY_BYTES, &got, err) ||
            !sb_spool_write(spool, spool->bytes, got, err))
            return NULL;
    spool->reader->name = input->name;
    spool->reader->path = input->path;
    return spool->reader;
}
