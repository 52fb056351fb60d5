// One use of a tool: its words, parsed against its own option table and the shared ones.
#ifndef SB_CLI_COMMAND_H
#define SB_CLI_COMMAND_H

#include "cli/filter_options.h"
#include "cli/tool.h"

// An option, with the place of its field.
typedef struct {
    const sb_option *option;
    void *field;
    bool shared;
} sb_slot;

// An option as it was given.
typedef struct {
    const sb_slot *slot;
    const char *text;
} sb_choice;

typedef struct {
    const sb_tool *tool;
    void *settings;
    sb_context context;
    sb_print_options print;
    bool help, version;
    sb_slot *slots;
    size_t slot_count;
} sb_command;

// Gives the tool's defaults, and lists its options.
sb_command *sb_command_open(const sb_tool *tool, sb_pool *pool, sb_error *err);
// words[0] is the tool's name. Applies the preset, then the other options, then the tool's check.
bool sb_command_parse(sb_command *command, int count, char **words, sb_error *err);

// Prints a line of a tool's remarks on standard error.
void sb_print_remark(const char *tool, const char *line);

#endif
