#!/bin/bash
# Lesson 8: word length and 2-bit efficiency
#
# Rounding adds noise, and each bit takes 6 dB of it away: a full-scale tone in B
# bits stands about 6.02 B + 1.76 dB above it. In the first picture, every four
# bits lower the floor by 24 dB. It takes many bits to see the sky while strong
# interference is in the band. But the sky itself is noise, and once a band is
# clean very few will do. The efficiency is the share of a correlator's
# signal-to-noise ratio that survives rounding: 64 % with the sign alone, 88 %
# with 2 bits and 99 % with 4. It depends on the level. Two bits do best with
# thresholds about one RMS either side of zero, which fills the four codes 16,
# 34, 34 and 16 %, as in the second picture.

# shellcheck source=examples/lessons/common.sh
source "$(dirname "$0")/common.sh"

step "A full-scale tone: its power over that of the rounding errors"
wg --rate 64M --samples 64k --tone 10.123457M:0.999 -o tone.sbs
for bits in 4 8 12; do
    row "$bits bits" "$(requant --bits $bits --quantizer half tone.sbs |
        sb-diff --snr 0 tone.sbs - | awk '/^SNR/ { print $2, $3 }')"
done

# Interference that fills the lowest quarter of the band, and leaves the rest empty.
wg --rate 64M --samples 256k --noise 0.35 | fir --pass 7MHz --stop 9MHz --atten 120 -o loud.sbs
for bits in 4 8 12; do
    requant --bits $bits loud.sbs -o loud$bits.sbs
done
picture bits-floor.png --title "A strong signal below 8 MHz, and the noise of rounding it" \
    --size 256 --name "4 bits" loud4.sbs --name "8 bits" loud8.sbs \
    --name "12 bits" loud12.sbs

# efficiency REQUANT-OPTION...: in per cent. For noise x, rounded to y, it is <xy>^2 / <xx><yy>.
efficiency() {
    requant --quiet --quantizer half "$@" noise.sbs | sb-merge --quiet noise.sbs - |
        detect --cross --integrate all | sb-export --format text |
        awk '{ printf "%.1f %%\n", 100 * $3 ^ 2 / ($1 * $5) }'
}

step "Gaussian noise at the best level: efficiency"
wg --rate 64M --samples 500k --noise 1 -o noise.sbs
for bits in 1 2 3 4; do
    row "$bits-bit" "$(efficiency --bits $bits --auto)"
done

step "Two bits at other levels: efficiency"
for threshold in 0.25 0.5 1 2 4; do
    # The outer thresholds are at half of full scale.
    row "thresholds at $threshold RMS" "$(efficiency --bits 2 --gain 0.5/$threshold)"
done

requant --bits 2 --auto noise.sbs |
    picture bits.png --histogram --title "Gaussian noise in 2 bits, at the best level"
