load helpers

@test "ospfb agrees with its formula for random taps, sizes and decimations" {
    py - <<'EOF'
from converters import *
from filterbank import *
rng = np.random.default_rng(2)
cases = [(10, 9, 2, 55), (25, 45, 8, 241), (40, 20, 1, 320), (64, 32, 1, 1024), (7, 3, 5, 13),
         (32, 27, 1, 480), (1, 2, 1, 9), (2, 1, 1, 8), (48, 96, 1, 30), (512, 512, 1, 1500),
         (1000, 750, 1, 2100), (13, 13, 1, 13 * 29), (6, 5, 7, 3)]
shapes = ["", "--complex", "--inputs 2 --bits 8", "--complex --inputs 3 --bits 12", "--bits 2"]
for n, (size, p, q, length) in enumerate(cases * 2):
    first, phase = int(rng.choice([0, -77, 10**14 + 5])), int(rng.integers(-3, 2 * p))
    count = 23 * p // q + 311
    source = Stream(f"wg --noise 0.2 --first {first} --samples {count} {shapes[n % 5]}", "in")
    h = rng.normal(size=length)
    np.savetxt("h.txt", h)
    real = not source.info["complex"]
    cpu = "SUBBAND_CPU=generic" if n % 4 == 3 else ""
    out = Stream(f"{cpu} ospfb --size {size} --decimate {p}/{q} --phase {phase} --coeffs h.txt"
                 f" {'--nyquist' * real} in.sbs")
    start, y = ospfb(h, source.values, size, p, q, phase, first)
    assert_agrees(out, as_channels(y, slice(size // 2 + 1 if real else size)))
    assert out.first == start and out.rate == source.rate * q / p
    assert out.offset * source.rate == Fraction(2 * phase - length + 1, 2 * q)
EOF
}

@test "pfs then fft is ospfb, to the bit and the time stamp" {
    for shape in "--complex" "--inputs 3 --bits 8"; do
        # shellcheck disable=SC2086
        wg --rate 1M $shape --noise 0.2 --samples 30000 --gap 9000:6001 --flag 777:2 -o in.sbs
        for size in 10 77 1024; do
            ospfb --size $size --taps 5 --phase $((size - 1)) in.sbs -o direct.sbs
            pfs --size $size --taps 5 in.sbs | fft -o stepwise.sbs
            sb-diff --with-flags direct.sbs stepwise.sbs
            diff <(grep -aE '^(rate|offset|band)=' direct.sbs) \
                <(grep -aE '^(rate|offset|band)=' stepwise.sbs)
        done
    done
}

@test "a tone keeps its gain and phase through any start time, grid and cascade" {
    py - <<'EOF'
from converters import *
sky, f = 1_400_000_000, 10_123_456
wg = f"wg --rate 64M --start 2020-02-02T02:02:02.000000123 --first 1000000000003 --freq {sky}"
for source, amplitude in ((f"--tone {f}:0.5:45", 0.25), (f"--complex --tone {f}:0.5:45", 0.5)):
    for chain in ("ospfb --size 16 --decimate 45/4",
                  "ospfb --size 20 --oversample 2 --grid-offset 1.1M",
                  "ospfb --size 16 --oversample 2 | ospfb --size 8 --oversample 4/3 --inner"):
        out = Stream(f"{wg} {source} --samples 20000 | {chain}")
        centres = np.array(out.info["frequencies"]) - sky
        k = np.argmin(abs(centres - f))
        out.values, out.flags = out.values[..., [k]], out.flags[..., [k]]
        out.check(amplitude * out.phasors(f - round(centres[k]), 1 / 8), 5e-5, settled=True)
EOF
}

@test "--inner tiles the band, and --channel keeps the order given" {
    wg --rate 64M --complex --samples 4000 | ospfb --size 8 --oversample 2 --channel 7,0,1 -o coarse.sbs
    info '.frequencies == [-8e6, 0, 8e6]' coarse.sbs
    ospfb --size 8 --inner coarse.sbs | info '.frequencies == [range(-12e6; 12e6; 2e6)]'
    refuses 2 'multiple of 2' ospfb --size 7 --inner coarse.sbs
}

@test "channels are labelled within the band, in either sideband" {
    wg --preset alma --samples 100 | ospfb --preset alma | info '.frequencies == [range(2e8; 17e8; 2e8)]'
    wg --rate 8 --freq 100 --sideband lsb --samples 9 | ospfb --size 8 |
        info '.frequencies == [100, 99, 98, 97]'
    wg --rate 4 --complex --samples 9 | ospfb --size 4 | info '.frequencies == [0, 1, -2, -1]'
}

@test "the default filters have unit gain and reject 80 dB or more" {
    py - <<'EOF'
from converters import *
from lowpass import figures
for options, passes, stops in (("", 0.3, 0.7), ("--taps 8", 0.1, 0.9), ("--oversample 2", 0.5, 1),
                               ("--oversample 4/3", 0.5, 5 / 6), ("--oversample 8/7", 0.5, 9 / 14)):
    h = taps(f"wg --samples 1 | ospfb --size 168 {options}")
    ripple, rejection, _ = figures(h, passes / 168, stops / 168)
    assert abs(h.sum() - 1) < 1e-9 and ripple < 0.01 and rejection >= 80, (options, ripple, rejection)
EOF
}

@test "a flag reaches exactly the outputs whose window touches it" {
    py - <<'EOF'
from converters import *
out = Stream("wg --inputs 2 --noise 0.1 --samples 900 --input 1 --flag 400:3"
             " | ospfb --size 10 --decimate 9/2 --length 55")
m = np.arange(len(out.values))
touched = lambda i: (9 * m - 2 * i >= 0) & (9 * m - 2 * i < 55)
assert (out.flags[:, 0] == touched(-1)[:, None]).all()
assert (out.flags[:, 1] == (touched(-1) | touched(400) | touched(402))[:, None]).all()
EOF
}

@test "ospfb refuses what cannot work" {
    wg --complex --samples 100 -o in.sbs
    refuses 2 '--size N' ospfb in.sbs
    refuses 2 'no channel 8' ospfb --size 8 --channel 8 in.sbs
    refuses 2 'cannot go together' ospfb --size 8 --decimate 4 --oversample 2 in.sbs
    refuses 2 'limit' ospfb --size 16777216 --taps 4096 in.sbs
    refuses 1 'earlier ospfb' ospfb --size 8 --inner in.sbs
    detect --integrate 2 in.sbs | refuses 1 'before .detect' ospfb --size 8
}
