#include "stage/pick.h"

#include "stage/lanes.h"
#include "stream/band.h"
#include "stream/values.h"

// Positions [from, from + count) of the input become [to, to + count) of the output.
typedef struct {
    uint32_t from, to, count;
} run;

// The runs along the inputs or the channels, in output order. Blanked positions are in none.
typedef struct {
    run *runs;
    size_t count;
} axis;

typedef struct {
    axis inputs, channels;
    bool blanks;
} selection;

static size_t source_of(sb_list list, size_t position) {
    return list.count ? list.items[position] : position;
}

static bool find_runs(axis *along, sb_list list, size_t kept, const bool *blanked, sb_pool *pool,
                      sb_error *err) {
    along->runs = sb_alloc(pool, list.count || blanked ? kept : 1, sizeof *along->runs, err);
    if (!along->runs)
        return false;
    run *last = NULL;
    for (uint32_t to = 0; to < kept; to++) {
        uint32_t from = (uint32_t)source_of(list, to);
        if (blanked && blanked[from])
            continue;
        if (!last || last->from + last->count != from || last->to + last->count != to) {
            last = &along->runs[along->count++];
            *last = (run){from, to, 0};
        }
        last->count++;
    }
    return true;
}

static void compute(const sb_stage *stage, const sb_work *work) {
    const selection *self = stage->state;
    size_t in_step = sb_step_bytes(&stage->in), out_step = sb_step_bytes(&stage->out);
    size_t in_input = in_step / stage->in.inputs, out_input = out_step / stage->out.inputs;
    size_t sample = in_input / stage->in.channels;
    if (self->blanks)
        sb_store_zeros(&stage->out, work->count * sb_step_numbers(&stage->out), work->out);
    for (size_t i = 0; i < self->inputs.count; i++) {
        run inputs = self->inputs.runs[i];
        for (size_t input = 0; input < inputs.count; input++) {
            const char *from = (const char *)work->in + (inputs.from + input) * in_input;
            char *to = (char *)work->out + (inputs.to + input) * out_input;
            for (size_t c = 0; c < self->channels.count; c++) {
                run channels = self->channels.runs[c];
                sb_copy_lanes(to + channels.to * sample, out_step, from + channels.from * sample,
                              in_step, channels.count * sample, work->count);
            }
        }
    }
}

// Finds the next unbroken stretch of outputs that come from [first, first + count), searching from
// run *at. Its count is 0 when there are no more.
static run next_image(const axis *along, size_t *at, uint32_t first, uint32_t count) {
    run image = {0};
    for (; *at < along->count; ++*at) {
        run next = along->runs[*at];
        uint32_t low = SB_MAX(first, next.from);
        uint32_t high = SB_MIN(first + count, next.from + next.count);
        if (low >= high)
            continue;
        uint32_t to = next.to + (low - next.from);
        if (!image.count)
            image.to = to;
        else if (to != image.to + image.count)
            break;
        image.count += high - low;
    }
    return image;
}

static void route(const sb_stage *stage, sb_flag flag, sb_flags *out) {
    const selection *self = stage->state;
    run inputs, channels;
    for (size_t i = 0; (inputs = next_image(&self->inputs, &i, flag.input, flag.inputs)).count;)
        for (size_t c = 0;
             (channels = next_image(&self->channels, &c, flag.channel, flag.channels)).count;)
            sb_flags_add(out, (sb_flag){flag.first, flag.end, inputs.to, inputs.count, channels.to,
                                        channels.count, flag.reasons});
}

static bool pick_bands(sb_stage *stage, sb_list channels, sb_error *err) {
    sb_band_list bands = {0};
    for (size_t i = 0; i < channels.count; i++)
        sb_bands_add(&bands, sb_band_of(&stage->in, channels.items[i]));
    return sb_bands_finish(&bands, &stage->out, stage->pool, err);
}

static bool pick_names(sb_stage *stage, sb_list inputs, sb_error *err) {
    const char *text = sb_key_text(&stage->in, "input_names");
    if (!text)
        return true;
    size_t count;
    char **names = sb_split(stage->pool, text, ',', &count, err);
    sb_buffer picked = {0};
    bool ok = names != NULL;
    for (size_t i = 0; ok && i < inputs.count; i++)
        ok = sb_buffer_printf(&picked, err, "%s%s", i ? "," : "",
                              inputs.items[i] < count ? names[inputs.items[i]] : "");
    ok = ok && sb_set_key(&stage->out, "input_names", picked.data, stage->pool, err);
    sb_buffer_free(&picked);
    return ok;
}

// For each incoming channel, whether it is blanked.
static bool *find_blanked(const sb_stage *stage, const sb_lane_choice *choice, sb_error *err) {
    bool *kept = sb_alloc(stage->pool, stage->in.channels, sizeof *kept, err);
    bool *blanked = kept ? sb_alloc(stage->pool, stage->in.channels, sizeof *blanked, err) : NULL;
    if (!blanked)
        return NULL;
    for (size_t i = 0; i < stage->out.channels; i++)
        kept[source_of(choice->channels, i)] = true;
    for (size_t i = 0; i < choice->zeroed.count; i++) {
        uint32_t channel = choice->zeroed.items[i];
        blanked[channel] = true;
        if (!kept[channel]) {
            sb_set_error(err, SB_BAD_USAGE,
                         "--zero names channel %u, which --channel leaves out; both count the "
                         "channels of the input",
                         channel);
            return NULL;
        }
    }
    return blanked;
}

static bool check_choice(const sb_header *in, const sb_lane_choice *choice, sb_error *err) {
    if (!sb_need_unpaired(in, err))
        return false;
    if (!sb_check_list(choice->inputs, in->inputs, "input", err))
        return sb_within(err, "--input");
    if (!sb_check_list(choice->channels, in->channels, "channel", err))
        return sb_within(err, "--channel");
    return sb_check_list(choice->zeroed, in->channels, "channel", err) || sb_within(err, "--zero");
}

bool sb_pick_lanes(sb_chain *chain, const sb_lane_choice *choice, sb_error *err) {
    const sb_header *in = sb_chain_header(chain);
    bool blanks = choice->zeroed.count != 0;
    if (!check_choice(in, choice, err))
        return false;
    if (blanks && in->bits && !in->has_blank && !sb_has_plain_codes(in)) {
        sb_note(chain->log, "no %d-bit code of this stream stands for 0, so --zero gives floats",
                in->bits);
        if (!sb_chain_need_floats(chain, err))
            return false;
    }
    sb_stage *stage = sb_chain_add(chain, sizeof(selection), err);
    if (!stage)
        return false;
    sb_header *out = &stage->out;
    out->inputs = choice->inputs.count ? choice->inputs.count : out->inputs;
    if ((choice->inputs.count && !pick_names(stage, choice->inputs, err)) ||
        (choice->channels.count && !pick_bands(stage, choice->channels, err)) ||
        !sb_header_check(out, err) || !sb_stage_set_geometry(stage, SB_POINTWISE, err))
        return false;
    const bool *blanked = blanks ? find_blanked(stage, choice, err) : NULL;
    if (blanks && !blanked)
        return false;

    selection *self = stage->state;
    self->blanks = blanks;
    stage->compute = compute;
    stage->route = route;
    sb_explain(chain->log, "keeping %zu of %zu inputs and %zu of %zu channels, with %zu blanked",
               out->inputs, stage->in.inputs, out->channels, stage->in.channels,
               choice->zeroed.count);
    return find_runs(&self->inputs, choice->inputs, out->inputs, NULL, stage->pool, err) &&
           find_runs(&self->channels, choice->channels, out->channels, blanked, stage->pool, err);
}
