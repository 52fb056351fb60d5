// Sorts a command's words into options and operands, through getopt_long.
#ifndef SB_CLI_SCAN_H
#define SB_CLI_SCAN_H

#include "cli/command.h"

typedef struct {
    sb_choice *choices;
    size_t count;
    char **operands;
    size_t operand_count;
} sb_scanned;

const sb_slot *sb_find_slot(const sb_command *command, const char *name, size_t length);
// The first word is skipped.
bool sb_scan_words(const sb_command *command, int count, char **words, sb_scanned *s,
                   sb_error *err);

#endif
