// Rows of decimal numbers, as people, spreadsheets, MATLAB, NumPy and C write them.
#include "format/cell.h"
#include "format/decimal_comma.h"
#include "format/row_syntax.h"

#include <ctype.h>
#include <string.h>

enum { MOST_TITLES = 100 };

typedef struct {
    int64_t tabs;
    uint64_t places; // a hash of how many stand before each number
} tab_pattern;

typedef struct {
    sb_cell_reader reader;
    sb_row_hints hints;
    sb_comma comma;
    bool in_data;  // the titles are over
    int64_t depth; // of brackets, inside which a row may go on over several lines
    int64_t cells, cells_in_row;
    bool quoted, semicolons, tabs, commas; // have stood around or between numbers
    char separator;                        // the first one since the last number of the row
    bool empty_field;
    tab_pattern pattern, last_pattern;
    bool parenthesis; // has opened since the last number
} row_reader;

static bool fail_on_token(row_reader *rows, sb_error *err) {
    sb_text_input *text = rows->reader.text;
    int length = (int)strcspn(text->at + 1, rows->quoted ? "\"'\n" : " \t\n;") + 1;
    if (memchr(text->at, SB_NOT_TEXT, strcspn(text->at, "\n")))
        return sb_text_fail(text, err, "this is binary data, not text; check the file's format");
    const char *advice = "correct it, or start a comment with #";
    if (rows->comma == SB_COMMA_DECIMAL && memchr(text->at, '.', (size_t)length))
        advice = "the file has decimal commas, so write it without points";
    else if (*text->at == '*')
        advice = "MATLAB shows a common factor so; save the numbers with writematrix";
    return sb_text_fail(text, err, "'%.*s' is not a number; %s", length < 40 ? length : 40,
                        text->at, advice);
}

static bool skip_titles(row_reader *rows, sb_error *err) {
    sb_text_input *text = rows->reader.text;
    int64_t doubtful_line = 0;
    while (sb_text_skip_space(text, err)) {
        const char *data = *text->at ? sb_find_data(text->at, rows->hints.has_unknowns) : text->at;
        if (data && doubtful_line) {
            text->line = doubtful_line;
            return sb_text_fail(
                text, err, "'%s' may be a title or a damaged row; correct it, or put # before it",
                rows->reader.title.text);
        }
        if (data) {
            text->at = data;
            rows->in_data = true;
            return true;
        }
        size_t length = strcspn(text->at, "\n");
        if (memchr(text->at, SB_NOT_TEXT, length) || rows->reader.titles++ == MOST_TITLES)
            return fail_on_token(rows, err);
        rows->reader.title = sb_format("%.*s", length < 40 ? (int)length : 40, text->at);
        doubtful_line = sb_could_be_row(text->at) ? text->line : 0;
        const char *comma = memchr(text->at, ',', length);
        rows->commas = comma && comma[1] != ' ' && strcspn(text->at, ";\t") >= length;
        if (!sb_text_skip_line(text, err))
            return false;
    }
    return false;
}

static bool settle_comma(row_reader *rows, sb_error *err) {
    sb_text_input *text = rows->reader.text;
    if (rows->comma || !sb_has_inner_comma(text->at))
        return true;
    if (!rows->quoted && (rows->depth || rows->commas)) {
        rows->comma = SB_COMMA_SEPARATES;
        return true;
    }
    sb_comma_clues clues = {rows->quoted, rows->semicolons, rows->tabs, rows->hints.has_columns,
                            !rows->cells};
    if (!sb_judge_comma(text, clues, &rows->comma, err))
        return false;
    return rows->comma ||
           sb_text_fail(text, err, "'%.*s' may or may not have a decimal comma; %s",
                        (int)strspn(text->at, "0123456789+-,"), text->at, rows->hints.comma_fix);
}

static bool is_imaginary_unit(const char *at) {
    return at && *at && strchr("ijIJ", *at) && sb_ends_token(at + 1);
}

