// --status FILE: a line of JSON for each mark or interval of a stream that passes.
#ifndef SB_INSPECT_STATUS_H
#define SB_INSPECT_STATUS_H

#include "inspect/report.h"
#include "stream/stage.h"

typedef struct {
    sb_output *output;
    // Seconds. With no value there is a line for each mark, and for each second until the first.
    sb_ratio every;
    // Adds a member to the open JSON object for each setting in force.
    void (*describe)(const void *owner, sb_report *report);
    const void *owner;
} sb_status_options;

// The options must outlive the chain.
bool sb_add_status(sb_chain *chain, const sb_status_options *options, sb_error *err);

#endif
