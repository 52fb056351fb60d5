#!/bin/bash
# The LWA's digital receiver: two tunings of two polarisations, each cut into 4096 channels.
# shellcheck source=examples/preamble.sh
source "$(dirname "$0")/preamble.sh"

# beam SAMPLES: the beamformer's two polarisations.
beam() {
    wg --preset drx --inputs 2 --samples "$1" --noise 0.05 \
        --input 0 --tone 20.05M:0.01 --input 1 --tone 38.2M:0.01
}

# receiver CENTERS MODE: mode 0 gives 12.25 MHz, and each of modes 1 to 5 half the one before.
receiver() {
    tune --preset drx --center "$1" --quiet | cic --preset drx --decimate $((2 << $2)) |
        fir --preset drx | pfs --preset drx | fft --preset drx
}

for mode in 0 1 2 3 4 5; do
    step "Mode $mode: the rate of spectra is also the width of a channel"
    beam $((9 * 4096 * 8 << mode)) | receiver 20M $mode | pick --valid -o mode$mode.sbs
    summary mode$mode.sbs | sed -n 1p
done

beam 2M | receiver 20M,38M 0 | pick --valid -o spectra.sbs

# Each tuning and polarisation has a link of its own.
for tuning in 0 1; do
    for input in 0 1; do
        step "Tuning $tuning, polarisation $input: voltages, and 16 spectra accumulated"
        link=tuning$tuning-input$input
        pick --input $input --channel $((4096 * tuning))-$((4096 * tuning + 4095)) \
            spectra.sbs -o link.sbs
        drx-pack link.sbs -o $link-voltages.drx
        detect --integrate 16 link.sbs | drx-pack -o $link-powers.drx
        wc -c $link-*.drx
    done
done

step "The accumulated frames, read back"
for input in 0 1; do
    sb-merge --along channels <(drx-unpack tuning0-input$input-powers.drx) \
        <(drx-unpack tuning1-input$input-powers.drx) -o powers$input.sbs
done
picture drx.png --title "LWA DRX: two tunings" --name X --name Y powers0.sbs powers1.sbs
