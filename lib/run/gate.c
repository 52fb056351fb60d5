#include "run/gate.h"

static bool checked(sb_gate *gate, bool ok, sb_error *err) {
    gate->broken |= !ok;
    if (!ok && !err->tool)
        err->tool = gate->tool;
    return ok;
}

static bool pass_header(sb_gate *gate, sb_error *err) {
    const sb_header *header = gate->waiting;
    if (!header)
        return true;
    gate->waiting = NULL;
    gate->begun = true;
    bool ok = checked(gate, gate->next->begin(gate->next, header, err), err);
    sb_pool_free(&gate->pools[0]);
    gate->pools[0] = gate->pools[1];
    gate->pools[1] = (sb_pool){0};
    return ok;
}

static bool begin(sb_sink *sink, const sb_header *header, sb_error *err) {
    sb_gate *gate = (sb_gate *)sink;
    gate->waiting = NULL;
    sb_pool_free(&gate->pools[1]);
    sb_header *copy = sb_alloc(&gate->pools[1], 1, sizeof *copy, err);
    if (!copy || !sb_header_check(header, err) ||
        !sb_header_clone(copy, header, &gate->pools[1], err))
        return false;
    gate->waiting = copy;
    return gate->patient || pass_header(gate, err);
}

static bool write_block(sb_sink *sink, const sb_block *block, sb_error *err) {
    sb_gate *gate = (sb_gate *)sink;
    return gate->shut || (pass_header(gate, err) &&
                          checked(gate, gate->next->write(gate->next, block, err), err));
}

static bool flush(sb_sink *sink, sb_error *err) {
    sb_gate *gate = (sb_gate *)sink;
    return !gate->begun || !gate->next->flush ||
           checked(gate, gate->next->flush(gate->next, err), err);
}

static bool end(sb_sink *sink, bool complete, sb_error *err) {
    sb_gate *gate = (sb_gate *)sink;
    if (gate->broken)
        return !complete;
    return pass_header(gate, err) &&
           (!gate->begun || checked(gate, gate->next->end(gate->next, complete, err), err));
}

static void release(void *object) {
    sb_gate *gate = object;
    sb_pool_free(&gate->pools[0]);
    sb_pool_free(&gate->pools[1]);
}

bool sb_gate_init(sb_gate *gate, sb_sink *next, const char *tool, sb_pool *pool, sb_error *err) {
    *gate = (sb_gate){.sink = {begin, write_block, flush, end}, .next = next, .tool = tool};
    return sb_defer(pool, release, gate, err);
}
