#!/bin/bash
# Lesson 4: aliasing at channel edges, and oversampling
#
# No filter is square, so a channel also hears a little beyond its edges. If it
# is sampled just as fast as it is wide (critically), what lies beyond one edge
# folds back in at the other, and nothing downstream can tell it from a true
# signal. Here a tone sweeps through channels 8 MHz wide, which are then cut
# finer. On the left, each time it crosses an edge (4, 12 and 20 MHz), ghosts
# appear 8 MHz to either side, and the noise shows a dark lane where the filters
# droop. On the right the same channels are sampled 4/3 as fast. The filter's
# slopes fit in the spare room, which is thrown away afterwards: no ghosts and no
# lanes, for a third more data between the stages.

# shellcheck source=examples/lessons/common.sh
source "$(dirname "$0")/common.sh"

# Both end in fine channels 1/12 MHz apart.
critical() {
    ospfb --size 8 | ospfb --size 96
}
oversampled() {
    ospfb --size 8 --oversample 4/3 | ospfb --size 128 --inner
}

step "A tone of 0 dB at 12.25 MHz, just past an edge; power in dB"
row "" "12.25 MHz" "4.25 MHz"
for bank in critical oversampled; do
    wg --rate 64M --complex --duration 1ms --tone 12.25M | $bank >$bank.sbs
    levels $bank $bank.sbs 12.25 4.25
done

for bank in critical oversampled; do
    wg --rate 64M --complex --duration 20ms --chirp 1M:23M:20ms --noise 0.03 | $bank |
        detect --integrate 8 -o $bank.sbs
done
picture aliasing.png --title "A sweeping tone, through coarse channels and then fine ones" \
    --waterfall --x-range 0:24M --z-range -58:-30 \
    --name "critically sampled" critical.sbs --name "oversampled by 4/3" oversampled.sbs
