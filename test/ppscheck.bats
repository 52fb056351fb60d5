# shellcheck disable=SC2154 # bats sets stderr
load helpers

# Steps 0 to 99, with a mark at each position given, in rising order.
marked() {
    local first=0 mark
    for mark in "$@"; do
        wg --first $first --samples $((mark - first)) --noise 1
        wg --first "$mark" --samples 1 --noise 1 --mark 1
        first=$((mark + 1))
    done
    wg --first $first --samples $((100 - first)) --noise 1
}

# flags_are 'INDEX:COUNT...' NOTE MARK...
flags_are() {
    local range flags=()
    for range in $1; do flags+=(--flag "$range"); done
    marked "${@:3}" | ppscheck --period 20 2>note -o checked
    cat note
    [[ $(<note) == *$2* ]]
    sb-diff <(pick --valid checked) <(wg --samples 100 --noise 1 "${flags[@]}" | pick --valid)
    info ".flagged == .flagged_for.timing and .marks == $# - 2" checked
}

@test "only the steps before the first of good marks are flagged" {
    flags_are 0:5 '' 5 25 45 65 85
    [[ ! -s note ]]
}

@test "an early mark flags from itself until a good interval" {
    flags_are '0:5 44:20' '1 slipped, 0 missed, the first fault at index 44' 5 25 44 64 84
}

@test "a late mark flags from where it was due" {
    flags_are '0:5 45:22' '1 slipped, 0 missed' 5 25 47 67 87
}

@test "a missed mark flags from where it was due" {
    flags_are '0:5 45:40' '0 slipped, 1 missed, the first fault at index 45' 5 25 65 85
    flags_are '0:5 45:55' '3 missed' 5 25
}

@test "without marks everything is flagged" {
    flags_are 0:100 'no marks'
}

@test "marks between steps, early marks and gaps are no fault" {
    wg --rate 1k --samples 1000 --noise 1 --mark 1/30s --flag 200:300 --frame 7 | pick --valid -o a
    ppscheck --period 1/30s a | sb-diff --with-flags a -
    fir --decimate 3 --frame 2 a -o filtered
    first=$(sb-info --json filtered | jq '.mark_list[0].index | ceil')
    ppscheck --period 1/30s filtered | info ".flagged_for.timing == $first"
    ppscheck --period 0.033333333 a | info '.flagged == 700 - 34'
}

@test "it needs a period" {
    refuses 2 'period' ppscheck
    refuses 2 'above 0' ppscheck --period 0
}

@test "a period that never holds gets the one that does" {
    wg --rate 2k --samples 5000 --mark 1000 -o a
    refuses 0 'fit --period (0.5|1/2)s$' ppscheck --period 1000 a
    refuses 0 'give --mark 1s' wg --rate 2k --samples 10 --mark 1
}
