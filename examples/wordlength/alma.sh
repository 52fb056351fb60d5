#!/bin/bash
# ALMA's frequency slices in integers: 6-bit samples in, 18-bit taps and 18-bit words between the
# filters, 8 bits out. Every output must be within one step of the same chain in floating point.
# It leaves its streams in the current folder.
set -euo pipefail
integer=(--bits 18 --coeff-bits 18)

wg --preset alma --noise 0.2 --samples 100k --seed 1 -o sampled.sbs
ospfb --preset alma sampled.sbs | halfband --preset alma | requant --preset alma -o float.sbs
ospfb --preset alma "${integer[@]}" sampled.sbs | halfband --preset alma "${integer[@]}" |
    requant --preset alma -o integer.sbs
sb-diff --lsb 1 float.sbs integer.sbs
