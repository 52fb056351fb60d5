#include "plot/options.h"

#include <string.h>

static bool parse_end(const char *text, double *end, sb_unit *unit, sb_error *err) {
    sb_quantity quantity = {0};
    if (*text && !sb_parse_quantity(text, &quantity, err))
        return false;
    if (quantity.unit == SB_UTC || (quantity.unit && *unit && quantity.unit != *unit))
        return sb_refuse(err, "'%.60s' is the wrong kind of value; give what the axis shows", text);
    *unit = quantity.unit ? quantity.unit : *unit;
    *end = sb_to_double(quantity.value);
    return true;
}

bool sb_parse_range(const char *text, sb_asked_range *asked, sb_pool *pool, sb_error *err) {
    size_t count;
    char **ends = sb_split(pool, text, ':', &count, err);
    if (!ends)
        return false;
    if (count != 2)
        return sb_refuse(err, "'%.60s' is not a range; write it like 90M:110M or -100:", text);
    asked->unit = SB_NO_UNIT;
    return parse_end(ends[0], &asked->range.low, &asked->unit, err) &&
           parse_end(ends[1], &asked->range.high, &asked->unit, err) &&
           (!(asked->range.low >= asked->range.high) ||
            sb_refuse(err, "'%.60s' does not rise; put the lower end first", text));
}

static bool choose_format(sb_plot_options *options, const char *path, sb_error *err) {
    static const char *const endings[] = {[SB_PLOT_TEXT] = ".txt",
                                          [SB_PLOT_PNG] = ".png",
                                          [SB_PLOT_SVG] = ".svg",
                                          [SB_PLOT_PDF] = ".pdf"};
    const char *ending = path ? strrchr(path, '.') : NULL;
    if (!ending || strchr(ending, '/'))
        ending = endings[SB_PLOT_TEXT];
    for (options->format = SB_PLOT_TEXT; options->format <= SB_PLOT_PDF; options->format++)
        if (strcasecmp(ending, endings[options->format]) == 0)
            return true;
    return sb_refuse(
        err, "cannot draw a '%s' file; end the name in .png, .svg, .pdf or .txt, or give --format",
        ending);
}

static bool check_size(const sb_plot_options *options, const char *name, int64_t size,
                       int least_text, sb_error *err) {
    bool is_text = options->format == SB_PLOT_TEXT;
    int least = is_text ? least_text : SB_MIN_PICTURE_SIZE;
    int most = is_text ? SB_MAX_TEXT_SIZE : SB_MAX_PICTURE_SIZE;
    return !size || (size >= least && size <= most) ||
           sb_refuse(err, "--%s %lld is out of range for %s; give %d to %d %s", name,
                     (long long)size, is_text ? "text" : "a picture", least, most,
                     is_text ? "characters" : "pixels");
}

static bool check_unit(char axis, sb_unit given, sb_unit expected, sb_error *err) {
    static const char *const kinds[] = {"plain numbers", "frequencies", "times"};
    return given == SB_NO_UNIT || given == expected ||
           sb_refuse(err, "--%c-range has %s, but that axis does not; give %s", axis, kinds[given],
                     kinds[expected]);
}

static bool check_ranges(const sb_plot_options *o, sb_error *err) {
    if (!o->waterfall && !(isnan(o->z.range.low) && isnan(o->z.range.high)))
        return sb_refuse(err, "--z-range sets the colours of a --waterfall; here use --y-range");
    if (o->responses.count && o->x.unit == SB_HERTZ && !sb_has_value(o->rate))
        return sb_refuse(err, "--x-range is in Hz, but taps have no rate; give --rate");
    sb_unit across = o->time ? SB_SECONDS : o->histogram ? SB_NO_UNIT : SB_HERTZ;
    return check_unit('x', o->x.unit, across, err) &&
           check_unit('y', o->y.unit, o->waterfall ? SB_SECONDS : SB_NO_UNIT, err) &&
           check_unit('z', o->z.unit, SB_NO_UNIT, err);
}

bool sb_check_plot_options(sb_plot_options *options, const char *output_path, sb_error *err) {
    if (!options->responses.count && sb_has_value(options->rate))
        return sb_refuse(err, "--rate is only for the taps of --response; a stream has its own");
    if (!options->format && !choose_format(options, output_path, err))
        return false;
    if (options->live && options->format != SB_PLOT_TEXT)
        return sb_refuse(err, "--live draws text in a terminal; leave it out to make a picture");
    return check_size(options, "width", options->width, SB_MIN_TEXT_WIDTH, err) &&
           check_size(options, "height", options->height, SB_MIN_TEXT_HEIGHT, err) &&
           check_ranges(options, err);
}
