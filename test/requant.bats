load helpers

@test "each set of codes rounds, saturates and flags as stated" {
    py - <<'EOF'
from signals import *
x = Stream("wg --samples 3001 --inputs 3 --noise 0.25", "in").values.astype(float) * 2
for bits in (3, 8, 12, 20, 40):
    top = 2 ** (bits - 1)
    for options, rounded, lowest, bias in (
        ("", np.rint(x * top), -top, 0),
        ("--quantizer symmetric --round floor", np.floor(x * top), 1 - top, 0),
        ("--quantizer half", np.floor(x * top), -top, 0.5),
    ):
        out = Stream(f"requant -q --bits {bits} --gain 2 {options} in.sbs")
        codes = rounded.clip(lowest, top - 1)
        assert (out.codes == codes).all() and (out.flags == (codes != rounded)).all()
        out.check((codes + bias) / top, 1e-7)
out = Stream("requant -q --bits 8 --gain 2 --overflow wrap in.sbs")
assert (out.codes == fit(np.rint(x * 128), 8, "wrap")).all()
out = Stream("requant --bits 1 in.sbs")
assert (out.values == np.sign(x) / 2).all() and not out.flags.any()
EOF
    wg --samples 10 --dc 1 -o loud.sbs
    refuses 0 '10 values overflowed' requant --bits 8 loud.sbs
}

@test "ties, NaN and infinity get defined codes" {
    printf '%s\n' 0.5 1.5 -0.5 -2.5 nan inf -1e30 | sb-import -q --format text -o in.sbs
    codes() { requant -q --bits 8 --shift -7 "$@" in.sbs | sb-export --codes --format text | xargs; }
    [[ $(codes) == "0 2 0 -2 0 127 -128" ]]
    [[ $(codes --round away) == "1 2 -1 -3 0 127 -128" ]]
}

@test "lists give gains by channel, by input, or by both" {
    py - <<'EOF'
from signals import *
x = Stream("wg --samples 3000 --inputs 2 --complex --noise 0.01 | fft --size 3", "in").values
for options, gains in (
    ("--shift 2,3,-1 --scale 0.951583862304688", np.array([4, 8, 0.5]) * 0.951583862304688),
    ("--gain 1,-3", np.array([[1], [-3]])),
    ("--gain 1,2,3,4,5,6", np.array([[1, 2, 3], [4, 5, 6]])),
):
    Stream(f"requant --bits 16 {options} in.sbs").check(x * gains, 0.71 * 2**-15)
EOF
}

@test "--auto reaches the best efficiency for Gaussian noise, in every channel" {
    py - <<'EOF'
from signals import *
x = Stream("wg --samples 200k --inputs 2 --input 0 --noise 30 --input 1 --noise 1e-5"
           " --input all --impulse 9:1e6 --flag 9:1", "in").values[10:, :, 0].astype(float)
# The least mean squared errors of uniform quantizers, from Max (1960), Table II.
for bits, error in ((1, 0.3634), (2, 0.1188), (3, 0.03744), (4, 0.01154), (5, 0.003490)):
    y = Stream(f"requant -q --bits {bits} --auto --quantizer half in.sbs").values[10:, :, 0]
    for n in range(2):
        assert abs((1 - np.corrcoef(x[:, n], y[:, n])[0, 1] ** 2) / error - 1) < 0.025
out = Stream("requant --bits 2 --auto in.sbs")
shares = np.unique(out.codes, return_counts=True)[1] / out.codes.size
assert abs(shares - [0.16, 0.34, 0.34, 0.16]).max() < 0.003 and out.flags.sum() == 2
assert abs(Stream("requant -q --bits 8 --auto in.sbs").values.std() - 1 / 3.92) < 0.003
EOF
}

@test "--auto measures the stated span, after any silence" {
    py - <<'EOF'
from signals import *
x = Stream("wg --first -50 --samples 1000 --noise 0.1 --flag -50:333", "in").values.ravel()
rms = lambda part: np.sqrt(np.mean(part.astype(float) ** 2))
y = Stream("requant --bits 16 --auto --span 100 in.sbs").values.ravel()
target = rms(y[333:433])
assert abs(y[333:] - x[333:] * target / rms(x[333:433])).max() < 1e-4 and 0.16 < target < 0.18
y = Stream("requant --bits 16 --auto --interval 100 in.sbs").values.ravel()
for first in range(350, 1000, 100):
    part = x[first : first + 100]
    assert abs(y[first : first + 100] - part * target / rms(part)).max() < 1e-4
EOF
}

@test "frames and threads change no bit, and marks and gaps pass" {
    wg --samples 200k --inputs 3 --noise 1 --flag 0:700 --gap 900:1k --mark 30k -o in.sbs
    for option in --span --interval; do
        requant -q --bits 4 --auto "$option" 501 in.sbs -o whole.sbs
        pick --frame 333 in.sbs | requant -q --bits 4 --auto "$option" 501 --threads 3 |
            sb-diff --with-flags - whole.sbs
        info '.samples == 199000 and .gaps == 1 and .marks == 7' whole.sbs
    done
    wg --samples 0 | requant --bits 4 --auto | info '.samples == 0 and .complete'
}

@test "--drop is the firmware's output step for every 10-bit code, and keeps values" {
    py - <<'EOF'
from signals import *
x = Stream("wg --samples 1024 --counter --bits 10", "in")
for n, bits, rounding in ((3, 7, "even"), (2, 6, "away"), (1, 12, "floor"), (-2, 11, "even")):
    rounded = drop(x.codes, n, rounding)
    for rule in ("wrap", "keepsign", "casper-sat", "saturate"):
        out = Stream(f"requant -q --drop {n} --bits {bits} --round {rounding} --overflow {rule} in.sbs")
        codes = fit(rounded if rule == "saturate" else fit(rounded, 10 - n, "wrap"), bits, rule)
        assert (out.codes == codes).all() and (out.flags == (codes != rounded)).all(), out.command
        out.check(x.values, 2 ** (n - 9), settled=True)
EOF
}

@test "requant refuses what cannot work" {
    wg --samples 8 -o float.sbs
    wg --samples 8 --bits 8 -o codes.sbs
    refuses 2 'give --bits' requant float.sbs
    refuses 2 '3 values' requant --bits 8 --gain 1,2,3 float.sbs
    refuses 2 'whole number' requant --bits 8 --shift 1.5 float.sbs
    refuses 2 'add --auto' requant --bits 8 --interval 10 float.sbs
    refuses 2 'shorter span' requant --bits 8 --auto --span 1e12 float.sbs
    refuses 2 'only the code 0' requant --bits 1 --quantizer symmetric float.sbs
    refuses 1 'needs integers' requant --drop 2 float.sbs
    refuses 2 'at most 7' requant --drop 8 codes.sbs
}

@test "levelled parts join into the whole, even when they are shorter than the span" {
    for option in "--span 150k" "--interval 7001"; do
        chain="wg --first -77 --samples 400k --noise 0.1 --gap 190k:30k |
            requant -q --bits 4 --auto $option | fir --decimate 3"
        subband run "$chain" >whole.sbs
        for part in 1 2 3 4 5; do
            subband run --part "$part/5" "$chain"
        done | sb-diff --with-flags - whole.sbs
    done
}

@test "gains come from a file as people save it" {
    printf '\xef\xbb\xbfgain\r\n0.5\r\n0.25\r\n' >gains.csv
    wg --inputs 2 --dc 1 --samples 1 | requant --bits 8 --gains gains.csv -o out.sbs
    [[ $(sb-export --format text --codes out.sbs | xargs) == "64 32" ]]
}
