#!/bin/bash
# Recipe: find a dispersed pulse, and write it as .fil
#
# Plasma between the stars delays a pulse by 4.149 ms x DM / f^2, with f in GHz
# and the dispersion measure DM in pc/cm^3. A sharp pulse therefore arrives as a
# whistle, falling fast and then ever more slowly: the curve in the waterfall.
# This one has a DM of 3, reaches 600 MHz at 10 ms and takes 43 ms more to reach
# 400 MHz. Added up over the band as it stands (DM 0), it is lost in the noise.
# The search tries each DM in turn, moving every channel back by its delay before
# adding; at the right one the pulse stands out. It works on pulse.fil, the
# filterbank format of SIGPROC and PRESTO.

# shellcheck source=examples/lessons/common.sh
source "$(dirname "$0")/common.sh"

# sky MS DURATION [SIGNAL]...: 400 to 600 MHz, from this millisecond on.
sky() {
    wg --rate 200M --freq 500M --complex --start 2026-12-21T12:00:00 --label pulse \
        --first $(($1 * 200000)) --duration "${@:2}"
}

# The baseband frequency, in MHz, that arrives so many milliseconds after 600 MHz.
pitch() {
    calculate "1000 / sqrt(1 / 0.6 ^ 2 + $1 / (4.149 * 3)) - 500"
}

# A straight sweep for each millisecond. Streams join end to end.
whistle() {
    sky 0 10ms
    for ms in {0..42}; do
        sky $((10 + ms)) 1ms --chirp "$(pitch "$ms")M:$(pitch $((ms + 1)))M:1ms:0.008"
    done
    sky 53 7ms
}

# Spectra of 0.256 ms. The channel at the band's edge holds both 400 and 600 MHz, so it goes.
whistle | wg --add --noise 0.1 | pfs --size 128 --taps 4 | fft --order centered |
    pick --channel 1-127 | detect --integrate 400 -o power.sbs
picture pulse.png --waterfall --title "A dispersed pulse" power.sbs

step "pulse.fil"
sb-export power.sbs -o pulse.fil
sb-import pulse.fil -o read.sbs
summary read.sbs
sb-export read.sbs -o spectra.txt

# dedisperse DM: the sum over the band in units of its noise, and the arrival time at 600 MHz.
# A .fil starts with the highest channel. By the radiometer equation, a mean of n powers scatters
# by 1 / sqrt(n).
dedisperse() {
    awk -v dm="$1" '
        { for (k = 1; k <= NF; k++) { power[NR - 1, k] = $k; total += $k } }
        END {
            for (t = 0; t < NR; t++) {
                sum = 0
                for (k = 1; k <= NF; k++) {
                    ms = 4.149 * dm * (1 / (0.6 - 0.2 * k / 128) ^ 2 - 1 / 0.6 ^ 2)
                    sum += power[(t + int(ms / 0.256 + 0.5)) % NR, k]
                }
                printf "%.1f %.1f\n", (sum * NR / total - 1) * sqrt(400 * NF), (t + 0.5) * 0.256
            }
        }' spectra.txt
}

step "The highest peak at each trial DM"
row "" "S/N" "at ms"
for dm in 0 1 2 2.5 2.9 3 3.1 3.5 4; do
    read -r snr ms < <(dedisperse $dm | sort -n | tail -n 1)
    row "DM $dm" "$snr" "$ms"
done
