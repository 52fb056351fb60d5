# shellcheck shell=bash
# Read by each lesson: finds the tools, prints the lesson's opening comment, and helps to measure.
# shellcheck source=examples/preamble.sh
source "$(dirname "${BASH_SOURCE[0]}")/../preamble.sh"

export LC_ALL=C # a decimal point, whatever the language

sed -n '2,/^$/s/^# \{0,1\}//p' "$0"

# row LABEL CELL...: a line of a table.
row() {
    printf '%-28s' "$1"
    printf '%12s' "${@:2}"
    echo
}

# level MHZ: the mean power, in dB, of the channel at this frequency.
level() {
    sb-stats | awk -v mhz="$1" '
        BEGIN { hertz["Hz"] = 1; hertz["kHz"] = 1e3; hertz["MHz"] = 1e6; hertz["GHz"] = 1e9 }
        $4 in hertz && ($3 * hertz[$4] - mhz * 1e6) ^ 2 < 1 { print $6 }'
}

# levels LABEL FILE MHZ...: a row of them.
levels() {
    local cells=() mhz
    for mhz in "${@:3}"; do
        cells+=("$(level "$mhz" <"$2")")
    done
    row "$1" "${cells[@]}"
}

# cost FILTER ARGUMENT...: runs it, and prints its multiplications per sample of its own input.
cost() {
    "$@" --explain 2>&1 | sed -n 's/.* \([0-9.]*\) multiplications per input sample.*/\1/p'
}

# calculate EXPRESSION: to two decimals.
calculate() {
    awk "BEGIN { printf \"%.2f\n\", $1 }"
}
