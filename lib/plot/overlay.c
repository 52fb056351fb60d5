#include "plot/overlay.h"

typedef struct {
    sb_source base;
    sb_source *const *files;
    size_t count, current;
    sb_pool keys; // of the current header
} overlay;

static sb_event read_in_turn(sb_source *source, sb_parcel *parcel, sb_error *err) {
    overlay *o = (overlay *)source;
    for (; o->current < o->count; o->current++) {
        sb_source *file = o->files[o->current];
        source->input = file->input;
        sb_event event = file->read(file, parcel, err);
        if (event == SB_GOT_HEADER) {
            sb_pool_free(&o->keys);
            source->header = file->header;
            sb_text number = sb_format("%zu", o->current);
            if (!sb_set_key(&source->header, "plot.file", number.text, &o->keys, err) ||
                !sb_set_key(&source->header, "plot.path", file->input->name, &o->keys, err))
                return SB_GOT_ERROR;
        }
        if (event != SB_GOT_END)
            return event;
    }
    return SB_GOT_END;
}

static void release(void *object) {
    sb_pool_free(&((overlay *)object)->keys);
}

sb_source *sb_overlay_open(sb_source *const *files, size_t count, sb_pool *pool, sb_error *err) {
    overlay *o = sb_alloc(pool, 1, sizeof *o, err);
    if (!o || !sb_defer(pool, release, o, err))
        return NULL;
    *o = (overlay){{.read = read_in_turn}, files, count};
    return &o->base;
}

size_t sb_overlay_file(const sb_header *header) {
    return (size_t)sb_floor(sb_key_ratio(header, "plot.file"));
}

const char *sb_overlay_path(const sb_header *header) {
    return sb_key_text(header, "plot.path");
}
