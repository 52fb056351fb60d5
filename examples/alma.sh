#!/bin/bash
# ALMA's very coarse channeliser: a complex sub-band becomes frequency slices of 200 MHz.
# Section numbers are those of the study report; see README.md.
# shellcheck source=examples/preamble.sh
source "$(dirname "$0")/preamble.sh"

# slices PRESET [OSPFB-OPTION]...: the two stages of filtering.
slices() {
    ospfb --preset "$@" | halfband --preset "$1"
}

for preset in alma alma-2g5; do
    step "$preset: 6-bit samples in, 8-bit slices out"
    wg --preset $preset --duration 20us --noise 0.2 | slices $preset |
        requant --preset $preset | summary
done

for channels in 1-8 2-9 0-7; do
    step "Channels $channels of the ten"
    wg --preset alma --duration 1us | slices alma --channel $channels | summary
done

step "Section 11.3: 1, j, -1, -j shifts a band of +-800 MHz on to the grid of slices"
wg --preset alma --low-edge -1G --duration 1us | tune --grid-offset -500M |
    slices alma --channel 9,0-6 | summary

step "A shift and a scale for each slice bring unequal tones to one level"
wg --preset alma --duration 20us --noise 0.01 --tone 230M:0.4 --tone 410M:0.1 --tone 570M:0.03 |
    slices alma --channel 1-3 | requant --preset alma --shift 1,3,4 --scale 0.5625,0.5625,0.9375 |
    sb-stats

step "Section 4.3: 900 tones with scattered phases come out as they went in, but for aliases"
tones=()
for k in {0..899}; do
    tones+=(--tone "$((2 * k))G/900:0.001:$((k ** 3 % 997 * 360 / 997))")
done
wg --preset alma --float --samples 9000 "${tones[@]}" -o tones.sbs
ospfb --preset alma --print-coeffs tones.sbs -o stage1.txt
halfband --preset alma --print-coeffs tones.sbs -o stage2.txt
# One over the two filters' gain at each of a slice's 90 tones. The 18 undoes stage 1's gain of 2,
# and matches a transform of 100 points to one of 900.
corrections=$(awk '
    function gain(h, n, f,  i, sum) {
        for (i = 1; i <= n; i++) sum += h[i] * cos(2 * atan2(0, -1) * f * (i - (n + 1) / 2))
        return sum
    }
    NR == FNR { one[++n1] = $1; next }
    { two[++n2] = $1 }
    END { for (k = -45; k < 45; k++) print 18 / gain(one, n1, k / 1800) / gain(two, n2, k / 200) }
' stage1.txt stage2.txt | paste -s -d ,)
for slice in {1..8}; do
    # --phase takes out the delay of 13 samples, so that both transforms cover the same time.
    slices alma --channel "$slice" --phase $((13 * 18)) <tones.sbs |
        fft --size 100 --order centered | pick --channel 5-94 --valid |
        requant --bits 24 --gain "$corrections" -o slice.sbs
    fft --size 900 tones.sbs | pick --channel $((90 * slice - 45))-$((90 * slice + 44)) |
        sb-diff --quiet --overlap --snr 46 - slice.sbs | grep SNR
done

step "One mark slips by a sample, which spoils two intervals; a later one is missed"
# The marks are 12 us apart here, where the telescope's are 48 ms.
marked() {
    wg --preset alma --noise 0.2 --first "$1" --samples $(($2 - $1)) "${@:3}"
}
{
    marked 0 48000 --mark 24000
    marked 48000 48002 --mark 48001
    marked 48002 120000 --mark 24000
    marked 120000 144000
    marked 144000 200000 --mark 24000
} | ppscheck --period 12us | slices alma | sb-info | sed -n '/^flagged/,$p'

step "Three sub-bands, merged; any slices of them can be routed to a processor"
subband() {
    wg --preset alma --freq "$1" --seed "$2" --duration 100us --noise 0.2 --tone "$3":0.05 |
        slices alma | requant --preset alma
}
sb-merge --along channels <(subband 230G 1 538M) <(subband 231.6G 2 301M) <(subband 233.2G 3 1G) |
    pick --channel 1-3,7-9,20 -o routed.sbs
summary routed.sbs
picture alma.png --title "ALMA: seven slices of three sub-bands" --size 128 routed.sbs
