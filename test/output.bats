# What becomes of the output when disks fill, readers leave, and -o names something odd.

load capped

noise() {
    wg --rate 1M --noise 0.2 --samples 300k "$@"
}

# awkward FAULT COMMAND...: runs it with the system calls of test/faults/awkward.c.
awkward() {
    AWKWARD=$1 LD_PRELOAD=$SUBBAND_BUILD/test/faults/awkward.so \
        ASAN_OPTIONS=${ASAN_OPTIONS:-}:verify_asan_link_order=0 "${@:2}"
}

# on_small_disk KIB COMMAND...: no file that it writes can grow past that.
on_small_disk() (
    ulimit -f "$1"
    "${@:2}"
)

WRITERS=('pfs --size 8 --threads 3' pick 'fir --decimate 2 --print-coeffs' 'sb-export --format csv'
    sb-info 'sb-info --json' sb-stats sb-plot 'sb-plot --format png' 'sb-merge in.sbs'
    'vdif-pack --quiet --bits 8' 'pick --help')

@test "a full disk fails every kind of writer with one line" {
    noise -o in.sbs
    for command in "${WRITERS[@]}"; do
        refuses 1 'cannot write standard output: No space' bash -c "$command in.sbs >/dev/full"
    done
    refuses 1 'cannot write /dev/full: No space' wg -o /dev/full
    refuses 1 'cannot write /dev/full: No space' pick --status /dev/full in.sbs
    refuses 2 'cannot write /dev/full: No space' sb-diff in.sbs in.sbs -o /dev/full
    refuses 1 'cannot write standard output' bash -c 'pick in.sbs >&-'
}

@test "a disk that fills up keeps the old file, and the good part under the name given" {
    noise -o in.sbs
    echo old >out.sbs
    refuses 1 'cannot write out.sbs: .*; the partial output is in out.sbs.partial$' \
        on_small_disk 600 pfs --size 8 --threads 2 in.sbs -o out.sbs
    [[ $(<out.sbs) == old ]]
    starts_as <(pfs --size 8 in.sbs) out.sbs.partial 65536

    cp out.sbs.partial first
    refuses 1 'partial output is in out.sbs.partial2$' on_small_disk 1 pick in.sbs -o out.sbs
    pick in.sbs -o out.sbs
    cmp first out.sbs.partial
    sb-diff in.sbs out.sbs
    sb-import --recover out.sbs.partial -o out.sbs
}

@test "a failure that shows only at the close keeps the old file too" {
    noise -o in.sbs
    for call in close fsync rename; do
        echo old >$call.sbs
        refuses 1 "partial output is in $call.sbs.partial" awkward $call pick in.sbs -o $call.sbs
        [[ $(<$call.sbs) == old ]]
    done
    refuses 1 'No space' awkward close pick in.sbs
}

@test "bad input keeps the old file, and a refusal leaves nothing behind" {
    mkdir out
    echo old >out/a.sbs
    refuses 1 'not a Subband stream' pick -o out/a.sbs <<<'some other file'
    refuses 2 'channel' pick --channel 5 -o out/a.sbs < <(noise)
    refuses 1 'No such file' wg -o out/absent/a.sbs
    refuses 1 'Is a directory' wg -o out
    [[ $(ls out) == a.sbs ]]
    refuses 1 'cut short.*partial output is in out/a.sbs.partial' \
        pick -o out/a.sbs < <(noise | head -c 600000)
    [[ $(<out/a.sbs) == old ]]
}

@test "a closed pipe ends every writer quietly, even an endless one" {
    noise -o in.sbs
    mkfifo gone
    # shellcheck disable=SC2094 # the reader is there only so that the writer can open it
    exec 5<>gone 6>gone 5<&-
    for command in "${WRITERS[@]}"; do
        $command in.sbs >&6 2>>said
    done
    { wg --noise 1 | pfs --size 8 --threads 3 | fft | head -c 1M >start; } 2>>said
    has_bytes 1048576 start
    [[ ! -s said ]]
}

@test "interrupted calls, reads of one byte and short writes change nothing" {
    wg --rate 64k --inputs 2 --bits 8 --noise 0.2 --samples 3200 --frame 500 --mark 10ms \
        --flag 700:9 -o in.sbs
    for command in 'ospfb --size 8 --threads 2' 'sb-merge in.sbs -' sb-stats 'sb-import --recover'; do
        $command <in.sbs >expected
        # shellcheck disable=SC2086 # it has several words
        dd if=in.sbs status=none | awkward calls $command | cat >got
        if [[ $command == sb-stats ]]; then cmp expected got; else sb-diff --with-flags expected got; fi
    done
    for format in npy wav flac sigmf dada csv; do
        sb-export --format $format in.sbs -o expected
        awkward calls sb-export --format $format in.sbs -o got
        cmp expected got
        dd if=got status=none | awkward calls sb-import | sb-diff <(sb-import expected) -
    done
    vdif-pack --payload 200 in.sbs -o in.vdif
    dd if=in.vdif status=none | awkward calls vdif-unpack --rate 64k |
        sb-diff <(vdif-unpack --rate 64k in.vdif) -
}

