#!/bin/bash
# Lesson 3: two real inputs in one transform
#
# The spectrum of a real signal is its own mirror image, so half of a complex FFT
# is wasted on it. Receivers therefore put one input, a, in the real part and a
# second, b, in the imaginary part. The top panel is the transform X of a + jb:
# both tones are there, each with its mirror image. But a's share of X is the
# same in the mirror (once conjugated) and b's changes sign, so a sum and a
# difference part them: A[k] = (X[k] + conj X[-k]) / 2 and
# B[k] = (X[k] - conj X[-k]) / 2j. Below, each input has its own tone and only
# noise where the other's was. The result differs from that of two transforms by
# rounding alone, more than 130 dB down.

# shellcheck source=examples/lessons/common.sh
source "$(dirname "$0")/common.sh"

wg --rate 64M --inputs 2 --samples 64k --noise 0.00002 \
    --input 0 --tone 8M:2/256 --input 1 --tone 20M:0.2/256 -o two.sbs

# By hand: write each step's two numbers, and read them back as one complex number.
sb-export --format raw two.sbs | sb-import --format cf32 --rate 64M | fft --size 256 -o joined.sbs

# As a receiver does it.
fft --size 256 --pair two.sbs | separate -o parted.sbs
pick --input 0 parted.sbs -o a.sbs
pick --input 1 parted.sbs -o b.sbs

step "Power in dB"
row "" "-20 MHz" "-8 MHz" "8 MHz" "20 MHz"
levels "X" joined.sbs -20 -8 8 20
levels "A" a.sbs -20 -8 8 20
levels "B" b.sbs -20 -8 8 20

step "Against a transform for each input"
fft --size 256 two.sbs | sb-diff --snr 130 - parted.sbs | grep SNR

picture pairs.png --title "Two real inputs through one complex FFT" --layout panels \
    --name "X, the transform of a + jb" joined.sbs \
    --name "A, with a's tone at 8 MHz" a.sbs --name "B, with b's tone at 20 MHz" b.sbs
