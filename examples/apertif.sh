#!/bin/bash
# APERTIF's subband filterbank: two real inputs at 800 MS/s become 512 subbands each.
# shellcheck source=examples/preamble.sh
source "$(dirname "$0")/preamble.sh"

step "Two 8-bit inputs, each with a tone of its own in the noise"
wg --preset apertif --duration 2ms --noise 0.05 \
    --input 0 --tone 100M:0.3 --input 1 --tone 250.2M:0.03 -o adc.sbs

step "The firmware's way: one complex transform does for both inputs, and is then separated"
pfs --preset apertif adc.sbs | fft --preset apertif | separate -o subbands.sbs
summary subbands.sbs

step "One tool gives the same subbands"
ospfb --preset apertif --phase 1023 adc.sbs | sb-diff --snr 100 subbands.sbs -

step "Subband statistics"
detect --integrate all subbands.sbs |
    picture apertif.png --title "APERTIF: 512 subbands" --name X --name Y
