#include "format/taps_file.h"

#include "format/table_writer.h"
#include "format/tap_list.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_FILES = 1 << 16 };

// A .mem set has a file for each tap of each lane, in which the positions run backwards.
typedef struct {
    const char *prefix;
    size_t size, lanes, taps;
} mem_set;

static size_t tap_in_set(const mem_set *set, size_t file, size_t line) {
    size_t lane = file / set->taps, tap = file % set->taps;
    return tap * set->size + set->size - 1 - (line * set->lanes + lane);
}

static char *path_in_set(sb_pool *pool, const mem_set *set, size_t file, sb_error *err) {
    return sb_print(pool, err, "%s_%zuwb_%zu.mem", set->prefix, set->lanes, file);
}

// The number of lanes if the path is PREFIX_{lanes}wb_{i}.mem, and else 0.
static size_t lanes_in_name(const char *path, int *prefix_length) {
    const char *last = strrchr(path, '_');
    const char *lanes = last ? memrchr(path, '_', (size_t)(last - path)) : NULL;
    size_t digits = last ? strspn(last + 1, "0123456789") : 0;
    if (!lanes || !digits || strcmp(last + 1 + digits, ".mem") != 0)
        return 0;
    char *end;
    unsigned long count = strtoul(lanes + 1, &end, 10);
    *prefix_length = (int)(lanes - path);
    return strncmp(end, "wb_", 3) == 0 && count <= MOST_FILES ? count : 0;
}

// Reads files 0, 1, ... for as long as they exist. The one that was named must be among them, and
// a file beyond a missing one shows a hole.
static bool read_members(sb_pool *pool, const char *named, mem_set *set, sb_tap_list *list,
                         sb_error *err) {
    size_t files = 0, lines = 0;
    bool met = false;
    const char *path;
    for (; (path = path_in_set(pool, set, files, err)); files++) {
        if (met && files % set->lanes == 0 && access(path, F_OK) != 0) {
            const char *beyond = path_in_set(pool, set, files + 1, err);
            if (!beyond || access(beyond, F_OK) != 0) {
                set->taps = files / set->lanes;
                set->size = lines * set->lanes;
                return beyond != NULL;
            }
        }
        if (!sb_read_tap_list(path, list, err))
            return sb_within(err, "in the .mem set");
        met |= strcmp(path, named) == 0;
        lines = files ? lines : sb_tap_count(list);
        if (sb_tap_count(list) != (files + 1) * lines)
            return sb_fail(err, "%s has %zu words, and the first file of its set has %zu", path,
                           sb_tap_count(list) - files * lines, lines);
    }
    return false;
}

static bool read_list(sb_pool *pool, const char *path, sb_tap_list *list, sb_taps *taps,
                      sb_error *err) {
    int prefix_length = 0;
    mem_set set = {.lanes = lanes_in_name(path, &prefix_length)};
    if (!(set.lanes ? (set.prefix = sb_print(pool, err, "%.*s", prefix_length, path)) &&
                          read_members(pool, path, &set, list, err)
                    : sb_read_tap_list(path, list, err)))
        return false;
    size_t count = sb_tap_count(list), lines = set.lanes ? set.size / set.lanes : 0;
    double *values = sb_alloc(pool, count, sizeof *values, err);
    int bits = list->has_fractions ? 0 : list->bits;
    int64_t *codes = values && bits ? sb_alloc(pool, count, sizeof *codes, err) : NULL;
    if (!values || (bits && !codes))
        return false;
    for (size_t i = 0; i < count; i++) {
        size_t at = lines ? tap_in_set(&set, i / lines, i % lines) : i;
        values[at] = ((double *)list->values.data)[i];
        if (!bits)
            continue;
        double top = ldexp(1, bits - 1);
        if (values[at] < -top || values[at] >= 2 * top)
            return sb_fail(err, "%s mixes %d-bit words with the number %.0f; write all alike", path,
                           bits, values[at]);
        values[at] -= values[at] >= top ? 2 * top : 0;
        codes[at] = (int64_t)values[at];
    }
    *taps = (sb_taps){.values = values, .count = count, .bits = bits, .codes = codes, .step = 1};
    return true;
}

bool sb_read_taps(sb_pool *pool, const char *path, sb_taps *taps, sb_error *err) {
    sb_tap_list list = {0};
    bool ok = read_list(pool, path, &list, taps, err);
    sb_buffer_free(&list.values);
    return ok;
}

static bool need_codes(const sb_taps *taps, const char *form, sb_error *err) {
    return taps->bits ||
           sb_refuse(
               err,
               "%s holds integers, and the taps are not; print them as text, or add --coeff-bits",
               form);
}

bool sb_write_taps(const sb_taps *taps, sb_text_form form, sb_output *output, sb_error *err) {
    if (sb_form_holds_words(form) && !need_codes(taps, sb_text_form_names[form], err))
        return false;
    sb_pool pool = {0};
    sb_table_style style = {.form = form, .bits = taps->bits, .is_taps = true};
    sb_table_writer *table = sb_table_open(&pool, output, style, err);
    bool ok = table;
    for (size_t i = 0; ok && i < taps->count; i++) {
        if (taps->bits)
            sb_table_put_code(table, taps->codes[i]);
        else
            sb_table_put_value(table, taps->values[i], false);
        ok = sb_table_end_row(table, err);
    }
    ok = ok && sb_table_finish(table, true, err);
    sb_pool_free(&pool);
    return ok;
}

static bool write_member(sb_pool *pool, const sb_taps *taps, const mem_set *set, size_t file,
                         sb_error *err) {
    sb_taps member = {.count = set->size / set->lanes, .bits = taps->bits};
    int64_t *codes = sb_alloc(pool, member.count, sizeof *codes, err);
    const char *path = codes ? path_in_set(pool, set, file, err) : NULL;
    sb_output *output = path ? sb_output_open(pool, path, err) : NULL;
    if (!output)
        return false;
    for (size_t line = 0; line < member.count; line++)
        codes[line] = taps->codes[tap_in_set(set, file, line)];
    member.codes = codes;
    return sb_output_close(output, sb_write_taps(&member, SB_FORM_HEX, output, err), err);
}

// Files left by a longer filter would be read as part of the set.
static bool check_no_leftover(sb_pool *pool, const mem_set *set, sb_error *err) {
    const char *beyond = path_in_set(pool, set, set->taps * set->lanes, err);
    return beyond && (access(beyond, F_OK) != 0 ||
                      sb_fail(err,
                              "%s belongs to a larger set of that name; remove it, or choose "
                              "another name",
                              beyond));
}

bool sb_write_mem_set(const sb_taps *taps, size_t size, size_t lanes, const char *prefix,
                      sb_error *err) {
    if (!need_codes(taps, "a .mem set", err))
        return false;
    if (!size || taps->count % size)
        return sb_refuse(err, "a .mem set needs a --size that divides the %zu taps", taps->count);
    if (!lanes || size % lanes)
        return sb_refuse(err, "%zu lanes cannot share %zu points; give --lanes a divisor of it",
                         lanes, size);
    mem_set set = {prefix, size, lanes, taps->count / size};
    if (set.taps * lanes > MOST_FILES)
        return sb_refuse(err, "the set would have %zu files, and the limit is %d; use fewer lanes",
                         set.taps * lanes, MOST_FILES);
    sb_pool pool = {0};
    bool ok = check_no_leftover(&pool, &set, err);
    for (size_t file = 0; ok && file < set.taps * lanes; file++) {
        ok = write_member(&pool, taps, &set, file, err);
        sb_pool_free(&pool);
    }
    sb_pool_free(&pool);
    return ok;
}
