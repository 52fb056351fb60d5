#!/bin/bash
# How wide must a 1024-point transform of 8-bit samples be? APERTIF's specification expects its
# rounding to add as much noise as the input's own with (1 + log2 N) / 2 extra bits, which is 5.5.
# shellcheck source=examples/wordlength/common.sh
source "$(dirname "$0")/common.sh"

# error A B: the mean power of their difference.
error() {
    { sb-diff "$1" "$2" || (($? == 1)); } | awk '/^rms error/ { print $3 ^ 2 }'
}

wg --rate 800M --complex --noise 0.15 --samples 64k --seed 1 -o analogue.sbs
requant --bits 8 analogue.sbs -o sampled.sbs
fft --size 1024 analogue.sbs -o ideal.sbs
fft --size 1024 sampled.sbs -o float.sbs
input_noise=$(error ideal.sbs float.sbs)

# added NAME FFT-OPTION...: writes NAME.sbs, and prints its noise over the input's.
added() {
    fft "${@:2}" sampled.sbs -o "$1.sbs" && decibels "$(error float.sbs "$1.sbs")" "$input_noise"
}

step "The noise that the transform adds, in dB over that of the input's 8 bits"
echo "bits  extra  2012 firmware  2012, rounded  later firmware"
for bits in 13 14 15 16 18 20; do
    # No stage halves, so the top 5 bits are kept for the growth of noise, by the root of N.
    unscaled=(--preset apertif-2012 --bits "$bits" --in-shift $((bits - 13)))
    truncated=$(added "truncated$bits" "${unscaled[@]}")
    rounded=$(added "rounded$bits" "${unscaled[@]}" --twiddle-rule nearest --product-round even)
    halved=$(added "halved$bits" --preset apertif-fixed --bits "$bits")
    printf '%4d %6d %14s %14s %15s\n' "$bits" $((bits - 8)) "$truncated" "$rounded" "$halved"
done

step "Where in the band it falls"
difference ideal.sbs float.sbs >input-error.sbs
for name in truncated14 rounded14 halved18; do
    difference float.sbs $name.sbs >$name-error.sbs
done
picture loss.png --title "The rounding errors of a 1024-point transform" --size 1 \
    --name "the 8-bit input" input-error.sbs \
    --name "2012 firmware, 14 bits" truncated14-error.sbs \
    --name "the same, rounded" rounded14-error.sbs \
    --name "later firmware, 18 bits" halved18-error.sbs
