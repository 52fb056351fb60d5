load helpers
load files

setup_file() {
    make_files npy
}

@test "every type and byte order gives NumPy's values" {
    for file in "$MADE"/type-*.npy; do
        sb-import "$file" | sb-export --format raw | cmp - "$file.values"
    done
    sb-import "$MADE/type-c16-big.npy" |
        info '.inputs == 2 and .channels == 3 and .complex and .samples == 701 and .rate == 1'
}

@test "Fortran order and a last axis of I and Q are read from files and pipes" {
    for file in "$MADE"/fortran-*.npy; do
        holds "$file"
    done
    holds "$MADE/pairs.npy" --complex
    holds "$MADE/pairs-fortran.npy" --complex
}

@test "a file in either order can be cut into parts, which notice if it is short" {
    for name in type-i2-big fortran-c8; do
        cp "$MADE/$name.npy" in.npy
        for part in 1 2 3; do
            subband run --part $part/3 'sb-import --start 2020-01-01 in.npy'
        done | sb-export --format raw | cmp - "$MADE/$name.npy.values"
        truncate -s -3 in.npy
        refuses 1 'cut short' subband run --part 3/3 'sb-import in.npy'
    done
}

@test "--bits narrows codes, and stops at one that does not fit" {
    holds "$MADE/codes.npy" --bits 5
    refuses 1 'step 4 .* over 4 bits' sb-import --bits 4 "$MADE/codes.npy"
    refuses 2 'is for integers' sb-import --bits 8 "$MADE/type-f4-big.npy"
}

@test "NaN and infinity are flagged and counted" {
    sb-import "$MADE/nonfinite.npy" 2>said | info '.samples == 5 and .flagged == 2'
    grep 'flagged 2 numbers' said
}

@test "a short file gives its whole steps" {
    cut_short "$MADE/type-f4-little.npy" $((128 + 24 * 100)) 100
    cut_short "$MADE/type-i2-big.npy" $((128 + 12 * 100 + 5)) 100
    cut_short "$MADE/fortran-i2.npy" $((128 + 2 * (2 * 701 + 100) + 1)) 100
    refuses 1 'inside a header' sb-import < <(head -c 50 "$MADE/pairs.npy")
}

@test "arrays that are no samples are refused with the fix" {
    refuses 1 'records' sb-import "$MADE/records.npy"
    refuses 1 'shape \(\)' sb-import "$MADE/scalar.npy"
    refuses 1 '70000 inputs.*first axis must be time' sb-import "$MADE/wide.npy"
    refuses 1 'give --complex' sb-import "$MADE/pairs.npy"
    refuses 1 'last axis of 2' sb-import --complex "$MADE/type-i2-big.npy"
    refuses 2 'contradicts' sb-import --inputs 3 "$MADE/type-i2-big.npy"
}

@test "NumPy loads values, codes, gaps, flags, and what a failed pipeline left" {
    sb-import --complex "$MADE/pairs.npy" -o pairs.sbs
    sb-export pairs.sbs -o values.npy
    sb-export --format npy pairs.sbs | cmp - values.npy
    sb-export --codes pairs.sbs -o codes.npy
    wg --samples 0 --inputs 3 | sb-export -o empty.npy
    wg --dc 0.5 --bits 8 --quantizer half --samples 20 --first -5 --gap 0:3 --flag 10:2 |
        sb-export --format npy --flags mask.npy | cat >gap.npy
    run ! sb-export --format npy -o failed.npy < <(head -c -1 pairs.sbs)
    py - <<'END'
import os
import numpy as np

codes = np.load(os.environ["MADE"] + "/pairs.npy")
assert np.array_equal(np.load("codes.npy"), codes) and np.load("codes.npy").dtype == "i2"
for name in "values.npy", "failed.npy.partial":
    assert np.load(name).dtype == "c8"
    assert np.array_equal(np.load(name), codes @ [1, 1j] / 32768)
assert np.load("empty.npy").shape == (0, 3, 1)
gap, mask = np.load("gap.npy"), np.load("mask.npy")
assert gap.shape == mask.shape == (20, 1, 1) and mask.dtype == bool
assert list(np.flatnonzero(gap == 0)) == [5, 6, 7]
assert list(np.flatnonzero(mask)) == [5, 6, 7, 15, 16]
END
    [[ ! -e failed.npy ]]
    refuses 1 'the pipeline that wrote it failed' sb-import failed.npy.partial
}

@test "a pipe leaves no temporary file, and says when it cannot have one" {
    mkdir spool
    wg --samples 1000 | TMPDIR=$PWD/spool sb-export --format npy | wc -c | grep -x 4128
    rmdir spool
    refuses 1 'set TMPDIR' env TMPDIR="$PWD/spool" sb-export --format npy < <(wg --samples 10)
}
