// A filter of your own: sets each sample above a magnitude to zero, and flags it.
//     cc zap.c -o zap $(pkg-config --cflags --libs subband)
//     wg --noise 0.1 --impulse 500 --samples 1k | ./zap 0.8 | sb-info
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <subband.h>

static void zap(const subband_header *header, subband_block *block, float limit) {
    size_t parts = subband_is_complex(header) ? 2 : 1;
    for (size_t i = 0; i < block->steps * subband_inputs(header) * subband_channels(header); i++) {
        float *sample = block->values + i * parts;
        if (hypotf(sample[0], parts == 2 ? sample[1] : 0) > limit) {
            memset(sample, 0, parts * sizeof *sample);
            block->flags[i] |= SUBBAND_USER;
        }
    }
}

int main(int argc, char **argv) {
    char *rest = NULL;
    float limit = argc == 2 ? strtof(argv[1], &rest) : 0;
    if (!rest || *rest || !(limit > 0)) {
        fputs("Usage: zap LIMIT <IN.sbs >OUT.sbs\n", stderr);
        return 2;
    }
    subband_reader *in = subband_reader_open("-");
    subband_writer *out = in ? subband_writer_open("-") : NULL;
    subband_event event = SUBBAND_ERROR;
    subband_block block;
    for (bool ok = out; ok && (event = subband_read(in, &block)) > SUBBAND_END;) {
        const subband_header *header = subband_reader_header(in);
        zap(header, &block, limit);
        ok = event == SUBBAND_SEGMENT ? subband_begin(out, header)
                                      : subband_write(out, &block, NULL);
    }
    subband_reader_close(in);
    // Only a whole input gives a whole output, so a failure reaches the end of the pipeline.
    if (subband_writer_close(out, event == SUBBAND_END))
        return 0;
    fprintf(stderr, "zap: %s\n", subband_error());
    return 1;
}
