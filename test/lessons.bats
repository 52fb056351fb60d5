# What the lessons print and claim, against theory.
# shellcheck disable=SC2016 # the conditions are for awk
load helpers

# lesson NAME PICTURE...: it runs without complaint, prints its paragraph, and draws these.
lesson() {
    "$ROOT/examples/lessons/$1.sh" >log 2>complaints
    cat log complaints
    [[ ! -s complaints ]]
    [[ $(head -n 4 log) == $(sed -n '2,5s/^# \?//p' "$ROOT/examples/lessons/$1.sh") ]]
    for picture in "${@:2}"; do
        [[ $(head -c 4 "$picture.png") == $'\x89PNG' ]]
    done
}

# holds LABEL CONDITION: on the cells $1, $2... of the table row with this label.
holds() {
    awk -v label="$1" '
        function near(a, b, d) { return a >= b - d && a <= b + d }
        function db(amplitude) { return 10 * log(amplitude ^ 2) / log(10) }
        # The gain of a mean of n samples, at f times its first null.
        function mean(n, f) { return db(sin(pi * f) / (n * sin(pi * f / n))) }
        BEGIN { pi = atan2(0, -1) }
        index($0, label "  ") == 1 {
            $0 = substr($0, length(label) + 1)
            rows++
            good += NF && ('"$2"')
        }
        END { exit !(rows == 1 && good == 1) }' log
}

# powers SIZE FILE FILTER: the jq filter holds for a spectrum, in which at(MHz) is a level in dB.
powers() {
    ospfb --size "$1" "$2" | sb-stats --json | jq -e '
        def at(mhz): .lanes | min_by(.frequency - mhz * 1e6 | fabs).power | 10 * log10; '"$3"
}

@test "an FFT scallops by 3.92 dB, and leaks as the Dirichlet kernel does" {
    lesson 1-leakage leakage
    holds '10 MHz' 'near($1, 0, 0.01) && $2 < -58 && $4 < -58'
    holds '10.25 MHz' 'near($1, mean(64, 0.25), 0.01) && near($2, mean(64, 0.75), 0.01)'
    holds '10.5 MHz' '$1 == -3.92 && $2 == -3.92 && near($4, mean(64, 9.5), 0.03)'
}

@test "taps square the channel, and uncover a weak line" {
    lesson 2-taps taps-channel taps
    holds '0.25 MHz' '$2 < -1 && $3 == 0'
    holds '0.5 MHz' 'near($3, db(1 / 2), 0.01)'
    holds '0.7 MHz' '$3 < -90'
    holds '1.5 MHz' 'near($1, mean(64, 1.5), 0.01) && $2 < -85'
    holds 'plain FFT' 'near($2, mean(64, 4.75), 0.02)'
    holds '16 taps' '$1 == 0 && near($2, -60, 0.05)'
}

@test "a pair's tones are mirrored in X, and parted down to the noise" {
    lesson 3-pairs pairs
    holds X '$1 == -20 && $2 == 0 && $3 == 0 && $4 == -20'
    holds A '$1 == 0 && near($2, db(0.00002 * sqrt(256)), 0.7)'
    holds B '$2 == -20 && near($1, db(0.00002 * sqrt(256)), 0.7)'
    holds SNR '$1 > 130'
}

@test "a critically sampled tone shares its amplitude with a ghost; an oversampled one does not" {
    lesson 4-aliasing aliasing
    holds critical 'near(10 ^ ($1 / 20) + 10 ^ ($2 / 20), 1, 0.005) && $2 > -12'
    holds oversampled 'near($1, 0, 0.01) && $2 < -90'
}

@test "half-band filters save a third, and in a cascade more than half" {
    lesson 5-halfband halfband
    holds 'ordinary, by 2' '$1 == 38 && $2 == $1 && $3 == $2 / 2'
    holds half-band '$1 > 38 && $2 == ($1 + 1) / 2 + 1 && $3 == $2 / 2 && $3 < 19 * 2 / 3'
    holds 'ordinary, by 8' '$1 == 150 && $3 == $2 / 8'
    holds 'half-band at 64 MS/s' '$2 == 7'
    holds 'half-band at 32 MS/s' '$2 == 9'
    holds 'half-band at 16 MS/s' '$2 == 25'
    holds 'all three' 'near($1, 7 / 2 + 9 / 4 + 25 / 8, 0.01) && $1 < 150 / 8 / 2'
}

