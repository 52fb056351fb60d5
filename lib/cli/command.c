#include "cli/command.h"

#include "base/limits.h"
#include "cli/presets.h"
#include "cli/suggest.h"

#include <getopt.h>
#include <string.h>

enum { MAX_OPTIONS = 128, FIRST_CODE = 256 };

#define AT(field) offsetof(sb_command, field)

static const sb_option chain_options[] = {
    {"preset", "NAME", "an instrument's settings; other options override them", sb_as_text,
     AT(context.preset)},
    {"threads", "N", "CPU threads (default 1)", sb_as_integer, AT(context.threads), .min = 1,
     .max = SB_MAX_THREADS},
    {0},
};

static const sb_option writer_options[] = {
    {"frame", "STEPS", "the largest frame written (default about 256 KiB)", sb_as_integer,
     AT(context.frame_steps), .min = 1, .max = SB_MAX_FRAME_BYTES},
    {0},
};

static const sb_option general_options[] = {
    {"output", "FILE", "write to FILE, which is replaced only on success", sb_as_text,
     AT(context.output_path), .letter = 'o'},
    {"explain", NULL, "say what is being done, on standard error", sb_as_switch,
     AT(context.log.explain)},
    {"quiet", NULL, "print errors only", sb_as_switch, AT(context.log.quiet), .letter = 'q'},
    {"help", NULL, "print this help", sb_as_switch, AT(help), .letter = 'h'},
    {"version", NULL, "print the version", sb_as_switch, AT(version)},
    {0},
};

static const sb_slot *find_slot(const sb_command *command, const char *name, size_t length) {
    for (const sb_slot *slot = command->slots; slot < command->slots + command->slot_count; slot++)
        if (strlen(slot->option->name) == length && !strncmp(slot->option->name, name, length))
            return slot;
    return NULL;
}

// The first option of a name wins, so a tool can reword one of a group's.
static void add_slots(sb_command *command, const sb_option *table, void *base, bool shared) {
    for (const sb_option *o = table; o && (o->name || o->group); o++) {
        void *field = (char *)base + o->offset;
        if (o->group)
            add_slots(command, o->group, field, shared);
        else if (!find_slot(command, o->name, strlen(o->name)) && command->slot_count < MAX_OPTIONS)
            command->slots[command->slot_count++] = (sb_slot){o, field, shared};
    }
}

sb_command *sb_command_open(const sb_tool *tool, sb_pool *pool, sb_error *err) {
    sb_command *command = sb_alloc(pool, 1, sizeof *command, err);
    if (!command || !(command->slots = sb_alloc(pool, MAX_OPTIONS, sizeof(sb_slot), err)) ||
        !(command->settings = sb_alloc(pool, 1, tool->settings_size, err)))
        return NULL;
    if (tool->defaults)
        memcpy(command->settings, tool->defaults, tool->settings_size);
    command->tool = tool;
    command->context = (sb_context){.pool = pool, .log = {tool->name, .print = sb_print_remark}};
    bool flows = !tool->run || tool->runs_alone, writes_stream = flows && !tool->open_sink;
    add_slots(command, tool->options, command->settings, false);
    add_slots(command, tool->designs_taps ? sb_print_option_table : NULL, &command->print, false);
    add_slots(command, writes_stream || tool->build ? chain_options : NULL, command, true);
    add_slots(command, writes_stream ? writer_options : NULL, command, true);
    add_slots(command, general_options, command, true);
    return command;
}

static bool unknown_option(const sb_command *command, const char *word, sb_error *err) {
    const char *name = word + strspn(word, "-");
    sb_text typed = sb_format("%.*s", (int)strcspn(name, "="), name);
    sb_suggestion nearest = {.typed = typed.text};
    const sb_slot *slot = find_slot(command, typed.text, strlen(typed.text));
    if (slot && name == word + 2)
        return sb_refuse(err, "--%s %s%s", typed.text,
                         slot->option->value ? "needs a value: " : "takes no value",
                         slot->option->value ? slot->option->value : "");
    for (size_t i = 0; i < command->slot_count; i++)
        sb_consider(&nearest, command->slots[i].option->name);
    return sb_refuse(err, "unknown option %.*s%s%s; see --help", (int)(name - word), word,
                     typed.text, sb_did_you_mean(&nearest, "--").text);
}

