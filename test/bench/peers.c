// What a C programmer would use instead: liquid-dsp, or a plain loop in front of FFTW. The data
// stay in the cache and there is no I/O, which favours the peer. usage: peers NAME   prints million
// input samples (per input) a second, on one thread
#include <complex.h>
#include <fftw3.h>
#include <liquid/liquid.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { BLOCK = 1 << 16, HISTORY = 1 << 15, TAPS = 16 };

static int8_t raw[2 * BLOCK];
static _Alignas(64) float complex in[BLOCK], out[4 * BLOCK];
static _Alignas(64) float taps[2 * HISTORY], line[2 * (HISTORY + BLOCK)], sum[2048];
static fftwf_plan plan;

static void refill_line(int floats, int width) {
    memcpy(line, line + floats, sizeof(float) * width * TAPS);
    for (int i = 0; i < floats; i++)
        line[width * TAPS + i] = raw[i];
}

// Each of these handles BLOCK samples. The two folds have the loop order that suits their width.
static void apertif_fftw(void) {
    enum { WIDTH = 2048 };
    if (!plan)
        plan = fftwf_plan_dft_1d(1024, (fftwf_complex *)sum, out, FFTW_FORWARD, FFTW_MEASURE);
    refill_line(2 * BLOCK, WIDTH);
    for (int m = 0; m < 2 * BLOCK / WIDTH; m++) {
        memset(sum, 0, sizeof sum);
        for (int t = 0; t < TAPS; t++)
            for (int p = 0; p < WIDTH; p++)
                sum[p] += taps[t * WIDTH + p] * line[(m + t) * WIDTH + p];
        fftwf_execute_dft(plan, (fftwf_complex *)sum, out + m * 1024);
    }
}

static void uniboard_fftw(void) {
    enum { WIDTH = 64, HOP = 32 };
    if (!plan)
        plan = fftwf_plan_dft_r2c_1d(WIDTH, sum, out, FFTW_MEASURE);
    refill_line(BLOCK, WIDTH);
    for (int m = 0; m < BLOCK / HOP; m++) {
        for (int p = 0; p < WIDTH; p++) {
            float total = 0;
#pragma GCC unroll 16
            for (int t = 0; t < TAPS; t++)
                total += taps[t * WIDTH + p] * line[m * HOP + t * WIDTH + p];
            sum[p] = total;
        }
        fftwf_execute_dft_r2c(plan, sum, out + m * 34);
    }
}

static void bare_fft(void) {
    if (!plan)
        plan = fftwf_plan_dft_1d(1024, (fftwf_complex *)sum, out, FFTW_FORWARD, FFTW_MEASURE);
    for (int i = 0; i < BLOCK; i += 1024)
        fftwf_execute(plan);
}

static void apertif_liquid(void) {
    static firpfbch_crcf bank;
    if (!bank)
        bank = firpfbch_crcf_create(LIQUID_ANALYZER, 1024, TAPS, taps);
    for (int i = 0; i < BLOCK; i += 1024)
        firpfbch_crcf_analyzer_execute(bank, in + i, out + i);
}

static void uniboard_liquid(void) {
    static firpfbch2_crcf bank;
    if (!bank)
        bank = firpfbch2_crcf_create(LIQUID_ANALYZER, 64, TAPS / 2, taps);
    for (int i = 0; i < BLOCK; i += 32)
        firpfbch2_crcf_execute(bank, in + i, out + 2 * i);
}

static void dbbc_liquid(void) {
    static firdecim_crcf decimator;
    static nco_crcf oscillator;
    if (!decimator) {
        decimator = firdecim_crcf_create(16, taps, 512);
        oscillator = nco_crcf_create(LIQUID_NCO);
        nco_crcf_set_frequency(oscillator, 0.3F);
    }
    nco_crcf_mix_block_down(oscillator, in, out, BLOCK);
    firdecim_crcf_execute_block(decimator, out, BLOCK / 16, out + BLOCK);
}

// 1024 multiply-adds a "sample", in independent chains of the widest vectors.
static void fma_peak(void) {
    typedef float widest __attribute__((vector_size(__BIGGEST_ALIGNMENT__)));
    enum { CHAINS = 12, FLOATS = CHAINS * sizeof(widest) / sizeof(float) };
    widest chains[CHAINS], step = taps[1] - (widest){0};
    memcpy(chains, taps, sizeof chains);
    for (long i = 0; i < 1024L * BLOCK / FLOATS; i++)
#pragma GCC unroll 12
        for (int c = 0; c < CHAINS; c++)
            chains[c] = chains[c] * step + step;
    memcpy(out, chains, sizeof chains);
}

static const struct {
    const char *name;
    void (*block)(void);
} peers[] = {
    {"apertif-fftw", apertif_fftw},
    {"uniboard-fftw", uniboard_fftw},
    {"bare-fft-1024", bare_fft},
    {"apertif-liquid", apertif_liquid},
    {"uniboard-liquid", uniboard_liquid},
    {"dbbc-liquid", dbbc_liquid},
    {"fma-peak", fma_peak},
};

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

int main(int argc, char **argv) {
    for (int i = 0; i < 2 * BLOCK; i++)
        raw[i] = (int8_t)(i * 37 % 61 - 30);
    for (int i = 0; i < BLOCK; i++)
        in[i] = raw[2 * i] + I * raw[2 * i + 1];
    for (int i = 0; i < 2 * HISTORY; i++)
        taps[i] = 1e-3F * (float)(i * 397 % 1000);
    for (size_t i = 0; argc == 2 && i < sizeof peers / sizeof *peers; i++) {
        if (strcmp(argv[1], peers[i].name) != 0)
            continue;
        peers[i].block(); // sets itself up
        double start = cpu_seconds(), samples = 0;
        while (cpu_seconds() - start < 0.4) {
            peers[i].block();
            __asm__ volatile("" : : "r"(out) : "memory");
            samples += BLOCK;
        }
        return printf("%.2f\n", samples / (cpu_seconds() - start) / 1e6) < 0;
    }
    return 2;
}
