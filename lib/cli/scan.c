#include "cli/scan.h"

#include "cli/suggest.h"

#include <getopt.h>
#include <string.h>

enum { FIRST_CODE = 256 };

const sb_slot *sb_find_slot(const sb_command *command, const char *name, size_t length) {
    for (const sb_slot *slot = command->slots; slot < command->slots + command->slot_count; slot++)
        if (strlen(slot->option->name) == length && !strncmp(slot->option->name, name, length))
            return slot;
    return NULL;
}

static bool unknown_option(const sb_command *command, const char *word, sb_error *err) {
    const char *name = word + strspn(word, "-");
    sb_text typed = sb_format("%.*s", (int)strcspn(name, "="), name);
    sb_suggestion nearest = {.typed = typed.text};
    const sb_slot *slot = sb_find_slot(command, typed.text, strlen(typed.text));
    if (slot && name == word + 2)
        return sb_refuse(err, "--%s %s%s", typed.text,
                         slot->option->value ? "needs a value: " : "takes no value",
                         slot->option->value ? slot->option->value : "");
    for (size_t i = 0; i < command->slot_count; i++)
        sb_consider(&nearest, command->slots[i].option->name);
    return sb_refuse(err, "unknown option %.*s%s%s; see --help", (int)(name - word), word,
                     typed.text, sb_did_you_mean(&nearest, "--").text);
}

static void describe_to_getopt(const sb_command *command, struct option *longs, char *letters) {
    letters = stpcpy(letters, "-:"); // operands come in order, and getopt prints nothing
    for (size_t i = 0; i < command->slot_count; i++) {
        const sb_option *o = command->slots[i].option;
        longs[i] = (struct option){o->name, o->value ? required_argument : no_argument, NULL,
                                   FIRST_CODE + (int)i};
        if (o->letter)
            letters = stpcpy(letters, (char[]){o->letter, o->value ? ':' : 0, 0});
    }
}

static const sb_slot *slot_for(const sb_command *command, int code, const char *word) {
    if (code >= FIRST_CODE) // by the whole word, since getopt would take an abbreviation
        return sb_find_slot(command, word + 2, strcspn(word + 2, "="));
    for (size_t i = 0; i < command->slot_count; i++)
        if (command->slots[i].option->letter == code)
            return &command->slots[i];
    return NULL;
}

bool sb_scan_words(const sb_command *command, int count, char **words, sb_scanned *s,
                   sb_error *err) {
    struct option longs[SB_MAX_OPTIONS + 1] = {{0}};
    char letters[2 * SB_MAX_OPTIONS + 3];
    sb_pool *pool = command->context.pool;
    size_t most = 0; // a word may hold several letters
    for (int i = 0; i < count; i++)
        most += words[i][0] == '-' && words[i][1] != '-' ? strlen(words[i]) : 1;
    *s = (sb_scanned){0};
    if (!(s->choices = sb_alloc(pool, most, sizeof(sb_choice), err)) ||
        !(s->operands = sb_alloc(pool, most + 1, sizeof(char *), err)))
        return false;
    describe_to_getopt(command, longs, letters);
    optind = 0;
    for (int at = 1, code; (code = getopt_long(count, words, letters, longs, NULL)) != -1;
         at = optind) {
        const sb_slot *slot = code == 1 ? NULL : slot_for(command, code, words[at]);
        if (code == 1)
            s->operands[s->operand_count++] = optarg;
        else if (slot)
            s->choices[s->count++] = (sb_choice){slot, optarg};
        else if (code == ':' && words[at][1] != '-')
            return sb_refuse(err, "-%c needs a value; see --help", optopt);
        else
            return unknown_option(command, words[at], err);
    }
    while (optind < count)
        s->operands[s->operand_count++] = words[optind++];
    return true;
}
