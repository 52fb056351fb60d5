#!/usr/bin/env bats

load helpers

# Runs the Python on standard input, with the model's names in scope.
model() {
    { echo "import numpy as np; from lowpass import *" && cat; } | py -W ignore -
}

@test "a windowed sinc equals SciPy's, for every window" {
    model <<'END'
from scipy.signal import firwin, kaiser_beta
windows = {"rectangular": "boxcar", "hann": "hann", "hamming": "hamming", "blackman": "blackman",
           "blackman-harris": "blackmanharris", "kaiser": ("kaiser", kaiser_beta(80)),
           "kaiser --atten 35": ("kaiser", kaiser_beta(35)), "dolph --atten 70": ("chebwin", 70)}
for name, window in windows.items():
    for length in 1, 3, 8, 101, 1000:
        taps = design(f"--length {length} --cutoff 0.07 --window {name}")
        assert np.abs(taps - firwin(length, 0.07, window=window, fs=1)).max() < 1e-11, (name, length)
        assert (taps == taps[::-1]).all()
END
}

@test "Remez gives the optimum: its error alternates as often as the theorem asks" {
    model <<'END'
from scipy.signal import remez
for length, low, high, goal in [
    (3, 0.1, 0.3, ""), (4, 0.1, 0.3, ""), (31, 0.002, 0.1, ""), (30, 0.4, 0.49, "--ripple 0.1"),
    (77, 0.38, 0.47, "--atten 130"), (200, 0.01, 0.04, "--ripple 1"), (1501, 0.3, 0.304, ""),
]:
    taps = design(f"--length {length} --pass {low} --stop {high} {goal}")
    assert len(taps) == length and (taps == taps[::-1]).all()
    assert alternations(taps, low, high) > (length + 1) // 2, length
theirs = remez(73, [0, 0.1, 0.15, 0.5], [1, 0], fs=1, grid_density=256)
assert np.abs(design("--length 73 --pass 0.1 --stop 0.15") - theirs).max() < 1e-6
END
}

@test "the receivers' filters reach their figures, up to 8192 taps" {
    model <<'END'
rows = [(32 * d, 0.44 / d, 0.56 / d, 0.036, atten)
        for d, atten in [(2, 80.9), (4, 81.7), (8, 81.9), (16, 82), (64, 82), (256, 82)]]
rows += [(1024, 0.4125 / 32, 0.5875 / 32, 0.003, 110), (176, 0.41 / 8, 0.59 / 8, 0.036, 83.4),
         (512, 0.375 / 32, 0.625 / 32, 0.045, 86.9), (576, 0.5 / 32, 0.6428 / 32, 0.2, 60),
         (55, 0.025, 0.080555, 0.012, 46)]
for length, low, high, most, least in rows:
    taps = design(f"--length {length} --pass {low} --stop {high} --ripple {most}")
    ripple, atten, middle = figures(taps, low, high)
    assert 0.99 * most < ripple <= most and atten >= least, (length, ripple, atten)
    assert abs(middle - 1) < 1e-5
for d in 2, 16, 256:
    edges = 0.43 / d, 0.57 / d
    taps = design(f"--method dolph --length {32 * d} --pass {edges[0]} --stop {edges[1]} "
                  "--ripple 0.015 --atten 72")
    ripple, atten, _ = figures(taps, *edges)
    assert ripple < 0.013 and atten > 73.5 and abs(taps.sum() - 1) < 1e-12, (d, ripple, atten)
END
}

@test "a rejection at a given length is held, and the ripple is what is left" {
    model <<'END'
ripple, atten, _ = figures(design("--length 512 --pass 0.0275 --stop 0.035 --atten 82"), 0.0275, 0.035)
assert 82 <= atten < 82.05 and ripple < 0.036
ripple, atten, _ = figures(design("--length 999 --pass 0.1 --stop 0.2 --ripple 0.1"), 0.1, 0.2)
assert ripple < 0.1 and atten > 150
END
}

