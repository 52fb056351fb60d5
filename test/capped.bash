# Loaded in place of helpers by the tests of reliability: each test runs under caps on memory and time.

load helpers

# A sanitizer maps terabytes for its own use, and is slow.
is_sanitized() {
    grep -qaE '__[at]san_init' "$(command -v wg)"
}

# shellcheck disable=SC2034 # bats reads it
if is_sanitized; then BATS_TEST_TIMEOUT=1200; else BATS_TEST_TIMEOUT=180; fi

setup() {
    set -o pipefail
    cd "$BATS_TEST_TMPDIR" || return
    cap_memory 256
}

# cap_memory MIB: no process that this shell starts can allocate more.
cap_memory() {
    is_sanitized || ulimit -S -d $(($1 * 1024))
}

# flip_bit FILE BYTE: changes the file in place.
flip_bit() {
    local old
    old=$(od -An -tu1 -j "$2" -N 1 "$1")
    printf '%b' "\\x$(printf %x $((old ^ 4)))" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

# starts_as WHOLE CUT LEAST: what can be recovered of CUT is WHOLE's first LEAST steps or more.
starts_as() {
    sb-import --quiet --recover "$2" -o recovered.sbs
    info ".complete and .samples >= $3" recovered.sbs
    pick --samples "$(sb-info --json recovered.sbs | jq .samples)" "$1" |
        sb-diff --with-flags - recovered.sbs
}
