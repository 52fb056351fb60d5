#include "cli/signal_options.h"

#include "base/limits.h"

#include <math.h>
#include <string.h>

enum { MOST_FIELDS = 4 };
static const double largest_amplitude = 1e18; // its square is still a float

static size_t count_of(const char *text, char wanted) {
    size_t count = 0;
    for (; *text; text++)
        count += *text == wanted;
    return count;
}

// Cuts the text as the option's form says: "F[:AMP]" has one field or two. Absent ones are NULL.
static bool split_fields(const sb_option *option, const char *text, const char **fields,
                         sb_pool *pool, sb_error *err) {
    size_t most = count_of(option->value, ':') + 1, least = most - count_of(option->value, '[');
    size_t count;
    char **found = sb_split(pool, text, ':', &count, err);
    if (!found)
        return false;
    if (count < least || count > most)
        return sb_refuse(err, "too %s fields; the form is %s", count < least ? "few" : "many",
                         option->value);
    for (size_t n = 0; n < MOST_FIELDS; n++)
        fields[n] = n < count ? found[n] : NULL;
    return true;
}

static bool parse_amplitude(const char *text, sb_signal *signal, sb_error *err) {
    if (!text)
        return true;
    if (!sb_parse_real(text, &signal->amplitude, err))
        return false;
    if (fabs(signal->amplitude) > largest_amplitude)
        return sb_refuse(err, "the amplitude is over %g; full scale is 1", largest_amplitude);
    return true;
}

static bool parse_index(const char *text, int64_t *index, sb_error *err) {
    return sb_parse_integer(text, -SB_MAX_INDEX, SB_MAX_INDEX, index, err);
}

static bool parse_positive(const char *text, sb_unit unit, sb_ratio *value, sb_error *err) {
    return sb_parse_ratio(text, unit, value, err) &&
           (value->num > 0 || sb_refuse(err, "%.40s must be above zero", text));
}

static bool parse_tone(const char **fields, sb_signal *signal, sb_error *err) {
    sb_ratio degrees = sb_whole(0);
    if (fields[2] && !sb_parse_ratio(fields[2], SB_NO_UNIT, &degrees, err))
        return false;
    signal->turns = sb_scale(degrees, 1, 360);
    return sb_parse_ratio(fields[0], SB_HERTZ, &signal->frequency, err) &&
           parse_amplitude(fields[1], signal, err);
}

static bool parse_fields(const char **fields, sb_signal *signal, sb_error *err) {
    switch (signal->kind) {
    case SB_SIGNAL_TONE:
        return parse_tone(fields, signal, err);
    case SB_SIGNAL_COMB:
        signal->amplitude = NAN;
        return parse_positive(fields[0], SB_HERTZ, &signal->frequency, err) &&
               parse_amplitude(fields[1], signal, err);
    case SB_SIGNAL_CHIRP:
        return sb_parse_ratio(fields[0], SB_HERTZ, &signal->frequency, err) &&
               sb_parse_ratio(fields[1], SB_HERTZ, &signal->last_frequency, err) &&
               parse_positive(fields[2], SB_SECONDS, &signal->duration, err) &&
               parse_amplitude(fields[3], signal, err);
    case SB_SIGNAL_IMPULSE:
        return parse_index(fields[0], &signal->index, err) &&
               parse_amplitude(fields[1], signal, err) &&
               (!fields[2] || sb_parse_integer(fields[2], 1, SB_MAX_INDEX, &signal->period, err));
    case SB_SIGNAL_DC:
        return parse_amplitude(fields[0], signal, err);
    default:
        return parse_amplitude(fields[0], signal, err) &&
               (signal->amplitude >= 0 || sb_refuse(err, "a noise level cannot be negative"));
    }
}

// Adds to a list that the pool owns, and returns its items.
static void *append(sb_buffer **list, const void *item, size_t size, sb_pool *pool, sb_error *err) {
    if (!*list &&
        !((*list = sb_alloc(pool, 1, sizeof **list, err)) && sb_own_buffer(pool, *list, err)))
        return NULL;
    return sb_buffer_append(*list, item, size, err) ? (*list)->data : NULL;
}

