load helpers

# stats FILTER [ARGUMENT]...: the filter holds for the list of reports.
stats() {
    sb-stats --json "${@:2}" >reports || true
    head -c 2000 reports
    jq -es "$1" reports
}

# Applies a sed script to the codes of a pattern, one step a line.
edited() {
    wg --samples 500 --bits 8 "$1" | sb-export --format text --codes | sed "$2" |
        sb-import --format text --bits 8
}

@test "every lane agrees with NumPy" {
    py - <<'PY'
import numpy as np
codes = np.random.default_rng(1).integers(-16, 14, (3001, 3, 5, 2), dtype=np.int8)
np.save("codes.npy", codes)
PY
    sb-import --complex --bits 5 codes.npy | sb-stats --json >report
    py - <<'PY'
import json
import numpy as np
codes = np.load("codes.npy")
lanes = json.load(open("report"))["lanes"]
assert len(lanes) == 15
for lane in lanes:
    own = codes[:, lane["input"], lane["channel"]]
    x = (own[:, 0] + 1j * own[:, 1]) / 16
    expected = [np.mean(abs(x) ** 2), x.real.mean(), x.imag.mean(), abs(x).max()]
    np.testing.assert_allclose([lane[k] for k in ("power", "dc", "dc_imag", "peak")], expected)
    assert lane["states"] == np.bincount(own.ravel() + 16, minlength=32).tolist()
PY
}

@test "framing and the code path change no digit" {
    wg --samples 20011 --first -77 --inputs 3 --noise 1 --flag 5:900 --gap 4000:33 -o a
    sb-stats --json --every 7001 a >expected
    pick --frame 37 a | SUBBAND_CPU=generic sb-stats --json --every 7001 | cmp expected -
}

@test "flagged samples are left out, unless only saturated" {
    wg --samples 100 --dc 0.5 --impulse 12:100 --flag 10:25 |
        stats '.[0].lanes[0] | .power == 0.25 and .peak == 0.5 and .flagged == 0.25 and .used == 75'
    wg --samples 10 --dc 2 | requant --bits 4 |
        stats '.[0].lanes[0] | .dc == 7/8 and .flagged == 1 and .states[15] == 10'
    wg --samples 10 --dc 1 --flag 0:10 | stats '.[0].lanes[0].power == null'
}

@test "intervals are counted from index 0, and skip gaps" {
    wg --rate 1k --first 2 --samples 1e12 --gap 6:999999999994 --bits 8 --counter |
        stats '[.[] | [.first_index, .samples]] == [[2, 1], [3, 2], [5, 1], [1e12, 2]]
               and .[1].lanes[0].dc == 3.5 / 128' --every 2.5ms
}

@test "each segment has its report, even an empty one" {
    { wg --samples 5 --dc 1 && wg --samples 0 --inputs 2 --dc 1 && wg --samples 3 --dc 2; } |
        stats '[.[] | [.samples, .lanes[0].power]] == [[5, 1], [0, null], [3, 4]]'
}

@test "the table shows the states" {
    run -0 sb-stats <(wg --samples 8 --bits 2 --counter)
    [[ $output == *"code-2"*"code+1"*"25.00%  25.00%  25.00%  25.00%" ]]
    run -0 sb-stats --states <(wg --samples 8 --bits 12 --dc 0.5)
    [[ $output =~ code\ +1024\ +8\ 100.00% ]]
}

@test "patterns pass at any width, through gaps and flags" {
    for pattern in --prbs --counter; do
        for type in --float "--bits 1" "--bits 7 --complex" "--bits 64"; do
            # shellcheck disable=SC2086 # the type is several words
            wg --samples 900 --first 1e12 --inputs 2 $type $pattern --gap 1000000000300:7 \
                --flag 1000000000500:3 --frame 50 | sb-stats $pattern
        done
    done
}

@test "the checker locks at any delay, and tells bad words from slips" {
    for pattern in --prbs --counter; do
        edited $pattern 1,123d | sb-stats $pattern
        edited $pattern 200d | stats '.[0].lanes[0] | .slips == 1 and .first_error == 199' $pattern
        edited $pattern '300s/.*/1/' |
            stats '.[0].lanes[0] | .errors == 1 and .slips == 0 and .first_error == 299' $pattern
    done
    edited --counter '101s/.*/96/' | stats '.[0].lanes[0].bad_bits == [2]' --counter
    refuses 1 'break the PRBS' sb-stats --prbs <(edited --prbs '1s/.*/0/')
}

@test "a dead line, noise or nothing is not a pattern" {
    refuses 1 'break the PRBS' sb-stats --prbs <(wg --samples 99 --bits 8 --dc 0)
    refuses 1 'break the counter' sb-stats --counter <(wg --samples 99 --bits 8 --noise 0.1)
    refuses 1 'too few' sb-stats --prbs <(wg --samples 2 --bits 8 --prbs)
}

@test "options that cannot work are refused" {
    wg --samples 9 --dc 0 -o a
    refuses 2 'give 1 s or more' sb-stats --every 1ms a
    refuses 1 'use requant' sb-stats --states a
    refuses 2 'counter' sb-stats --prbs --counter a
}

@test "a bare interval is in seconds, and one that looks like steps gets a note" {
    wg --rate 1k --samples 5000 --noise 1 -o a
    [[ $(sb-stats --json --every 2 a 2>&1 | wc -l) == 3 ]]
    refuses 0 'a bare number is in seconds' sb-stats --every 1000 a
}

@test "a paired spectrum, whose bins mix two inputs, is refused" {
    wg --inputs 2 --samples 64 --noise 1 | fft --size 8 --pair -o a
    refuses 1 'separate' sb-stats a
}
