// Meeting a specification: finding the shortest filter, and saying what would work when none does.
#ifndef SB_DESIGN_SEARCH_H
#define SB_DESIGN_SEARCH_H

#include "design/design.h"

bool sb_meet_spec(const sb_spec *spec, sb_design *design, sb_pool *pool, const sb_log *log,
                  sb_error *err);

#endif
