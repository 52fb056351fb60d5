#!/bin/bash
# The UniBoard digital receiver: overlapping coarse bands, then converters tuned anywhere in them.
# shellcheck source=examples/preamble.sh
source "$(dirname "$0")/preamble.sh"

# centers FIRST STEP COUNT, in MHz
centers() {
    seq -s , -f %gM "$1" "$2" $(($1 + $2 * ($3 - 1)))
}

step "4 GHz to 32 coarse bands, 128 MHz apart at 256 MS/s"
wg --preset uniboard --duration 500us --noise 0.1 --tone 1420.4M:0.01 --tone 1665.4M:0.005 |
    ospfb --preset uniboard -o coarse.sbs

step "64 VLBI channels of 32 MHz, in 2-bit VDIF"
dbbc --preset uniboard --center "$(centers 100 60 64)" --bandwidth 32M coarse.sbs -o vlbi.sbs
# The first and last frame of each channel are not full, and so are marked invalid.
pick --valid vlbi.sbs | vdif-pack --bits 2 --thread-per-channel --payload 1000 -o vlbi.vdif
summary vlbi.sbs

step "Mixed bandwidths from one pass: 64 MHz of continuum, and 4 MHz on each of two lines"
# Descriptor 3 is the pipe to the second converter, so that a failure of either is seen.
{
    tee /dev/fd/3 <coarse.sbs | dbbc --center 1420M,1666M --bandwidth 4M --sideband lsb -o lines.sbs
} 3>&1 | dbbc --center 1536M --bandwidth 64M | requant --preset uniboard -o continuum.sbs
sb-stats lines.sbs
sb-stats continuum.sbs

step "Four inputs of 1 GHz, with 16 channels each"
wg --preset uniboard-1g --inputs 4 --duration 100us --noise 0.1 |
    ospfb --preset uniboard-1g |
    dbbc --preset uniboard-1g --center "$(centers 64 56 16)" --bandwidth 32M -o four.sbs
summary four.sbs

step "The pulsar receiver: two polarisations of 3.2 GHz, to 80 complex channels 20 MHz apart"
wg --preset uniboard-pulsar --duration 100us --noise 0.1 |
    ospfb --preset uniboard-pulsar |
    dbbc --preset uniboard-pulsar --center "$(centers 1300 20 80)" |
    requant --preset uniboard-pulsar -o pulsar.sbs
summary pulsar.sbs
# A packet holds up to 16 channels.
pick --channel 0-15 pulsar.sbs | pulsar-pack -o pulsar.packets

step "The VLBI channels on the sky"
picture uniboard.png --title "UniBoard: 64 VLBI channels" --size 64 vlbi.sbs
