#!/bin/bash
# UniBoard's 64-point transform crosses between chips after its fourth stage, with each value
# levelled and cut to 9 to 12 bits. The last two stages then cannot cancel a strong line exactly,
# and its rounding errors reach other channels. This measures how far below the line they are.
# shellcheck source=examples/wordlength/common.sh
source "$(dirname "$0")/common.sh"

# The noise matters: without it, the four values that hold the line would all round alike.
wg --preset uniboard --tone 1290.125M:0.5 --noise 0.05 --samples 264k --seed 1 -o sky.sbs
pfs --size 64 --coeff-bits 18 --bits 24 sky.sbs | pick --valid -o weighed.sbs
fft --size 64 weighed.sbs -o whole.sbs
line=$(strongest whole.sbs)
fine_line=$(fft --size 1024 whole.sbs | strongest) # it lies at the centre of a bin

step "Rejection in dB: of the worst other channel, and of the worst 1024th of one"
echo "bits  channel  fine bin  UniBoard"
published=([9]=75 [12]=95)
for bits in 9 10 11 12; do
    # The best step for Gaussian noise clips it now and then, which is no news.
    fft --quiet --size 64 --bits 28 --cut-stage "4:$bits" weighed.sbs -o "cut$bits.sbs"
    difference whole.sbs "cut$bits.sbs" >"error$bits.sbs"
    pick --channel 0-9,11-31 "error$bits.sbs" -o others.sbs
    channel=$(strongest others.sbs)
    bin=$(fft --size 1024 others.sbs | strongest)
    printf '%4d %8s %9s %9s\n' "$bits" "$(decibels "$line" "$channel")" \
        "$(decibels "$fine_line" "$bin")" "${published[bits]:--}"
done

picture cut.png --title "A line, and the errors of a cut inside the transform" --size 32 \
    --name "the channels" whole.sbs --name "9 bits" error9.sbs --name "12 bits" error12.sbs