@test "without a length the filter is the shortest that meets the demands" {
    for method in remez kaiser dolph; do
        local demands=(--method "$method" --pass 0.1 --stop 0.13 --ripple 0.05 --atten 75) length
        firdesign "${demands[@]}" -o "$method.txt"
        length=$(wc -l <"$method.txt")
        refuses 2 "use --length $length\$" firdesign "${demands[@]}" --length $((length - 1))
        refuses 2 "use --length $length\$" firdesign "${demands[@]}" --length $((length - 2))
    done
    model <<'END'
for method in "remez", "kaiser", "dolph":
    ripple, atten, _ = figures(np.loadtxt(f"{method}.txt"), 0.1, 0.13)
    assert ripple <= 0.05 and 75 <= atten < 77, method
assert len(design("--pass 0.1 --stop 0.13 --size 25")) == 175
assert 80 <= figures(design("--pass 0.004 --stop 0.006"), 0.004, 0.006)[1] < 80.5
taps = design("--pass 0.1 --stop 0.2 --ripple 0.1 --atten 70 --coeff-bits 13")
ripple, atten, _ = figures(taps, 0.1, 0.2)
assert ripple <= 0.1 and atten >= 70
END
}

@test "a long window design, fitted on a short model, meets its rejection" {
    firdesign --pass 0.0002 --stop 0.0003 --method kaiser --atten 70 --report -o taps.txt 2>report
    grep -E 'rejection: 70\.[0-9]+ dB' report
    [[ $(firdesign --length 40000 --pass 0.1 --stop 0.11 --report 2>&1 >/dev/null) == *kaiser* ]]
    refuses 2 'use --method kaiser' firdesign --length 40000 --pass 0.1 --stop 0.11 --method remez
}

@test "a half-band filter has exact zeros and an exact centre" {
    model <<'END'
for options in "--length 47", "--length 49", "--atten 45.5", "--length 47 --method kaiser":
    taps = design(f"--halfband --pass 0.225 {options}")
    centre = len(taps) // 2
    assert taps[centre] == 0.5 and not taps[centre + 2::2].any() and taps[centre + 1::2].all()
    ripple, atten, _ = figures(taps, 0.225, 0.275)
    assert len(taps) in (47, 49) and atten > (39 if "kaiser" in options else 45.9), options
codes = design("--halfband --stop 0.275 --length 47 --coeff-bits 12")
assert not codes[25::2].any() and figures(codes, 0.225, 0.275)[1] > 45
END
    refuses 2 'use --length 47' firdesign --halfband --pass 0.2 --length 46
    refuses 2 'below 0.25' firdesign --halfband --pass 0.3
}

@test "the DRX filter undoes its CIC, and rounding keeps more than the plain way does" {
    model <<'END'
drx = "--length 64 --pass 1/12 --stop 1/6 --ripple 0.1"
for ratio in 2, 64:
    codes = design(f"{drx} --coeff-bits 16 --cic-decimate {ratio} --cic-stages 8")
    ripple, atten, _ = figures(codes, 1 / 12, 1 / 6, cic=(ratio, 8))
    assert ripple <= 0.1 and atten > 90, (ripple, atten)
    assert (codes == np.rint(codes)).all() and 2**14 < codes.max() < 2**15
exact = design(drx)
plain = figures(np.rint(exact / exact.max() * 32767), 1 / 12, 1 / 6)[1]
assert figures(design(f"{drx} --coeff-bits 16"), 1 / 12, 1 / 6)[1] > plain + 2
END
}

@test "the report agrees with another measurement, and its step restores the gain" {
    firdesign --rate 48k --length 90 --pass 4k --stop 6k --coeff-bits 14 --report >codes 2>report
    model <<'END'
import re
said = lambda name: float(re.search(name + r" ([-+.e\d]+)", open("report").read())[1])
ripple, atten, middle = figures(np.loadtxt("codes") * said("steps of"), 1 / 12, 1 / 8)
assert abs(said("ripple:") / ripple - 1) < 0.01 and abs(said("rejection:") - atten) < 0.01
assert abs(middle - 1) < 1e-3
END
}

@test "a file's taps are used as written, as codes, or normalised" {
    printf '%s\n' 1 -128 127 4 >whole.txt
    printf '%s\n' 0.1 0.25 -0.5 >fractions.txt
    firdesign --coeffs whole.txt | cmp - whole.txt
    firdesign --coeffs fractions.txt | cmp - fractions.txt
    firdesign --coeffs whole.txt --coeff-bits 8 --report 2>report | cmp - whole.txt
    grep 'steps of 0.0078125' report
    [[ $(firdesign --coeffs whole.txt --normalize | xargs) == '0.25 -32 31.75 1' ]]
    [[ $(firdesign --coeffs fractions.txt --coeff-bits 8 | xargs) == '26 64 -128' ]]
    refuses 2 'too wide for 7 bits; use --coeff-bits 8' firdesign --coeffs whole.txt --coeff-bits 7
    refuses 2 'sum to -0.15' firdesign --coeffs fractions.txt --normalize
}

