#!/bin/bash
# Lesson 5: the half-band saving
#
# To halve the sample rate, first remove the upper half of the band. If the
# filter's slope is symmetric about the middle of the band, every second tap
# comes out as exactly zero, except the centre one, as the picture shows. Zeros
# cost nothing, so although this filter is longer than an ordinary one with the
# same edges and rejection, it needs a third fewer multiplications. The saving
# grows in a cascade. Only the last stage has to be sharp, and it runs at the
# lowest rate; the earlier ones need only keep aliases off the final band, which
# takes very few taps. Three stages decimate by 8 for less than half the cost of
# one filter.

# shellcheck source=examples/lessons/common.sh
source "$(dirname "$0")/common.sh"

wg --rate 64M --noise 0.1 --samples 4096 -o 64M.sbs

# stage LABEL RATE-IN RATE-OUT FILTER [OPTION]...: runs it, and shows what it costs.
# Each filter is the shortest that has 80 dB of rejection.
stage() {
    local filter=("${@:4}" "$2M.sbs") share
    share=$(calculate "$(cost "${filter[@]}" -o "$3M.sbs") * $2 / 64")
    "${filter[@]}" --print-coeffs >taps.txt
    row "$1" "$(wc -l <taps.txt)" "$(awk '$1 != 0' taps.txt | wc -l)" "$share"
    total=$(calculate "${total:-0} + $share")
}

step "From 64 to 32 MS/s, keeping 12.8 MHz; cost: multiplications per sample"
row "" taps "not zero" cost
stage "ordinary, by 2" 64 32 fir --decimate 2
stage "half-band" 64 32 halfband
sb-import --rate 64M taps.txt |
    picture halfband.png --time --title "The taps of the half-band filter"

step "From 64 to 8 MS/s, keeping 3.2 MHz"
row "" taps "not zero" cost
stage "ordinary, by 8" 64 8 fir --decimate 8
total=0
for rate in 64 32 16; do
    stage "half-band at $rate MS/s" $rate $((rate / 2)) halfband --pass 3.2MHz
done
row "all three" "" "" "$total"