@test "a CIC droops as four running means do, until it is corrected" {
    lesson 6-cic cic-nulls cic
    holds 'flat FIR' 'near($3, 4 * mean(8, 1 / 8), 0.03) && near($4, 4 * mean(8, 1.5 / 8), 0.03)'
    holds 'correcting FIR' 'near($1, 0, 0.03) && near($2, 0, 0.03)'
    holds 'correcting FIR' 'near($3, 0, 0.03) && near($4, 0, 0.03)'
}

@test "each sideband moves a line to its own place, and all agree on the sky" {
    lesson 7-sidebands sidebands
    holds usb '$1 == 16 && $2 == 1417 - 1416 && $4 == 1417'
    holds lsb '$1 == 16 && $2 == 1424 - 1417 && $4 == 1417'
    holds complex '$1 == 8 && $2 == 1417 - 1420 && $4 == 1417'
}

@test "a bit is worth 6.02 dB, and two bits are 88 % efficient" {
    lesson 8-bits bits-floor bits
    holds '4 bits' 'near($1, 6.02 * 4 + 1.76, 0.6)'
    holds '8 bits' 'near($1, 6.02 * 8 + 1.76, 0.1)'
    holds '12 bits' 'near($1, 6.02 * 12 + 1.76, 0.1)'
    for bits in 4 8 12; do # a twelfth of a code squared, over 64 channels
        powers 64 loud$bits.sbs "at(20) - 10 * (pow(4; 1 - $bits) / 12 / 64 | log10) | fabs < 0.6"
    done
    # The best uniform quantisers of Gaussian noise lose 0.3634, 0.1188, 0.0374 and 0.0115.
    holds 1-bit 'near($1, 200 / pi, 0.15)'
    holds 2-bit 'near($1, 88.12, 0.1)'
    holds 3-bit 'near($1, 96.26, 0.1)'
    holds 4-bit 'near($1, 98.85, 0.1)'
    holds 'thresholds at 1 RMS' 'near($1, 88.1, 0.1)'
    holds 'thresholds at 4 RMS' 'near($1, 200 / pi, 0.15)'
}

@test "two stages bring both lines to the recorder, for a tenth of the work" {
    lesson 9-receiver receiver
    holds '16 x 8 MHz' '$2 > 0 && $2 < $1 / 10'
    info '[.bits, .rate, .frequencies] == [2, 16e6, [1418e6]]' recorded.sbs
    powers 128 recorded.sbs '[at(1420.5), at(1425)] | min > -6'
    powers 128 recorded.sbs '.lanes | map(select(10 * (.power | log10) > -14)) | length == 2'
}

@test "the pulse is found at its DM and time, and follows the dispersion law in the .fil" {
    lesson pulse pulse
    holds 'DM 0' '$1 < 4'
    holds 'DM 2.9' '$1 < 30'
    holds 'DM 3' '$1 > 60 && near($2, 10, 0.256)'
    holds 'DM 3.1' '$1 < 30'
    py - <<'END'
import numpy as np
header, _, data = open("pulse.fil", "rb").read().partition(b"HEADER_END")
def field(name, kind="<f8"):
    return np.frombuffer(header.partition(name)[2], kind, 1)[0]
power = np.frombuffer(data, "<f4").reshape(-1, field(b"nchans", "<i4"))
mhz = field(b"fch1") + field(b"foff") * np.arange(power.shape[1])
seconds = (power.argmax(axis=0) + 0.5) * field(b"tsamp")
expected = 0.010 + 4148.808 * 3 * (mhz**-2 - 600.0**-2)
assert np.mean(abs(seconds - expected) < 1.5 * field(b"tsamp")) > 0.9
END
}
