// The front door: every tool in one executable. SB_TOOLS lists them, as X(tool_wg) X(tool_pfs) ...
#include "base/limits.h"
#include "cli/catalog.h"
#include "cli/completion.h"
#include "cli/fuse.h"
#include "cli/help.h"
#include "cli/program.h"

#include <string.h>

#define X(tool) extern const sb_tool tool;
SB_TOOLS
#undef X
#define X(tool) &(tool),
static const sb_tool *const tools[] = {SB_TOOLS NULL};

typedef struct {
    int64_t threads, frame_steps;
    sb_part part;
} run_settings;

static bool as_part(const sb_option *option, const char *text, void *field, sb_pool *pool,
                    sb_error *err) {
    (void)option;
    size_t pieces;
    int64_t index, count;
    char **words = sb_split(pool, text, '/', &pieces, err);
    if (words && pieces != 2)
        return sb_refuse(err, "'%.60s' is not K/N; write it like 3/8, counting from 1", text);
    if (!words || !sb_parse_integer(words[1], 1, SB_MAX_PARTS, &count, err) ||
        !sb_parse_integer(words[0], 1, count, &index, err))
        return false;
    *(sb_part *)field = (sb_part){(uint32_t)index, (uint32_t)count};
    return true;
}

#define AT(field) offsetof(run_settings, field)

static const sb_option run_options[] = {
    {"threads", "N", "CPU threads (default: one for each processor, up to 8)", sb_as_integer,
     AT(threads), .min = 1, .max = SB_MAX_THREADS},
    {"part", "K/N", "do only the K-th of N shares; `cat` of them all is the whole", as_part,
     AT(part)},
    {"frame", "STEPS", "the largest frame written", sb_as_integer, AT(frame_steps), .min = 1,
     .max = SB_MAX_FRAME_BYTES},
    {0},
};

static bool run(const void *settings, sb_context *context, sb_error *err) {
    const run_settings *s = settings;
    context->threads = s->threads;
    context->frame_steps = s->frame_steps;
    return sb_run_fused(tools, context, s->part, err);
}

static const sb_tool tool_run = {
    .name = "subband run",
    .page = "subband",
    .summary = "a pipeline in one process",
    .operands = "'TOOL ... | TOOL ...' [FILE]",
    .description =
        "Runs a pipeline in one process, without pipes, with threads sharing out time.\n"
        "The samples are the same as through the shell, bit for bit. No shell reads the\n"
        "text: only quotes and | have a meaning.",
    .examples = "wg --preset apertif --noise 0.1 --duration 1ms -o in.sbs\n"
                "subband run 'pfs --preset apertif | fft --pair | separate' in.sbs -o all.sbs\n"
                "subband run --part 1/2 'ospfb --preset apertif in.sbs' -o 1.sbs\n"
                "subband run --part 2/2 'ospfb --preset apertif in.sbs' -o 2.sbs\n"
                "cat 1.sbs 2.sbs | sb-info",
    .options = run_options,
    .settings_size = sizeof(run_settings),
    .defaults = &(const run_settings){.part = {1, 1}},
    .run = run,
};

static bool print_path_line(const void *settings, sb_context *context, sb_error *err) {
    (void)settings;
    sb_output *output = sb_context_output(context, err);
    return output && sb_print_path_line(output, err);
}

static const sb_tool tool_env = {
    .name = "subband env",
    .page = "subband",
    .summary = "the line that gives the tools their bare names",
    .operands = "",
    .description = "Prints the shell line that puts the tools on the PATH under their bare names.",
    .examples = "eval \"$(subband env)\"",
    .run = print_path_line,
};

typedef struct {
    bool bare;
    const char *line;
} completion_settings;

static const sb_option completion_options[] = {
    {"bare", NULL, "complete wg, fft and the other bare names too", sb_as_switch,
     offsetof(completion_settings, bare)},
    {"line", "TEXT", "instead, list what the last word of TEXT could be", sb_as_text,
     offsetof(completion_settings, line), .excludes = "bare"},
    {0},
};

static bool complete(const void *settings, sb_context *context, sb_error *err);

static const sb_tool tool_completion = {
    .name = "subband completion",
    .page = "subband",
    .summary = "completion for bash or zsh",
    .operands = "bash|zsh",
    .description =
        "Prints the script with which a shell completes tools, options and their values.",
    .examples = "eval \"$(subband completion bash)\"\n"
                "subband completion --line 'subband fft --order '",
    .options = completion_options,
    .settings_size = sizeof(completion_settings),
    .run = complete,
};

static const sb_tool *const commands[] = {&tool_run, &tool_env, &tool_completion, NULL};

static bool complete(const void *settings, sb_context *context, sb_error *err) {
    const completion_settings *s = settings;
    if (context->operand_count != (s->line ? 0 : 1))
        return sb_refuse(err, "give one of bash, zsh and --line TEXT");
    sb_output *out = sb_context_output(context, err);
    return out && (s->line ? sb_print_completions(tools, commands, s->line, context->pool, out, err)
                           : sb_print_completion_script(context->operands[0],
                                                        s->bare ? tools : NULL, out, err));
}

static bool is(const char *word, const char *name) {
    return !strcmp(word, name);
}

int main(int argc, char **argv) {
    sb_pool pool = {0};
    sb_error err = {0};
    const char *word = argc > 1 ? argv[1] : "--help";
    bool ok = false;
    if (is(word, "--help") || is(word, "-h") || is(word, "help") || is(word, "--version")) {
        sb_output *out = sb_program_start(&err) ? sb_output_open(&pool, NULL, &err) : NULL;
        ok = out && sb_output_close(out,
                                    is(word, "--version") ? sb_print_version("subband", out, &err)
                                                          : sb_print_catalog(tools, out, &err),
                                    &err);
    } else {
        const sb_tool *const *command = commands;
        while (*command && !is(word, (*command)->name + strlen("subband ")))
            command++;
        const sb_tool *tool = *command ? *command : sb_find_tool(tools, word, &err);
        if (tool)
            return sb_tool_main(tool, argc - 1, argv + 1);
    }
    sb_pool_free(&pool);
    return sb_program_end(&(sb_tool){.name = "subband"}, ok, &err);
}
