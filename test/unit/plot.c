// Ticks, labels and the folding of time, against what each must hold for any input.
#include "check.h"

#include "plot/label.h"
#include "plot/timeline.h"

#include <string.h>

// Each label, read back as a number, is the value at its place.
static void check_ticks(void) {
    for (int trial = 0; trial < 5000; trial++) {
        double span = pow(10, 12 * random_float());
        double low = span * random_float() * pow(10, (double)random_between(0, 9));
        sb_axis axis = {{"Value"}};
        sb_axis_fit(&axis, (sb_range){low, low + span}, SB_OPEN_RANGE);
        sb_ticks ticks = sb_axis_ticks(&axis, (double)random_between(10, 300), 3, 1);
        CHECK(ticks.count >= 2 && ticks.count <= SB_MAX_TICKS);
        for (size_t i = 0; i < ticks.count; i++) {
            double value = strtod(ticks.labels[i].text, NULL);
            CHECK(fabs(value - (low + span * ticks.fractions[i])) < span * 1e-4);
            CHECK(ticks.fractions[i] > -1e-4 && ticks.fractions[i] < 1 + 1e-4);
            CHECK(i == 0 || ticks.fractions[i] > ticks.fractions[i - 1]);
        }
    }
}

static void check_units(void) {
    sb_axis axis = {{"Frequency"}, "Hz", {1420.4e6, 1420.5e6}};
    CHECK(strcmp(sb_axis_title(&axis).text, "Frequency (MHz)") == 0);
    CHECK(strcmp(sb_axis_ticks(&axis, 100, 15, 0).labels[1].text, "1420.42") == 0);
    axis = (sb_axis){{"Time"}, "s", {0, 20e-6}};
    CHECK(strcmp(sb_axis_value(&axis, 12.5e-6, 6).text, "12.5 µs") == 0);
}

static void check_labels(void) {
    CHECK(strcmp(sb_clean_label("Å 電波 <&> 𝑓").text, "Å 電波 <&> 𝑓") == 0);
    CHECK(strcmp(sb_clean_label("a\nb\033[0m\xc2\x9b").text, "a b?[0m?") == 0);
    CHECK(strcmp(sb_clean_label("\xff \xc0\xaf \xed\xa0\x80 \xe2\x82").text, "? ?? ? ?") == 0);
    char endless[2001] = "";
    for (size_t i = 0; i + 1 < sizeof endless; i += 2)
        memcpy(endless + i, "é", 3);
    CHECK(strlen(sb_clean_label(endless).text) % 2 == 0);
}

static void add_counts(void *into, const void *from, size_t row_bytes) {
    CHECK(row_bytes == sizeof(uint64_t));
    *(uint64_t *)into += *(const uint64_t *)from;
}

// Counts runs of steps with gaps between them. Each row must hold just those within its edges.
static void check_timeline(bool scrolls) {
    enum { RUNS = 200 };
    sb_pool pool = {0};
    sb_error err;
    sb_view view = {.start = 0.5, .period = 1}; // so that step i spans [i, i + 1)
    sb_timeline timeline;
    CHECK(sb_timeline_init(&timeline, &view, 64, sizeof(uint64_t), add_counts, &pool, &err));
    sb_range runs[RUNS];
    uint64_t step = 0;
    for (int i = 0; i < RUNS; i++) {
        step += i && random_between(0, 9) == 0 ? UINT64_C(1) << random_between(0, 14) : 0;
        uint64_t end = step + (uint64_t)random_between(1, 500);
        runs[i] = (sb_range){(double)step, (double)end};
        if (scrolls && i == RUNS / 10)
            timeline.scroll_time = 0;
        for (size_t count; step < end; step += count) {
            count = (size_t)(end - step);
            uint64_t *row = sb_timeline_row(&timeline, step, &count);
            *row += count;
        }
    }
    sb_rows rows;
    size_t most = (size_t)random_between(1, 70);
    CHECK(sb_timeline_read(&timeline, most, &rows, &pool, &pool, &err));
    CHECK(rows.count <= most + scrolls && rows.edges[rows.count - 1].high == (double)step);
    CHECK(scrolls || rows.edges[0].low == 0);
    for (size_t row = 0; row < rows.count; row++) {
        sb_range edges = rows.edges[row];
        double expected = 0;
        for (int i = 0; i < RUNS; i++)
            expected += fmax(fmin(runs[i].high, edges.high) - fmax(runs[i].low, edges.low), 0);
        CHECK((double)((const uint64_t *)rows.rows)[row] == expected);
    }
    sb_pool_free(&pool);
}

int main(void) {
    check_ticks();
    check_units();
    check_labels();
    for (int trial = 0; trial < 100; trial++)
        check_timeline(trial % 2);
    return 0;
}
