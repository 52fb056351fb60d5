load helpers
load files

# Makes a stream of these values.
stream() {
    printf '%s\n' "$1" | sb-import --format text "${@:2}"
}

@test "integers are rounded to nearest, saturated and counted" {
    stream $'0.5 -1\n0.01171875 0.01953125\n1 -3' --complex -o in.sbs
    [[ $(sb-export --format cs8 in.sbs 2>said | numbers d1) == '64 -128 2 2 127 -128' ]]
    grep '2 of 6 numbers saturated at 8 bits' said
    [[ $(sb-export --format cu8 in.sbs | numbers u1) == '192 0 129 130 255 0' ]]
    [[ $(sb-export --format cs16 in.sbs | numbers d2) == '16384 -32768 384 640 32767 -32768' ]]
    sb-export --format raw --bits 16 in.sbs | cmp - <(sb-export --format cs16 in.sbs)
    sb-export --format raw in.sbs | cmp - <(sb-export --format cf32 in.sbs)
}

@test "codes come back as they went in" {
    wg --uniform 1 --bits 8 --samples 4000 | sb-export --codes -o bytes.raw
    for type in cu8 cs8 cs16; do
        sb-import --format $type bytes.raw | sb-export --format $type | cmp - bytes.raw
    done
    sb-import --bits 64 bytes.raw | sb-export --format raw --codes | cmp - bytes.raw
}

@test "a level that rounding would destroy is reported" {
    wg --complex --noise 0.001 --samples 100 | sb-export -o faint.cs8 2>said
    grep 'left little of the signal' said
}

@test "a gap becomes zeros, unless it is absurd" {
    wg --dc 1 --samples 6 --gap 2:3 -o short.sbs
    [[ $(sb-export --format raw short.sbs | numbers f4) == '1 1 0 0 0 1' ]]
    refuses 1 'gap of 3 steps.*--max-gap' sb-export --format raw --max-gap 2 short.sbs
    wg --samples 1000000000020 --gap 10:1e12 -o long.sbs
    refuses 1 'gap of 1000000000000 steps at index 10.*partial' sb-export long.sbs -o long.npy
    [[ ! -e long.npy && $(wc -c <long.npy.partial) == 168 ]]
}

@test "what a format cannot hold is refused, and the old file stays" {
    echo old >out.npy
    cat <(wg --samples 5) <(wg --samples 5 --rate 2) >two.sbs
    refuses 1 'cannot hold the new segment' sb-export two.sbs -o out.npy
    refuses 1 'cannot hold the new segment' sb-export --format sigmf two.sbs
    [[ $(cat out.npy) == old ]]
    wg --inputs 2 --samples 64 | fft --size 8 --pair -o paired.sbs
    refuses 1 separate sb-export --format dada paired.sbs
    refuses 1 'this stream is real' sb-export --format cu8 two.sbs
    refuses 1 'needs integers' sb-export --format npy --codes two.sbs
}

@test "options that cannot work are refused" {
    wg --samples 4 -o in.sbs
    refuses 2 'give --format' sb-export in.sbs
    refuses 2 'not written' sb-export --format guppi in.sbs
    refuses 2 '--bits 8, 16, 24 or 32' sb-export --format wav --bits 12 in.sbs
    refuses 2 '--bits does not apply to cf32' sb-export --format cf32 --bits 8 in.sbs
    refuses 2 'another name' sb-export -o a.npy --flags a.npy in.sbs
}

@test "every format takes an empty stream, a full disk and a reader that stops" {
    wg --rate 1k --complex --noise 0.1 --bits 8 --samples 0 -o empty.sbs
    wg --rate 1k --complex --noise 0.1 --bits 8 --samples 3M -o long.sbs
    for format in npy raw wav flac sigmf dada cu8; do
        echo "$format"
        sb-export --format $format empty.sbs | sb-import --format $format | info '.samples == 0'
        refuses 1 'No space left' sb-export --format $format long.sbs -o /dev/full
        sb-export --format $format long.sbs | head -c 1 >/dev/null
    done
}

@test "a label stays text in every header" {
    # shellcheck disable=SC2016
    wg --rate 1k --samples 64 --label $'"a"\nNBIT 2 # start=<$(b)\xff' -o in.sbs
    for format in wav flac sigmf dada; do
        sb-export --format $format in.sbs | sb-import | info '.samples == 64 and .rate == 1000'
    done
    sb-export in.sbs -o out.sigmf-meta
    jq -r '.global["core:description"]' out.sigmf-meta | grep '^"a"_NBIT 2 # start=<.(b)_$'
    [[ $(sb-export --format dada in.sbs | grep -ac '^NBIT') == 1 ]]
}

@test "a complex band that is not centred on 0 Hz keeps its place in each format that has bands" {
    wg --preset alma --noise 0.1 --samples 64 -o alma.sbs
    wg --rate 64M --complex --freq 1400M --noise 0.1 --samples 64 | tune --center 1420M -o tuned.sbs
    for format in sigmf dada wav; do
        sb-export -q --format $format alma.sbs | sb-import | fft --size 4 |
            info '.frequencies == [0, 5e8, 1e9, 15e8]'
        sb-export -q --format $format tuned.sbs | sb-import | fft --size 4 |
            info '.frequencies == [1420e6, 1372e6, 1388e6, 1404e6]'
    done
}
