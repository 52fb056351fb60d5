// A tool: cmd/NAME.c defines `const sb_tool tool_NAME`, with '_' for '-', and nothing else.
#ifndef SB_CLI_TOOL_H
#define SB_CLI_TOOL_H

#include "base/output.h"
#include "cli/option.h"
#include "stream/stage.h"

// What the shared options and operands said, for one use of a tool.
typedef struct {
    sb_pool *pool; // lives until the tool ends
    sb_log log;
    char **operands;
    size_t operand_count;
    const char *output_path; // -o, or NULL
    const char *preset;
    int64_t threads, frame_steps; // 0 unless given
    // Private.
    sb_output *output;
} sb_context;

// Headings in the list of tools.
typedef enum { SB_MAKES, SB_FILTERS, SB_ARRANGES, SB_CONVERTS, SB_INSPECTS } sb_purpose;

typedef struct {
    const char *name;
    const char *page;    // of the manual, if it is not subband-NAME
    const char *summary; // a few words, lower case
    sb_purpose purpose;
    const char *description; // a paragraph for --help, in lines of at most 80 columns
    const char *examples;    // one command a line, which run in order in an empty folder
    const char *operands;    // for the usage line; NULL means "[FILE]", and at most one
    const sb_option *options;
    size_t settings_size;
    const void *defaults; // settings before any option; NULL means zeros

    // Optional. Refuses options that can never work together, before any input is read.
    bool (*check)(void *settings, sb_context *context, sb_error *err);

    // The data go from a source, through the stages that `build` adds, to a sink. A source or sink
    // that is left out is a stream; such tools can be chained by `subband run`.
    sb_source *(*open_source)(const void *settings, sb_context *context, sb_error *err);
    bool (*build)(const void *settings, sb_chain *chain, sb_error *err);
    sb_sink *(*open_sink)(const void *settings, sb_context *context, sb_error *err);
    // Optional. True when these settings make a source tool read a stream instead.
    bool (*reads_stream)(const void *settings);
    bool designs_taps; // has --print-coeffs
    // --control can change any option of a plain filter. A tool with its own source or sink names
    // here those that only `build` uses, with spaces between.
    const char *steered;

    // Optional. Closes side files once the data have flowed, before the output is put in place.
    // After a failure `err` holds it already, and the result is ignored.
    bool (*finish)(void *settings, bool succeeded, sb_error *err);

    // Replaces all of that when it is set, and `runs_alone` is absent or true.
    bool (*run)(const void *settings, sb_context *context, sb_error *err);
    bool (*runs_alone)(const void *settings);
    // For a tool that exits as cmp does: `run` fails with SB_NO_FAULT for a difference (exit 1, no
    // message), and all trouble exits 2.
    bool exits_like_cmp;
} sb_tool;

// The FILE operand, or standard input.
sb_input *sb_context_input(sb_context *context, sb_error *err);
// -o, or standard output. The shared main closes it, and puts the file in place on success.
sb_output *sb_context_output(sb_context *context, sb_error *err);
// A stream from a path; NULL or "-" is standard input.
sb_source *sb_context_stream(sb_context *context, const char *path, sb_error *err);

#endif
