#include "cli/command.h"

#include "base/limits.h"
#include "cli/presets.h"
#include "cli/scan.h"
#include "cli/suggest.h"

#include <string.h>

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

static const sb_option control_options[] = {
    {"control", "FILE", "follow lines of `WHEN OPTION...` from a file or FIFO", sb_as_text,
     AT(control_path)},
    {0},
};

static const sb_option status_options[] = {
    {"status", "FILE", "write a line of JSON at each mark, or each second until one comes",
     sb_as_text, AT(status_path)},
    {"status-every", "T", "write one every T instead", sb_as_duration, AT(status_every)},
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

// The first option of a name wins, so a tool can reword one of a group's.
static void add_slots(sb_command *command, const sb_option *table, void *base, bool shared) {
    for (const sb_option *o = table; o && (o->name || o->group); o++) {
        void *field = (char *)base + o->offset;
        if (o->group)
            add_slots(command, o->group, field, shared);
        else if (!sb_find_slot(command, o->name, strlen(o->name)) &&
                 command->slot_count < SB_MAX_OPTIONS)
            command->slots[command->slot_count++] = (sb_slot){o, field, shared};
    }
}

sb_command *sb_command_open(const sb_tool *tool, sb_pool *pool, sb_error *err) {
    sb_command *command = sb_alloc(pool, 1, sizeof *command, err);
    if (!command || !(command->slots = sb_alloc(pool, SB_MAX_OPTIONS, sizeof(sb_slot), err)) ||
        !(command->settings = sb_alloc(pool, 1, tool->settings_size, err)))
        return NULL;
    if (tool->defaults)
        memcpy(command->settings, tool->defaults, tool->settings_size);
    command->tool = tool;
    command->in_force = command;
    command->context = (sb_context){.pool = pool, .log = {tool->name, .print = sb_print_remark}};
    bool flows = !tool->run || tool->runs_alone, writes_stream = flows && !tool->open_sink;
    add_slots(command, tool->options, command->settings, false);
    add_slots(command, tool->designs_taps ? sb_print_option_table : NULL, &command->print, false);
    add_slots(command, writes_stream || tool->build ? chain_options : NULL, command, true);
    add_slots(command, writes_stream ? writer_options : NULL, command, true);
    bool steerable = tool->steered || (tool->build && !tool->open_source && !tool->open_sink);
    add_slots(command, steerable ? control_options : NULL, command, true);
    add_slots(command, writes_stream || steerable ? status_options : NULL, command, true);
    add_slots(command, general_options, command, true);
    return command;
}

static bool conflict(const sb_option *a, const sb_option *b) {
    return a != b && (sb_has_word(a->excludes, b->name) || sb_has_word(b->excludes, a->name));
}

static bool overridden(const sb_option *option, const sb_scanned *given) {
    for (const sb_choice *c = given->choices; c < given->choices + given->count; c++)
        if (c->slot->option == option || conflict(c->slot->option, option) ||
            sb_has_word(option->yields_to, c->slot->option->name))
            return true;
    return false;
}

static bool check_conflicts(const sb_command *command, const sb_scanned *given, sb_error *err) {
    bool seen[SB_MAX_OPTIONS] = {0};
    for (const sb_choice *c = given->choices; c < given->choices + given->count; c++) {
        for (size_t i = 0; i < command->slot_count; i++)
            if (seen[i] && conflict(command->slots[i].option, c->slot->option))
                return sb_refuse(err, "--%s and --%s cannot go together; leave one out",
                                 command->slots[i].option->name, c->slot->option->name);
        seen[c->slot - command->slots] = true;
    }
    return true;
}

static bool apply(const sb_command *command, sb_choice choice, sb_error *err) {
    const sb_option *o = choice.slot->option;
    return o->parse(o, choice.text, choice.slot->field, command->context.pool, err) ||
           sb_within(err, "--%s", o->name);
}

// Sets the tool's own options: those of `under` that `given` leaves standing, then `given`.
static bool choose(sb_command *command, const sb_scanned *under, const sb_scanned *given,
                   sb_error *err) {
    sb_choice *chosen =
        sb_alloc(command->context.pool, under->count + given->count, sizeof *chosen, err);
    if (!chosen || !check_conflicts(command, given, err))
        return false;
    command->chosen = chosen;
    for (size_t i = 0; i < under->count; i++)
        if (!overridden(under->choices[i].slot->option, given))
            *chosen++ = under->choices[i];
    for (size_t i = 0; i < given->count; i++)
        if (!given->choices[i].slot->shared)
            *chosen++ = given->choices[i];
    command->chosen_count = (size_t)(chosen - command->chosen);
    for (size_t i = 0; i < command->chosen_count; i++)
        if (!apply(command, command->chosen[i], err))
            return false;
    return sb_check_print_options(&command->print, err) &&
           (!command->tool->check ||
            command->tool->check(command->settings, &command->context, err));
}

static bool scan_preset(sb_command *command, sb_scanned *preset, sb_error *err) {
    sb_context *context = &command->context;
    const char *line = sb_preset_options(context->preset, command->tool->name, context->pool, err);
    if (!line)
        return false;
    sb_explain(&context->log, "preset %s is %s", context->preset,
               *line ? line : "this tool's defaults");
    size_t count;
    const char *whole = sb_print(context->pool, err, "%s %s", command->tool->name, line);
    char **words = whole ? sb_split(context->pool, whole, ' ', &count, err) : NULL;
    return words && sb_scan_words(command, (int)count, words, preset, err);
}

static bool take_operands(sb_command *command, const sb_scanned *given, sb_error *err) {
    const char *usage = command->tool->operands;
    command->context.operands = given->operands;
    command->context.operand_count = given->operand_count;
    if (usage && !*usage && given->operand_count)
        return sb_refuse(err, "it reads no file, but got '%.60s'; name an output with -o",
                         given->operands[0]);
    return usage || given->operand_count <= 1 ||
           sb_refuse(err, "it takes one input, but got '%.60s' and '%.60s'; name an output with -o",
                     given->operands[0], given->operands[1]);
}

bool sb_command_parse(sb_command *command, int count, char **words, sb_error *err) {
    sb_scanned given, preset = {0};
    if (!sb_scan_words(command, count, words, &given, err))
        return false;
    for (size_t i = 0; i < given.count; i++)
        if (given.choices[i].slot->shared && !apply(command, given.choices[i], err))
            return false;
    if (command->help || command->version)
        return true;
    if (sb_has_value(command->status_every) &&
        (!command->status_path || !command->status_every.num))
        return sb_refuse(err, "--status-every needs a time above 0, and --status FILE");
    return take_operands(command, &given, err) &&
           (!command->context.preset || scan_preset(command, &preset, err)) &&
           choose(command, &preset, &given, err);
}

bool sb_command_amend(sb_command *command, const sb_command *old, int count, char **words,
                      sb_error *err) {
    const char *steered = command->tool->steered;
    sb_pool *pool = command->context.pool;
    sb_scanned given,
        kept = {sb_alloc(pool, old->chosen_count, sizeof(sb_choice), err), old->chosen_count};
    command->context = old->context;
    command->context.pool = pool;
    if (!kept.choices || !sb_scan_words(command, count, words, &given, err))
        return false;
    if (given.operand_count)
        return sb_refuse(err, "'%.60s' is not an option", given.operands[0]);
    for (const sb_choice *c = given.choices; c < given.choices + given.count; c++)
        if (c->slot->shared || (steered && !sb_has_word(steered, c->slot->option->name)))
            return sb_refuse(err, "--%s cannot change while the tool runs", c->slot->option->name);
    for (size_t i = 0; i < kept.count; i++) {
        sb_choice choice = old->chosen[i];
        kept.choices[i].slot = command->slots + (choice.slot - old->slots);
        if (choice.text && !(kept.choices[i].text = sb_print(pool, err, "%s", choice.text)))
            return false;
    }
    return choose(command, &kept, &given, err) &&
           (!command->print.wanted || sb_refuse(err, "taps cannot be printed while the tool runs"));
}