typedef struct {
    sb_choice *choices;
    size_t count;
    char **operands;
    size_t operand_count;
} scanned;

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
        return find_slot(command, word + 2, strcspn(word + 2, "="));
    for (size_t i = 0; i < command->slot_count; i++)
        if (command->slots[i].option->letter == code)
            return &command->slots[i];
    return NULL;
}

static bool scan(const sb_command *command, int count, char **words, scanned *s, sb_error *err) {
    struct option longs[MAX_OPTIONS + 1] = {{0}};
    char letters[2 * MAX_OPTIONS + 3];
    sb_pool *pool = command->context.pool;
    size_t most = 0; // a word may hold several letters
    for (int i = 0; i < count; i++)
        most += words[i][0] == '-' && words[i][1] != '-' ? strlen(words[i]) : 1;
    *s = (scanned){0};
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

static bool conflict(const sb_option *a, const sb_option *b) {
    return a != b && (sb_has_word(a->excludes, b->name) || sb_has_word(b->excludes, a->name));
}

static bool apply(const sb_command *command, sb_choice choice, sb_error *err) {
    const sb_option *o = choice.slot->option;
    return o->parse(o, choice.text, choice.slot->field, command->context.pool, err) ||
           sb_within(err, "--%s", o->name);
}

static bool overridden(const sb_option *option, const scanned *given) {
    for (const sb_choice *c = given->choices; c < given->choices + given->count; c++)
        if (c->slot->option == option || conflict(c->slot->option, option) ||
            sb_has_word(option->yields_to, c->slot->option->name))
            return true;
    return false;
}

static bool apply_preset(sb_command *command, const scanned *given, sb_error *err) {
    sb_context *context = &command->context;
    const char *line = sb_preset_options(context->preset, command->tool->name, context->pool, err);
    if (!line)
        return false;
    if (!*line) {
        sb_explain(&context->log, "preset %s leaves this tool at its defaults", context->preset);
        return true;
    }
    sb_explain(&context->log, "preset %s is %s", context->preset, line);
    size_t count;
    scanned preset;
    const char *whole = sb_print(context->pool, err, "%s %s", command->tool->name, line);
    char **words = whole ? sb_split(context->pool, whole, ' ', &count, err) : NULL;
    bool ok = words && scan(command, (int)count, words, &preset, err);
    for (size_t i = 0; ok && i < preset.count; i++)
        ok = overridden(preset.choices[i].slot->option, given) ||
             apply(command, preset.choices[i], err);
    return ok || sb_within(err, "preset %s", context->preset);
}

static bool check_conflicts(const sb_command *command, const scanned *given, sb_error *err) {
    bool seen[MAX_OPTIONS] = {0};
    for (const sb_choice *c = given->choices; c < given->choices + given->count; c++) {
        for (size_t i = 0; i < command->slot_count; i++)
            if (seen[i] && conflict(command->slots[i].option, c->slot->option))
                return sb_refuse(err, "--%s and --%s cannot go together; leave one out",
                                 command->slots[i].option->name, c->slot->option->name);
        seen[c->slot - command->slots] = true;
    }
    return true;
}

static bool apply_given(const sb_command *command, const scanned *given, bool shared,
                        sb_error *err) {
    for (const sb_choice *c = given->choices; c < given->choices + given->count; c++)
        if (c->slot->shared == shared && !apply(command, *c, err))
            return false;
    return true;
}

bool sb_command_parse(sb_command *command, int count, char **words, sb_error *err) {
    const sb_tool *tool = command->tool;
    sb_context *context = &command->context;
    scanned given;
    if (!scan(command, count, words, &given, err) || !apply_given(command, &given, true, err))
        return false;
    if (command->help || command->version)
        return true;
    context->operands = given.operands;
    context->operand_count = given.operand_count;
    if (tool->operands && !*tool->operands && given.operand_count)
        return sb_refuse(err, "it reads no file, but got '%.60s'; name an output with -o",
                         given.operands[0]);
    if (!tool->operands && given.operand_count > 1)
        return sb_refuse(err,
                         "it takes one input, but got '%.60s' and '%.60s'; name an output with -o",
                         given.operands[0], given.operands[1]);
    return check_conflicts(command, &given, err) &&
           (!context->preset || apply_preset(command, &given, err)) &&
           apply_given(command, &given, false, err) &&
           sb_check_print_options(&command->print, err) &&
           (!tool->check || tool->check(command->settings, context, err));
}
