# shellcheck shell=bash
# Read by the example scripts: stop at the first error, and find the tools.
set -euo pipefail

bin=${SUBBAND_BIN:-$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)/bin}
if [[ -x $bin/subband ]]; then
    PATH=$bin:$PATH
else
    eval "$(subband env)"
fi

step() {
    printf '\n== %s\n' "$*"
}

# Of what sb-info says: the type of a stream, and its first and last channel.
summary() {
    sb-info "$@" | awk '/^stream/; /sideband/ { if (channels++) last = $0 "\n"; else print }
        END { printf "%s", last }'
}

# picture FILE SB-PLOT-ARGUMENT...
picture() {
    sb-plot -o "$@"
    echo "drew $1"
}
