#include "cli/packet_options.h"

#include "format/drx_header.h"

#define FEED(member) offsetof(sb_feed_options, member)
#define OUTLET(member) offsetof(sb_outlet_options, member)

const sb_option sb_feed_option_table[] = {
    {"udp", "[HOST:]PORT", "listen for frames; on loopback unless HOST is given", sb_as_text,
     FEED(udp)},
    {"timeout", "T", "with --udp, end after this long a silence", sb_as_duration, FEED(timeout)},
    {"count", "N", "with --udp, end after N frames", sb_as_integer, FEED(count), 1, INT64_MAX},
    {"window", "N", "frames held while earlier ones are awaited (default: 16 MiB)", sb_as_integer,
     FEED(window), 1, 1 << 24},
    {0},
};

const sb_option sb_outlet_option_table[] = {
    {"udp", "HOST:PORT[,...]", "send each frame as a datagram; threads take the addresses in turn",
     sb_as_text, OUTLET(udp)},
    {"sequence", "BITS", "with --udp, the size of a count before each frame (default 0)",
     sb_as_choice, OUTLET(sequence), SB_SEQUENCE_NONE,
     .choices = (const char *const[]){"0", "32", "64", NULL}},
    {"speed", "X", "with --udp, send at X times the stream's rate (default 1)", sb_as_factor,
     OUTLET(speed)},
    {0},
};

bool sb_as_drx_tag(const sb_option *option, const char *text, void *field, sb_pool *pool,
                   sb_error *err) {
    uint64_t tag;
    return sb_drx_parse_tag(text, &tag, err) && sb_as_text(option, text, field, pool, err);
}

bool sb_as_drx_step(const sb_option *option, const char *text, void *field, sb_pool *pool,
                    sb_error *err) {
    const double *step = field;
    return sb_as_real(option, text, field, pool, err) &&
           ((*step >= 1e-30 && *step <= 1e30) ||
            sb_refuse(err, "'%.40s' is not from 1e-30 to 1e30", text));
}

sb_feed *sb_context_feed(sb_context *context, const sb_frame_rules *rules,
                         const sb_feed_options *options, sb_error *err) {
    if (options->udp && context->operand_count) {
        sb_set_error(err, SB_BAD_USAGE, "both --udp and the file %s were given; choose one",
                     context->operands[0]);
        return NULL;
    }
    if (!options->udp && (options->count || sb_has_value(options->timeout))) {
        sb_set_error(err, SB_BAD_USAGE, "--%s needs --udp; pick cuts a recording short",
                     options->count ? "count" : "timeout");
        return NULL;
    }
    sb_input *input = options->udp ? NULL : sb_context_input(context, err);
    if (!input && !options->udp)
        return NULL;
    return sb_feed_open(context->pool, rules, input, options, &context->log, err);
}

sb_outlet *sb_context_outlet(sb_context *context, const sb_outlet_options *options, sb_error *err) {
    if (options->udp && context->output_path) {
        sb_set_error(err, SB_BAD_USAGE, "both --udp and -o were given; choose one");
        return NULL;
    }
    if (!options->udp && (options->sequence || sb_has_value(options->speed))) {
        sb_set_error(err, SB_BAD_USAGE, "--%s needs --udp",
                     options->sequence ? "sequence" : "speed");
        return NULL;
    }
    sb_output *output = options->udp ? NULL : sb_context_output(context, err);
    if (!output && !options->udp)
        return NULL;
    return sb_outlet_open(context->pool, output, options, err);
}
