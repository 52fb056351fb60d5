load helpers

@test "powers, Stokes parameters and cross products match the formula, flags left out" {
    py - <<'EOF'
from signals import *
wg = "wg --first -1003 --noise 0.2 --dc 0.1 --flag 100:45 --gap 4000:9000"
for source, kinds, lengths in (
    (f"{wg} --samples 150k", [""], (1, 3, 100, 70001)),
    (f"{wg} --samples 20k --inputs 2 --bits 9 -q", ["--stokes", "--cross"], (2, 5000)),
    (f"{wg} --samples 20k --inputs 2 --complex", ["", "--stokes", "--cross"], (16, 17)),
    (f"{wg} --samples 90k --inputs 2 --complex | fft --size 37", ["", "--stokes"], (1, 500)),
    (f"{wg} --samples 30k --inputs 3 | fft --size 22", ["--cross"], (5, 400)),
):
    x = Stream(source, "in")
    for kind in kinds:
        for steps in lengths:
            sums, counts = detect(x, steps, kind)
            out = Stream(f"detect --integrate {steps} {kind} in.sbs")
            means = sums / np.maximum(counts, 1)
            assert out.values.shape == means.shape and (out.flags == (counts == 0)).all()
            assert abs(out.values - means).max() < 4e-7 * abs(means).max(), out.command
            assert out.rate == x.rate / steps and out.first == x.first // steps
            assert out.offset == x.offset + Fraction(steps - 1, 2) / x.rate
        out = Stream(f"detect --integrate {steps} --sum {kind} in.sbs")
        assert abs(out.values - sums).max() < 4e-7 * abs(sums).max()
EOF
}

@test "a NaN in one input spoils nothing, and saturated samples count" {
    py - <<'EOF'
from signals import *
values = np.random.default_rng(1).normal(size=(120, 2, 5)).astype(np.float32)
values[7, 1, 2] = values[40:80, 0, 4] = np.nan
np.save("in.npy", values)
x = Stream("sb-import -q in.npy", "in")
for kind in ("", "--stokes", "--cross"):
    for steps in (4, 40):
        sums, counts = detect(x, steps, kind)
        out = Stream(f"detect --integrate {steps} {kind} in.sbs")
        out.check(sums / np.maximum(counts, 1), 2e-6)
        assert (out.flags == (counts == 0)).all() and out.flags.any()
out = Stream("wg -q --samples 50 --dc -2 --bits 8 | detect --integrate 25")
assert (out.values == 1).all() and not out.flags.any()
EOF
}

@test "--integrate all gives one step at the middle, as long as the data" {
    py - <<'EOF'
from signals import *
x = Stream("wg --rate 1k --first 77 --samples 200001 --noise 1 --flag 77:500 --mark 100s", "in")
out = Stream("detect --integrate all in.sbs")
assert abs(out.values.item() / (x.values[500:].astype(float) ** 2).mean() - 1) < 2e-7
assert (out.first, out.rate, out.offset) == (0, Fraction(1000, 200001), Fraction(100077, 1000))
assert [mark["time"] for mark in out.info["mark_list"]] == [100, 200]
steady = Stream("wg --samples 2^26 --dc 0.3 | detect --integrate all").values.item()
assert abs(steady / 0.09 - 1) < 5e-7  # a running float sum would stall far below
EOF
    wg --samples 0 | detect --integrate all | info '.samples == 0 and .complete'
}

@test "integer sums are exact, and overflow by the rule" {
    py - <<'EOF'
from signals import *
x = Stream("wg --samples 50k --inputs 2 --complex --uniform 0.99 --bits 24 --flag 9:3", "in")
codes = x.codes[:, :, 0] * ~x.flags
(a, b), (c, d) = codes[:, 0].T, codes[:, 1].T
xx, yy, re, im = a * a + b * b, c * c + d * d, a * c + b * d, b * c - a * d
for kind, terms in (("", [xx, yy]), ("--stokes", [xx + yy, xx - yy, 2 * re, -2 * im]),
                    ("--cross", [xx, 0 * xx, re, im, yy, 0 * yy])):
    sums = np.array(terms).reshape(-1, 2, 25000).sum(axis=2).T
    out = Stream(f"detect --integrate 25000 --sum --bits 64 {kind} in.sbs")
    assert (out.codes.reshape(2, -1) == sums).all() and not out.flags.any()
assert abs(out.values[0, 0, 0] / (sums[0, 0] / 2**46) - 1) < 1e-7
for rule in ("saturate", "wrap"):
    out = Stream(f"detect -q --sum --bits 47 --overflow {rule} in.sbs")
    assert (out.codes[:, 0, 0] == fit(xx, 47, rule)).all()
    assert (out.flags[12:, 0, 0] == (xx[12:] >= 2**46)).all()
EOF
}

@test "frames and threads change no bit" {
    wg --samples 300k --inputs 2 --complex --noise 1 --flag 1000:33 --gap 70k:40k -o in.sbs
    for options in "--integrate 7" "--integrate 99 --stokes" "--integrate 50001" "--integrate all"; do
        read -ra words <<<"$options"
        detect "${words[@]}" in.sbs -o whole.sbs
        pick --frame 1001 in.sbs | detect "${words[@]}" --threads 3 | sb-diff --with-flags - whole.sbs
    done
}

@test "marks keep their time, and a group of 10^12 steps or a gap costs nothing" {
    wg --rate 1M --samples 1M --mark 300ms | detect --integrate 100ms |
        info '.samples == 10 and [.mark_list[].time] == [0, 0.3, 0.6, 0.9]'
    wg --samples 3e12 --dc 2 --gap 100:2999999999000 -o sparse.sbs
    [[ $(detect --integrate 1e12 sparse.sbs | sb-export --format text | xargs) == "4 0 4" ]]
    [[ $(detect --integrate all sparse.sbs | sb-export --format text) == 4 ]]
}

@test "detected data can be averaged further, and keep their frequencies" {
    wg --rate 8 --samples 9600 --complex --noise 1 | fft --size 8 --order bitrev -o in.sbs
    detect --integrate 600 in.sbs -o once.sbs
    detect --integrate 20 in.sbs | detect --integrate 30 | sb-diff --snr 130 - once.sbs
    info '.frequencies == [0, -4, 2, -2, 1, -3, 3, -1] and .bandwidth == 1' once.sbs
}

@test "detect refuses what cannot work" {
    wg --rate 1k --samples 64 --inputs 4 -o in.sbs
    refuses 1 'needs 2 inputs' detect --stokes in.sbs
    refuses 1 'integers' detect --sum --bits 64 in.sbs
    refuses 2 'add --sum' detect --bits 64 in.sbs
    refuses 2 'under one step' detect --integrate 1us in.sbs
    refuses 0 '2.4 steps; using 2' detect --integrate 2.4ms in.sbs
    fft --size 8 --pair in.sbs -o paired.sbs
    refuses 1 'separate' detect paired.sbs
    detect in.sbs -o power.sbs
    refuses 1 'detected already' detect power.sbs
}
