load helpers

@test "fft agrees with NumPy at any size, real, complex or paired, in every order" {
    py - <<'EOF'
from converters import *
from filterbank import *
for size in (1, 2, 10, 25, 40, 64, 97, 256, 768, 1000, 1024, 8192):
    x = Stream(f"wg --inputs 3 --uniform 1 --samples {size * 19 + size // 2}", "in").values
    spectra = fft(x, size)
    assert_agrees(Stream(f"fft --size {size} --nyquist in.sbs"), spectra[:, :, 0, : size // 2 + 1])
    order = "bitrev" if size & size - 1 == 0 else "centered"
    out = Stream(f"fft --size {size} --pair --order {order} in.sbs | separate --nyquist")
    assert_agrees(out, spectra[:, :, 0, : size // 2 + 1])
    assert np.allclose(out.info["frequencies"], np.fft.rfftfreq(size) * float(out.rate) * size)
    x = Stream(f"wg --complex --inputs {1 + size % 3} --noise 1 --samples {size * 19}", "in").values
    out = Stream(f"fft --size {size} --order centered in.sbs")
    assert_agrees(out, np.fft.fftshift(fft(x, size)[:, :, 0], -1))
    assert np.all(np.diff(out.info["frequencies"]) > 0)
EOF
}

@test "bit-reversed bins carry their own frequencies, also once detected" {
    wg --rate 8 --complex --tone 1 --samples 64 | fft --size 8 --order bitrev -o out.sbs
    info '.frequencies == [0, -4, 2, -2, 1, -3, 3, -1]' out.sbs
    detect --integrate 2 out.sbs | info '.frequencies == [0, -4, 2, -2, 1, -3, 3, -1]'
    detect --integrate all out.sbs | sb-export --format text | awk '{ exit !($5 > 63.9 && $1 < 1e-9) }'
}

@test "blocks are aligned to the index, and incomplete ones are dropped" {
    wg --rate 1 --first 95 --samples 230 | fft --size 100 |
        info '.first_index == 1 and .samples == 2 and .flagged == 0 and .offset == 49.5'
    wg --samples 99 | fft --size 100 | info '.samples == 0'
}

@test "--inverse gives back the samples, the time and the band" {
    for shape in "--complex --inputs 2" "--complex --low-edge 1000" "--inputs 3 --sideband lsb"; do
        # shellcheck disable=SC2086
        wg --rate 600 --freq 1000 $shape --noise 0.3 --first 1200 --samples 3000 -o in.sbs
        [[ $shape == *complex* ]] && ways=("" "--order centered") || ways=(--nyquist --pair)
        for way in "${ways[@]}"; do
            for size in 25 300; do
                # shellcheck disable=SC2086
                fft --size $size $way in.sbs | fft --inverse -o back.sbs
                sb-diff --snr 125 in.sbs back.sbs
                diff <(head -n 10 in.sbs) <(head -n 10 back.sbs)
            done
        done
    done
}

@test "a flag on one input spoils its pair and no other" {
    wg --inputs 4 --samples 64 --input 3 --flag 20:1 | fft --size 16 --pair | separate |
        sb-export -o values.npy --flags flags.npy
    py -c 'import numpy; f = numpy.load("flags.npy"); assert f[1, 2:].all() and f.sum() == 16'
}

@test "tools that would misread a paired spectrum name separate" {
    wg --inputs 2 --samples 64 | fft --size 16 --pair -o paired.sbs
    for tool in detect "fft --size 2" "pfs --size 2" "ospfb --size 2" "halfband"; do
        # shellcheck disable=SC2086
        refuses 1 separate $tool paired.sbs
    done
}

@test "separate passes separate spectra on, with a note" {
    wg --noise 1 --samples 64 | fft --size 16 -o in.sbs
    separate in.sbs 2>note.txt | cmp - in.sbs
    grep -q 'separate already' note.txt
    wg --samples 64 | refuses 1 'fft --pair' separate
}

@test "fft refuses what cannot work" {
    wg --complex --samples 64 -o in.sbs
    refuses 2 '--size N' fft in.sbs
    refuses 2 'power of two' fft --size 12 --order bitrev in.sbs
    refuses 1 'real inputs' fft --size 8 --pair in.sbs
    refuses 1 'not a complex spectrum' fft --inverse in.sbs
    pfs --size 8 in.sbs -o folded.sbs
    refuses 2 'pfs --size 8' fft --size 16 folded.sbs
}

@test "--nyquist changes nothing for complex input, so one script serves both kinds" {
    wg --complex --noise 1 --samples 100 -o a
    for tool in fft ospfb; do
        $tool --size 8 --nyquist a | cmp - <($tool --size 8 a)
    done
}
