#include "stage/detect_private.h"

#include "base/limits.h"
#include "base/number.h"
#include "stream/band.h"
#include "stream/values.h"

enum {
    LONGEST_SHORT_GROUP = 16,
    TILE_FLOATS = 1 << 14, // as much as a stage gives at once, so that it need not be copied
    FEWEST_TILE_STEPS = 4,
    MOST_CODE_BITS = 32,
    MOST_NAMED_INPUTS = 64,
};

static bool check_input(const sb_header *in, const sb_detect_options *options, sb_error *err) {
    if (options->stokes || options->cross ? !sb_need_voltages(in, err) : !sb_need_unpaired(in, err))
        return false;
    if (options->stokes && in->inputs != 2)
        return sb_fail(err,
                       "--stokes needs 2 inputs, and the stream has %zu; choose or join them "
                       "with `pick --input` or `sb-merge`",
                       in->inputs);
    size_t pairs = in->inputs * (in->inputs + 1) / 2;
    if (options->cross && (pairs > SB_MAX_INPUTS || pairs * in->channels > SB_MAX_LANES))
        return sb_fail(err,
                       "--cross would give %zu inputs of %zu channels, past the limit; `pick` "
                       "fewer",
                       pairs, in->channels);
    if (!options->integer.bits)
        return true;
    if (!in->bits)
        return sb_fail(err, "--bits computes in integers, and the input is float; put `requant "
                            "--bits 16` first, or leave out --bits");
    if (!sb_has_plain_codes(in))
        return sb_fail(err, "--bits needs two's-complement integers, and the input is not; put "
                            "`requant --quantizer twos` first, or leave out --bits");
    if (in->bits > MOST_CODE_BITS && !in->detected)
        return sb_fail(err,
                       "the input has %d bits, and exact products allow %d; put `requant "
                       "--drop` first",
                       in->bits, MOST_CODE_BITS);
    return true;
}

// "x*x,x*y,y*y", from the inputs' names or else their numbers. Many pairs are left unnamed.
static bool name_pairs(sb_header *out, const sb_header *in, sb_pool *pool, sb_error *err) {
    if (in->inputs > MOST_NAMED_INPUTS)
        return sb_set_key(out, "input_names", NULL, pool, err);
    const char *given = sb_key_text(in, "input_names");
    size_t count = 0;
    char **names = sb_split(pool, given ? given : "", ',', &count, err);
    bool ok = names != NULL, is_named = given && count == in->inputs;
    sb_buffer text = {0};
    for (size_t i = 0; i < in->inputs; i++)
        for (size_t j = i; ok && j < in->inputs; j++)
            ok = is_named ? sb_buffer_printf(&text, err, ",%.40s*%.40s", names[i], names[j])
                          : sb_buffer_printf(&text, err, ",%zu*%zu", i, j);
    ok = ok && sb_set_key(out, "input_names", (const char *)text.data + 1, pool, err);
    sb_buffer_free(&text);
    return ok;
}

static bool make_header(sb_detector *self, sb_pool *pool, sb_error *err) {
    const sb_detect_options *options = &self->options;
    const sb_header *in = &self->in;
    sb_header *out = &self->out;
    *out = *in;
    out->width = sb_band_width(in);
    out->detected = true;
    out->is_complex = options->cross || (in->detected && in->is_complex);
    if (options->integer.bits)
        sb_header_set_integer(out, (int)options->integer.bits,
                              in->detected ? in->scale : in->scale * in->scale);
    if (options->steps != SB_INTEGRATE_ALL) {
        out->rate = sb_scale(in->rate, 1, options->steps);
        out->offset = sb_time_at(in, sb_fraction(options->steps - 1, 2));
    }
    if (options->stokes)
        out->inputs = 4;
    if (options->cross)
        out->inputs = in->inputs * (in->inputs + 1) / 2;
    return (!options->stokes || sb_set_key(out, "input_names", "I,Q,U,V", pool, err)) &&
           (!options->cross || name_pairs(out, in, pool, err)) && sb_drop_hints(out, pool, err) &&
           sb_header_check(out, err);
}

static void explain(const sb_detector *self, const sb_log *log) {
    const sb_detect_options *options = &self->options;
    const char *what = options->stokes     ? "I, Q, U and V"
                       : options->cross    ? "x_i conj(x_j) for each i <= j"
                       : self->in.detected ? "the detected input"
                                           : "|x|^2";
    sb_text span = sb_format("the whole stream");
    if (options->steps != SB_INTEGRATE_ALL)
        span = sb_format("groups of %lld (%s)", (long long)options->steps,
                         sb_seconds(sb_div(sb_whole(1), self->out.rate)).text);
    sb_explain(log, "%s of %s over %s, leaving out flagged samples", options->sum ? "sum" : "mean",
               what, span.text);
    if (self->out.bits)
        sb_explain(log, "exact sums of %d-bit codes, fitted into %d bits", self->in.bits,
                   self->out.bits);
}

static bool add_long_sums(sb_chain *chain, sb_detector *self, sb_error *err) {
    size_t widest = SB_MAX(sb_step_numbers(&self->in), self->numbers);
    int64_t most = TILE_FLOATS, steps = self->options.steps;
    while (most > FEWEST_TILE_STEPS && (size_t)most * widest > TILE_FLOATS)
        most /= 2;
    sb_ends ends = SB_ENDS_CAUSAL;
    if (steps == SB_INTEGRATE_ALL) {
        steps = most;
        ends = SB_ENDS_FLUSH;
    }
    // This geometry cuts each group into tiles of nearly equal length.
    self->tiles = (int64_t)sb_ceil_div(steps, most);
    sb_geometry geometry = {self->tiles, steps, steps - 1, steps, .ends = ends};
    return sb_add_tile_sums(chain, self, geometry, err) && sb_add_tile_totals(chain, self, err);
}

bool sb_add_detect(sb_chain *chain, const sb_detect_options *options, sb_error *err) {
    if (!check_input(sb_chain_header(chain), options, err) ||
        (!options->integer.bits && !sb_chain_need_floats(chain, err)))
        return false;
    sb_detector *self = sb_alloc(chain->pool, 1, sizeof *self, err);
    if (!self)
        return false;
    *self = (sb_detector){*options, *sb_chain_header(chain),
                          .kernels = SB_KERNELS(sb_power, sb_cpu_path())};
    if (!make_header(self, chain->pool, err))
        return false;
    self->lanes = self->out.inputs * self->out.channels;
    self->numbers = sb_step_numbers(&self->out);
    explain(self, chain->log);
    if (!self->out.bits && options->steps != SB_INTEGRATE_ALL &&
        options->steps <= LONGEST_SHORT_GROUP)
        return sb_add_group_sums(chain, self, err);
    return add_long_sums(chain, self, err);
}
