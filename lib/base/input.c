#include "base/input.h"

#include "base/descriptor.h"
#include "base/integer.h"
#include "base/stop.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum { READ_AHEAD = 8192, GROWTH = 1 << 20, IN_MEMORY = -1 };

static void release(void *object) {
    sb_input *in = object;
    if (in->owns_descriptor)
        close(in->descriptor);
    sb_buffer_free(&in->ahead);
}

static sb_input *create(sb_pool *pool, const char *name, sb_error *err) {
    sb_input *in = sb_alloc(pool, 1, sizeof *in, err);
    if (!in)
        return NULL;
    *in = (sb_input){.name = name, .size = -1, .descriptor = IN_MEMORY};
    return sb_defer(pool, release, in, err) && sb_buffer_reserve(&in->ahead, READ_AHEAD, 1, err)
               ? in
               : NULL;
}

static bool attach(sb_input *in, sb_pool *pool, sb_error *err) {
    struct stat status;
    in->descriptor = in->path ? sb_descriptor_open(in->path, O_RDONLY) : STDIN_FILENO;
    in->owns_descriptor = in->path && in->descriptor >= 0;
    if (in->descriptor < 0 || fstat(in->descriptor, &status) != 0)
        return sb_fail(err, "cannot read %s: %s", in->name, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return sb_fail(err, "%s is a folder; name a file in it", in->name);
    if (!in->path && isatty(in->descriptor))
        return sb_refuse(err, "there is no input; name a file, or pipe one in (see --help)");
    sb_enlarge_pipe(in->descriptor);
    if (S_ISREG(status.st_mode)) {
        in->origin = lseek(in->descriptor, 0, SEEK_CUR);
        if (in->origin >= 0 && in->origin <= status.st_size)
            in->size = status.st_size - in->origin;
    }
    return sb_claim_file(pool, &status, SB_READS, in->name, err);
}

sb_input *sb_input_open(sb_pool *pool, const char *path, sb_error *err) {
    bool named = path && strcmp(path, "-") != 0;
    const char *name = named ? sb_print(pool, err, "%s", path) : "standard input";
    sb_input *in = name ? create(pool, name, err) : NULL;
    if (!in)
        return NULL;
    in->path = named ? name : NULL;
    return attach(in, pool, err) ? in : NULL;
}

sb_input *sb_input_from_memory(sb_pool *pool, const void *bytes, size_t size, sb_error *err) {
    sb_input *in = create(pool, "the input", err);
    if (!in || !sb_buffer_append(&in->ahead, bytes, size, err))
        return NULL;
    in->size = (int64_t)size;
    in->ended = true;
    return in;
}

// One read(2) that gives something, unless the input has ended.
static bool read_once(sb_input *in, void *bytes, size_t size, size_t *got, sb_error *err) {
    for (*got = 0; !in->ended;) {
        if (in->size >= 0 ? sb_stop_requested() : !sb_descriptor_wait(in->descriptor, POLLIN))
            return sb_fail(err, "interrupted before the end of %s", in->name);
        ssize_t count = read(in->descriptor, bytes, size);
        if (count > 0) {
            *got = (size_t)count;
            break;
        }
        in->ended = count == 0;
        if (count < 0 && errno != EINTR && errno != EAGAIN)
            return sb_fail(err, "cannot read %s: %s", in->name, strerror(errno));
    }
    return true;
}

static size_t bytes_ahead(const sb_input *in) {
    return in->ahead.size - in->taken;
}

const uint8_t *sb_input_peek(sb_input *in, size_t size, size_t *got, sb_error *err) {
    sb_buffer *ahead = &in->ahead;
    while (bytes_ahead(in) < size && !in->ended) {
        size_t held = bytes_ahead(in), more;
        if (in->taken >= held) {
            memmove(ahead->data, (char *)ahead->data + in->taken, held);
            ahead->size = held;
            in->taken = 0;
        }
        size_t wanted = SB_MIN(8 * SB_MIN(size, GROWTH), GROWTH) + READ_AHEAD;
        if (!sb_buffer_reserve(ahead, ahead->size + wanted, 1, err) ||
            !read_once(in, (char *)ahead->data + ahead->size, wanted, &more, err))
            return NULL;
        ahead->size += more;
    }
    *got = SB_MIN(size, bytes_ahead(in));
    return (const uint8_t *)ahead->data + in->taken;
}

// Takes what is there, waiting only if nothing is.
static bool read_some(sb_input *in, void *bytes, size_t size, size_t *got, sb_error *err) {
    if (!bytes_ahead(in) && size >= READ_AHEAD) {
        if (!read_once(in, bytes, size, got, err))
            return false;
    } else {
        const uint8_t *ahead = sb_input_peek(in, 1, got, err);
        if (!ahead)
            return false;
        *got = SB_MIN(size, bytes_ahead(in));
        memcpy(bytes, ahead, *got);
        in->taken += *got;
    }
    in->position += (int64_t)*got;
    return true;
}

bool sb_input_read(sb_input *in, void *bytes, size_t size, size_t *got, sb_error *err) {
    size_t more = 1;
    for (*got = 0; *got < size && more; *got += more)
        if (!read_some(in, (char *)bytes + *got, size - *got, &more, err))
            return false;
    return true;
}

bool sb_input_skip(sb_input *in, int64_t size, int64_t *got, sb_error *err) {
    if (in->size >= 0 && size > (int64_t)bytes_ahead(in)) {
        *got = SB_MAX(0, SB_MIN(size, in->size - in->position));
        return sb_input_seek(in, in->position + *got, err);
    }
    size_t more = 1;
    for (*got = 0; *got < size && more; *got += (int64_t)more) {
        if (!sb_input_peek(in, (size_t)SB_MIN(size - *got, GROWTH), &more, err))
            return false;
        in->taken += more;
        in->position += (int64_t)more;
    }
    return true;
}

bool sb_input_append(sb_input *in, sb_buffer *to, size_t size, size_t *got, sb_error *err) {
    size_t more = 1;
    for (*got = 0; *got < size && more; *got += more) {
        size_t wanted = SB_MIN(size - *got, SB_MAX(GROWTH, to->capacity - to->size));
        if (!sb_buffer_reserve(to, to->size + wanted, 1, err) ||
            !sb_input_read(in, (char *)to->data + to->size, wanted, &more, err))
            return false;
        to->size += more;
    }
    return true;
}

bool sb_input_ready(sb_input *in, int milliseconds) {
    return bytes_ahead(in) || in->ended || in->size >= 0 ||
           sb_descriptor_ready(in->descriptor, POLLIN, milliseconds);
}

bool sb_input_holds(sb_input *in, size_t size, int milliseconds) {
    if (bytes_ahead(in) >= size || in->size >= 0)
        return true;
    double deadline = sb_now() + milliseconds / 1000.0;
    for (size_t got; bytes_ahead(in) < size && !in->ended;) {
        int left = (int)(1000 * (deadline - sb_now()));
        if (!sb_descriptor_ready(in->descriptor, POLLIN, SB_MAX(left, 0)))
            return false;
        if (!sb_input_peek(in, bytes_ahead(in) + 1, &got, &(sb_error){0}))
            break;
    }
    return true;
}

static bool ready_before(sb_input *in, double deadline) {
    int milliseconds = (int)(1000 * (deadline - sb_now()));
    return bytes_ahead(in) || (milliseconds >= 0 && sb_input_ready(in, milliseconds));
}

bool sb_input_read_live(sb_input *in, void *bytes, size_t size, size_t unit, size_t *got,
                        sb_error *err) {
    if (!sb_input_read(in, bytes, in->size >= 0 ? size : SB_MIN(unit, size), got, err))
        return false;
    double deadline = sb_now() + SB_LIVE_MILLISECONDS / 1000.0;
    for (size_t more = *got; more && *got < size; *got += more) {
        if (!in->ended && !ready_before(in, deadline)) {
            size_t started = *got % unit; // handed back, rather than wait for the rest of the unit
            *got -= started;
            in->position -= (int64_t)started;
            return sb_buffer_append(&in->ahead, (char *)bytes + *got, started, err);
        }
        if (!read_some(in, (char *)bytes + *got, size - *got, &more, err))
            return false;
    }
    return true;
}

bool sb_input_seek(sb_input *in, int64_t position, sb_error *err) {
    if (in->size < 0 || position < 0)
        return sb_fail(err, "cannot move about in %s; give a regular file", in->name);
    if (in->descriptor == IN_MEMORY) {
        in->taken = (size_t)SB_MIN(position, in->size);
    } else {
        if (lseek(in->descriptor, in->origin + SB_MIN(position, in->size), SEEK_SET) < 0)
            return sb_fail(err, "cannot move about in %s: %s", in->name, strerror(errno));
        in->ahead.size = in->taken = 0;
        in->ended = false;
    }
    in->position = position;
    return true;
}
