#include "cli/tool.h"

#include "stream/reader.h"

sb_input *sb_context_input(sb_context *context, sb_error *err) {
    return sb_input_open(context->pool, context->operand_count ? context->operands[0] : NULL, err);
}

sb_output *sb_context_output(sb_context *context, sb_error *err) {
    if (!context->output)
        context->output = sb_output_open(context->pool, context->output_path, err);
    return context->output;
}

sb_source *sb_context_stream(sb_context *context, const char *path, sb_error *err) {
    sb_input *input = sb_input_open(context->pool, path, err);
    return input ? sb_reader_open(context->pool, input, false, &context->log, err) : NULL;
}
