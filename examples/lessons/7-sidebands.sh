#!/bin/bash
# Lesson 7: sidebands
#
# A baseband converter cuts out a band, here 1416 to 1424 MHz, and moves it down
# to 0 Hz. The sky has three lines, at 1417, 1418 and 1419 MHz, each weaker than
# the last. As an upper sideband, the band's bottom edge lands on 0 Hz and the
# lines keep their order. As a lower sideband its top edge does, and the spectrum
# is mirrored. As complex samples its middle does: negative frequencies are then
# distinct, so half the sample rate is enough. Nothing in the samples says which
# was done, and a wrong guess puts a line at the wrong frequency. The picture is
# drawn with the labels taken off; with them on, all three streams put the
# strongest line at 1417 MHz.

# shellcheck source=examples/lessons/common.sh
source "$(dirname "$0")/common.sh"

wg --rate 64M --freq 1400M --duration 2ms --noise 0.01 \
    --tone 17M --tone 18M:0.1 --tone 19M:0.01 -o sky.sbs

# The frequency of the strongest line, from the caption of a plot.
peak() {
    sb-plot "$1" | sed -n 's/.*peak .* dB at \([^;]*\).*/\1/p'
}

step "Where the strongest line is"
row "" "MS/s" "at baseband" "on the sky"
for form in usb lsb complex; do
    dbbc --center 1420M --bandwidth 8M --sideband $form sky.sbs -o $form.sbs
    sb-import --freq 0 --sideband usb $form.sbs -o bare-$form.sbs
    row $form "$(sb-info $form.sbs | awk '/^rate/ { print $2 / 1e6 }')" \
        "$(peak bare-$form.sbs)" "$(peak $form.sbs)"
done

picture sidebands.png --title "The same 8 MHz of sky at baseband, in three forms" --layout panels \
    --name "upper sideband (0 Hz is 1416 MHz)" bare-usb.sbs \
    --name "lower sideband (0 Hz is 1424 MHz)" bare-lsb.sbs \
    --name "complex (0 Hz is 1420 MHz)" bare-complex.sbs
