load helpers

@test "tones, combs and chirps follow their formulas, at any index and offset" {
    py - <<'EOF'
from signals import *
f, spacing = Fraction(1234567, 10), Fraction(100001)
for shape in ("", "--complex", "--inputs 2", "--complex --inputs 2", "--inputs 3"):
    part = (lambda z: z) if "complex" in shape else np.real
    wg = f"wg --rate 1M --start 2026-01-01T00:00:00.2500003 --first -3e17 --samples 2500 {shape}"
    out = Stream(f"{wg} --tone {f}:0.5:30 --tone 1k --dc -0.25")
    wave = 0.5 * out.phasors(f, Fraction(1, 12)) + out.phasors(1000) - 0.25
    out.check(part(wave) * np.ones(out.values.shape), 5e-7)
for shape, tones in (("", range(1, 5)), ("--complex", range(-4, 5))):
    part = (lambda z: z) if shape else np.real
    wg = f"wg --rate 1M --start 2026-01-01T00:00:00.2500003 --first 1e14 --samples 2500 {shape}"
    for step in (spacing, spacing + Fraction(1, 7)):
        out = Stream(f"{wg} --comb {step}:0.1")
        out.check(part(0.1 * sum(out.phasors(k * step) for k in tones)), 3e-7)
    out = Stream(f"{wg} --chirp -100k:400k:0.77777ms:0.5")
    out.check(part(0.5 * chirp(out, -100000, 400000, Fraction(77777, 10**8))), 2e-7)
out = Stream("wg --rate 8 --complex --low-edge 0 --comb 2 --samples 40")
out.check((np.arange(40) % 4 == 0)[:, None, None] + 0j, 1e-7)
EOF
}

@test "impulses land on their indices, and --input aims what follows" {
    py - <<'EOF'
from signals import *
out = Stream("wg --first -10 --samples 9000 --inputs 3 --complex --impulse 5"
             " --input 1 --impulse -3:0.5:1001 --input 2 --uniform 0.25 --flag 0:3"
             " --input all --dc 2")
expected = np.full((9000, 3, 1), 2 + 0j)
expected[15] += 1
expected[7::1001, 1] += 0.5
rest = out.values - expected
assert not rest[:, :2].any() and out.flags.sum() == out.flags[10:13, 2].sum() == 3
for part in (rest[:, 2].real, rest[:, 2].imag):
    assert 0.249 < abs(part).max() <= 0.25 and abs(part.std() * 3**0.5 / 0.25 - 1) < 0.02
EOF
}

@test "noise is Gaussian, white, independent, and integrates down" {
    py - <<'EOF'
from scipy import stats
from signals import *
x = Stream("wg --samples 2^20 --inputs 2 --complex --noise 3 --noise 4").values[..., 0]
x = x.copy().view(np.float32).astype(float) / 5
assert abs(np.cov(x.T) - np.eye(4)).max() < 0.006
assert stats.kstest(x[:, 0], "norm").pvalue > 0.001
for sigmas in (2, 3, 4):
    expected = 2 * stats.norm.sf(sigmas) * x.size
    assert abs((abs(x) > sigmas).sum() - expected) < 4 * expected**0.5
for series in (x.ravel(), (x.ravel() ** 2 - 1) / 2**0.5):
    lags = np.fft.irfft(abs(np.fft.rfft(series)) ** 2)[1:5000] / x.size
    assert abs(lags).max() < 5 / x.size**0.5
powers = Stream("wg --samples 2^25 --noise 1 | detect --integrate 2^16").values
assert abs(powers.std() / (2 / 2**16) ** 0.5 - 1) < 0.12
for other in ("wg --noise 1 --seed 1 --samples 1e5", "wg --samples 1e5 | wg --add --noise 1"):
    power = Stream(f"{other} | wg --add --noise 1 | detect --integrate all").values
    assert abs(power - 2) < 0.05
EOF
}

@test "frames, threads, the first index and the CPU path change no sample" {
    signals=(--inputs 3 --noise 0.2 --chirp 0:0.5:333:0.2 --input 1 --uniform 0.1 --bits 12)
    wg "${signals[@]}" --samples 100001 -o whole.sbs
    wg "${signals[@]}" --samples 100001 --frame 77 --threads 3 | sb-diff --with-flags - whole.sbs
    SUBBAND_CPU=generic wg "${signals[@]}" --samples 100001 | sb-diff --with-flags - whole.sbs
    wg "${signals[@]}" --samples 777 -o a.sbs
    wg "${signals[@]}" --first 777 --samples 99224 | cat a.sbs - | sb-diff - whole.sbs
}

