load helpers

# comes_back DB ORIGINAL [OPTION]...: synth turns standard input into the original, labels and all.
comes_back() {
    synth "${@:3}" -o back.sbs
    sb-diff --valid --overlap --snr "$1" "$2" back.sbs
    diff <(labels "$2") <(labels back.sbs)
    info '.samples - .flagged > 100' back.sbs
}

labels() {
    sed '/^checksum=/Q' "$1" | grep -vE '^(type|bits|scale)='
}

@test "white noise comes back to 95 dB, real and complex" {
    wg --rate 48M --noise 0.1 --samples 120000 -o real.sbs
    wg --rate 48M --noise 0.1 --samples 120000 --complex -o complex.sbs
    for size in 48 1024; do
        for ratio in 2 4/3 8/7 32/27; do
            ospfb --size $size --oversample $ratio --nyquist real.sbs | comes_back 95 real.sbs
            ospfb --size $size --oversample $ratio complex.sbs | comes_back 95 complex.sbs
        done
    done
}

@test "any size, decimation, phase, start, index, sideband and inputs come back" {
    local first=0 bank
    for bank in "2 --decimate 1" "7 --decimate 3/5 --phase -4" "10 --decimate 9/2 --phase 31" \
        "25 --decimate 45/8 --length 1201" "26 --decimate 13" "64 --decimate 1 --phase 1" \
        "77 --decimate 60" "512 --decimate 256 --length 5001"; do
        first=$((-first * 97 - 1234))
        local source=(wg --rate 3M --noise 0.1 --samples 20000 --first "$first" --freq 1.4G
            --start 2020-02-02T02:02:02.000000123)
        "${source[@]}" --inputs 3 --bits 8 --sideband lsb -o real.sbs
        "${source[@]}" --inputs 2 --complex --low-edge 1.3997G -o complex.sbs
        # shellcheck disable=SC2086
        ospfb --size $bank --nyquist real.sbs | comes_back 85 real.sbs
        # shellcheck disable=SC2086
        ospfb --size $bank complex.sbs | SUBBAND_CPU=generic comes_back 85 complex.sbs
    done
}

@test "a grid offset is taken out again" {
    local source=(wg --rate 16M --noise 0.1 --samples 9000 --freq 1G --start 2020-02-02T02:02:02.1234567)
    for sideband in usb lsb; do
        "${source[@]}" --sideband $sideband --complex -o in.sbs
        ospfb --size 16 --oversample 4/3 --grid-offset 1234567 in.sbs | comes_back 90 in.sbs
    done
    "${source[@]}" -o in.sbs
    ospfb --size 16 --oversample 2 --grid-offset 0.5M in.sbs | comes_back 90 in.sbs
    ospfb --size 16 --oversample 2 --grid-offset 0.5M --nyquist in.sbs | comes_back 90 in.sbs
    ospfb --size 16 --oversample 2 --grid-offset -0.5M --nyquist in.sbs | comes_back 90 in.sbs
}

@test "what a real input loses is said, and the rest is whole" {
    wg --rate 16M --tone 2.2M:0.4 --tone 6.1M:0.4:30 --samples 9000 -o in.sbs
    ospfb --size 16 --oversample 2 in.sbs | comes_back 85 in.sbs 2>note
    grep 'top 1 MHz .*--nyquist' note
    ospfb --size 16 --oversample 2 --grid-offset 0.3M in.sbs | comes_back 85 in.sbs 2>note
    grep 'mirror images' note
}

@test "every kind of designed filter is rebuilt from the header" {
    wg --complex --noise 0.1 --samples 9000 -o in.sbs
    for filter in "--preset uniboard2" "--window hann --taps 6" "--method dolph" "--coeff-bits 9" \
        "--pass 0.3 --stop 0.5 --taps 8 --atten 60 --coeff-bits 14"; do
        # shellcheck disable=SC2086
        ospfb --size 32 --decimate 16 $filter in.sbs | comes_back 85 in.sbs
    done
}

@test "a header of this release names the same taps for ever" {
    wg --complex --samples 9 | ospfb --size 48 --decimate 24 --window kaiser --atten 70 --length 400 \
        --cutoff 0.3 -o out.sbs
    labels out.sbs >labels.txt
    py - <<'EOF'
import numpy as np
keys = dict(line.strip().split("=") for line in open("labels.txt") if "=" in line)
assert keys["hint.ospfb.filter"].split()[:3] == ["kaiser", "0", "70"]
h = np.kaiser(400, 0.1102 * (70 - 8.7)) * np.sinc(2 * 0.3 / 24 * (np.arange(400) - 199.5))
weights = [n * n * 0x9E3779B97F4A7C15 % 2**64 / 2**64 - 0.5 for n in range(1, 401)]
assert abs(h @ weights / h.sum() - float(keys["hint.ospfb.checksum"])) < 1e-12
EOF
}

