load helpers

@test "pfs agrees with its formula for random taps and awkward sizes" {
    py - <<'EOF'
from converters import *
from filterbank import *
rng = np.random.default_rng(3)
shapes = ["", "--complex --inputs 3", "--inputs 2 --bits 8"]
for n, (size, depth) in enumerate([(1, 5), (10, 3), (25, 16), (40, 1), (1000, 4), (64, 37), (3, 8)]):
    for shape in (shapes[n % 3], shapes[(n + 1) % 3]):
        first = int(rng.choice([0, -13, 10**12 + 1]))
        x = Stream(f"wg --noise 0.2 --first {first} --samples {size * 61 + 7} {shape}", "in")
        h = rng.normal(size=size * depth)
        np.savetxt("h.txt", h)
        out = Stream(f"pfs --size {size} --taps {depth} --coeffs h.txt in.sbs")
        assert_agrees(out, pfs(h, x.values, size, first))
        assert out.first == first and out.offset * x.rate == Fraction(size - len(h), 2)
EOF
}

@test "an impulse returns the taps, and a flag marks just those samples" {
    py - <<'EOF'
from converters import *
h = taps("wg --samples 1 | pfs --preset apertif")
assert len(h) == 16 * 1024
at = 16 * 1024 + 5
out = Stream(f"wg --impulse {at} --flag {at}:1 --samples 40000 | pfs --preset apertif")
expected = np.zeros(40000)
expected[at : at + len(h) : 1024] = h[1023 - 5 :: 1024]
assert np.array_equal(out.values.ravel(), expected.astype(np.float32))
assert np.array_equal(out.flags.ravel(), (expected != 0) | (np.arange(40000) < 15 * 1024))
EOF
}

@test "APERTIF: tones in bins 1 and 39, a tone between bins, and an impulse train" {
    py - <<'EOF'
from converters import *
from filterbank import *
chain = "pfs --preset apertif | fft --pair | separate"
wg = "wg --rate 1024 --inputs 2 --samples 20480"
level = abs(Stream(f"{wg} --input 0 --tone 1:0.8 --input 1 --tone 39:0.4 | {chain}").values[-1])
assert abs(level[0, 1] - 0.4) < 1e-5 and abs(level[1, 39] - 0.2) < 1e-5
level[0, 1] = level[1, 39] = 0
assert level.max() < 1e-5

level = abs(Stream(f"{wg} --tone 20.5:0.8 | {chain}").values[-1, 0])
assert np.allclose(level[20:22], 0.2, rtol=0.01) and np.delete(level, [20, 21]).max() < 1e-5

x = Stream(f"{wg} --impulse 3:1:777", "in").values
h = taps("pfs --preset apertif in.sbs")
assert_agrees(Stream(f"<in.sbs {chain}"), as_channels(fft(pfs(h, x, 1024), 1024), slice(512)))
EOF
}

@test "each window gives a sinc one channel wide" {
    py - <<'EOF'
from converters import *
from scipy.signal import firwin
for ours, theirs in (("rectangular", "boxcar"), ("hann", "hann"), ("hamming", "hamming"),
                     ("blackman", "blackman"), ("blackman-harris", "blackmanharris")):
    h = taps(f"wg --samples 1 | pfs --size 25 --taps 4 --window {ours}")
    assert np.array_equal(h, taps(f"wg --samples 1 | pfs --size 25 --taps 4 --window {theirs}"))
    assert np.allclose(h, firwin(100, 1 / 25, window=theirs), atol=1e-12), ours
EOF
}

@test "a file's taps override a preset's count, but must agree with the user's" {
    wg --samples 3000 -o in.sbs
    seq 2048 >h.txt
    pfs --preset apertif --coeffs h.txt in.sbs | info '.samples == 3000'
    refuses 2 'has 2048 taps' pfs --size 1024 --taps 3 --coeffs h.txt in.sbs
    refuses 2 'not a multiple' pfs --size 1000 --coeffs h.txt in.sbs
}
