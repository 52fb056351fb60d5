// Compiled once for each tool, with SB_TOOL naming it.
#include "cli/program.h"

extern const sb_tool SB_TOOL;

int main(int argc, char **argv) {
    return sb_tool_main(&SB_TOOL, argc, argv);
}
