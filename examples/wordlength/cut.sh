#!/bin/bash
# UniBoard sends the outputs of its last FFT stage but one between chips, each levelled and cut to
# 9 to 12 bits. A strong line then fails to cancel in a far channel. This prints the rejection over
# the whole of the worst channel, and for the worst line in a 1024-point spectrum of any.
#
# UniBoard's paper does not give its signal or resolution, and its transform is decimated in time,
# so its figures are a guide and not a target. It leaves its streams in the current folder.
set -euo pipefail

wg --preset uniboard --bits 24 --tone 1309.625M:0.5 --noise 1e-5 --samples 600k --seed 1 -o line.sbs
ospfb --preset uniboard --print-coeffs line.sbs -o taps.txt
pfs --size 64 --coeffs taps.txt --coeff-bits 24 --bits 26 line.sbs | pick --valid -o weighed.sbs

strongest() {
    pick --channel "$1" subbands.sbs | fft --size "$2" | detect --integrate all |
        sb-export --format text | jq --slurp max
}

# The line is at the centre of a fine bin of channel 10, so it needs no window.
rejection() {
    jq --null-input "10 * ($(strongest 10 "$1") / $(strongest 0-8,12-31 "$1") | log10)"
}

declare -A published=([9]=75 [12]=95)
echo "bits  whole channel  worst line  UniBoard"
for bits in 8 9 10 11 12 none; do
    cut=(--cut-stage "5:$bits")
    [[ $bits != none ]] || cut=()
    fft --size 64 --bits 28 "${cut[@]}" weighed.sbs -o subbands.sbs
    whole=$(rejection 1)
    line=$(rejection 1024)
    LC_ALL=C printf '%4s %14.1f %11.1f %9s\n' "$bits" "$whole" "$line" "${published[$bits]:--}"
done
