// A grid of coloured characters, and its bytes for a terminal.
#ifndef SB_PLOT_CELLS_H
#define SB_PLOT_CELLS_H

#include "base/memory.h"

#include <stdint.h>

// What the place where the text goes can show.
typedef struct {
    int width, height;
    bool unicode, colour, true_colour;
    bool overwrites; // each line also erases the rest of the one under it
} sb_display;

// A colour is 0 for the terminal's own, SB_RGB | 0xRRGGBB, or the code of one of its sixteen.
enum { SB_RGB = 1 << 24 };

typedef struct {
    uint32_t character; // 0 is blank
    uint32_t ink, paper;
} sb_cell;

typedef struct {
    sb_display display;
    sb_cell *items; // [height][width]
    sb_cell outside;
} sb_cells;

bool sb_cells_start(sb_cells *cells, sb_display display, sb_pool *pool, sb_error *err);
// What is written to a place off the grid is lost.
sb_cell *sb_cell_at(sb_cells *cells, int x, int y);
// Writes any text safely, in at most `room` columns, and returns how many it took. `align` is 0 to
// start at x, 0.5 to centre on it, and 1 to end before it.
int sb_cells_text(sb_cells *cells, const char *text, int x, int y, double align, int room);
bool sb_cells_print(const sb_cells *cells, sb_buffer *bytes, sb_error *err);

#endif
