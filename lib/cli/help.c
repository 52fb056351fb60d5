#include "cli/help.h"

#include "cli/presets.h"
#include "cli/suggest.h"

#include <string.h>

enum { WIDTH = 80, HELP_COLUMN = 26 };

// Fills lines from the help column, where the cursor stands.
static bool print_filled(sb_output *out, const char *text, sb_error *err) {
    for (int column = HELP_COLUMN; *text; text += strspn(text, " ")) {
        int length = (int)strcspn(text, " ");
        bool first = column == HELP_COLUMN, wraps = !first && column + 1 + length > WIDTH;
        if (!sb_output_printf(out, err, "%s%*s%.*s", wraps ? "\n" : "",
                              wraps ? HELP_COLUMN : !first, "", length, text))
            return false;
        column = (wraps ? HELP_COLUMN : column + !first) + length;
        text += length;
    }
    return sb_output_printf(out, err, "\n");
}

// The presets that set something in this tool.
static const char *presets_of(const sb_tool *tool, sb_pool *pool, sb_error *err) {
    const char *names = "";
    for (const char *const *name = sb_preset_names; names && *name; name++) {
        const char *options = sb_preset_options(*name, tool->name, pool, err);
        if (!options || *options)
            names =
                options ? sb_print(pool, err, "%s%s%s", names, *names ? ", " : "", *name) : NULL;
    }
    return names;
}

static bool print_option(const sb_command *command, const sb_option *o, sb_output *out,
                         sb_error *err) {
    sb_pool *pool = command->context.pool;
    const char *choices = o->choices                   ? sb_join(pool, o->choices, err)
                          : !strcmp(o->name, "preset") ? presets_of(command->tool, pool, err)
                                                       : "";
    const char *help =
        choices ? sb_print(pool, err, "%s%s%s", o->help, *choices ? ": " : "", choices) : NULL;
    sb_text usage = sb_format("  %s--%s%s%s", o->letter ? sb_format("-%c, ", o->letter).text : "",
                              o->name, o->value ? " " : "", o->value ? o->value : "");
    bool fits = strlen(usage.text) + 2 <= HELP_COLUMN;
    return help && (fits || sb_output_printf(out, err, "%s\n", usage.text)) &&
           sb_output_printf(out, err, "%-*s", HELP_COLUMN, fits ? usage.text : "") &&
           print_filled(out, help, err);
}

static bool print_options(const sb_command *command, bool shared, sb_output *out, sb_error *err) {
    const char *heading = shared ? "\nShared options:\n" : "\nOptions:\n";
    for (const sb_slot *slot = command->slots; slot < command->slots + command->slot_count; slot++)
        if (slot->shared == shared) {
            if (!sb_output_printf(out, err, "%s", heading) ||
                !print_option(command, slot->option, out, err))
                return false;
            heading = "";
        }
    return true;
}

static bool print_lines(sb_output *out, const char *indent, const char *text, sb_error *err) {
    for (int length; text && *text; text += length + (text[length] == '\n')) {
        length = (int)strcspn(text, "\n");
        if (!sb_output_printf(out, err, "%s%.*s\n", indent, length, text))
            return false;
    }
    return true;
}

bool sb_print_help(const sb_command *command, sb_output *out, sb_error *err) {
    const sb_tool *tool = command->tool;
    const char *operands = tool->operands ? tool->operands : "[FILE]";
    return sb_output_printf(out, err, "Usage: %s [OPTION]...%s%s\n\n", tool->name,
                            *operands ? " " : "", operands) &&
           print_lines(out, "", tool->description, err) &&
           print_options(command, false, out, err) && print_options(command, true, out, err) &&
           sb_output_printf(out, err, "\nExamples:\n") &&
           print_lines(out, "  ", tool->examples, err) &&
           sb_output_printf(out, err, "\nSee also %s%s(1) and subband(7).\n",
                            tool->page ? "" : "subband-", tool->page ? tool->page : tool->name);
}

bool sb_print_version(const char *name, sb_output *output, sb_error *err) {
    return sb_output_printf(output, err, "%s (Subband) %s\n", name, SB_VERSION);
}
