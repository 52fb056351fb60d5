// Which trace goes in which panel, in which style.
#include "plot/figure.h"

#include "base/integer.h"

#include <string.h>

// Sets of facets are bit masks.
enum { STREAMS = 1 << SB_BY_STREAM, INPUTS = 1 << SB_BY_INPUT, PARTS = 1 << SB_BY_PART };

static size_t count_of(const sb_figure *figure, int facet) {
    size_t count = 0;
    for (size_t i = 0; i < sb_trace_count(figure); i++)
        count = SB_MAX(count, sb_traces(figure)[i].facets[facet].number + 1);
    return count;
}

static bool alike(const sb_trace *a, const sb_trace *b, unsigned facets) {
    for (int f = 0; f < SB_FACETS; f++)
        if (facets >> f & 1 && a->facets[f].number != b->facets[f].number)
            return false;
    return true;
}

static const char *name_of(const sb_trace *trace, unsigned facets, sb_pool *pool, sb_error *err) {
    const char *name = "";
    for (int f = 0; name && f < SB_FACETS; f++)
        if (facets >> f & 1 && trace->facets[f].name)
            name = sb_print(pool, err, "%s%s%s", name, *name ? ", " : "", trace->facets[f].name);
    return name;
}

// Numbers and names the groups of traces that are alike in these facets. Returns each one's group.
static size_t *group(const sb_figure *figure, unsigned facets, sb_names *names, sb_pool *pool,
                     sb_error *err) {
    const sb_trace *traces = sb_traces(figure);
    size_t count = sb_trace_count(figure);
    size_t *groups = sb_alloc(pool, count, sizeof *groups, err);
    *names = (sb_names){sb_alloc(pool, count + 1, sizeof *names->items, err), 0};
    if (!groups || !names->items)
        return NULL;
    names->items[0] = "";
    for (size_t i = 0; i < count; i++) {
        size_t first = 0;
        while (!alike(&traces[first], &traces[i], facets))
            first++;
        groups[i] = first < i ? groups[first] : names->count++;
        if (first == i && !(names->items[groups[i]] = name_of(&traces[i], facets, pool, err)))
            return NULL;
    }
    names->count = SB_MAX(names->count, 1);
    return groups;
}

static bool give_names(sb_figure *figure, int facet, sb_names names, sb_error *err) {
    size_t available = count_of(figure, facet);
    if (available && names.count > available)
        return sb_refuse(err, "--name is given %zu times, for %zu %s%s; give at most one each",
                         names.count, available, facet == SB_BY_STREAM ? "file" : "input",
                         available == 1 ? "" : "s");
    for (size_t i = 0; i < sb_trace_count(figure); i++) {
        sb_facet *named = &sb_traces(figure)[i].facets[facet];
        if (named->number < names.count)
            named->name = names.items[named->number];
    }
    return true;
}

// Plots against time are stacked, so that events line up; others are kept near square.
static void choose_grid(sb_figure *figure) {
    size_t count = figure->panels.count;
    if (figure->x.unit && strcmp(figure->x.unit, "s") == 0)
        figure->columns = count <= 4 ? 1 : count <= 8 ? 2 : 4;
    else if (count <= 3)
        figure->columns = figure->has_images || sb_traces(figure)->shape == SB_BARS ? count : 1;
    else
        figure->columns = count == 4 ? 2 : count <= 6 || count == 9 ? 3 : 4;
    figure->rows = (count + figure->columns - 1) / figure->columns;
}

bool sb_figure_arrange(sb_figure *figure, sb_layout layout, size_t most_overlaid, sb_names names,
                       sb_pool *pool, sb_error *err) {
    unsigned shown = 0;
    for (int f = 0; f < SB_FACETS; f++)
        shown |= (unsigned)(count_of(figure, f) > 1) << f;
    int named = shown & STREAMS ? SB_BY_STREAM : SB_BY_INPUT;
    if (!give_names(figure, named, names, err))
        return false;
    if (names.count)
        shown |= 1U << named;

    unsigned apart = 0;
    if (figure->has_images)
        apart = shown;
    else if (layout == SB_LAYOUT_PANELS)
        apart = shown & INPUTS ? INPUTS : shown & STREAMS ? STREAMS : shown;
    else if (layout == SB_LAYOUT_UNSET && count_of(figure, SB_BY_INPUT) > most_overlaid)
        apart = INPUTS;
    size_t *panels = group(figure, apart, &figure->panels, pool, err);
    size_t *styles = panels ? group(figure, shown & ~apart, &figure->styles, pool, err) : NULL;
    if (!styles)
        return false;
    for (size_t i = 0; i < sb_trace_count(figure); i++) {
        sb_traces(figure)[i].panel = panels[i];
        sb_traces(figure)[i].style = styles[i];
    }
    figure->columns = figure->rows = 1;
    if (figure->panels.count > 1)
        choose_grid(figure);
    return true;
}
