#include "cli/completion.h"

#include "cli/presets.h"
#include "cli/scan.h"
#include "format/format.h"

#include <string.h>

// Each ends where the names of the commands go.
static const char bash_script[] =
    "_subband() {\n"
    "    local word program=$1\n"
    "    [[ $1 == *subband ]] || program=subband\n"
    "    COMPREPLY=()\n"
    "    while IFS=: read -r word _; do\n"
    "        if [[ $word == / ]]; then compopt -o default; else COMPREPLY+=(\"$word\"); fi\n"
    "    done < <(\"${program/#\\~/$HOME}\" completion --line \"${COMP_LINE:0:COMP_POINT}\" "
    "2>/dev/null)\n"
    "}\n"
    "complete -F _subband subband";
static const char zsh_script[] =
    "_subband() {\n"
    "    local program=${(Q)words[1]} line=\"${words[1,CURRENT-1]} $PREFIX\"\n"
    "    [[ $program == *subband ]] || program=subband\n"
    "    local -a found=(${(f)\"$(${program/#\\~/$HOME} completion --line \"$line\" "
    "2>/dev/null)\"})\n"
    "    compset -P 1 '--*='\n"
    "    if [[ $found == / ]]; then _files; else _describe subband found; fi\n"
    "}\n"
    "[[ $funcstack[1] != _subband ]] || _subband \"$@\" # when loaded from $fpath\n"
    "(( ! $+functions[compdef] )) || compdef _subband subband";

bool sb_print_completion_script(const char *shell, const sb_tool *const *bare, sb_output *out,
                                sb_error *err) {
    bool zsh = !strcmp(shell, "zsh");
    if (!zsh && strcmp(shell, "bash") != 0)
        return sb_refuse(err, "there is no completion for '%.60s'; name bash or zsh", shell);
    bool ok = sb_output_printf(out, err, "%s%s", zsh ? "#compdef subband\n" : "",
                               zsh ? zsh_script : bash_script);
    for (; ok && bare && *bare; bare++)
        ok = sb_output_printf(out, err, " %s", (*bare)->name);
    return ok && sb_output_printf(out, err, "\n");
}

typedef struct {
    const char *typed; // of the word that is being completed
    sb_pool *pool;
    sb_output *out;
    sb_error *err;
    bool failed;
} offers;

static void offer(offers *o, const char *word, const char *help) {
    if (!o->failed && !strncmp(word, o->typed, strlen(o->typed)))
        o->failed =
            !sb_output_printf(o->out, o->err, "%s%s%s\n", word, help ? ":" : "", help ? help : "");
}

static void offer_files(offers *o) {
    o->typed = "";
    offer(o, "/", NULL);
}

static void offer_presets(offers *o, const sb_tool *tool) {
    for (const char *const *name = sb_preset_names; !o->failed && *name; name++) {
        const char *options = sb_preset_options(*name, tool->name, o->pool, o->err);
        o->failed = !options;
        if (options)
            offer(o, *name, *options ? options : NULL);
    }
}

static void offer_values(offers *o, const sb_tool *tool, const sb_option *option) {
    if (option->choices) {
        for (const char *const *choice = option->choices; *choice; choice++)
            offer(o, *choice, NULL);
    } else if (!strcmp(option->name, "preset")) {
        offer_presets(o, tool);
    } else if (!strcmp(option->name, "format")) {
        for (const sb_file_format *const *format = sb_file_formats; *format; format++)
            if (tool->open_sink ? !!(*format)->open_sink : !!(*format)->open_source)
                offer(o, (*format)->name, NULL);
    } else if (strstr(option->value, "FILE") || !strcmp(option->value, "PREFIX")) {
        offer_files(o);
    }
}

// The option that a word such as -o, --size or --size=8 names, if it takes a value.
static const sb_option *valued_option(const sb_command *command, const char *word) {
    const sb_slot *slot =
        strncmp(word, "--", 2) ? NULL : sb_find_slot(command, word + 2, strcspn(word + 2, "="));
    for (size_t i = 0; i < command->slot_count && word[0] == '-' && strlen(word) == 2; i++)
        if (command->slots[i].option->letter == word[1])
            slot = &command->slots[i];
    return slot && slot->option->value ? slot->option : NULL;
}

static void offer_arguments(offers *o, const sb_tool *tool, const char *previous) {
    const sb_command *command = sb_command_open(tool, o->pool, o->err);
    if ((o->failed = !command))
        return;
    const char *equals = strchr(o->typed, '=');
    const sb_option *option = strchr(previous, '=') ? NULL : valued_option(command, previous);
    if (!option && equals && (option = valued_option(command, o->typed)))
        o->typed = equals + 1;
    if (option)
        offer_values(o, tool, option);
    else if (*o->typed != '-' && (!tool->operands || *tool->operands))
        offer_files(o);
    else
        for (const sb_slot *s = command->slots; s < command->slots + command->slot_count; s++)
            offer(o, sb_format("--%s", s->option->name).text, s->option->help);
}

static const char *after_last(const char *text, char separator) {
    const char *last = strrchr(text, separator);
    return last ? last + 1 : text;
}

bool sb_print_completions(const sb_tool *const *tools, const sb_tool *const *commands,
                          const char *line, sb_pool *pool, sb_output *out, sb_error *err) {
    size_t pieces, count = 0;
    char **words = sb_split(pool, line, ' ', &pieces, err);
    if (!words)
        return false;
    for (size_t i = 0; i < pieces; i++)
        if (*words[i] || i + 1 == pieces)
            words[count++] = words[i];
    const char *program = after_last(words[0], '/');
    size_t tool_at = !strcmp(program, "subband");
    offers o = {words[count - 1], pool, out, err};
    for (int list = 0; list < 2 && count > 1; list++)
        for (const sb_tool *const *tool = list ? commands : tools; *tool; tool++) {
            const char *name = after_last((*tool)->name, ' ');
            if (tool_at + 1 == count)
                offer(&o, name, (*tool)->summary);
            else if (!strcmp(name, tool_at ? words[1] : program))
                offer_arguments(&o, *tool, words[count - 2]);
        }
    return !o.failed;
}
