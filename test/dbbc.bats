load helpers

@test "dbbc is a mixer and a FIR, for each sideband and any fraction of the rate" {
    py - <<'EOF'
from converters import *
centers = (Fraction(301234567, 1000), 255000)
for shape in ("--inputs 2", "--complex --bits 8"):
    x = Stream(f"wg --rate 1200k --noise 0.2 --samples 1507 {shape}", "in")
    for bandwidth in (75000, 400000, 90000):
        for sideband, sign in (("complex", 0), ("usb", 1), ("lsb", -1)):
            command = (f"dbbc --center {centers[0]},{centers[1]} --bandwidth {bandwidth}"
                       f" --sideband {sideband} --method dolph in.sbs")
            out = Stream(command)
            p, q = (x.rate / out.rate).as_integer_ratio()
            mixed = np.concatenate([x.values * x.phasors(-c) for c in centers], axis=2)
            z = fir(taps(command), mixed, p, q)
            out.check(2 * (z * out.phasors(sign * bandwidth / 2)).real if sign else z, 1e-6)
            assert out.rate == bandwidth * (2 if sign else 1)
            assert out.info["frequencies"] == [float(c - sign * bandwidth // 2) for c in centers]
EOF
}

@test "a tone comes out as the formula says: direct, through ospfb, and from a lower sideband" {
    py - <<'EOF'
from converters import *
M = 10**6
tone = (327 * M + 12345, 0.5, Fraction(1, 12))
shell(f"wg --rate 2048M --tone {tone[0]}:0.5:30 --first {10**14 + 5} --samples 30000 >in.sbs")
for source in ("cat", "ospfb --preset uniboard-1g",
               "dbbc --center 350M --bandwidth 256M --sideband lsb --method dolph"):
    shell(f"{source} in.sbs >coarse.sbs")
    for sideband in ("usb", "lsb", "complex"):
        for center in (319 * M, 321 * M + 1):
            out = Stream(f"dbbc --center {center} --bandwidth 32M --sideband {sideband} coarse.sbs")
            out.check(converted_tone(out, tone, center, 32 * M, sideband), 1.6e-3, settled=True)
EOF
}

@test "UniBoard's coarse channels leave no hole, and agree with a direct conversion" {
    py - <<'EOF'
from converters import *
# Bands of 64 MHz every 32 MHz: on the channels' centres, midway between them, and at both ends.
centers = range(32, 4065, 32)
dbbc = f"dbbc --center {'M,'.join(map(str, centers))}M --bandwidth 64M --sideband complex"
for start in (32, 64):
    # Scattered phases keep the aliases of the other tones from adding up in step.
    degrees = np.random.default_rng(start).integers(360, size=64 - start // 64)
    tones = " ".join(f"--tone {start + 64 * n + 5}M:0.01:{d}" for n, d in enumerate(degrees))
    for source in ("cat", "ospfb --preset uniboard --nyquist"):
        out = Stream(f"wg --rate 8192M {tones} --samples 12000 | {source} | {dbbc}")
        expected = 0.005 * out.phasors(5 * 10**6) * np.exp(1j * np.radians(degrees))
        error = abs(out.values[..., start // 64 :: 2] - expected)[50:].max()
        assert error < 2e-5, (source, error)  # the passband ripple alone allows 1.2e-5
EOF
}

@test "the filters reach UniBoard's figures" {
    py - <<'EOF'
from converters import *
from lowpass import figures
dbbc = "wg --samples 1 --complex | dbbc --center 0 --sideband complex"
for decimation in (16, 256):
    h = taps(f"{dbbc} --decimate {decimation}")
    ripple, rejection, _ = figures(h, 0.44 / decimation, 0.56 / decimation)
    assert len(h) == 32 * decimation and ripple <= 0.036 and rejection >= 81.8, (ripple, rejection)
assert len(taps(f"{dbbc} --decimate 9/2 --taps 22")) == 22 * 9
h = taps(f"{dbbc} --decimate 1025")
ripple, rejection, _ = figures(h, 0.44 / 1025, 0.56 / 1025)
assert ripple <= 0.036 and rejection >= 81.8, (ripple, rejection)
h = taps(f"{dbbc} --decimate 16 --method dolph")
ripple, rejection, _ = figures(h, 0.43 / 16, 0.57 / 16)
assert ripple <= 0.015 and rejection >= 72, (ripple, rejection)
EOF
}

@test "a band takes the flags of its own channel only" {
    py - <<'EOF'
from converters import *
shell("wg --rate 8k --complex --samples 3000 >clean.sbs")
shell("wg --rate 8k --freq 8k --complex --samples 3000 --flag 2000:1 >flagged.sbs")
out = Stream("sb-merge --along channels clean.sbs flagged.sbs"
             " | dbbc --center 9k,1k,7k,6k,-1k --bandwidth 2k --sideband complex")
assert out.flags[100:, 0].sum(axis=0).tolist() == [32, 0, 32, 32, 0]
EOF
}

@test "frames and threads change no bit of dbbc" {
    wg --rate 1M --inputs 2 --noise 0.2 --first -5001 --samples 30011 --gap 9000:2000 -o in.sbs
    pick --frame 101 in.sbs -o cut.sbs
    for band in 250k:usb 1M/16:complex 1M/12:lsb 150k:usb; do
        options=(--center "200k,333.3k" --bandwidth "${band%:*}" --sideband "${band#*:}")
        dbbc "${options[@]}" --threads 1 in.sbs -o whole.sbs
        dbbc "${options[@]}" --threads 3 cut.sbs | sb-diff --with-flags whole.sbs -
    done
}

@test "integer dbbc is the documented arithmetic" {
    py - <<'EOF'
from converters import *
for shape in ("--inputs 2", "--complex"):
    x = Stream(f"wg --rate 1M --bits 8 --noise 0.25 --samples 250 {shape}", "in")
    for sideband, d in (("complex", 0), ("usb", 1), ("lsb", -1)):
        command = f"dbbc --center 234567 --bandwidth 200k --sideband {sideband} in.sbs"
        out = Stream(f"{command} --bits 20 --drop 22")
        p, q = (x.rate / out.rate).as_integer_ratio()
        h = taps(f"{command} --bits 20 --coeff-format text")
        mixed = exact_mix(x, 234567, 18, d * out.offset * 100000)
        re, im = (fir(h, part, p, q) for part in mixed)
        sums = np.stack([re, im], axis=-1)
        if d:
            sums = np.array([(re, -d * im, -re, d * im)[m % 4][m] for m in range(len(re))])
        assert np.array_equal(out.codes, narrow(sums, 22, 20)[0]), command
        out.check(Stream(f"{command} --coeff-bits 16", "float").values, 5e-5)
EOF
}

@test "a refusal names a setting that works" {
    wg --rate 2048M --samples 4096 -o in.sbs
    ospfb --preset uniboard-1g in.sbs -o coarse.sbs
    refuses 2 'channel, 2,.*--center 297600000, or --bandwidth 256000000/3$' \
        dbbc --center 310M --bandwidth 128M coarse.sbs
    dbbc --center 297600000 --bandwidth 128M coarse.sbs -o out.sbs
    dbbc --center 310M --bandwidth 256000000/3 coarse.sbs -o out.sbs
    refuses 2 'wider than.*--bandwidth 128000000$' dbbc --center 256M --bandwidth 256M coarse.sbs
    refuses 2 '0 Hz to 1.024 GHz; try --center 1008000000$' dbbc --center 8G --bandwidth 32M in.sbs
    refuses 2 'taps.*--bandwidth 32000000$' dbbc --center 300M --bandwidth 32.00001M in.sbs
    refuses 2 'put ospfb first' dbbc --center 300M --bandwidth 1k in.sbs
    refuses 2 'use --bandwidth' dbbc --center 300M in.sbs
    refuses 2 'use --center' dbbc --bandwidth 32M in.sbs
}

@test "coarse channels of a complex band reach both its ends, in phase, and no further" {
    for label in '' '--sideband lsb' '--start 2020-01-01T00:00:00.0000003'; do
        for grid in '--size 10' '--size 10 --grid-offset 40k' '--size 7 --phase 2'; do
            # shellcheck disable=SC2086 # lists of options
            wg --rate 1M --complex --tone 481k:0.3:20 --tone -483k:0.3:70 --samples 20000 |
                sb-import -q $label | tee in.sbs | ospfb $grid --oversample 2 -o coarse.sbs
            py - <<'END'
from converters import *
def phasors(name):
    out = Stream(f"dbbc --center 480k,-480k --bandwidth 10k --sideband complex {name}")
    times = float(out.offset) + (out.first + np.arange(len(out.values))) / float(out.rate)
    turns = np.exp(-2j * np.pi * np.outer(times, [1000, 3000, -1000, -3000]))
    return np.tensordot(turns[50:150], out.values[50:150], (0, 0)) / 100
direct = phasors("in.sbs")
assert (abs(direct) > 0.29).sum() == 2 and abs(phasors("coarse.sbs") - direct).max() < 1e-3
END
        done
    done
    refuses 2 'passes -500 kHz to' dbbc --center -520k --bandwidth 20k coarse.sbs
    wg --preset uniboard --duration 1us | ospfb --preset uniboard -o real.sbs
    refuses 2 'passes 0 Hz to 105.6 MHz; try --center 8000000' dbbc --center -10M --bandwidth 16M real.sbs
    refuses 2 'try a --center farther' dbbc --center 64M --bandwidth 128M real.sbs
    sb-import --freq 1280M real.sbs | dbbc --center 5200M --bandwidth 16M | info '.channels == 1'
}
