#include "cli/execute.h"

#include "cli/control.h"
#include "cli/help.h"
#include "cli/progress.h"
#include "inspect/status.h"
#include "run/run.h"
#include "stream/writer.h"

static bool runs_alone(const sb_command *command) {
    const sb_tool *tool = command->tool;
    return tool->run && (!tool->runs_alone || tool->runs_alone(command->settings));
}

bool sb_command_reads_stream(const sb_command *command) {
    const sb_tool *tool = command->tool;
    return !runs_alone(command) &&
           (!tool->open_source || (tool->reads_stream && tool->reads_stream(command->settings)));
}

bool sb_command_writes_stream(const sb_command *command) {
    return !runs_alone(command) && !command->tool->open_sink && !command->print.wanted;
}

static bool blame(const sb_command *command, sb_error *err) {
    if (!err->tool)
        err->tool = command->tool->name;
    return false;
}

static sb_source *open_source(sb_command *command, sb_error *err) {
    sb_context *context = &command->context;
    if (!sb_command_reads_stream(command))
        return command->tool->open_source(command->settings, context, err);
    return sb_context_stream(context, context->operand_count ? context->operands[0] : NULL, err);
}

static sb_sink *open_sink(sb_command *command, sb_part part, sb_error *err) {
    sb_context *context = &command->context;
    if (command->tool->open_sink)
        return command->tool->open_sink(command->settings, context, err);
    sb_output *output = sb_context_output(context, err);
    return output ? sb_writer_open(context->pool, output, (size_t)context->frame_steps, part, err)
                  : NULL;
}

static void describe_settings(const void *owner, sb_report *report) {
    const sb_command *command = ((const sb_command *)owner)->in_force;
    for (const sb_slot *slot = command->slots; slot < command->slots + command->slot_count; slot++)
        for (size_t i = command->chosen_count; i--;)
            if (command->chosen[i].slot == slot) {
                sb_json_add(report, slot->option->name,
                            slot->option->value ? sb_json_text(command->chosen[i].text)
                                                : json_true());
                break;
            }
}

static bool build_status(const void *options, sb_chain *chain, sb_error *err) {
    return sb_add_status(chain, options, err);
}

// Adds the command's filter at *end, and one for --status if data will flow.
static bool add_filters(sb_command *command, bool flows, sb_filter **end, sb_error *err) {
    sb_pool *pool = command->context.pool;
    sb_filter *filter = (*end)++;
    *filter = (sb_filter){command->tool->build, command->settings, &command->context.log};
    if (flows && command->control_path && !sb_follow_control(command, filter, err))
        return false;
    if (!flows || !command->status_path)
        return true;
    sb_status_options status = {sb_output_open_live(pool, command->status_path, err),
                                command->status_every, describe_settings, command};
    sb_log log = command->context.log;
    log.explain = false;
    if (status.output && !status.output->path && !command->context.output_path)
        return sb_refuse(err, "--status cannot share standard output; name a file, or /dev/stderr");
    filter = (*end)++;
    *filter = (sb_filter){build_status};
    return status.output && (filter->settings = sb_copy(pool, &status, 1, sizeof status, err)) &&
           (filter->log = sb_copy(pool, &log, 1, sizeof log, err));
}

// Sets the filters up on the first header, and prints the last one's taps.
static bool print_taps(const sb_pipeline *pipeline, sb_command *last, sb_error *err) {
    sb_parcel unused = {0};
    sb_event event = pipeline->source->read(pipeline->source, &unused, err);
    sb_parcel_free(&unused);
    if (event != SB_GOT_HEADER)
        return false;
    sb_chain chain = {.pool = last->context.pool, .source = pipeline->source->header};
    for (size_t i = 0; i < pipeline->filter_count; i++) {
        chain.taps = NULL;
        if (!sb_add_filter(&pipeline->filters[i], &chain, err))
            return false;
    }
    if (!chain.taps)
        return sb_refuse(err, "--print-coeffs: with these options there are no taps to print");
    sb_output *output = sb_context_output(&last->context, err);
    return output && sb_print_taps(chain.taps, &last->print, output, err);
}

static bool run_pipeline(sb_command **commands, size_t count, size_t threads, sb_part part,
                         sb_error *err) {
    sb_command *first = commands[0], *last = commands[count - 1];
    sb_pool *pool = first->context.pool;
    sb_filter *filters = sb_alloc(pool, 2 * count, sizeof *filters, err), *end = filters;
    if (!filters)
        return false;
    for (size_t i = 0; i < count; i++)
        if (!add_filters(commands[i], !last->print.wanted, &end, err))
            return blame(commands[i], err);
    sb_pipeline pipeline = {
        open_source(first, err), filters, (size_t)(end - filters), NULL, threads, part};
    if (!pipeline.source)
        return blame(first, err);
    if (last->print.wanted)
        return print_taps(&pipeline, last, err);
    if (!(pipeline.sink = open_sink(last, part, err)))
        return blame(last, err);
    // A tool that draws on the terminal needs it for itself.
    if (part.count == 1 && !(last->context.output && last->context.output->is_terminal))
        pipeline.source = sb_show_progress(pipeline.source, &first->context.log, pool, err);
    return pipeline.source && sb_run(&pipeline, err);
}

static bool describe(sb_command *command, sb_error *err) {
    command->context.output_path = NULL;
    sb_output *output = sb_context_output(&command->context, err);
    return output && (command->help ? sb_print_help(command, output, err)
                                    : sb_print_version(command->tool->name, output, err));
}

bool sb_execute(sb_command **commands, size_t count, size_t threads, sb_part part, sb_error *err) {
    sb_command *last = commands[count - 1];
    sb_context *context = &last->context;
    bool ok = last->help || last->version ? describe(last, err)
              : runs_alone(last)          ? last->tool->run(last->settings, context, err)
                                          : run_pipeline(commands, count, threads, part, err);
    for (size_t i = 0; i < count && !last->help && !last->version; i++)
        if (commands[i]->tool->finish)
            ok = (commands[i]->tool->finish(commands[i]->settings, ok, err) && ok) ||
                 blame(commands[i], err);
    // A report of differences is a finished output too.
    bool finished = ok || err->fault == SB_NO_FAULT;
    return ((!context->output || sb_output_close(context->output, finished, err)) && ok) ||
           blame(last, err);
}
