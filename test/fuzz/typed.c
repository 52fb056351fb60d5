// What people type: numbers, times, lists, options and pipelines.
#include "fuzz.h"

#include "base/utc.h"
#include "cli/fuse.h"
#include "cli/scan.h"
#include "cli/words.h"

#include <string.h>

void fuzz_numbers(const char *text, sb_pool *pool) {
    sb_error err;
    sb_quantity quantity;
    sb_ratio time, again;
    sb_list list;
    double real, real_again;
    if (sb_parse_quantity(text, &quantity, &err)) {
        assert(sb_parse_ratio(sb_exact(quantity.value).text, SB_NO_UNIT, &again, &err));
        assert(sb_equal(again, quantity.value));
        assert(*sb_utc_text(sb_utc_after(SB_DEFAULT_EPOCH, quantity.value)).text);
    }
    if (sb_parse_real(text, &real, &err))
        assert(sb_parse_real(sb_shortest(real).text, &real_again, &err) && real_again == real);
    if (sb_parse_utc(text, &time, &err)) {
        assert(sb_parse_utc(sb_utc_text(time).text, &again, &err));
        assert(sb_floor(again) == sb_floor(time));
    }
    if (sb_parse_list(pool, text, &list, &err))
        assert(list.count);
}

// A tool's check may open these.
static bool names_a_place(const sb_scanned *given) {
    static const char *const places[] = {"FILE", "PREFIX", "STREAM", "PORT"};
    for (size_t i = 0; i < given->count; i++)
        for (size_t j = 0; j < SB_COUNT(places); j++) {
            const char *value = given->choices[i].slot->option->value;
            if (value && strstr(value, places[j]))
                return true;
        }
    return false;
}

void fuzz_run_string(const sb_tool *const *tools, const char *text, sb_pool *pool) {
    sb_error err = {0};
    sb_words typed[SB_MAX_COMMANDS];
    size_t count;
    if (!sb_split_pipeline(text, typed, &count, pool, &err))
        return;
    for (size_t i = 0; i < count; i++) {
        sb_scanned given;
        const sb_tool *tool = sb_find_tool(tools, typed[i].words[0], &err);
        sb_command *command = tool ? sb_command_open(tool, pool, &err) : NULL;
        if (command && sb_scan_words(command, typed[i].count, typed[i].words, &given, &err) &&
            !names_a_place(&given) &&
            !sb_command_parse(command, typed[i].count, typed[i].words, &err))
            assert(err.fault && *err.text);
    }
}
