# Shared by the tests of file formats.

# Has test/models/foreign_files.py write these kinds of file into MADE, once for all tests.
make_files() {
    export MADE=$BATS_FILE_TMPDIR
    (cd "$MADE" && py -m foreign_files "$@")
}

# holds FILE [OPTION]...: it gives the float32 values in FILE.values, by name and through a pipe.
holds() {
    echo "checking $*"
    sb-import "$@" | sb-export --format raw | cmp - "$1.values"
    piped "$1" | sb-import "${@:2}" | sb-export --format raw | cmp - "$1.values"
}

# Sends a file through a pipe in pieces that fit no sample.
piped() {
    dd if="$1" bs=1021 status=none
}

# cut_short FILE BYTES STEPS [OPTION]...: its first BYTES give STEPS right steps, then a failure.
cut_short() {
    head -c "$2" "$1" >short
    refuses 1 "cut short after $3 whole steps" sb-import "${@:4}" short
    refuses 1 "cut short after $3 whole steps" sb-import "${@:4}" < <(piped short)
    sb-import "${@:4}" short >short.sbs || true
    sb-import --recover short.sbs -o saved.sbs
    info ".samples == $3" saved.sbs
    sb-export --format raw saved.sbs >saved.raw
    cmp -n "$(wc -c <saved.raw)" saved.raw "$1.values"
}

# numbers TYPE: prints standard input as numbers of one of od's types, on one line.
numbers() {
    od -An -v -t "$1" | xargs
}
