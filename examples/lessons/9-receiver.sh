#!/bin/bash
# Lesson 9: a two-stage receiver
#
# A VLBI receiver takes narrow bands from anywhere in a wide one. A converter for
# each could work straight from the sampler, but all would run at the full rate.
# Instead one filterbank makes coarse channels, and each converter works on one
# of those. The coarse channels are oversampled by 2 and overlap, so that a band
# always fits in one: the band here, 1418 to 1426 MHz, lies across the boundary
# at 1424 MHz. From the top down the picture shows part of the sampler's 512 MHz,
# one coarse channel, and the band as read back from a 2-bit VDIF file. Both weak
# lines arrive, and the interference at 1400 MHz does not. Sixteen bands made
# this way need less than a tenth of the filter multiplications.

# shellcheck source=examples/lessons/common.sh
source "$(dirname "$0")/common.sh"

wg --rate 1024M --freq 1024M --bits 8 --duration 2ms --noise 0.1 \
    --tone 396.5M:0.01 --tone 401M:0.01 --tone 376M:0.4 -o sampler.sbs

# Channels 32 MHz apart. Flat to 16 + 4 MHz either side, they hold any band of 8 MHz.
coarse=$(cost ospfb --size 32 --oversample 2 --pass 20MHz --stop 44MHz --atten 85 \
    sampler.sbs -o coarse.sbs)
fine=$(cost dbbc --center 1422M --bandwidth 8M coarse.sbs -o band.sbs)
direct=$(cost dbbc --center 1422M --bandwidth 8M sampler.sbs -o direct.sbs)

# A coarse channel has 1/16 of the sampler's rate.
step "Filter multiplications per sample at 1024 MS/s"
row "" "one stage" "two stages"
for bands in 1 4 16; do
    row "$bands x 8 MHz" "$(calculate "$bands * $direct")" \
        "$(calculate "$coarse + $bands * $fine / 16")"
done

step "Record two bits, and read them back"
# VDIF has no room for a sky frequency.
requant --bits 2 --auto band.sbs | vdif-pack --quiet --payload 400 -o band.vdif
vdif-unpack --quiet --freq 1418M band.vdif -o recorded.sbs
summary recorded.sbs

# Bins of 125 kHz at every stage.
ospfb --size 8192 --taps 4 sampler.sbs -o top.sbs
pick --channel 12 coarse.sbs | ospfb --size 512 --taps 4 -o middle.sbs
ospfb --size 128 --taps 4 recorded.sbs -o bottom.sbs
picture receiver.png --title "From the sampler to the recorder" --layout panels \
    --x-range 1370M:1450M --name "the sampler's 8 bits" top.sbs \
    --name "coarse channel 12" middle.sbs --name "the recorded 2 bits, after a gain" bottom.sbs
