#!/bin/bash
# The UniBoard2 digital receiver: a test signal, a first stage with levelling, and a choice of three
# second stages.
# shellcheck source=examples/preamble.sh
source "$(dirname "$0")/preamble.sh"

step "The link from the ADC is checked with pseudo-random data"
wg --preset uniboard2 --duration 10us --prbs | sb-stats --prbs

step "The test signal is added to the input: noise, two tones and a calibration comb"
wg --preset uniboard2 --duration 250us --noise 0.1 |
    wg --add --seed 1 --noise 0.02 --tone 1003M:0.03 --tone 1110M:0.01 --comb 50M:0.002 -o adc.sbs
sb-stats adc.sbs

step "32 coarse channels, each levelled by its own power to 8 or to 12 bits"
ospfb --preset uniboard2 adc.sbs -o coarse.sbs
for bits in 8 12; do
    requant --preset uniboard2 --bits $bits coarse.sbs | pick --channel 7-9 -o coarse$bits.sbs
    sb-stats coarse$bits.sbs
done

step "The 40-point transform gives 20 coarse channels instead"
ospfb --preset uniboard2-radix5 adc.sbs | requant --preset uniboard2-radix5 | summary

# Each second stage works on the three coarse channels around 1024 MHz, and gives real samples.
step "Second stage (a): converters, tuned freely"
dbbc --preset uniboard2 --center 900M,1000.01M,1100M --bandwidth 32M coarse12.sbs -o converters.sbs
summary converters.sbs

step "Second stage (b): critically sampled, with holes between the channels"
ospfb --size 32 --inner --grid-offset 4M coarse12.sbs | halfband --to-real -o critical.sbs
summary critical.sbs

for decimation in 26 27 28; do
    step "Second stage (c): oversampled by 32/$decimation, with no holes"
    ospfb --preset uniboard2-fine-$decimation --inner coarse12.sbs |
        halfband --preset uniboard2-fine-$decimation --to-real -o oversampled$decimation.sbs
    summary oversampled$decimation.sbs
done

step "The three side by side"
picture uniboard2.png --title "UniBoard2: three second stages" --layout panels --size 32 \
    --name converters --name "critically sampled" --name "oversampled by 32/27" \
    converters.sbs critical.sbs oversampled27.sbs
