#include "plot/cells.h"

#include "base/integer.h"
#include "plot/label.h"

#include <locale.h>
#include <wchar.h>

enum { RIGHT_HALF = 1, LONGEST_TEXT = 512 }; // the second cell of a wide character

bool sb_cells_start(sb_cells *cells, sb_display display, sb_pool *pool, sb_error *err) {
    size_t count = (size_t)display.width * (size_t)display.height;
    *cells = (sb_cells){display, sb_alloc(pool, count, sizeof(sb_cell), err)};
    return cells->items;
}

sb_cell *sb_cell_at(sb_cells *cells, int x, int y) {
    if (x < 0 || x >= cells->display.width || y < 0 || y >= cells->display.height)
        return &cells->outside;
    return &cells->items[y * cells->display.width + x];
}

// The columns that a character takes, whatever locale the program is in.
static int columns_of(uint32_t character) {
    locale_t utf8 = character < 0x80 ? NULL : newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    if (!utf8)
        return 1;
    locale_t before = uselocale(utf8);
    int columns = wcwidth((wchar_t)character);
    uselocale(before);
    freelocale(utf8);
    return columns;
}

int sb_cells_text(sb_cells *cells, const char *text, int x, int y, double align, int room) {
    uint32_t line[LONGEST_TEXT];
    int length = 0;
    room = SB_MIN(room, LONGEST_TEXT);
    while (*text) {
        uint32_t character = sb_next_character(&text);
        if (character >= 0x80 && !cells->display.unicode)
            character = character == U'µ' ? 'u' : '?';
        int columns = columns_of(character);
        if (length + columns > room)
            break;
        for (int i = 0; i < columns; i++)
            line[length++] = i ? RIGHT_HALF : character;
    }
    x = SB_MAX(SB_MIN(x - (int)(length * align), cells->display.width - length), 0);
    for (int i = 0; i < length; i++)
        *sb_cell_at(cells, x + i, y) = (sb_cell){line[i]};
    return length;
}

// The nearest in the 6 x 6 x 6 cube of a 256-colour terminal, whose steps are 0, 95, 135 ... 255.
static unsigned cube_colour(uint32_t colour) {
    unsigned index = 0;
    for (int shift = 16; shift >= 0; shift -= 8) {
        unsigned part = colour >> shift & 0xff;
        index = 6 * index + (part < 48 ? 0 : part < 115 ? 1 : (part - 35) / 40);
    }
    return 16 + index;
}

// `layer` is 3 for ink and 4 for paper.
static sb_text colour_code(const sb_display *display, int layer, uint32_t colour) {
    if (!(colour & SB_RGB))
        return colour ? sb_format(";%u", colour) : (sb_text){""};
    if (!display->true_colour)
        return sb_format(";%d8;5;%u", layer, cube_colour(colour));
    return sb_format(";%d8;2;%u;%u;%u", layer, colour >> 16 & 0xff, colour >> 8 & 0xff,
                     colour & 0xff);
}

static bool change_colours(const sb_display *display, sb_cell *current, sb_cell next,
                           sb_buffer *bytes, sb_error *err) {
    bool changes = display->colour && (current->ink != next.ink || current->paper != next.paper);
    *current = next;
    return !changes ||
           sb_buffer_printf(bytes, err, "\033[0%s%sm", colour_code(display, 3, next.ink).text,
                            colour_code(display, 4, next.paper).text);
}

static bool print_line(const sb_display *display, const sb_cell *line, sb_buffer *bytes,
                       sb_error *err) {
    int end = display->width;
    while (end && !line[end - 1].character)
        end--;
    sb_cell current = {0};
    for (int x = 0; x < end; x++) {
        if (line[x].character == RIGHT_HALF)
            continue;
        char encoded[4];
        size_t size = sb_encode_character(line[x].character ? line[x].character : ' ', encoded);
        if (!change_colours(display, &current, line[x], bytes, err) ||
            !sb_buffer_append(bytes, encoded, size, err))
            return false;
    }
    bool erases = display->overwrites && end < display->width;
    return change_colours(display, &current, (sb_cell){0}, bytes, err) &&
           sb_buffer_printf(bytes, err, "%s\n", erases ? "\033[K" : "");
}

bool sb_cells_print(const sb_cells *cells, sb_buffer *bytes, sb_error *err) {
    for (int y = 0; y < cells->display.height; y++)
        if (!print_line(&cells->display, cells->items + y * cells->display.width, bytes, err))
            return false;
    return true;
}
