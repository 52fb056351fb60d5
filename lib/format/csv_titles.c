#include "format/text_formats.h"

#include <ctype.h>
#include <string.h>

// A name is used only if no spreadsheet takes it for a formula, and no reader for a number.
static sb_text input_title(char **names, size_t name_count, size_t input) {
    if (input >= name_count || !*names[input])
        return sb_format("in%zu", input);
    sb_numeral numeral;
    const char *name = names[input], *end = sb_scan_numeral(name, '.', &numeral);
    bool is_word = isalpha((unsigned char)*name) && (!end || numeral.is_unknown || *end);
    sb_text title = is_word ? sb_format("%s", name) : sb_format("in%zu %s", input, name);
    for (char *c = title.text; *c; c++)
        if (iscntrl((unsigned char)*c) || strchr("\",;=", *c))
            *c = '_';
    return title;
}

static bool put_data_titles(const sb_export *export, const sb_header *header,
                            const sb_clock_layout *layout, sb_error *err) {
    const char *all_names = sb_key_text(header, "input_names");
    size_t name_count;
    char **names = sb_split(export->pool, all_names ? all_names : "", ',', &name_count, err);
    bool ok = names;
    for (size_t n = 0; ok && n < layout->samples * layout->parts; n++) {
        size_t slot = n / layout->parts, input = slot / header->channels % header->inputs;
        sb_text what =
            layout->clocks > 1 ? sb_format("lane%zu", slot) : input_title(names, name_count, input);
        sb_text where = {""};
        if (layout->steps > 1)
            where = sb_format("_lane%zu", slot / header->inputs);
        else if (layout->clocks == 1 && header->channels > 1)
            where = sb_format("_ch%zu", slot % header->channels);
        ok = sb_output_printf(export->output, err, "%s%s%s%s", n ? "," : "", what.text, where.text,
                              !header->is_complex ? ""
                              : n % 2             ? "_im"
                                                  : "_re");
    }
    return ok;
}

bool sb_write_csv_titles(const sb_export *export, const sb_header *header,
                         const sb_clock_layout *layout, sb_error *err) {
    sb_output *output = export->output;
    const sb_columns *columns = &layout->columns;
    bool ok = true;
    for (int i = 0; ok && i < columns->count; i++)
        ok = (columns->items[i] == SB_COLUMN_DATA
                  ? put_data_titles(export, header, layout, err)
                  : sb_output_printf(output, err, "%s", sb_column_names[columns->items[i]])) &&
             sb_output_write(output, i + 1 < columns->count ? "," : "\n", 1, err);
    return ok;
}
