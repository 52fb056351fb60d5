#!/bin/bash
# A graphic equaliser with ten octave bands. It writes equalized.wav and equalizer.png.
# Usage: equalizer.sh [FILE.wav [DB]...], with a gain for each band from 31 Hz to 16 kHz; 0 where
# none is given. Without a file it makes original.wav, and without gains it turns up the bass.
# shellcheck source=examples/preamble.sh
source "$(dirname "$0")/preamble.sh"

size=2048
sound=${1:-original.wav}
decibels=${*:2}
decibels=${decibels:-9 9 9 6 0 -6 -12 -24 -24 -24}

if ((!$#)); then
    step "A hum, a chord, a rising whistle and some hiss"
    wg --rate 44100 --duration 3s --tone 110:0.1 --tone 440:0.05 --tone 554:0.05 --tone 659:0.05 \
        --chirp 100:12k:3s:0.05 --noise 0.02 | sb-export -o "$sound"
fi
sb-import "$sound" -o sound.sbs
description=$(sb-info --json sound.sbs)
field() {
    grep -oE "\"$1\": *[0-9.e+]+" <<<"$description" | awk -F : 'NR == 1 { printf "%.0f", $2 }'
}
rate=$(field rate) inputs=$(field inputs) samples=$(field samples)

# Each channel's gain lies on a straight line, in dB, between the two nearest bands.
gains=$(awk -v rate="$rate" -v size=$size -v decibels="$decibels" 'BEGIN {
    if (split(decibels, db, " ") > 10 || decibels ~ /[^-+. 0-9]/) {
        print "equalizer.sh: give up to ten gains in dB, such as 6 3 0 -3" >"/dev/stderr"
        exit 2
    }
    for (k = 0; k <= size / 2; k++) {
        band = k ? 6 + log(k * rate / size / 1000) / log(2) : 1
        band = band < 1 ? 1 : band > 10 ? 10 : band
        below = int(band)
        level = db[below] + (band - below) * (db[below + 1] - db[below])
        printf "%s%.6g", k ? "," : "", 10 ^ (level / 20) / 16
    }
}')

step "Gains of $decibels dB"
# Silence after the end pushes the last of the sound through the filters. requant clips at 1, so the
# gains are 16 times too small, and sb-import makes that up.
{
    sb-export --format raw sound.sbs
    head -c $((16 * size * inputs * 4)) /dev/zero
} | sb-import --format raw --rate "$rate" --inputs "$inputs" |
    ospfb --size $size --oversample 2 --nyquist |
    requant --bits 32 --gain "$gains" |
    sb-import --step 16/2^31 |
    synth |
    pick --from 0 --samples "$samples" -o equalized.sbs
sb-export --bits 16 equalized.sbs -o equalized.wav
echo "wrote equalized.wav; listen to it, and to $sound"
picture equalizer.png --title "A graphic equaliser" --size $size sound.sbs equalized.sbs
