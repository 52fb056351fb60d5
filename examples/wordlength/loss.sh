#!/bin/bash
# How wide must a 1024-point transform of 8-bit samples be? This prints the noise that its rounding
# adds, in dB over that of the input's own 8 bits. APERTIF's specification expects the two to be
# about equal with (1 + log2 N) / 2 extra bits, which is 5.5, or 14 bits in all.
# It leaves its streams in the current folder.
set -euo pipefail

snr() {
    { sb-diff --json "$1" - || (($? == 1)); } | jq .snr_db
}

wg --complex --noise 0.15 --samples 64k --seed 1 -o analogue.sbs
requant --bits 8 analogue.sbs -o sampled.sbs
fft --size 1024 sampled.sbs -o float.sbs
input_snr=$(snr analogue.sbs <sampled.sbs)

added_noise() {
    fft --size 1024 "$@" sampled.sbs | snr float.sbs | jq "$input_snr - ."
}

# Without halving, the input has to leave the 6 top bits free for the growth of its noise.
echo "bits  extra  2012 firmware  2012, unbiased  later firmware"
for bits in 12 13 14 15 16 18 20; do
    unscaled=(--preset apertif-2012 --bits "$bits" --in-shift $((bits - 14)))
    truncated=$(added_noise "${unscaled[@]}")
    rounded=$(added_noise "${unscaled[@]}" --twiddle-rule nearest --product-round even --round even)
    halved=$(added_noise --preset apertif-fixed --bits "$bits")
    LC_ALL=C printf '%4d %6d %14.1f %15.1f %15.1f\n' \
        "$bits" $((bits - 8)) "$truncated" "$rounded" "$halved"
done