@test "the counter and the PRBS are exact at every width" {
    py - <<'EOF'
from signals import *
for bits in (1, 5, 32, 64):
    out = Stream(f"wg --first -7 --samples 3000 --inputs 2 --bits {bits} --counter")
    assert (out.codes.T == fit(np.arange(-7, 2993, dtype=object), bits, "wrap")).all()
    out = Stream(f"wg --first {2**31 - 1 + 9} --samples 1500 --complex --bits {bits} --prbs")
    assert (out.codes.ravel() == prbs(3018, bits)[18:]).all() and not out.flags.any()
assert (Stream("wg --samples 50 --prbs").values.ravel() * 2**15 == prbs(50, 16)).all()
EOF
}

@test "--bits rounds, and flags only what passes full scale" {
    py - <<'EOF'
from signals import *
x = Stream("wg --samples 5000 --noise 0.5").values * 128
out = Stream("wg --samples 5000 --noise 0.5 --bits 8 --quiet")
assert (out.codes == np.rint(x).clip(-128, 127)).all()
assert (out.flags == (abs(np.rint(x)) > 128)).all() and out.flags.any()
for codes in ("8", "24", "6 --quantizer symmetric", "4 --quantizer half"):
    assert not Stream(f"wg --samples 1000 --complex --tone 0.05 --bits {codes}").flags.any()
EOF
}

@test "marks, flags and gaps are placed, also by --add" {
    events=(--mark 250ms --flag 5:10 --flag 12:8 --gap 600:1e12 --gap 30:10)
    expected='.samples == 990 and .flagged == 15 and .gaps == 2 and
        [.mark_list[].code] == [0, 1, 2, 4000000003] and .mark_list[1].index == 249.5'
    wg --rate 1k --start 2026-01-01T00:00:00.0005 --samples 1000000001000 "${events[@]}" |
        info "$expected"
    wg --rate 1k --start 2026-01-01T00:00:00.0005 --samples 1000000001000 --gap 700:999999999000 |
        wg --add "${events[@]}" | info "$expected"
    wg --samples 100 --gap 0:10 --gap 90:50 | info '.samples == 80'
    wg --samples 0 | info '.samples == 0 and .complete'
}

@test "--add adds at each sample's own time, and keeps flags and marks" {
    py - <<'EOF'
from signals import *
x = Stream("wg --rate 8k --samples 900 --complex --noise 0.1 --bits 8 --mark 400 --flag 90:1"
           " | fir --decimate 3", "in")
out = Stream("wg --add --tone 100:0.5 in.sbs")
out.check(x.values + 0.5 * x.phasors(100), 3e-7)
assert (out.flags == x.flags).all() and out.info["mark_list"] == x.info["mark_list"]
EOF
}

@test "the header says what the options did" {
    wg --preset apertif --duration 1.001us --freq 1.6G --sideband lsb --label 'a "b"' |
        info '.samples == 801 and .inputs == 2 and .bits == 8 and .frequencies == [1.6e9] and
            .low_edges == [1.2e9] and .keys.label == "a \"b\""'
    wg --preset alma --real --float --samples 1 | info '.bits == null and .complex == false'
}

@test "wg refuses what cannot work" {
    refuses 2 'form is F0:F1:T' wg --chirp 1:2
    refuses 2 'no input 2' wg --inputs 2 --input 2 --dc 1
    refuses 2 'no signal or flag follows' wg --dc 1 --input 0
    refuses 2 'no input 1' wg --input 1 --flag 0:1
    refuses 2 'no tone' wg --comb 1
    refuses 2 'negative' wg --noise -1
    refuses 2 'step or more' wg --mark 1ms
    refuses 2 '2\^62' wg --rate 1T --duration 1e9
    refuses 2 'rate' wg --add --rate 1M
    refuses 2 'needs --bits' wg --quantizer half
    wg --samples 4 | detect -o power.sbs
    refuses 1 'voltages' wg --add --dc 1 power.sbs
}
