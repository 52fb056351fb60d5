#include "run/spoil.h"

#include <string.h>

static void route_by_shape(const sb_stage *stage, sb_flag flag, sb_flags *out) {
    const sb_header *from = &stage->in, *to = &stage->out;
    if (from->inputs != to->inputs) {
        flag.input = 0;
        flag.inputs = (uint32_t)to->inputs;
    }
    if (to->channels % from->channels == 0) {
        flag.channel *= (uint32_t)(to->channels / from->channels);
        flag.channels *= (uint32_t)(to->channels / from->channels);
    } else {
        flag.channel = 0;
        flag.channels = (uint32_t)to->channels;
    }
    sb_flags_add(out, flag);
}

static void widen(const sb_geometry *g, sb_flag flag, sb_flags *out) {
    bool combed = g->stride > 1 && flag.end - flag.first < g->stride;
    int64_t steps = flag.end - flag.first;
    flag.first = sb_first_output_needing(g, flag.first);
    flag.end = combed ? flag.first + steps : sb_first_output_after(g, flag.end);
    sb_flags_add(out, flag);
    for (int64_t lag = g->stride; combed && lag < g->length; lag += g->stride) {
        flag.first += g->stride;
        flag.end += g->stride;
        sb_flags_add(out, flag);
    }
}

static void forget_spent(sb_spoil *spoil) {
    sb_flags *pending = &spoil->pending;
    if (!spoil->spent)
        return;
    pending->count -= spoil->spent;
    memmove(pending->items, pending->items + spoil->spent, pending->count * sizeof(sb_flag));
    spoil->spent = 0;
}

void sb_spoil_add(sb_spoil *spoil, const sb_stage *stage, sb_flag input_flag) {
    forget_spent(spoil);
    spoil->untidy = true;
    if (stage->reads_flags) {
        sb_flags_add(&spoil->pending, input_flag);
        return;
    }
    spoil->routed.count = 0;
    (stage->route ? stage->route : route_by_shape)(stage, input_flag, &spoil->routed);
    spoil->pending.failed |= spoil->routed.failed;
    for (size_t i = 0; i < spoil->routed.count; i++)
        widen(&stage->geometry, spoil->routed.items[i], &spoil->pending);
}

bool sb_spoil_touching(sb_spoil *spoil, int64_t first, int64_t end, const sb_flag **flags,
                       size_t *count, sb_error *err) {
    if (spoil->untidy && !sb_flags_tidy(&spoil->pending, err))
        return false;
    spoil->untidy = false;
    // The flags are sorted by first step, so only those at the front can matter.
    sb_flag *items = spoil->pending.items;
    size_t at = spoil->spent;
    for (; at < spoil->pending.count && items[at].first < end; at++)
        if (items[at].end <= first)
            items[at] = items[spoil->spent++];
    *count = at - spoil->spent;
    *flags = *count ? items + spoil->spent : NULL;
    return true;
}

void sb_spoil_clear(sb_spoil *spoil) {
    spoil->pending.count = spoil->spent = 0;
}

void sb_spoil_free(sb_spoil *spoil) {
    sb_flags_free(&spoil->pending);
    sb_flags_free(&spoil->routed);
}
