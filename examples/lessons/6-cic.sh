#!/bin/bash
# Lesson 6: CIC droop
#
# A cascaded integrator-comb (CIC) filter is a few running means in a row, so
# hardware builds it from adders alone. This one decimates 64 MS/s by 8. The
# first picture shows why it works: its nulls lie at the multiples of 8 MHz, just
# the frequencies that fold on to 0 Hz. But the nulls are narrow and the top is
# round, so only a small part of the output is usable, and that part droops: by
# 2 dB at 1.5 MHz, in the second picture. So an ordinary filter follows at the
# low rate, where it is cheap. It cuts off the aliased part, and if its passband
# rises as the CIC's falls, the two together stay within 0.05 dB out to there.
# fir learns of the CIC from the stream's header.

# shellcheck source=examples/lessons/common.sh
source "$(dirname "$0")/common.sh"

# One impulse in each transform holds all frequencies equally. Decimating by 16 leaves 1/16 of it.
wg --rate 64M --complex --samples 32k --impulse 0:16:1024 -o flat.sbs

cic --decimate 8 --stages 4 --print-coeffs flat.sbs |
    picture cic-nulls.png --response - --rate 64M --y-range -120:5 \
        --title "A CIC of 4 stages that decimates 64 MS/s by 8"

cic --decimate 8 --stages 4 flat.sbs -o cic.sbs
fir --decimate 2 --keep-droop cic.sbs | fft --size 64 -o drooping.sbs
fir --decimate 2 cic.sbs | fft --size 64 -o corrected.sbs

step "The gain of the two filters together, in dB"
row "" "0 MHz" "0.5 MHz" "1 MHz" "1.5 MHz"
levels "flat FIR" drooping.sbs 0 0.5 1 1.5
levels "correcting FIR" corrected.sbs 0 0.5 1 1.5

picture cic.png --title "The passband of a CIC and the FIR after it" --y-range -4:0.5 \
    --name "with a flat FIR" drooping.sbs --name "with a correcting FIR" corrected.sbs
