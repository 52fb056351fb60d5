load helpers

@test "fir equals upfirdn for every shape of step and filter" {
    py - <<'EOF'
from converters import *
from scipy.signal import upfirdn
rng = np.random.default_rng(1)
shapes = {"": 1, "--complex": 2, "--inputs 3": 3, "--complex --inputs 2 --bits 8": 4,
          "--complex --inputs 9": 18}
filters = [(1, 1, 31), (2, 1, 47), (16, 1, 512), (3, 1, 401), (9, 2, 55), (1, 3, 20), (7, 160, 90)]
for shape in shapes:
    x = Stream(f"wg --rate 1k --noise 0.2 --samples 1237 {shape}", "in").values
    for n, (p, q, length) in enumerate(filters):
        h = rng.normal(size=length) / length**0.5
        np.savetxt("h.txt", h)
        cpu = "SUBBAND_CPU=generic" if n == len(shape) % len(filters) else ""
        out = Stream(f"{cpu} fir --coeffs h.txt --decimate {p}/{q} in.sbs")
        expected = upfirdn(np.append(h, np.zeros(q)), x, q, p, axis=0)
        out.check(expected[: -(-len(x) * q // p)], 1e-6)
        assert (out.rate, out.offset) == (Fraction(1000 * q, p), Fraction(1 - length, 2000 * q))
EOF
}

@test "a tone keeps its gain, phase and time at any index and --phase" {
    py - <<'EOF'
from converters import *
for first in (-1001, 10**14 + 3):
    for options in ("--decimate 5", "--decimate 2/3 --phase 7", "--decimate 7/4 --phase -2"):
        out = Stream(f"wg --rate 48k --complex --tone 1234:0.5:90 --first {first} --samples 2000"
                     f" | fir {options} --ripple 0.001 --atten 110")
        out.check(0.5 * out.phasors(1234, 0.25), 5e-5, settled=True)
EOF
}

@test "the default design is flat to 0.4 of the rate and 80 dB down from 0.6" {
    py - <<'EOF'
from converters import *
from lowpass import figures
ripple, rejection, _ = figures(taps("wg --samples 1 | fir --decimate 5/3"), 0.08, 0.12)
assert ripple <= 0.05 and rejection >= 80, (ripple, rejection)
EOF
}

@test "frames and threads change no bit" {
    for inputs in 1 3 8; do
        wg --rate 1M --complex --inputs $inputs --noise 0.2 --samples 20011 --gap 9000:700 -o in.sbs
        pick --frame 37 in.sbs -o cut.sbs
        for decimation in 2 8 3/2 2/5; do
            fir --decimate $decimation --threads 1 in.sbs -o whole.sbs
            fir --decimate $decimation --threads 3 cut.sbs | sb-diff --with-flags whole.sbs -
        done
    done
}

@test "a NaN spoils its own window and no more" {
    py - <<'EOF'
from converters import *
x = np.ones(4000, np.float32)
x[2001] = np.nan
np.save("x.npy", x)
np.savetxt("h.txt", np.full(301, 0.01))
for p in (1, 2, 16, 5):
    out = Stream(f"sb-import -q x.npy | fir --coeffs h.txt --decimate {p}")
    newest = p * np.arange(len(out.values))
    assert np.array_equal(np.isnan(out.values.ravel()), (2001 <= newest) & (newest <= 2301)), p
EOF
}

@test "integer mode follows every rule, and flags exactly what overflows" {
    py - <<'EOF'
from converters import *
h = [-700, 1201, 2047, 33, -2048, 5, 912]
np.savetxt("h.txt", h, fmt="%d")
x = Stream("wg --uniform 0.99 --bits 8 --inputs 2 --samples 501", "in")
sums = fir(h, x.codes, 3, 2)
fir_command = "fir -q --coeffs h.txt --coeff-bits 12 --decimate 3/2 in.sbs"
for rounding, overflow in (("floor", "wrap"), ("away", "keepsign"), ("even", "saturate")):
    out = Stream(f"{fir_command} --bits 16 --drop 3 --round {rounding} --overflow {overflow}")
    codes, overflowed = narrow(sums, 3, 16, rounding, overflow)
    assert np.array_equal(out.codes, codes) and 0 < overflowed.mean() < 0.5
    assert np.array_equal(out.flags[2:], overflowed[2:])
# The larger branch sums to 5707, so a sum needs 21 bits.
for bits in (9, 21, 64):
    out = Stream(f"{fir_command} --bits {bits}")
    assert np.array_equal(out.codes, narrow(sums, 21 - bits, bits)[0])
    out.check(sums.astype(float) / 2**18, 2.0 ** (2 - bits))
EOF
    run -0 fir --coeffs h.txt --coeff-bits 12 --bits 8 --drop 0 in.sbs -o out.sbs
    [[ $output =~ [0-9]+.*overflow|overflow.*[0-9]+ ]]
}

@test "integer mode takes half-step codes, with gaps as true zeros" {
    wg --noise 0.3 --samples 3000 --gap 1000:10 | requant -q --bits 3 --quantizer half -o in.sbs
    fir --decimate 2 --coeff-bits 16 in.sbs -o float.sbs
    fir --decimate 2 --bits 32 in.sbs | sb-diff --snr 125 float.sbs -
}

@test "bands follow the new rate, and detected powers keep theirs" {
    wg --rate 64M --freq 1G --complex --tone 1M --samples 4096 -o in.sbs
    fir --decimate 4 in.sbs | fft --size 4 | info '.frequencies == [1e9, 1004e6, 992e6, 996e6]'
    fft --size 2 in.sbs | detect | fir --decimate 4 | info '.frequencies == [1e9, 968e6]'
}

@test "fir refuses what cannot work" {
    wg --inputs 2 --noise 0.1 --samples 64 -o float.sbs
    refuses 2 'no filter is given' fir float.sbs
    refuses 2 '--round belongs to integer mode' fir --decimate 2 --round floor float.sbs
    refuses 2 casper-sat fir --decimate 2 --bits 8 --overflow casper-sat float.sbs
    refuses 1 'input is float.*requant' fir --decimate 2 --bits 8 float.sbs
    refuses 1 separate fir --decimate 2 <(fft --size 8 --pair float.sbs)
    refuses 2 'leaves nothing' fir --decimate 2 --bits 8 --drop 60 <(wg --bits 8 --samples 9)
}

@test "with fewer taps than phases, flags and gaps still do not depend on frames" {
    echo 1 >one.txt
    for frame in 1 7 1000; do
        wg --samples 100 --dc 1 --flag 10:20 --gap 50:10 --frame $frame |
            fir --decimate 1/3 --coeffs one.txt | info '.flagged == 60 and .samples == 270'
    done
}

@test "the images of a fine ratio do not add up" {
    py - <<'END'
from converters import *
for tool in "fir --decimate 147/160", "dbbc --center 0 --decimate 100/33 --sideband complex":
    out = Stream(f"wg --rate 44100 --complex --tone 1000 --samples 4000 | {tool}")
    ratio = (out.values / out.phasors(1000))[200:]
    assert abs(ratio.mean() - 1) < 3e-3 and ratio.std() < 1e-4, (tool, ratio.std())
END
}

@test "a band that is not around 0 Hz draws a note, whose advice works" {
    wg --preset alma --duration 1us -o in.sbs
    halfband --interpolate in.sbs 2>notes >/dev/null
    grep 'tune --center 1000000000' notes
    tune --center 1G in.sbs | halfband --interpolate 2>notes >/dev/null
    [[ ! -s notes ]]
}
