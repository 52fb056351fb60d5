load helpers

@test "tune multiplies by the oscillator at each sample's time, at index 10^14 too" {
    py - <<'EOF'
from converters import *
a, b = Fraction(123456789, 1000), Fraction(10**6, 7)
for shape in ("", "--complex", "--complex --inputs 2 --bits 12", "--inputs 2", "--inputs 11"):
    x = Stream(f"wg --rate 3M --freq 1G --noise 0.2 --first {3 * 10**14} --samples 3333 {shape}"
               " | fir --decimate 3", "in")
    one = Stream(f"tune --center {10**9 + a} in.sbs")
    one.check(x.values * x.phasors(-a), 3e-7)
    two = Stream(f"tune --center {10**9 + b},{10**9 + a} in.sbs")
    two.check(np.concatenate([x.values * x.phasors(-b), one.values], axis=2), 3e-7)
    assert two.info["frequencies"] == [float(10**9 + b), float(10**9 + a)]
EOF
}

@test "tune takes the nearest channel, or moves them all" {
    py - <<'EOF'
from converters import *
x = Stream("wg --rate 8k --complex --inputs 2 --noise 0.2 --samples 800 | fft --size 4", "in")
out = Stream("tune --center -1900,2300 in.sbs")
out.check(x.values[..., [3, 1]] * np.concatenate([x.phasors(-100), x.phasors(-300)], axis=2), 1e-6)
out = Stream("tune --grid-offset 250 in.sbs")
out.check(x.values * x.phasors(-250), 1e-6)
assert out.info["frequencies"] == [250, 2250, -3750, -1750]
EOF
}

@test "a lower sideband stays one, and is tuned by sky frequency" {
    py - <<'EOF'
from converters import *
out = Stream("wg --rate 64k --tone 10100:0.5:90 --samples 9000 | dbbc --center 10k --bandwidth 8k"
             " --sideband lsb | tune --center 10300 | fir --decimate 8")
out.check(0.25 * out.phasors(200, -0.25), 2e-3, settled=True)
assert out.info["frequencies"] == [10300]
EOF
}

@test "an unfiltered band keeps its edges" {
    wg --rate 8k --complex --samples 64 | tune --center 3k | fft --size 4 |
        info '.frequencies == [3000, -3000, -1000, 1000]'
}

@test "--center-step rounds the oscillator, and says so" {
    wg --rate 98M --complex --samples 9 -o in.sbs
    run -0 tune --center 20M --center-step 98M/1024 in.sbs -o out.sbs
    [[ $output == *"209 steps"* ]]
    info '.frequencies == [209 * 98e6 / 1024]' out.sbs
    run -0 tune --center 49M/2 --center-step 98M/1024 in.sbs -o out.sbs
    [[ -z $output ]]
}

@test "integer tune is the documented arithmetic, with or without a table" {
    py - <<'EOF'
from converters import *
for shape in ("--complex --inputs 2", ""):
    x = Stream(f"wg --rate 98M --bits 12 --uniform 0.99 --first -777 --samples 1500 {shape}", "in")
    for center in (Fraction(209 * 98 * 10**6, 1024), 12345677):
        out = Stream(f"tune --center {center} --bits 14 --twiddle-bits 10 in.sbs")
        products = np.stack(exact_mix(x, center, 10), axis=-1)
        assert np.array_equal(out.codes, narrow(products, 12 + 10 - 1 - 14, 14)[0])
        out.check(x.values * x.phasors(-center), 5e-3)
EOF
}

@test "frames and threads change no bit of tune" {
    wg --rate 1M --complex --inputs 2 --noise 0.2 --samples 20011 -o in.sbs
    tune --center 123.4k,-77k --threads 1 in.sbs -o whole.sbs
    pick --frame 37 in.sbs | tune --center 123.4k,-77k --threads 3 | sb-diff whole.sbs -
}

@test "tune refuses what cannot work" {
    wg --rate 1M --complex --samples 64 -o in.sbs
    refuses 2 'use --center' tune in.sbs
    refuses 2 'far from.*-500 kHz to 500 kHz' tune --center 1.4G in.sbs
    refuses 2 'integer mode' tune --center 1k --twiddle-bits 12 in.sbs
    refuses 1 detect tune --center 1k <(detect in.sbs)
}
