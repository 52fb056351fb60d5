load helpers

@test "halfband decimates and interpolates by the formula, in any number of stages" {
    py - <<'EOF'
from converters import *
from lowpass import figures
for source in ("", "--complex", "--complex | fft --size 8"):
    x = Stream(f"wg --noise 0.1 --samples 4008 {source}", "in").values
    h = taps("halfband in.sbs")
    Stream("halfband in.sbs").check(fir(h, x, 2), 5e-7)
    Stream("halfband --stages 3 in.sbs").check(fir(h, fir(h, fir(h, x, 2), 2), 2), 5e-7)
    Stream("halfband --interpolate --stages 2 in.sbs").check(
        fir(2 * h, fir(2 * h, x, 1, 2), 1, 2), 1e-6)
middle = len(h) // 2
assert h[middle] == 0.5 and not h[middle + 2 :: 2].any()
assert figures(h, 0.2, 0.3)[1] >= 80
EOF
}

@test "real and complex forms hold the same tone at the same sky frequency" {
    py - <<'EOF'
from converters import *
tone = (1234, 0.5, Fraction(1, 8))
shell("wg --rate 30k --freq 1M --inputs 2 --tone 1234:0.5:45 --first -4001 --samples 9000"
      " | fir --decimate 3 --ripple 0.001 >real.sbs")
out = Stream("halfband --to-complex real.sbs", "complex")
out.check(converted_tone(out, tone, 2500, 5000, "complex"), 1e-4, settled=True)
assert (out.rate, out.info["frequencies"]) == (5000, [1002500])
for source in ("cat complex.sbs", "tune --grid-offset 700 complex.sbs"):
    out = Stream(f"{source} | halfband --to-real")
    out.check(converted_tone(out, tone, 2500, 5000, "usb"), 3e-4, settled=True)
    assert (out.rate, out.info["frequencies"]) == (10000, [1000000])
EOF
}

@test "--to-real converts every channel as dbbc does" {
    wg --rate 64k --noise 0.2 --inputs 2 --samples 9000 |
        dbbc --center 5k,21k --bandwidth 8k --sideband complex -o in.sbs
    halfband --interpolate --print-coeffs in.sbs >h.txt
    dbbc --center 5k,21k --bandwidth 8k --coeffs h.txt in.sbs -o expected.sbs
    halfband --to-real in.sbs | sb-diff --with-flags expected.sbs -
}

@test "every mode works in integers, within the rounding of float" {
    wg --bits 8 --noise 0.25 --samples 5000 -o real.sbs
    wg --bits 8 --noise 0.25 --samples 5000 --complex -o complex.sbs
    for mode in "--stages 2 real.sbs" "--interpolate real.sbs" "--to-complex real.sbs" \
        "--to-real complex.sbs" "--stages 2 --drop 0 real.sbs"; do
        read -ra words <<<"$mode"
        read -ra float_words <<<"${mode/--drop 0/}"
        halfband --coeff-bits 16 "${float_words[@]}" -o float.sbs
        halfband --bits 26 "${words[@]}" | sb-diff --snr 90 float.sbs -
    done
}

@test "halfband refuses what cannot work" {
    wg --samples 9 -o real.sbs
    refuses 1 'real already' halfband --to-real real.sbs
    refuses 2 stages halfband --to-complex --stages 2 real.sbs
    refuses 2 'no effect' halfband --bits 8 --twiddle-bits 12 real.sbs
}