@test "taps from a file have to be given again, and no others will do" {
    wg --complex --noise 0.1 --samples 9000 -o in.sbs
    firdesign --length 200 --pass 0.03 --stop 0.06 | awk '{ print $1 * (1 + NR / 99) }' >lopsided.txt
    awk 'NR == 60 { $1 *= 1.01 } 1' lopsided.txt >other.txt
    ospfb --size 16 --decimate 8 --coeffs lopsided.txt in.sbs -o plain.sbs
    comes_back 85 in.sbs --coeffs lopsided.txt <plain.sbs
    refuses 1 'give it with --coeffs' synth plain.sbs
    refuses 1 'differ from' synth --coeffs other.txt plain.sbs
    ospfb --size 16 --decimate 15/2 --coeffs lopsided.txt --normalize --coeff-bits 12 in.sbs |
        comes_back 85 in.sbs --coeffs lopsided.txt --normalize --coeff-bits 12
}

@test "channels may be reordered, parted, merged and requantised" {
    wg --rate 16M --complex --noise 0.1 --samples 9000 -o in.sbs
    ospfb --size 16 --oversample 4/3 in.sbs -o all.sbs
    sb-merge --along channels <(pick --channel 15-9 all.sbs) <(pick --channel 0-8 all.sbs) |
        requant --bits 24 | comes_back 90 in.sbs
}

@test "a cascade is undone a stage at a time" {
    wg --rate 16M --inputs 2 --noise 0.1 --samples 30000 --freq 2G --sideband lsb -o in.sbs
    ospfb --size 8 --oversample 4/3 --nyquist in.sbs -o coarse.sbs
    ospfb --size 6 --oversample 2 --grid-offset 10k coarse.sbs | comes_back 90 coarse.sbs
    mv back.sbs middle.sbs
    comes_back 90 in.sbs <middle.sbs
}

@test "a run of channels gives its band, with the gain and phase of a direct conversion" {
    py - <<'EOF'
from converters import *
sky, f = 1_400_000_000, 10_423_456
wg = f"wg --rate 48M --start 2020-02-02T02:02:02.000000123 --first 1000000000003 --freq {sky}"
wg += f" --samples 30000 --tone {f}:0.5:45 --tone 20M:0.4"
bank = "ospfb --size 48 --oversample"
for rest, amplitude, centre, rate in (
    (f"| {bank} 2 | pick --channel 8-15 | synth", 0.25, 11_500_000, 8e6),
    (f"--sideband lsb | {bank} 4/3 --channel 14-8 --phase 5 | synth", 0.25, -11_000_000, 7e6),
    (f"--complex | {bank} 32/27 --channel 46,47,0-12 | synth --size 17", 0.5, 5_000_000, 17e6),
    (f"--complex | {bank} 2 --grid-offset 423456 --channel 10 | synth", 0.5, f, 1e6),
    ("| ospfb --size 12 --oversample 2 --channel 2,3 | ospfb --size 8 --oversample 2 --inner | synth",
     0.25, 9_500_000, 8e6),
):
    out = Stream(f"{wg} {rest}")
    assert out.info["frequencies"] == [sky + centre] and out.rate == rate, out.info
    out.check(amplitude * out.phasors(f - abs(centre), 1 / 8), 1e-4, settled=True)
EOF
}

@test "the start-up is flagged, and flags, gaps and marks keep their places" {
    wg --rate 1M --inputs 2 --noise 0.1 --samples 1000000020000 --gap 10000:1e12 --mark 600000s \
        --input 1 --flag 5000:1 -o in.sbs
    ospfb --size 16 --oversample 2 --nyquist in.sbs | comes_back 95 in.sbs
    info '.first_index < 0 and .gaps == 1 and .marks == 1' back.sbs
    pick --from 0 --samples 100 back.sbs | info '.flagged == 100'
    pick --from 300 --samples 9000 --input 0 back.sbs | info '.flagged == 0'
    pick --from 4900 --samples 200 --input 1 back.sbs | info '.flagged == 200'
    wg --rate 1M --complex --first 500 --samples 2000 --mark 1ms | ospfb --size 6 --decimate 9/2 | synth |
        sb-info | grep '00:00:00.001Z, index 1000'
    wg --complex --samples 0 | ospfb --size 8 --decimate 4 | synth | info '.samples == 0'
}

