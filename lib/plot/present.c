#include "plot/present.h"

#include "plot/screen.h"
#include "plot/terminal.h"

enum { PICTURE_WIDTH = 1600, PICTURE_HEIGHT = 900, TEXT_WIDTH = 80, ROOMY_TEXT_HEIGHT = 32 };

static int text_size(int64_t asked, int available, int least) {
    return asked ? (int)asked : SB_MAX(SB_MIN(available, SB_MAX_TEXT_SIZE), least);
}

sb_display sb_plot_display(const sb_plot_options *options, const sb_output *output) {
    if (options->format != SB_PLOT_TEXT)
        return (sb_display){options->width ? (int)options->width : PICTURE_WIDTH,
                            options->height ? (int)options->height : PICTURE_HEIGHT};
    sb_display display = sb_display_of(output);
    display.overwrites &= options->live;
    display.width =
        text_size(options->width, display.width ? display.width : TEXT_WIDTH, SB_MIN_TEXT_WIDTH);
    if (display.height || options->height) // the last line is the cursor's
        display.height = text_size(options->height, display.height - 1, SB_MIN_TEXT_HEIGHT);
    return display;
}

bool sb_check_plot_output(const sb_plot_options *options, const sb_output *output, sb_error *err) {
    return options->format == SB_PLOT_TEXT || options->format == SB_PLOT_SVG ||
           sb_output_check_binary(output, "a picture", err);
}

bool sb_render_figure(const sb_figure *figure, const sb_plot_options *options, sb_display display,
                      sb_buffer *bytes, sb_error *err) {
    if (options->format != SB_PLOT_TEXT)
        return sb_render_picture(figure, options->format, display.width, display.height, bytes,
                                 err);
    if (!display.height)
        display.height = sb_text_height(figure);
    else if (!options->height && !display.overwrites)
        display.height = SB_MIN(display.height, SB_MAX(sb_text_height(figure), ROOMY_TEXT_HEIGHT));
    return sb_render_text(figure, display, bytes, err);
}

bool sb_write_figure(const sb_figure *figure, const sb_plot_options *options, sb_output *output,
                     sb_error *err) {
    sb_display display = sb_plot_display(options, output);
    display.overwrites = false;
    sb_buffer bytes = {0};
    bool ok = sb_render_figure(figure, options, display, &bytes, err) &&
              sb_output_write(output, bytes.data, bytes.size, err) && sb_output_flush(output, err);
    sb_buffer_free(&bytes);
    return ok;
}