// Takes the "+2i" of 1+2i, MATLAB's 1 + 2i or NumPy's 1. +2.j, if it is there.
static const char *scan_imaginary(const char *at, char point, sb_cell *cell) {
    const char *sign = sb_past_blanks(at);
    if (*sign != '+' && *sign != '-')
        return at;
    const char *digits = sb_past_blanks(sign + 1);
    // Looking for the unit first saves reading each negative number of a row twice.
    const char *unit = digits + strcspn(digits, point == ',' ? " \t\n;)]\"" : SB_TOKEN_ENDS) - 1;
    if (!is_imaginary_unit(unit) || (sign > at && digits == sign + 1 && *unit == 'i') ||
        sb_scan_numeral(digits, point, &cell->im) != unit || cell->im.whole == INT64_MIN)
        return at;
    if (*sign == '-') {
        cell->im.value = -cell->im.value;
        cell->im.whole = -cell->im.whole;
    }
    cell->is_complex = true;
    return unit + 1;
}

static bool check_separators(row_reader *rows, sb_error *err) {
    sb_text_input *text = rows->reader.text;
    if (rows->empty_field)
        return sb_text_fail(text, err, "a field is empty; write 0 or nan in it");
    rows->semicolons |= rows->separator == ';';
    rows->commas |= rows->separator == ',' && !rows->depth;
    if (rows->separator == ',' && rows->comma == SB_COMMA_DECIMAL && !rows->quoted)
        return sb_text_fail(text, err,
                            "a comma stands between numbers with decimal commas; "
                            "separate them with semicolons");
    if (rows->separator && rows->semicolons && rows->commas)
        return sb_text_fail(text, err,
                            "both commas and semicolons stand between numbers; use "
                            "one, and do not mix decimal commas with points");
    return true;
}

static bool read_cell(row_reader *rows, sb_cell *cell, sb_error *err) {
    sb_text_input *text = rows->reader.text;
    if (!settle_comma(rows, err) || !check_separators(rows, err))
        return false;
    char point = rows->comma == SB_COMMA_DECIMAL ? ',' : '.';
    *cell = (sb_cell){.im.is_whole = true};
    const char *end = sb_scan_numeral(text->at, point, &cell->re);
    if (is_imaginary_unit(end)) {
        *cell = (sb_cell){.re = cell->im, .im = cell->re, .is_complex = true};
        end++;
    } else if (end) {
        end = scan_imaginary(end, point, cell);
        end += rows->depth ? strspn(end, "fFlLuU") : 0; // the suffixes of C
    }
    if (!end || !sb_ends_token(end) || end - text->at >= SB_TEXT_AHEAD / 2 ||
        (rows->quoted && *end == ',' && isdigit((unsigned char)end[1])))
        return fail_on_token(rows, err);
    if (rows->parenthesis && *end == ')' && !cell->is_complex)
        return sb_text_fail(text, err,
                            "a number in parentheses may be an accountant's negative; write it "
                            "with its sign alone");
    rows->parenthesis = false;
    if (!rows->comma && memchr(text->at, '.', (size_t)(end - text->at)))
        rows->comma = SB_COMMA_SEPARATES;
    rows->tabs |= *end == '\t' && end[1] != '\n';
    rows->pattern.places = rows->pattern.places * 1000003 + (uint64_t)sb_text_tabs(text);
    text->at = end;
    rows->cells++;
    rows->cells_in_row++;
    rows->separator = 0;
    return true;
}

// MATLAB continues a line with three dots. NumPy puts them after three items for what it left out.
static bool skip_dots(row_reader *rows, sb_error *err) {
    sb_text_input *text = rows->reader.text;
    if (!rows->depth || !strchr("\n%", *sb_past_blanks(text->at + 3)) || rows->cells_in_row == 3 ||
        (!rows->cells_in_row && rows->cells))
        return sb_text_fail(text, err,
                            "'...' stands for numbers that were left out when the array was "
                            "printed; save it with numpy.savetxt");
    return sb_text_skip_line(text, err);
}

