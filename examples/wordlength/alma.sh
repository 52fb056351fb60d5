#!/bin/bash
# ALMA's frequency slices in integers: 6-bit samples in, 18-bit taps, 18-bit words between the
# filters, and 8 bits out. It fails unless every output is within one step of floating point.
# shellcheck source=examples/wordlength/common.sh
source "$(dirname "$0")/common.sh"

# slices FILTER-OPTION...
slices() {
    ospfb --preset alma "$@" sampled.sbs | halfband --preset alma "$@"
}

step "The Gaussian noise of the report's first test, through both chains"
wg --preset alma --noise 0.2 --samples 90k --seed 1 -o sampled.sbs
slices >float.sbs
slices --bits 18 --coeff-bits 18 >integer.sbs

step "Before the last rounding"
sb-diff --snr 60 float.sbs integer.sbs

step "After it"
requant --preset alma float.sbs -o float8.sbs
requant --preset alma integer.sbs -o integer8.sbs
sb-diff --lsb 1 float8.sbs integer8.sbs
