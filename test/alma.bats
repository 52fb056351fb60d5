# The three tests of section 7.1 of ALMA's study report, on the whole chain.
load helpers

@test "Gaussian noise is within one 8-bit step of a double-precision model, without bias" {
    py - <<'EOF'
from alma import *
source = Stream("wg --preset alma --noise 0.2 --samples 45000", "in")
for options in ("", "--coeff-bits 18"):
    out = Stream(f"cat in.sbs | {chain(filters=options)}")
    exact = model(source, options) * 4 * 65535 / 65536 * 128
    exact = np.clip(np.stack([exact.real, exact.imag], axis=-1), -127, 127)
    error = out.codes.astype(float) - exact
    assert out.codes.shape == (5000, 1, 8, 2) and exact.std() > 30
    assert abs(error).max() <= 1
    # Four standard errors of the rounding: for each slice and component, and towards zero.
    assert abs(error.mean(axis=0)).max() < 4 / np.sqrt(12 * len(error))
    assert abs((error * np.sign(exact)).mean()) < 4 / np.sqrt(12 * error.size)
EOF
}

@test "an impulse on a mark peaks 13 samples later, on the output mark, with 27 samples flagged" {
    py - <<'EOF'
from alma import *
for mark in (3, 6):
    step = mark * 96_000_000
    out = Stream(f"wg --preset alma --first {step - 900} --samples 1800 --mark 48ms"
                 f" --impulse {step}:0.9 --flag {step}:1 | {chain(gain='--shift 3')}")
    peak = step // 9 + 13
    assert [m["index"] for m in out.info["mark_list"]] == [peak]
    assert out.offset + peak / out.rate == mark * Fraction(48, 1000)
    assert (abs(out.values).argmax(axis=0) + out.first == peak).all()
    for flags, values in zip(out.flags[:, 0].T, out.values[:, 0].T):
        flagged = np.flatnonzero(flags[50:]) + 50 + out.first
        assert flagged.tolist() == list(range(peak - 13, peak + 14))
        assert not values[~flags].any()
EOF
}

@test "only every third 48 ms mark falls on an output sample" {
    for mark in {0..6}; do
        wg --preset alma --first $((mark * 96000000 - 450)) --samples 900 --mark 48ms
    done | ospfb --preset alma | halfband --preset alma | requant --preset alma -o out.sbs
    info '.marks == 7 and [.mark_list[].index | select(. == floor)] == [13, 32000013, 64000013]' \
        out.sbs
}

@test "the eight tones of Table 7-1 come out at the right level, with their shifts and scales" {
    py - <<'EOF'
from alma import *
# Frequency as a fraction of 2 GHz, magnitude, shift, scale
table = [(0.082111621353251, 0.124382648120286, 2, 0.951583862304688),
         (0.237655026213343, 0.099048965283659, 3, 0.801895141601563),
         (0.297961560819441, 0.139384578661599, 2, 0.815170288085938),
         (0.371235319422669, 0.196146024474188, 2, 0.803344726562500),
         (0.481733387551645, 0.156195908852844, 2, 0.827102661132813),
         (0.629636952628889, 0.088388347648318, 3, 0.962005615234375),
         (0.710631159361382, 0.110995371955572, 2, 0.906890869140625),
         (0.814723958736016, 0.175034872412951, 2, 0.829406738281250)]
hertz = [round(row[0] * 2e9) for row in table]
tones = " ".join(f"--tone {f}:{row[1]}" for f, row in zip(hertz, table))
shifts, scales = (",".join(str(row[column]) for row in table) for column in (2, 3))
out = Stream(f"wg --preset alma {tones} --samples 45000"
             f" | {chain(gain=f'--shift {shifts} --scale {scales}')}")
for n, (_, magnitude, shift, scale) in enumerate(table):
    found = (out.values[..., [n]] * out.phasors(200_000_000 * (n + 1) - hertz[n]))[27:].mean()
    ratio = found / (magnitude * scale * 2**shift)
    assert abs(20 * np.log10(abs(ratio))) < 0.1 and abs(np.angle(ratio)) < 2e-3, (n, ratio)
EOF
}
