#include "cli/filter_options.h"

#include "base/limits.h"
#include "design/spec.h"
#include "design/window.h"
#include "format/taps_file.h"

static const char *const method_names[] = {"remez", "kaiser", "dolph", "window", NULL};

// As SciPy, MATLAB and the textbooks spell them.
static const char *const window_synonyms[] = {
    "rect",      "rectangular",    "boxcar",          "rectangular",     "hanning",
    "hann",      "blackmanharris", "blackman-harris", "dolph-chebyshev", "dolph",
    "chebyshev", "dolph",          "chebwin",         "dolph",           NULL};

static bool as_edge(const sb_option *option, const char *text, void *field, sb_pool *pool,
                    sb_error *err) {
    (void)option, (void)pool;
    sb_quantity *edge = field;
    if (!sb_parse_quantity(text, edge, err))
        return false;
    if (edge->value.num <= 0 || (edge->unit != SB_NO_UNIT && edge->unit != SB_HERTZ))
        return sb_refuse(err, "'%s' is not a frequency above 0; try 0.4 or 100MHz", text);
    return true;
}

static bool as_decibels(const sb_option *option, const char *text, void *field, sb_pool *pool,
                        sb_error *err) {
    double *db = field, least = option->min ? (double)option->min : 1e-8;
    if (!sb_as_decibels(option, text, db, pool, err))
        return false;
    if (*db < least || *db > (double)option->max)
        return sb_refuse(err, "%g dB is out of range; use %g to %g", *db, least,
                         (double)option->max);
    return true;
}

// The field is the whole sb_filter_options.
static bool as_taps_file(const sb_option *option, const char *text, void *field, sb_pool *pool,
                         sb_error *err) {
    sb_filter_options *options = field;
    return sb_as_text(option, text, &options->file_name, pool, err) &&
           sb_read_taps(pool, text, &options->file, err);
}

#define AT(field) offsetof(sb_filter_options, field)

const sb_option sb_filter_option_table[] = {
    {"length", "L", "taps in all", sb_as_integer, AT(length), .min = 1, .max = SB_MAX_TAPS},
    {"pass", "F", "where the passband ends: Hz, or cycles per output sample", as_edge, AT(pass)},
    {"stop", "F", "where the stopband starts", as_edge, AT(stop)},
    {"cutoff", "F", "where a windowed sinc is 6 dB down", as_edge, AT(cutoff)},
    {"ripple", "DB", "the most passband ripple, peak to peak", as_decibels, AT(ripple), .max = 6},
    {"atten", "DB", "the least rejection; with no length, the filter is the shortest", as_decibels,
     AT(atten), .min = 10, .max = SB_MAX_ATTEN},
    {"method", "NAME", "how the taps are designed", sb_as_choice, AT(method), .min = 1,
     .choices = method_names},
    {"window", "NAME", "make the taps a sinc under this window", sb_as_choice, AT(window), .min = 1,
     .choices = sb_window_names, .synonyms = window_synonyms, .excludes = "ripple",
     .yields_to = "method"},
    {"coeffs", "FILE", "take the taps from a file", as_taps_file,
     .excludes = "length pass stop cutoff ripple atten method window"},
    {"normalize", NULL, "scale the file's taps to unit gain", sb_as_switch, AT(normalize)},
    {"coeff-bits", "B", "round the taps to B bits (default 16 in integer mode)", sb_as_integer,
     AT(coeff_bits), .min = 2, .max = SB_MAX_COEFF_BITS},
    {0},
};

// For these two, which imply --print-coeffs, the field is the whole sb_print_options.
static bool as_format(const sb_option *option, const char *text, void *field, sb_pool *pool,
                      sb_error *err) {
    sb_print_options *options = field;
    options->wanted = true;
    return sb_as_choice(option, text, &options->format, pool, err);
}

static bool as_mem_set(const sb_option *option, const char *text, void *field, sb_pool *pool,
                       sb_error *err) {
    sb_print_options *options = field;
    options->wanted = true;
    return sb_as_text(option, text, &options->mem_set, pool, err);
}

const sb_option sb_mem_set_option_table[] = {
    {"mem-set", "PREFIX", "write the taps' codes as .mem files, one per lane and tap", as_mem_set},
    {"lanes", "P", "samples per clock, for --mem-set (default 1)", sb_as_integer,
     offsetof(sb_print_options, lanes), .min = 1, .max = SB_MAX_TRANSFORM},
    {0},
};

const sb_option sb_print_option_table[] = {
    {"print-coeffs", NULL, "print the taps for this input, one a line, and stop", sb_as_switch,
     offsetof(sb_print_options, wanted)},
    {"coeff-format", "FORM", "print their codes in this form instead", as_format, .min = 1,
     .choices = sb_text_form_names, .excludes = "mem-set"},
    {.group = sb_mem_set_option_table},
    {0},
};

bool sb_check_print_options(const sb_print_options *options, sb_error *err) {
    return !options->lanes || options->mem_set || sb_refuse(err, "--lanes is only for --mem-set");
}

bool sb_print_taps(const sb_taps *taps, const sb_print_options *options, sb_output *output,
                   sb_error *err) {
    if (options->mem_set)
        return sb_write_mem_set(taps, taps->multiple, (size_t)SB_MAX(options->lanes, 1),
                                options->mem_set, err);
    if (options->format)
        return sb_write_taps(taps, (sb_text_form)(options->format - 1), output, err);
    return sb_write_taps(&(sb_taps){taps->values, taps->count}, SB_FORM_TEXT, output, err);
}
