#!/bin/bash
# Lesson 2: what taps buy
#
# A polyphase filterbank weighs several blocks with a smooth window and adds them
# up before the FFT; the number of blocks is called its taps. The first picture
# is the gain of one channel against distance from its centre. The plain FFT's
# sidelobes start 13 dB down. Four taps push them below -85 dB, but the channel
# is still round, and reaches past its neighbour's centre. Sixteen make it nearly
# square: flat for most of its width, 6 dB down at its edge, and 90 dB down by
# 0.7 of a channel. The second picture is the reward: a line 60 dB weaker than
# its neighbour, which the plain FFT cannot see.

# shellcheck source=examples/lessons/common.sh
source "$(dirname "$0")/common.sh"

# A plain FFT weighs one block evenly. These weights give it a gain of 1, like the others.
seq 64 | sed 's/.*/0.015625/' >taps1.txt
for taps in 4 16; do
    wg --complex --samples 0 | pfs --size 64 --taps $taps --print-coeffs -o taps$taps.txt
done

# bank TAPS: 64 channels, 1 MHz apart.
bank() {
    pfs --size 64 --coeffs "taps$1.txt" | fft
}

step "The gain of a channel in dB, for a tone this far from its centre"
row "" "plain FFT" "4 taps" "16 taps"
for offset in 0 0.25 0.5 0.7 1.5; do
    wg --rate 64M --complex --samples 4096 --tone ${offset}M -o tone.sbs
    row "$offset MHz" "$(bank 1 <tone.sbs | level 0)" "$(bank 4 <tone.sbs | level 0)" \
        "$(bank 16 <tone.sbs | level 0)"
done
picture taps-channel.png --title "The shape of a channel 1 MHz wide, from its centre outwards" \
    --rate 64M --x-range 0:3M --y-range -120:5 \
    --name "plain FFT" --response taps1.txt \
    --name "4 taps per branch" --response taps4.txt \
    --name "16 taps per branch" --response taps16.txt

step "A tone of 0 dB at 10.25 MHz, and one of -60 dB at 15 MHz"
wg --rate 64M --complex --samples 64k --tone 10.25M --tone 15M:0.001 --noise 0.0002 -o sky.sbs
bank 1 <sky.sbs >plain.sbs
bank 16 <sky.sbs >filtered.sbs
row "" "10 MHz" "15 MHz"
levels "plain FFT" plain.sbs 10 15
levels "16 taps" filtered.sbs 10 15
picture taps.png --title "A weak line beside a strong one" --x-range 0:25M \
    --name "plain FFT" plain.sbs --name "16 taps per branch" filtered.sbs
