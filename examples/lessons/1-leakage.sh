#!/bin/bash
# Lesson 1: leakage and scalloping
#
# An FFT is a bank of filters, and poor ones. A tone that falls exactly on a bin
# appears in that bin alone, with only noise in the others. Move it half a bin
# and two things go wrong. Its peak drops by 3.92 dB, which is scalloping: how
# strong a line looks depends on where it falls. And it leaks into every other
# bin: nearly ten bins away it is only 29 dB down, so it would bury any weaker
# line there. The cause is that the FFT cuts the signal into blocks with square
# ends.

# shellcheck source=examples/lessons/common.sh
source "$(dirname "$0")/common.sh"

step "What each bin reads, in dB"
row "tone at" "10 MHz" "11 MHz" "12 MHz" "20 MHz"
for tone in 10 10.25 10.5; do
    # A 64-point FFT has a gain of 64, so a tone of amplitude 1/64 reads 0 dB at best.
    wg --rate 64M --complex --samples 64k --tone ${tone}M:1/64 --noise 0.0001 |
        fft --size 64 -o tone$tone.sbs
    levels "$tone MHz" tone$tone.sbs 10 11 12 20
done

picture leakage.png --title "One tone through a 64-point FFT" --x-range -6M:26M \
    --name "10 MHz, on a bin" tone10.sbs --name "10.5 MHz, between two bins" tone10.5.sbs
