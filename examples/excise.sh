#!/bin/bash
# Removes the strongest tone from a recording of one band, and writes excised.sbs and excise.png.
# Usage: excise.sh [FILE [SB-IMPORT-OPTION]...]; without a file it makes a recording of its own.
# shellcheck source=examples/preamble.sh
source "$(dirname "$0")/preamble.sh"

size=256

if (($#)); then
    sb-import "$@" -o recording.sbs
else
    step "Noise and a faint line at 1420.4 MHz, under a transmitter at 1412.34 MHz"
    wg --rate 64M --freq 1400M --duration 4ms --noise 0.02 --tone 20.4M:0.01 --tone 12.34M:0.7 \
        -o recording.sbs
fi

step "Cut it into channels, oversampled by 2 so that each can be changed by itself"
bank=(ospfb --size "$size" --oversample 2)
if [[ $(sb-info --json recording.sbs) =~ \"complex\":\ *true ]]; then
    channels=$size
else
    channels=$((size / 2 + 1))
    bank+=(--nyquist)
fi
"${bank[@]}" recording.sbs -o channels.sbs

# A tone reaches the channel on either side of it, so the loudest and its neighbours hold it all.
# The columns of sb-stats are input, channel, frequency, its unit, and power.
loudest=$(sb-stats channels.sbs | awk '$2 ~ /^[0-9]+$/ && $5 + 0 > most { most = $5; channel = $2 }
    END { print channel + 0 }')
blanked=$loudest
for neighbour in $(((loudest + size - 1) % size)) $(((loudest + 1) % size)); do
    ((neighbour >= channels)) || blanked+=,$neighbour
done

step "Blank channels $blanked, and put the band back together"
pick --zero "$blanked" channels.sbs | synth -o excised.sbs
sb-stats recording.sbs
sb-stats excised.sbs
picture excise.png --title "A tone, and its removal" recording.sbs excised.sbs