@test "frames, threads and parts change no bit" {
    wg --inputs 2 --noise 0.1 --samples 300000 --gap 7000:5001 --flag 777:2 -o in.sbs
    for bank in "10 --decimate 9/2" "512 --oversample 4/3" "48 --decimate 24 --channel 3-8"; do
        # shellcheck disable=SC2086
        ospfb --size $bank --nyquist in.sbs -o channels.sbs
        synth channels.sbs -o whole.sbs
        pick --frame 7 channels.sbs | synth --frame 99 | sb-diff --with-flags whole.sbs -
        synth --threads 3 channels.sbs | sb-diff --with-flags whole.sbs -
        for part in 1 2 3; do
            subband run --part $part/3 synth channels.sbs
        done | sb-diff --with-flags whole.sbs -
    done
}

@test "synth refuses what it cannot undo, with the reason" {
    set +o pipefail
    wg --complex --noise 0.1 --samples 900 -o in.sbs
    ospfb --size 8 --oversample 2 in.sbs -o good.sbs
    ospfb --size 8 in.sbs | refuses 1 'critically sampled.*--oversample' synth
    pfs --size 8 in.sbs | fft | refuses 1 'critically sampled' synth
    ospfb --size 8 --decimate 9 in.sbs | refuses 1 'undersampled' synth
    ospfb --size 8 --decimate 6 --length 4 in.sbs | refuses 1 'loses part of the signal' synth
    refuses 1 'does not describe' synth in.sbs
    fir --decimate 2/3 good.sbs | refuses 1 'no other filter between' synth
    detect --integrate 2 good.sbs | refuses 1 'detected' synth
    pick --channel 0,2 good.sbs | refuses 1 'beyond a missing one.*pick --zero' synth
    pick --channel 1,1 good.sbs | refuses 1 'comes twice' synth
    pick --channel 0-2 good.sbs | refuses 2 'cannot hold 3' synth --size 2
    refuses 2 'whole band' synth --size 9 good.sbs
    refuses 2 'is for --coeffs' synth --normalize good.sbs
}

@test "a window without a length has 16 taps on each branch, oversampled or not" {
    for ratio in 1 2; do
        [[ $(wg --samples 1 | ospfb --size 8 --oversample $ratio --window hann --print-coeffs | wc -l) == 128 ]]
    done
}

@test "excise.sh removes the tone and keeps the rest" {
    "$ROOT/examples/excise.sh"
    wg --rate 64M --freq 1400M --duration 4ms --noise 0.02 --tone 20.4M:0.01 -o clean.sbs
    sb-diff --valid --overlap --snr 15 clean.sbs excised.sbs
    wg --rate 1M --complex --samples 30000 --tone 200k:0.01 -o clean.sbs
    wg --add --tone -1.7k:0.9 clean.sbs | sb-export -o given.sigmf
    "$ROOT/examples/excise.sh" given.sigmf
    sb-diff --valid --overlap --snr 45 clean.sbs excised.sbs
}

@test "equalizer.sh gives each band its gain, and keeps the length" {
    "$ROOT/examples/equalizer.sh"
    sb-import equalized.wav | info '.samples == 3 * 44100 and .rate == 44100'
    stereo() {
        wg --rate 48k --inputs 2 --duration 1s --input 0 --tone "1k:$1" --input 1 --tone "8k:$2"
    }
    stereo 0.05 0.8 | sb-export --bits 16 -o given.wav
    "$ROOT/examples/equalizer.sh" given.wav 0 0 0 0 20 20 20 -20 -20 -20
    sb-import equalized.wav | pick --from 8000 --samples 32000 |
        sb-diff --overlap --snr 70 - <(stereo 0.5 0.08)
    "$ROOT/examples/equalizer.sh" given.wav 0
    sb-diff --lsb 1 <(sb-import given.wav) <(sb-import equalized.wav)
}

@test "--print-coeffs gives the filter that solves the page's equations" {
    wg --complex --noise 1 --samples 100 -o a
    ospfb --size 8 --decimate 6 --print-coeffs a -o h.txt
    ospfb --size 8 --decimate 6 a | synth --print-coeffs -o g.txt
    py - <<'EOF'
import numpy as np
g, h = np.loadtxt("g.txt"), np.loadtxt("h.txt")
h = np.pad(h, (len(g) - len(h)) // 2)
for lag in range(-3, 4):
    product = g * np.pad(h, 24)[24 - 8 * lag :][: len(g)]
    for branch in range(6):
        assert abs(product[branch::6].sum() - (lag == 0)) < 1e-3
EOF
}
