# Loaded by every test file. Each test runs in an empty folder, with the tools on the PATH.
# shellcheck disable=SC2154 # bats sets status, output and stderr

bats_require_minimum_version 1.5.0

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export SUBBAND_BUILD=${SUBBAND_BUILD:-$ROOT/build}
export PATH=${SUBBAND_BIN:-$ROOT/bin}:$PATH
export PYTHONPATH=$ROOT/test/models PYTHONDONTWRITEBYTECODE=1 OPENBLAS_NUM_THREADS=1

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
}

# Skips unless the outside data are there; then DATA is their folder.
needs_data() {
    [[ -d ${SUBBAND_TEST_DATA:-} ]] || skip "SUBBAND_TEST_DATA is not set"
    export DATA=$SUBBAND_TEST_DATA
}

# Runs a Python that has NumPy and SciPy. The modules in test/models can be imported.
py() {
    "${SUBBAND_PYTHON:-/usr/bin/python3}" "$@"
}

# refuses STATUS PATTERN COMMAND...: it exits so, with one line of complaint that matches.
refuses() {
    local expected=$1 pattern=$2 actual=0 complaint
    shift 2
    complaint=$("$@" 2>&1 >/dev/null) || actual=$?
    echo "exit $actual: $complaint"
    [[ $actual == "$expected" && $complaint != *$'\n'* && $complaint =~ $pattern ]]
}

# info FILTER [FILE]: the jq filter holds for what sb-info says of a stream.
info() {
    local report
    report=$(sb-info --json "${@:2}")
    echo "${report:0:2000}"
    jq -e "$1" <<<"$report" >/dev/null
}

# eventually COMMAND...: waits up to a minute for it to succeed.
eventually() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || return
        sleep 0.02
    done
}

# has_bytes COUNT FILE: it has at least so many.
has_bytes() {
    [[ -e $2 ]] && (($(wc -c <"$2") >= $1))
}

# build_on_library NAME.c: makes ./NAME from a user's program, with the library of this build.
build_on_library() {
    local flags
    read -ra flags <<<"${SUBBAND_CC:-cc} -Wall -Wextra -Werror $(pkg-config --libs libxxhash)"
    "${flags[0]}" -I"$ROOT/lib" -o "$(basename "$1" .c)" "$1" "$SUBBAND_BUILD/public/libsubband.a" \
        "${flags[@]:1}" -lm
}
