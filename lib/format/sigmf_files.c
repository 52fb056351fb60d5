#include "format/sigmf.h"

#include "base/limits.h"
#include "format/spool.h"
#include "format/tar.h"

#include <stdlib.h>
#include <string.h>

static void release_json(void *json) {
    json_decref(json);
}

bool sb_own_json(sb_pool *pool, json_t *json, sb_error *err) {
    return json ? sb_defer(pool, release_json, json, err)
                : sb_fail(err, "out of memory for the SigMF metadata");
}

const char *sb_sigmf_partner(sb_pool *pool, const char *path, sb_error *err) {
    bool is_data = sb_ends_with(path, SB_SIGMF_DATA);
    size_t ending = is_data || sb_ends_with(path, SB_SIGMF_META) ? strlen(SB_SIGMF_META) : 0;
    return sb_print(pool, err, "%.*s%s", (int)(strlen(path) - ending), path,
                    is_data ? SB_SIGMF_META : SB_SIGMF_DATA);
}

static bool read_meta(sb_pool *pool, sb_input *input, int64_t size, sb_sigmf_files *files,
                      sb_error *err) {
    size_t got;
    const uint8_t *text =
        sb_input_peek(input, (size_t)SB_MIN(size, SB_MAX_HEADER_BYTES + 1), &got, err);
    if (!text)
        return false;
    if (got > SB_MAX_HEADER_BYTES)
        return sb_fail(err, "the metadata in %s exceed %d bytes; remove some annotations",
                       input->name, SB_MAX_HEADER_BYTES);
    size_t mark = sb_starts_with(text, got, "\xef\xbb\xbf") ? 3 : 0;
    json_error_t cause;
    files->meta = json_loadb((const char *)text + mark, got - mark, 0, &cause);
    if (!files->meta)
        return sb_fail(err, "the metadata in %s are not JSON (line %d: %s); check the file",
                       input->name, cause.line, cause.text);
    return sb_own_json(pool, files->meta, err);
}

static const char *dataset_of(const sb_sigmf_files *files) {
    return json_string_value(
        json_object_get(json_object_get(files->meta, "global"), "core:dataset"));
}

// The path of another name in the same folder.
static const char *beside(sb_pool *pool, const char *path, const char *name, sb_error *err) {
    const char *slash = strrchr(path, '/');
    return slash ? sb_print(pool, err, "%.*s/%s", (int)(slash - path), path, name) : name;
}

static const char *data_path(sb_pool *pool, const char *meta_path, const char *dataset,
                             sb_error *err) {
    return dataset ? beside(pool, meta_path, dataset, err) : sb_sigmf_partner(pool, meta_path, err);
}

// The files that macOS adds have the same endings.
static bool is_meta(const char *name) {
    const char *slash = strrchr(name, '/');
    return sb_ends_with(name, SB_SIGMF_META) && strncmp(slash ? slash + 1 : name, "._", 2) != 0;
}

// Counts the members with this name, or without one those that are metadata, and keeps the last.
static bool find_member(sb_input *input, const char *name, sb_tar_member *found, size_t *count,
                        sb_error *err) {
    sb_tar_member member = {0};
    for (*count = 0; sb_tar_next(input, &member, err);) {
        if (!*member.name)
            return true;
        if (name ? !strcmp(member.name, name) : is_meta(member.name)) {
            *found = member;
            ++*count;
        }
    }
    return false;
}

// Nothing is unpacked, so the names in an archive never reach the file system.
static bool find_in_archive(const sb_import *import, sb_sigmf_files *files, sb_error *err) {
    sb_input *input = sb_make_seekable(import->pool, import->input, err);
    sb_tar_member member;
    size_t count;
    if (!input || !find_member(input, NULL, &member, &count, err))
        return false;
    if (count != 1)
        return sb_fail(err, "the archive %s holds %zu recordings; %s", input->name, count,
                       count ? "unpack it with tar, and name one" : "check that it is whole");
    if (!sb_input_seek(input, member.position, err) ||
        !read_meta(import->pool, input, member.size, files, err))
        return false;
    const char *name = data_path(import->pool, member.name, dataset_of(files), err);
    const char *usual = name ? sb_sigmf_partner(import->pool, member.name, err) : NULL;
    if (!usual || !find_member(input, name, &member, &count, err) ||
        (!count && !find_member(input, usual, &member, &count, err)))
        return false;
    if (!count)
        return sb_fail(err, "the archive %s lacks %s; check that it is whole", input->name, name);
    files->data = input;
    files->size = member.size;
    return sb_input_seek(input, member.position, err);
}

// Whether a file is in the folder, with every link followed. One that is missing leads nowhere.
static bool stays_in(const char *path, const char *folder) {
    char real[PATH_MAX], real_folder[PATH_MAX];
    if (!realpath(path, real))
        return true;
    char *slash = strrchr(real, '/');
    slash[slash == real] = 0;
    return realpath(folder, real_folder) && !strcmp(real, real_folder);
}

// The metadata may come from anyone, so they lead only to a file beside them.
static bool open_data(sb_pool *pool, const char *meta_path, sb_sigmf_files *files, sb_error *err) {
    const char *dataset = dataset_of(files), *folder = beside(pool, meta_path, ".", err);
    const char *path = folder ? data_path(pool, meta_path, dataset, err) : NULL;
    if (!path)
        return false;
    if ((dataset && strchr(dataset, '/')) || !stays_in(path, folder))
        return sb_fail(err,
                       "the data file '%s' lies outside the folder of %s; move it there, or name "
                       "the " SB_SIGMF_DATA " file itself",
                       dataset ? dataset : path, meta_path);
    files->data = sb_input_open(pool, strcmp(path, "-") ? path : "./-", err);
    return files->data || sb_within(err, "the samples belong beside the metadata");
}

bool sb_sigmf_find(const sb_import *import, sb_sigmf_files *files, sb_error *err) {
    sb_pool *pool = import->pool;
    sb_input *input = import->input;
    size_t got;
    const uint8_t *head = sb_input_peek(input, SB_TAR_BLOCK, &got, err);
    if (!head)
        return false;
    if (input->path && sb_ends_with(input->path, SB_SIGMF_DATA)) {
        const char *path = sb_sigmf_partner(pool, input->path, err);
        sb_input *meta = path ? sb_input_open(pool, path, err) : NULL;
        if (!meta || !read_meta(pool, meta, INT64_MAX, files, err))
            return false;
        files->data = input;
    } else if (sb_looks_like_tar(head, got)) {
        return find_in_archive(import, files, err);
    } else if (!input->path) {
        return sb_fail(err, "a SigMF pair cannot come through a pipe; name its " SB_SIGMF_META
                            " file, or send an archive");
    } else if (!read_meta(pool, input, INT64_MAX, files, err) ||
               !open_data(pool, input->path, files, err)) {
        return false;
    }
    files->size = files->data->size;
    return true;
}