@test "codes come back from every form, at a width that fills no hexadecimal digit" {
    local filter=(--length 32 --pass 0.1 --stop 0.2 --coeff-bits 18)
    firdesign "${filter[@]}" -o codes.txt
    for form in csv c hex mif coe ihex; do
        firdesign "${filter[@]}" --format "$form" -o "taps.$form"
        firdesign --coeffs "taps.$form" --coeff-bits 18 | cmp - codes.txt
    done
    firdesign "${filter[@]}" --size 8 --lanes 2 --mem-set set
    firdesign --coeffs set_2wb_0.mem --coeff-bits 18 | cmp - codes.txt
}

@test "a filter prints taps of gain q that read back to the same output" {
    wg --rate 1k --noise 0.1 --samples 500 -o in.sbs
    fir --decimate 5/3 --coeff-bits 12 --print-coeffs in.sbs >taps.txt
    awk '{ sum += $1 } END { exit !(sum > 2.98 && sum < 3.02) }' taps.txt
    fir --decimate 5/3 --coeff-bits 12 in.sbs -o designed.sbs
    fir --decimate 5/3 --coeffs taps.txt in.sbs | sb-diff - designed.sbs
}

@test "options override a preset's design" {
    wg --rate 1k --complex --noise 0.1 --samples 50 -o in.sbs
    printf '%s\n' 0.5 0.25 >mine.txt
    fir --preset drx --coeffs mine.txt --print-coeffs in.sbs | cmp - mine.txt
    [[ $(fir --preset drx --window hann --print-coeffs in.sbs | sed -n '1p; $=' | xargs) == '0 64' ]]
    fir --preset drx --coeff-bits 6 --print-coeffs in.sbs >taps.txt 2>note
    grep "6-bit taps have .* of ripple" note
}

@test "what cannot work is refused, with the fix" {
    local edges=(--pass 0.1 --stop 0.12)
    refuses 2 'give --pass and --stop' firdesign
    refuses 2 'lower --pass' firdesign --pass 0.2 --stop 0.1
    refuses 2 'less than 0.5' firdesign --pass 0.2 --stop 0.7
    refuses 2 'less than 500' firdesign --rate 1k --pass 100 --stop 600
    refuses 2 'give --rate' firdesign --pass 1kHz --stop 2kHz
    refuses 2 'use --length' firdesign "${edges[@]}" --length 10 --atten 80
    refuses 2 'use --coeff-bits' firdesign "${edges[@]}" --length 200 --atten 80 --coeff-bits 8
    refuses 2 'use --method kaiser' firdesign "${edges[@]}" --window rectangular --atten 100
    refuses 2 'use --stop' firdesign --pass 0.1 --stop 0.100000001
    refuses 2 'use --method window' firdesign "${edges[@]}" --method remez --window hann
    refuses 2 'windowed sinc' firdesign "${edges[@]}" --method remez --cutoff 0.11
    refuses 2 'between the edges' firdesign "${edges[@]}" --cutoff 0.3
    refuses 2 'is for --coeffs' firdesign "${edges[@]}" --normalize
    refuses 2 'only for --mem-set' firdesign "${edges[@]}" --lanes 2
    refuses 2 'add --coeff-bits' firdesign "${edges[@]}" --format mif
    refuses 2 'out of range' firdesign "${edges[@]}" --ripple 0
}

@test "levels may carry their unit, and names may have capitals" {
    firdesign --pass 0.1 --stop 0.2 --atten 60 --ripple 0.1 --method kaiser -o plain.txt
    firdesign --pass 0.1 --stop 0.2 --atten 60dB --ripple '0.1 dB' --method Kaiser | cmp plain.txt -
    wg --samples 1000 --noise 0.1 -o a
    requant --bits 8 a | sb-diff --snr 30dB a -
    requant --bits 8 a | run -1 sb-diff --snr 40dB a -
}
