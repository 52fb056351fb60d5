// subband.h, as a user's program sees it.
#include "check.h"
#include "subband.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#define SAME(a, b) ((a) && !strcmp(a, b))

static const char *const path = "public.sbs";

static subband_header *two_bands(void) {
    subband_header *header = subband_header_edit(
        NULL, "channels=2\ncomplex=yes\nrate=2G/9\nepoch=2020-01-01T00:00:00Z\nlabel=a\\x0ab\n"
              "band=1 1000 0 0 upper\nhint.size=4\nband=1 1/3 0 0 lower");
    CHECK(header);
    return header;
}

static void headers_are_exact(void) {
    subband_header *header = two_bands();
    CHECK(subband_inputs(header) == 1 && subband_channels(header) == 2);
    CHECK(subband_is_complex(header) && subband_rate(header) == 2e9 / 9);
    CHECK(SAME(subband_get(header, "rate"), "2000000000/9") && !subband_get(header, "rat"));
    CHECK(SAME(subband_get(header, "band"), "1 1000 0 0 upper\n1 1/3 0 0 lower"));
    CHECK(subband_frequency(header, 1) == 1.0 / 3 && subband_sideband(header, 1) == -1);
    CHECK(isnan(subband_frequency(header, 2)) && subband_time(header, 2000000000) == 9);

    subband_header *edited = subband_header_edit(header, "label\ninputs=3\n");
    CHECK(edited && subband_inputs(edited) == 3 && !subband_get(edited, "label"));
    CHECK(SAME(subband_get(edited, "hint.size"), "4"));

    // Output 0 stands at input (1 - 10/2) / 2, and inputs are 4.5 ns apart.
    subband_header *behind = subband_header_filter(header, 2, 9, 1, 11);
    CHECK(behind && SAME(subband_get(behind, "rate"), "4000000000/81"));
    CHECK(SAME(subband_get(behind, "offset"), "-9/1000000000"));
    CHECK(!subband_get(behind, "hint.size") && SAME(subband_get(behind, "label"), "a\\x0ab"));

    CHECK(!subband_header_edit(NULL, "rate=5") && strstr(subband_error(), "'band'"));
    CHECK(!subband_header_edit(header, "channels=3") && strstr(subband_error(), "bands"));
    CHECK(!subband_header_edit(header, "rate=fast") && strstr(subband_error(), "'rate'"));
    CHECK(!subband_header_edit(header, "type=integer\nbits=8") && strstr(subband_error(), "float"));
    CHECK(!subband_header_filter(header, 1, 0, 0, 1));
    subband_header_free(header);
    subband_header_free(edited);
    subband_header_free(behind);
}

static void write_two_segments(void) {
    subband_header *header = two_bands(), *slow = subband_header_filter(header, 1, 4, 0, 3);
    subband_writer *out = subband_writer_open(path);
    float values[] = {1, 2, 3, 4, 5, 6, 7, NAN};
    uint8_t flags[] = {SUBBAND_USER, 0, SUBBAND_USER | SUBBAND_LOST, 0};
    subband_block block = {-7, 2, values, flags, &(subband_mark){-7, 1, 2, 99}, 1};
    CHECK(out && subband_begin(out, header) && subband_write(out, &block, NULL));
    CHECK(subband_write(out, &(subband_block){INT64_C(1) << 50, 1, values}, NULL));
    CHECK(subband_begin(out, slow) && subband_write(out, &block, header));
    subband_header_free(header);
    subband_header_free(slow);
    CHECK(access(path, F_OK) != 0 && subband_writer_close(out, true));
}

static void read_two_segments(void) {
    subband_reader *in = subband_reader_open(path);
    subband_block b;
    CHECK(in && !subband_reader_header(in) && subband_read(in, &b) == SUBBAND_SEGMENT);
    CHECK(subband_read(in, &b) == SUBBAND_BLOCK && b.first == -7 && b.steps == 2);
    CHECK(b.values[6] == 7 && !memcmp(b.flags, (uint8_t[]){16, 0, 18, SUBBAND_NONFINITE}, 4));
    CHECK(b.mark_count == 1 && !memcmp(b.marks, &(subband_mark){-7, 1, 2, 99}, sizeof *b.marks));
    CHECK(subband_read(in, &b) == SUBBAND_BLOCK && b.first == INT64_C(1) << 50 && !b.flags[0]);
    CHECK(subband_read(in, &b) == SUBBAND_SEGMENT);
    CHECK(SAME(subband_get(subband_reader_header(in), "rate"), "500000000/9"));
    // Input position -6.5 is output position (-6.5 + 1) / 4.
    CHECK(subband_read(in, &b) == SUBBAND_BLOCK && b.mark_count == 1);
    CHECK(!memcmp(b.marks, &(subband_mark){-2, 5, 8, 99}, sizeof *b.marks));
    CHECK(subband_read(in, &b) == SUBBAND_END && subband_read(in, &b) == SUBBAND_END);
    subband_reader_close(in);
}

static void a_failure_is_never_whole(void) {
    subband_header *header = two_bands();
    subband_writer *out = subband_writer_open(path);
    subband_block block = {5, 1, (float[4]){0}};
    CHECK(out && subband_begin(out, header) && subband_write(out, &block, NULL));
    CHECK(!subband_write(out, &block, NULL) && !subband_writer_close(out, true));
    CHECK(strstr(subband_error(), "indices rise"));
    read_two_segments();

    subband_reader *in = subband_reader_open("public.sbs.partial");
    CHECK(in && subband_read(in, &block) == SUBBAND_SEGMENT);
    CHECK(subband_read(in, &block) == SUBBAND_BLOCK);
    CHECK(subband_read(in, &block) == SUBBAND_ERROR);
    CHECK(strstr(subband_error(), "cut short"));
    subband_reader_close(in);
    subband_header_free(header);

    out = subband_writer_open(path);
    CHECK(out && !subband_write(out, &block, NULL) && !subband_writer_close(out, true));
    CHECK(!subband_reader_open("no such file") && strstr(subband_error(), "no such file"));
    CHECK(unlink(path) == 0 && unlink("public.sbs.partial") == 0);
}

int main(void) {
    headers_are_exact();
    write_two_segments();
    read_two_segments();
    a_failure_is_never_whole();
    return 0;
}