// The option's `min` is the kind of signal.
static bool as_signal(const sb_option *option, const char *text, void *field, sb_pool *pool,
                      sb_error *err) {
    sb_signal_options *self = field;
    sb_signal signal = {(sb_signal_kind)option->min, self->aim, .amplitude = 1};
    const char *fields[MOST_FIELDS];
    if (option->value &&
        !(split_fields(option, text, fields, pool, err) && parse_fields(fields, &signal, err)))
        return false;
    self->aim_unused = false;
    self->signal_count++;
    self->signals = append(&self->signal_room, &signal, sizeof signal, pool, err);
    return self->signals != NULL;
}

static bool as_aim(const sb_option *option, const char *text, void *field, sb_pool *pool,
                   sb_error *err) {
    (void)option, (void)pool;
    sb_signal_options *self = field;
    int64_t input = 0;
    self->aim.is_single = strcmp(text, "all") != 0;
    if (self->aim.is_single && !sb_parse_integer(text, 0, SB_MAX_INPUTS - 1, &input, err))
        return false;
    self->aim.input = (size_t)input;
    self->aim_unused = true;
    return true;
}

static bool parse_stretch(const sb_option *option, const char *text, sb_stretch *steps,
                          sb_pool *pool, sb_error *err) {
    const char *fields[MOST_FIELDS];
    int64_t first, count;
    if (!split_fields(option, text, fields, pool, err) || !parse_index(fields[0], &first, err) ||
        !sb_parse_integer(fields[1], 1, SB_MAX_INDEX - SB_MAX(first, 0), &count, err))
        return false;
    *steps = (sb_stretch){first, first + count};
    return true;
}

static bool as_flag(const sb_option *option, const char *text, void *field, sb_pool *pool,
                    sb_error *err) {
    sb_signal_options *self = field;
    sb_aimed_flag flag = {.aim = self->aim};
    if (!parse_stretch(option, text, &flag.steps, pool, err))
        return false;
    self->aim_unused = false;
    self->events.flag_count++;
    self->events.flags = append(&self->flag_room, &flag, sizeof flag, pool, err);
    return self->events.flags != NULL;
}

static bool as_gap(const sb_option *option, const char *text, void *field, sb_pool *pool,
                   sb_error *err) {
    sb_stretch gap;
    return parse_stretch(option, text, &gap, pool, err) && sb_stretches_add(field, gap, pool, err);
}

const sb_option sb_signal_option_table[] = {
    {"tone", "F[:AMP[:DEGREES]]", "a cosine, or a phasor if complex (AMP 1)", as_signal,
     .min = SB_SIGNAL_TONE},
    {"noise", "RMS", "Gaussian noise; RMS per real component", as_signal, .min = SB_SIGNAL_NOISE},
    {"uniform", "AMP", "uniform noise between -AMP and AMP", as_signal, .min = SB_SIGNAL_UNIFORM},
    {"impulse", "INDEX[:AMP[:PERIOD]]", "one sample, or one every PERIOD steps", as_signal,
     .min = SB_SIGNAL_IMPULSE},
    {"comb", "SPACING[:AMP]", "a tone of AMP at each multiple (default: they sum to 1)", as_signal,
     .min = SB_SIGNAL_COMB},
    {"chirp", "F0:F1:T[:AMP]", "a linear sweep that starts again every T", as_signal,
     .min = SB_SIGNAL_CHIRP},
    {"dc", "A", "a constant", as_signal, .min = SB_SIGNAL_DC},
    {"prbs", NULL, "the PRBS-31 bit pattern", as_signal, .min = SB_SIGNAL_PRBS},
    {"counter", NULL, "the index, wrapped to the sample width", as_signal,
     .min = SB_SIGNAL_COUNTER},
    {"flag", "INDEX:COUNT", "flag these steps", as_flag},
    {"input", "I|all", "aim the signals and flags that follow at one input", as_aim},
    {"gap", "INDEX:COUNT", "leave out these steps", as_gap,
     offsetof(sb_signal_options, events.gaps)},
    {"mark", "PERIOD", "a mark every so many steps, or so much time", sb_as_span,
     offsetof(sb_signal_options, events.mark_period)},
    {0},
};
