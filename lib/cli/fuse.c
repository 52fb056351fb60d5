#include "cli/fuse.h"

#include "base/limits.h"
#include "cli/execute.h"
#include "cli/suggest.h"
#include "cli/words.h"

#include <sched.h>
#include <string.h>

// Reading and writing go in turn, and more threads than this would mostly wait for them.
enum { MOST_USUAL_THREADS = 8 };

const sb_tool *sb_find_tool(const sb_tool *const *tools, const char *name, sb_error *err) {
    for (size_t i = 0; tools[i]; i++)
        if (!strcmp(tools[i]->name, name))
            return tools[i];
    sb_suggestion nearest = {.typed = name};
    for (; *tools; tools++)
        sb_consider(&nearest, (*tools)->name);
    sb_set_error(err, SB_BAD_USAGE, "unknown tool '%.60s'%s; `subband` lists them", name,
                 sb_did_you_mean(&nearest, "").text);
    return NULL;
}

static sb_command *parse_command(const sb_tool *const *tools, sb_words typed,
                                 const sb_context *outer, sb_error *err) {
    if (typed.count > 1 && !strcmp(typed.words[0], "subband"))
        typed = (sb_words){typed.words + 1, typed.count - 1};
    const sb_tool *tool = sb_find_tool(tools, typed.words[0], err);
    sb_command *command = tool ? sb_command_open(tool, outer->pool, err) : NULL;
    if (!command)
        return NULL;
    command->context.log.quiet = outer->log.quiet;
    command->context.log.explain = outer->log.explain;
    if (sb_command_parse(command, typed.count, typed.words, err))
        return command;
    err->tool = tool->name;
    return NULL;
}

static bool check_joint(const sb_command *before, const sb_command *after, sb_error *err) {
    const char *from = before->tool->name, *to = after->tool->name;
    const sb_context *reader = &after->context;
    if (before->help || before->version || !sb_command_writes_stream(before))
        return sb_refuse(err,
                         "%s gives no stream here, so %s cannot follow it; end the pipeline there",
                         from, to);
    if (!after->help && !after->version && !sb_command_reads_stream(after))
        return sb_refuse(
            err,
            "%s does not filter a stream here, so it can only come first; join it by a shell pipe",
            to);
    if (before->context.output_path && strcmp(before->context.output_path, "-") != 0)
        return sb_refuse(err, "%s has -o, so nothing would reach %s; give -o to the last tool",
                         from, to);
    if (reader->operand_count > 1 ||
        (reader->operand_count && strcmp(reader->operands[0], "-") != 0))
        return sb_refuse(
            err, "%s names a file, so it would not read from %s; give files to the first tool", to,
            from);
    return true;
}

static bool take_outer_settings(sb_context *first, sb_context *last, const sb_context *outer,
                                sb_error *err) {
    if (outer->operand_count > 1 && first->operand_count)
        return sb_refuse(err, "the input is named twice, as '%.60s' and '%.60s'; leave one out",
                         first->operands[0], outer->operands[1]);
    if (outer->output_path && last->output_path)
        return sb_refuse(err, "the output is named twice, as '%.60s' and '%.60s'; leave one out",
                         last->output_path, outer->output_path);
    if (outer->operand_count > 1) {
        first->operands = outer->operands + 1;
        first->operand_count = outer->operand_count - 1;
    }
    last->output_path = outer->output_path ? outer->output_path : last->output_path;
    last->frame_steps = last->frame_steps ? last->frame_steps : outer->frame_steps;
    return true;
}

static size_t choose_threads(sb_command *const *commands, size_t count, const sb_context *outer) {
    int64_t threads = outer->threads;
    for (size_t i = 0; !outer->threads && i < count; i++)
        threads = SB_MAX(threads, commands[i]->context.threads);
    cpu_set_t cpus;
    if (!threads && sched_getaffinity(0, sizeof cpus, &cpus) == 0)
        threads = SB_MIN(CPU_COUNT(&cpus), MOST_USUAL_THREADS);
    return (size_t)threads;
}

bool sb_run_fused(const sb_tool *const *tools, const sb_context *context, sb_part part,
                  sb_error *err) {
    sb_words typed[SB_MAX_COMMANDS];
    sb_command *commands[SB_MAX_COMMANDS];
    size_t count;
    if (!context->operand_count || context->operand_count > 2)
        return sb_refuse(err, "give the pipeline as one quoted word, like 'pfs --size 64 | fft'");
    if (!sb_split_pipeline(context->operands[0], typed, &count, context->pool, err))
        return false;
    sb_command *first = commands[0] = parse_command(tools, typed[0], context, err), *last = first;
    if (!first)
        return false;
    for (size_t i = 1; i < count; i++)
        if (!(last = commands[i] = parse_command(tools, typed[i], context, err)) ||
            !check_joint(commands[i - 1], last, err))
            return false;
    if (part.count > 1 && !sb_command_writes_stream(last))
        return sb_refuse(
            err, "parts are joined as streams, and %s gives none; run it on the joined parts",
            last->tool->name);
    if (context->operand_count > 1 && first->tool->operands && !*first->tool->operands)
        return sb_refuse(err, "%s reads no file; leave out '%.60s'", first->tool->name,
                         context->operands[1]);
    return take_outer_settings(&first->context, &last->context, context, err) &&
           sb_execute(commands, count, choose_threads(commands, count, context), part, err);
}
