// Changes a filter's settings while it runs. Outputs before an order's time come from the old
// settings, and the rest from the new, which start with the history that they need.
#ifndef SB_RUN_STEER_H
#define SB_RUN_STEER_H

#include "base/number.h"
#include "run/run.h"

typedef struct {
    enum { SB_AT_MOMENT, SB_AT_MARK, SB_AT_ONCE } timing;
    sb_quantity moment; // an input index, seconds after the epoch, or a date
    sb_filter filter;
} sb_order_to_change;

// Where the orders come from. It outlives the segments.
typedef struct sb_helm sb_helm;
struct sb_helm {
    sb_filter filter; // in force
    // The next order, without waiting; NULL if there is none yet. It is given again until it is
    // settled, either by taking effect or, with a reason, by being turned down.
    const sb_order_to_change *(*next)(sb_helm *helm);
    void (*settle)(sb_helm *helm, const sb_error *reason);
};

// The helm's filter, as one stage.
bool sb_add_steered(sb_chain *chain, sb_helm *helm, sb_error *err);

#endif
