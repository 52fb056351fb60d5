#include "plot/picture.h"

#include "plot/drawing.h"
#include "plot/label.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <string.h>

static const double POINTS_PER_PIXEL = 72.0 / 96;

static cairo_status_t collect(void *buffer, const unsigned char *bytes, unsigned size) {
    sb_error ignored;
    return sb_buffer_append(buffer, bytes, size, &ignored) ? CAIRO_STATUS_SUCCESS
                                                           : CAIRO_STATUS_NO_MEMORY;
}

static cairo_surface_t *open_surface(const sb_figure *figure, sb_plot_format format, int width,
                                     int height, sb_buffer *bytes) {
    cairo_surface_t *surface;
    if (format == SB_PLOT_SVG) {
        surface = cairo_svg_surface_create_for_stream(collect, bytes, width, height);
        cairo_svg_surface_set_document_unit(surface, CAIRO_SVG_UNIT_PX);
    } else if (format == SB_PLOT_PDF) {
        surface = cairo_pdf_surface_create_for_stream(collect, bytes, width * POINTS_PER_PIXEL,
                                                      height * POINTS_PER_PIXEL);
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, ""); // no clock
        cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE,
                                       sb_clean_label(figure->title).text);
    } else {
        surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
    }
    return surface;
}

static bool draw(const sb_figure *figure, sb_plot_format format, int width, int height,
                 sb_buffer *bytes, sb_error *err) {
    cairo_surface_t *surface = open_surface(figure, format, width, height, bytes);
    cairo_t *cr = cairo_create(surface);
    if (format == SB_PLOT_PDF)
        cairo_scale(cr, POINTS_PER_PIXEL, POINTS_PER_PIXEL);
    sb_pool pool = {0};
    bool ok = sb_draw_figure(cr, figure, width, height, &pool, err);
    sb_pool_free(&pool);
    cairo_status_t status = cairo_status(cr);
    cairo_destroy(cr);
    if (!status && format == SB_PLOT_PNG)
        status = cairo_surface_write_to_png_stream(surface, collect, bytes);
    cairo_surface_finish(surface); // a vector file is written only now
    if (!status)
        status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return ok && (!status || sb_fail(err, "cannot draw the picture: %s; try a smaller one",
                                     cairo_status_to_string(status)));
}

static bool append_xml(sb_buffer *svg, const char *text, const char *after, sb_error *err) {
    sb_label label = sb_clean_label(text);
    bool ok = true;
    for (const char *c = label.text; ok && *c; c++)
        ok = strchr("<>&", *c) ? sb_buffer_printf(svg, err, "&#%d;", *c)
                               : sb_buffer_append(svg, c, 1, err);
    return ok && sb_buffer_printf(svg, err, "%s", after);
}

static bool append_names(sb_buffer *svg, sb_names names, sb_error *err) {
    for (size_t i = 0; i < names.count; i++)
        if (*names.items[i] && !append_xml(svg, names.items[i], "\n", err))
            return false;
    return true;
}

// Cairo turns letters into outlines, so the words are added for searches and screen readers.
static bool describe_svg(const sb_figure *figure, const sb_buffer *plain, sb_buffer *svg,
                         sb_error *err) {
    const char *start = plain->data, *end = start + plain->size;
    const char *root = memmem(start, plain->size, "<svg", 4);
    const char *body = root ? memchr(root, '\n', (size_t)(end - root)) : NULL;
    if (!body)
        return sb_fail(err, "cairo wrote no SVG; try PNG or PDF");
    return sb_buffer_append(svg, start, (size_t)(body - start), err) &&
           sb_buffer_printf(svg, err, "\n<title>") &&
           append_xml(svg, figure->title, "</title>\n<desc>", err) &&
           append_xml(svg, figure->caption, "\n", err) &&
           append_xml(svg, sb_axis_title(&figure->y).text, " against ", err) &&
           append_xml(svg, sb_axis_title(&figure->x).text, "\n", err) &&
           append_names(svg, figure->panels, err) && append_names(svg, figure->styles, err) &&
           sb_buffer_printf(svg, err, "</desc>") &&
           sb_buffer_append(svg, body, (size_t)(end - body), err);
}

bool sb_render_picture(const sb_figure *figure, sb_plot_format format, int width, int height,
                       sb_buffer *bytes, sb_error *err) {
    if (format != SB_PLOT_SVG)
        return draw(figure, format, width, height, bytes, err);
    sb_buffer plain = {0};
    bool ok = draw(figure, format, width, height, &plain, err) &&
              describe_svg(figure, &plain, bytes, err);
    sb_buffer_free(&plain);
    return ok;
}
