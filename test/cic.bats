load helpers

@test "cic is a cascade of running means" {
    py - <<'EOF'
from converters import *
x = Stream("wg --rate 1k --complex --inputs 2 --noise 0.2 --dc 0.1 --samples 3001", "in").values
for decimation, stages in ((2, 8), (5, 3), (64, 8), (7, 1)):
    expected = x
    for _ in range(stages):
        expected = fir(np.full(decimation, 1 / decimation), expected)
    out = Stream(f"cic --decimate {decimation} --stages {stages} in.sbs")
    out.check(expected[::decimation], 3e-7)
    assert out.offset == Fraction(-stages * (decimation - 1), 2000)
EOF
}

@test "integer cic equals wrapping integrators and combs, up to both ends of 64 bits" {
    py - <<'EOF'
from converters import *
noise = np.random.default_rng(2).integers(-32768, 32768, 2000)
x = np.concatenate([noise, np.full(700, -32768), np.full(700, 32767)]).astype(np.int16)
np.save("x.npy", x)
for decimation, stages, bits in ((64, 8, 64), (5, 3, 23)):
    command = f"sb-import x.npy | cic --decimate {decimation} --stages {stages}"
    expected = np.array(integrator_comb(x.tolist(), decimation, stages, bits), dtype=object)
    assert min(expected) == -32768 * decimation**stages
    out = Stream(f"{command} --bits {bits}")
    assert np.array_equal(out.codes.ravel(), expected)
    assert out.values.min() == -1
    out = Stream(f"{command} --bits 18 --round floor")
    assert np.array_equal(out.codes.ravel(), expected >> (bits - 18))
EOF
}

@test "fir undoes the droop, unless told to keep it" {
    py - <<'EOF'
from converters import *
for option, low, high in (("", -0.06, 0.06), ("--keep-droop", -0.86, -0.72)):
    out = Stream(f"wg --rate 768k --complex --tone 1k --samples 9000 | cic --decimate 64 --stages 8"
                 f" | fir --preset drx {option}")
    gain = 20 * np.log10(abs(out.values[-1, 0, 0]))
    assert low < gain < high, (option, gain)
EOF
}

@test "cic refuses what cannot work" {
    wg --bits 64 --samples 9 -o in.sbs
    refuses 2 'use --decimate' cic in.sbs
    refuses 2 'the most is 234,' cic --decimate 1000 --stages 16 in.sbs
    refuses 2 'the most is 512,' cic --decimate 1000 --stages 8 --bits 64 in.sbs
    refuses 2 'pass 125 bits' cic --decimate 512 --stages 8 --bits 64 in.sbs
}