typedef enum { NOT_PUNCTUATION, PASSED, ENDS_ROW } punctuation;

static punctuation pass_punctuation(row_reader *rows) {
    sb_text_input *text = rows->reader.text;
    char mark = *text->at;
    if (!strchr("\n,;()[]{}\"'", mark))
        return NOT_PUNCTUATION;
    text->at++;
    rows->parenthesis |= mark == '(';
    if (mark == '[' || mark == '{') {
        rows->depth++;
    } else if (mark == ']' || mark == '}') {
        rows->depth -= rows->depth > 0;
        text->at += text->at[0] == '.' && text->at[1] == '\''; // MATLAB's transpose
        return ENDS_ROW;
    } else if (mark == '"' || mark == '\'') {
        rows->quoted = !rows->quoted;
    } else if (mark == '\n') {
        rows->quoted = false;
        text->line++;
    } else if (mark == ';' && rows->depth) {
        return ENDS_ROW;
    } else if (mark == ',' || mark == ';') {
        rows->empty_field |= rows->separator || (!rows->cells_in_row && !rows->depth);
        rows->separator = rows->cells_in_row ? mark : 0;
    }
    return PASSED;
}

// Tabs may just line numbers up. But a spreadsheet has as many on every row, so there a number that
// moves among them shows an empty field.
static sb_cell_event end_row(row_reader *rows, bool at_line_end, sb_error *err) {
    tab_pattern last = rows->last_pattern;
    tab_pattern now = {at_line_end ? sb_text_tabs(rows->reader.text) : 0, rows->pattern.places};
    rows->last_pattern = now;
    rows->pattern = (tab_pattern){0};
    if (!now.tabs || now.tabs != last.tabs || now.places == last.places)
        return SB_CELL_ROW_END;
    (void)sb_text_fail(rows->reader.text, err,
                       "a field is empty here or in the row before; write 0 or nan in it");
    return SB_CELL_ERROR;
}

static sb_cell_event next_cell(sb_cell_reader *reader, sb_cell *cell, sb_error *err) {
    row_reader *rows = (row_reader *)reader;
    sb_text_input *text = reader->text;
    bool ok = rows->in_data || skip_titles(rows, err);
    while (ok && sb_text_skip_blanks(text, err)) {
        if (!*text->at && !rows->depth)
            return SB_CELL_END;
        if (!*text->at) {
            text->line--;
            (void)sb_text_fail(text, err, "a bracket is never closed; the file is cut short");
            break;
        }
        // A row ends before its '\n' is passed, so that a complaint about it names its line.
        bool at_line_end = *text->at == '\n' && !rows->depth;
        punctuation passed = at_line_end && rows->cells_in_row ? ENDS_ROW : pass_punctuation(rows);
        if (at_line_end || passed == ENDS_ROW) {
            bool had_cells = rows->cells_in_row;
            rows->cells_in_row = rows->separator = 0;
            rows->empty_field = false;
            if (had_cells)
                return end_row(rows, at_line_end, err);
        } else if (passed == PASSED) {
            continue;
        } else if (strncmp(text->at, "...", 3) == 0) {
            ok = skip_dots(rows, err);
        } else if (strncmp(text->at, "dtype=", 6) == 0) {
            ok = sb_text_skip_line(text, err);
        } else if (sb_wrapper_length(text->at)) {
            text->at += sb_wrapper_length(text->at);
        } else {
            return read_cell(rows, cell, err) ? SB_CELL : SB_CELL_ERROR;
        }
    }
    return SB_CELL_ERROR;
}

sb_cell_reader *sb_open_rows(sb_pool *pool, sb_text_input *text, sb_row_hints hints,
                             sb_error *err) {
    row_reader *rows = sb_alloc(pool, 1, sizeof *rows, err);
    if (!rows)
        return NULL;
    *rows = (row_reader){.reader = {next_cell, text},
                         .hints = hints,
                         .comma = hints.decimal_comma ? SB_COMMA_DECIMAL : SB_COMMA_UNDECIDED};
    return &rows->reader;
}
