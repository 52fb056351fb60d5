# shellcheck shell=bash
# Read by each study: finds the tools, and compares streams.
# shellcheck source=examples/preamble.sh
source "$(dirname "${BASH_SOURCE[0]}")/../preamble.sh"

export LC_ALL=C # a decimal point, whatever the language

# difference A B: the stream B - A, for a float stream A.
difference() {
    sb-merge --quiet "$1" "$2" | sb-export --format text |
        awk '{ for (i = 1; i <= NF / 2; i++) printf "%.9g ", $(i + NF / 2) - $i; print "" }' |
        sb-import --format text --like "$1"
}

# strongest [FILE]: the highest mean power of any channel.
strongest() {
    detect --integrate all "$@" | sb-export --format text |
        awk '{ for (i = 1; i <= NF; i++) if ($i > most) most = $i } END { print most }'
}

# decibels POWER POWER: their ratio.
decibels() {
    awk -v a="$1" -v b="$2" 'BEGIN { printf "%.1f\n", 10 * log(a / b) / log(10) }'
}
