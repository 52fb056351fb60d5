#include "format/export.h"

#include <string.h>
#include <sys/stat.h>

static bool is_standard_output(const char *path) {
    return !path || !strcmp(path, "-");
}

static bool check_options(const sb_export *export, sb_error *err) {
    const sb_file_format *format = export->format;
    if (!format->open_sink)
        return sb_refuse(err, "%s can be read here but not written; see subband-formats(5)",
                         format->name);
    if (format->keeps_gaps && sb_has_value(export->max_gap.value))
        return sb_refuse(err, "%s keeps gaps as they are; leave out --max-gap", format->name);
    unsigned given = (export->bits ? SB_TAKES_BITS : 0) | (export->codes ? SB_TAKES_CODES : 0) |
                     (export->memory ? SB_TAKES_MEMORY : 0);
    return sb_refuse_unused(format, given & ~format->export_takes, err);
}

static bool lacks_ending(const sb_file_format *format, const char *path) {
    struct stat status;
    return format->added_ending && !is_standard_output(path) &&
           sb_format_by_ending(path) != format && strncmp(path, "/dev/", 5) != 0 &&
           (stat(path, &status) != 0 || S_ISREG(status.st_mode));
}

bool sb_export_plan(sb_export *export, const char *name, const char **path, sb_error *err) {
    export->format = name ? sb_format_by_name(name, err) : sb_format_by_ending(*path);
    if (!export->format)
        return !name && sb_refuse(err, "cannot tell which format to write; give --format, or a "
                                       "name such as -o out.npy");
    if (lacks_ending(export->format, *path) &&
        !(*path = sb_print(export->pool, err, "%s%s", *path, export->format->added_ending)))
        return false;
    const char *mask = export->mask_path;
    if (mask && !strcmp(mask, is_standard_output(*path) ? "-" : *path))
        return sb_refuse(err, "--flags %s is where the samples go; give the mask another name",
                         mask);
    return check_options(export, err);
}
