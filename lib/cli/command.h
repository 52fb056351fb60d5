// One use of a tool: its words, parsed against its own option table and the shared ones.
#ifndef SB_CLI_COMMAND_H
#define SB_CLI_COMMAND_H

#include "cli/filter_options.h"
#include "cli/tool.h"

enum { SB_MAX_OPTIONS = 128 };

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

typedef struct sb_command {
    const sb_tool *tool;
    void *settings;
    sb_context context;
    sb_print_options print;
    bool help, version;
    sb_slot *slots;
    size_t slot_count;
    const sb_choice *chosen; // the tool's own options that count, the preset's included
    size_t chosen_count;
    const char *control_path, *status_path;
    sb_ratio status_every;
    const struct sb_command *in_force; // this command, or its latest amendment
} sb_command;

// Gives the tool's defaults, and lists its options.
sb_command *sb_command_open(const sb_tool *tool, sb_pool *pool, sb_error *err);
// words[0] is the tool's name. Applies the preset, then the other options, then the tool's check.
bool sb_command_parse(sb_command *command, int count, char **words, sb_error *err);

// Gives a fresh command the options of an old one, overridden by these words after the first.
bool sb_command_amend(sb_command *command, const sb_command *old, int count, char **words,
                      sb_error *err);

// Prints a line of a tool's remarks on standard error.
void sb_print_remark(const char *tool, const char *line);

#endif