@test "a slow reader gets every byte, and holds its writer back" {
    cap_memory 64
    wg --noise 1 --samples 20M | pfs --size 8 --threads 3 | cksum >expected
    wg --noise 1 --samples 20M | pfs --size 8 --threads 3 |
        { dd bs=1 count=999 status=none && sleep 1.5 && cat; } | cksum | cmp expected -
}

@test "pipes that another program left non-blocking work too" {
    noise -o in.sbs
    { head -c 999 in.sbs && sleep 0.3 && tail -c +1000 in.sbs; } |
        py -c 'import os
os.set_blocking(0, False)
os.set_blocking(1, False)
os.execvp("pick", ["pick"])' | { sleep 0.6 && sb-diff in.sbs -; }
}

@test "-o writes into a FIFO, a device or a descriptor, and leaves it in place" {
    noise -o in.sbs
    mkfifo fifo
    sb-diff in.sbs fifo 3>&- &
    noise -o fifo
    wait $!
    ln -s /dev/null device
    noise -o device
    [[ -p fifo && -L device && -c device ]]
    noise -o /dev/stdout | cmp in.sbs -
    { noise -o /dev/stdout && noise -o /dev/fd/1; } >twice.sbs
    cat in.sbs in.sbs | cmp twice.sbs -
}

@test "-o follows symbolic links, and keeps the file's mode" {
    mkdir a b
    echo old >b/file
    chmod 640 b/file
    ln -s ../b/file a/link
    ln -s a/link chain
    noise -o chain
    [[ -L chain && -L a/link && $(stat -c %a b/file) == 640 ]]
    noise | cmp b/file -
    refuses 1 'partial output is in a/../b/file.partial' on_small_disk 1 wg -o chain
    noise | cmp b/file -

    ln -s b/new dangling
    noise -o dangling
    [[ -L dangling ]]
    cmp b/file b/new
    ln -s loop loop
    refuses 1 'symbolic links' wg -o loop
    noise -o "$(printf %0255d 0)"
}

@test "no output destroys an input, under any name" {
    noise -o in.sbs
    firdesign --length 9 --cutoff 0.2 -o taps
    ln in.sbs hard
    ln -s in.sbs soft
    echo '0 --gain 2' >orders
    cksum in.sbs taps orders >before
    for command in 'pick in.sbs -o in.sbs' 'pick in.sbs -o hard' 'pick hard -o soft' \
        'pick -o in.sbs <in.sbs' 'pick in.sbs >>in.sbs' 'pick <soft >>hard' 'pick in.sbs 1<>in.sbs' \
        'pick in.sbs -o /dev/stdout >>in.sbs' 'pick in.sbs --status in.sbs' 'sb-info in.sbs -o in.sbs' \
        'sb-export --format npy in.sbs --flags soft' 'sb-merge <(wg --rate 1M) in.sbs -o in.sbs' \
        'sb-diff in.sbs hard -o in.sbs' 'sb-plot in.sbs --format png -o in.sbs' \
        'fir --coeffs taps in.sbs -o taps' 'firdesign --coeffs taps -o taps' \
        'sb-plot --response taps --format svg -o taps' 'sb-import taps -o taps' \
        'requant --bits 8 --control orders in.sbs -o orders' \
        "subband run 'pick in.sbs | pick -o in.sbs'"; do
        echo "$command"
        refuses 2 'both an input and an output' bash -c "$command"
        cksum in.sbs taps orders | cmp before -
    done
    # Here the tool cannot know, so the file is replaced, but only once it has all been read.
    dd if=in.sbs status=none | pick -o in.sbs
    noise | sb-diff in.sbs -
}

@test "two outputs cannot have one name" {
    noise -o in.sbs
    for command in 'sb-export in.sbs -o a.npy --flags ./a.npy' 'pick in.sbs -o b --status b'; do
        refuses 2 'two outputs' bash -c "$command"
    done
    subband run 'pick --status both in.sbs | fft --size 4 --status both' >/dev/null
    [[ $(jq -r .tool both | sort -u | xargs) == 'fft pick' ]]
}
