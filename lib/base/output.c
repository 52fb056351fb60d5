#include "base/output.h"

#include "base/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/uio.h>
#include <unistd.h>

enum { GATHER_BYTES = 1 << 15, MAX_LINKS = 40, MAX_STEM = 200 };

static bool cannot_write(const sb_output *out, sb_error *err) {
    if (errno == EPIPE)
        sb_set_error(err, SB_READER_GONE, "the reader of %s has stopped", out->name);
    else
        sb_set_error(err, SB_BAD_DATA, "cannot write %s: %s", out->name, strerror(errno));
    return false;
}

static void release(void *object) {
    sb_output *out = object;
    if (out->owns_descriptor && out->descriptor >= 0)
        close(out->descriptor);
    if (out->partial)
        unlink(out->partial);
    sb_buffer_free(&out->waiting);
}

// The length of a path's folder, with its slash.
static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

// Follows symbolic links, so that they survive. The last one may dangle.
static bool find_target(sb_output *out, sb_pool *pool, sb_error *err) {
    char link[PATH_MAX];
    out->target = out->path;
    for (int hops = 0; out->target && hops < MAX_LINKS; hops++) {
        ssize_t length = readlink(out->target, link, sizeof link);
        if (length <= 0)
            return true;
        out->target = sb_print(pool, err, "%.*s%.*s", *link == '/' ? 0 : folder_length(out->target),
                               out->target, (int)length, link);
    }
    errno = ELOOP;
    return out->target && cannot_write(out, err);
}

static bool open_partial(sb_output *out, const struct stat *old, sb_pool *pool, sb_error *err) {
    if (!find_target(out, pool, err))
        return false;
    if (old && access(out->target, W_OK) != 0)
        return cannot_write(out, err);
    for (int attempt = 1; out->descriptor < 0; attempt++) {
        const char *name =
            sb_print(pool, err, "%.*s.partial%s", folder_length(out->target) + MAX_STEM,
                     out->target, attempt > 1 ? sb_format("%d", attempt).text : "");
        if (!name)
            return false;
        out->descriptor = sb_descriptor_open(name, O_WRONLY | O_CREAT | O_EXCL);
        if (out->descriptor >= 0)
            out->partial = name;
        else if (errno != EEXIST)
            return cannot_write(out, err);
        else if (!sb_check_not_ours(name, out->name, err))
            return false;
    }
    // Some file systems have no modes, and the file is of use without them.
    if (old)
        (void)fchmod(out->descriptor, old->st_mode & 0777);
    return true;
}

// Names such as /dev/stdout stand for a file that is open already.
static bool names_descriptor(const char *path) {
    return !strncmp(path, "/dev/std", 8) || !strncmp(path, "/dev/fd/", 8) ||
           !strncmp(path, "/proc/", 6);
}

static bool is_standard_error(const struct stat *file) {
    struct stat own;
    return fstat(STDERR_FILENO, &own) == 0 && own.st_dev == file->st_dev &&
           own.st_ino == file->st_ino;
}

static bool attach(sb_output *out, bool in_place, sb_pool *pool, sb_error *err) {
    struct stat status;
    if (out->path && !*out->path)
        return sb_refuse(err, "the output's name is empty; give a file name, or - for a pipe");
    bool exists = (out->path ? stat(out->path, &status) : fstat(STDOUT_FILENO, &status)) == 0;
    bool replaces = out->path && !in_place &&
                    (!exists || (S_ISREG(status.st_mode) && !names_descriptor(out->path)));
    if (exists &&
        !sb_claim_file(pool, &status, replaces ? SB_REPLACES : SB_APPENDS, out->name, err))
        return false;
    out->owns_descriptor = out->path;
    if (!out->path) {
        out->descriptor = STDOUT_FILENO;
        return true;
    }
    if (replaces)
        return open_partial(out, exists ? &status : NULL, pool, err);
    int mode = !exists ? O_CREAT | O_APPEND : S_ISREG(status.st_mode) ? O_APPEND : 0;
    // Opened afresh, it would have a position of its own, and remarks would write over it.
    bool shared = exists && S_ISREG(status.st_mode) && is_standard_error(&status);
    out->descriptor = shared ? fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)
                             : sb_descriptor_open(out->path, O_WRONLY | mode);
    return out->descriptor >= 0 || cannot_write(out, err);
}

// A write that blocks on a full pipe cannot see a request to stop. O_NONBLOCK on an inherited
// descriptor would reach the other processes that share it, so the pipe is opened afresh.
static void unblock_pipe(sb_output *out) {
    int own = sb_descriptor_open(sb_format("/proc/self/fd/%d", out->descriptor).text,
                                 O_WRONLY | O_NONBLOCK);
    if (own < 0)
        return;
    if (out->owns_descriptor)
        close(out->descriptor);
    out->descriptor = own;
    out->owns_descriptor = true;
}

static sb_output *open_output(sb_pool *pool, const char *path, bool in_place, sb_error *err) {
    bool named = path && strcmp(path, "-") != 0;
    const char *name = named ? sb_print(pool, err, "%s", path) : "standard output";
    sb_output *out = name ? sb_alloc(pool, 1, sizeof *out, err) : NULL;
    if (!out)
        return NULL;
    *out = (sb_output){.name = name, .path = named ? name : NULL, .descriptor = -1};
    if (!attach(out, in_place, pool, err)) {
        release(out);
        return NULL;
    }
    struct stat status;
    mode_t mode = fstat(out->descriptor, &status) == 0 ? status.st_mode : 0;
    int flags = fcntl(out->descriptor, F_GETFL);
    out->is_terminal = isatty(out->descriptor);
    out->can_patch =
        S_ISREG(mode) && lseek(out->descriptor, 0, SEEK_CUR) == 0 && !(flags & O_APPEND);
    if (S_ISFIFO(mode) && (flags & O_ACCMODE) != O_RDONLY) {
        sb_enlarge_pipe(out->descriptor);
        unblock_pipe(out);
    }
    // A file that was only just made has no claim yet.
    return sb_defer(pool, release, out, err) &&
                   (!mode || sb_claim_file(pool, &status, out->partial ? SB_REPLACES : SB_APPENDS,
                                           name, err))
               ? out
               : NULL;
}

sb_output *sb_output_open(sb_pool *pool, const char *path, sb_error *err) {
    return open_output(pool, path, false, err);
}

sb_output *sb_output_open_live(sb_pool *pool, const char *path, sb_error *err) {
    return open_output(pool, path, true, err);
}

bool sb_output_check_binary(const sb_output *out, const char *what, sb_error *err) {
    return !out->is_terminal ||
           sb_refuse(err,
                     "will not write %s to a terminal; pipe it to another tool, or use -o FILE",
                     what);
}

// Writes what is waiting, and then these bytes.
static bool send_all(sb_output *out, const void *bytes, size_t size, sb_error *err) {
    struct iovec pieces[2] = {{out->waiting.data, out->waiting.size}, {(void *)bytes, size}};
    out->waiting.size = 0;
    while (pieces[0].iov_len || pieces[1].iov_len) {
        ssize_t count = writev(out->descriptor, pieces, 2);
        if (count < 0 && errno != EINTR && errno != EAGAIN)
            return cannot_write(out, err);
        for (int i = 0; i < 2 && count > 0; i++) {
            size_t done = (size_t)count < pieces[i].iov_len ? (size_t)count : pieces[i].iov_len;
            if (done)
                pieces[i] =
                    (struct iovec){(char *)pieces[i].iov_base + done, pieces[i].iov_len - done};
            count -= (ssize_t)done;
        }
        if ((pieces[0].iov_len || pieces[1].iov_len) &&
            !sb_descriptor_wait(out->descriptor, POLLOUT))
            return sb_fail(err, "interrupted while writing %s", out->name);
    }
    return true;
}

bool sb_output_write(sb_output *out, const void *bytes, size_t size, sb_error *err) {
    out->position += (int64_t)size;
    if (out->waiting.size + size < GATHER_BYTES)
        return sb_buffer_append(&out->waiting, bytes, size, err);
    return send_all(out, bytes, size, err);
}

bool sb_output_printf(sb_output *out, sb_error *err, const char *format, ...) {
    size_t before = out->waiting.size;
    va_list arguments;
    va_start(arguments, format);
    bool ok = sb_buffer_vprintf(&out->waiting, err, format, arguments);
    va_end(arguments);
    out->position += (int64_t)(out->waiting.size - before);
    return ok && (out->waiting.size < GATHER_BYTES || sb_output_flush(out, err));
}

bool sb_output_flush(sb_output *out, sb_error *err) {
    return send_all(out, NULL, 0, err);
}

bool sb_output_patch(sb_output *out, int64_t position, const void *bytes, size_t size,
                     sb_error *err) {
    if (!sb_output_flush(out, err))
        return false;
    if (lseek(out->descriptor, position, SEEK_SET) < 0)
        return cannot_write(out, err);
    return send_all(out, bytes, size, err) &&
           (lseek(out->descriptor, out->position, SEEK_SET) >= 0 || cannot_write(out, err));
}

static bool commit(sb_output *out, sb_error *err) {
    if (!sb_output_flush(out, err))
        return false;
    // An old file gives way only to one that is on the disk.
    if (out->partial && access(out->target, F_OK) == 0 && fsync(out->descriptor) != 0 &&
        errno != EINVAL)
        return cannot_write(out, err);
    int descriptor = out->descriptor;
    out->descriptor = -1;
    // Standard output stays open for others; closing a copy reports delayed errors as well.
    if (close(out->owns_descriptor ? descriptor : dup(descriptor)) != 0 && errno != EINTR)
        return cannot_write(out, err);
    if (out->partial && rename(out->partial, out->target) != 0)
        return cannot_write(out, err);
    out->partial = NULL;
    return true;
}

bool sb_output_close(sb_output *out, bool succeeded, sb_error *err) {
    if (succeeded && commit(out, err))
        return true;
    sb_error ignored;
    struct stat status;
    if (out->descriptor >= 0)
        sb_output_flush(out, &ignored);
    if (out->partial && stat(out->partial, &status) == 0 && status.st_size > 0) {
        sb_set_error(err, err->fault, "%s; the partial output is in %s", err->text, out->partial);
        out->partial = NULL;
    }
    return false;
}
