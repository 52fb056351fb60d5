# Damaged and unfinished streams are noticed, and what is good in them is kept.

load capped

# A header of 192 bytes, then four frames of 64 + 4096, then the end frame.
record() {
    wg --noise 1 --samples 4096 --frame 1024 -o whole.sbs
    (($(wc -c <whole.sbs) == 192 + 4 * 4160 + 64))
    cp whole.sbs bad.sbs
}

@test "any one flipped bit is noticed, after just the frames before it, and costs at most a frame" {
    # It has flags, marks, a gap, padding, a break, and a header after an end.
    wg --samples 3 | cat "$ROOT/test/streams/version1.sbs" - | "$SUBBAND_BUILD/test/faults/flip"
}

@test "damage is reported with its byte and sample, after the good data" {
    for byte in 8512 8530 9000 12671; do
        record
        flip_bit bad.sbs $byte
        for threads in 1 3; do
            run -1 bash -c "pfs --size 8 --threads $threads bad.sbs >out.sbs"
            [[ $output == 'pfs: bad.sbs is damaged at byte 8512, sample index 2048: '*--recover* ]]
            starts_as <(pfs --size 8 whole.sbs) out.sbs 2048
        done
        refuses 1 'standard input is damaged at byte 8512, sample index 2048' pick < <(cat bad.sbs)
    done
}

@test "every tool that reads a stream fails on a damaged frame, header or end" {
    wg --rate 64k --inputs 2 --complex --bits 8 --noise 0.1 --mark 1ms --samples 6400 -o whole.sbs
    for byte in 3 30 20000 $(($(wc -c <whole.sbs) - 1)); do
        cp whole.sbs bad.sbs
        flip_bit bad.sbs "$byte"
        for command in 'cic --decimate 4 --stages 2' 'dbbc --center 0 --bandwidth 16k' detect \
            'fft --size 8' 'fir --decimate 2' halfband 'ospfb --size 8' 'pfs --size 8' pick \
            'ppscheck --period 1ms' 'requant --auto --bits 2' 'sb-export --format npy' sb-import \
            sb-info 'sb-merge whole.sbs' sb-plot sb-stats 'tune --center 1k' vdif-pack 'wg --add'; do
            # shellcheck disable=SC2086 # it has several words
            refuses 1 'bad.sbs.*damaged' $command --quiet bad.sbs
        done
        refuses 2 'bad.sbs.*damaged' sb-diff whole.sbs bad.sbs
    done
}

@test "--recover keeps every frame but the damaged ones, from a file or a pipe" {
    for bytes in 200 4360 '5000 9000' 16000; do
        record
        local gaps=() byte
        for byte in $bytes; do
            flip_bit bad.sbs "$byte"
            gaps+=(--gap "$((1024 * ((byte - 192) / 4160))):1024")
        done
        wg --noise 1 --samples 4096 "${gaps[@]}" -o expected.sbs
        sb-import --recover bad.sbs 2>said | sb-diff --with-flags expected.sbs -
        grep 'damaged at byte' said
        dd if=bad.sbs status=none | sb-import --recover | sb-diff --with-flags expected.sbs -
    done
}

@test "--recover finds its way after bytes that are lost or added" {
    record
    wg --noise 1 --samples 4096 --gap 1024:1024 -o expected.sbs
    { head -c 5000 whole.sbs && tail -c +5778 whole.sbs; } >lost.sbs
    { head -c 5000 whole.sbs && echo SUBBAND && tail -c +5001 whole.sbs; } >added.sbs
    for file in lost.sbs added.sbs; do
        sb-import --recover $file | sb-diff expected.sbs -
    done
}

@test "--recover mends a flipped bit of the header, and a like header can replace a worse one" {
    for byte in 0 30 150 191; do
        record
        flip_bit bad.sbs $byte
        sb-import --recover <bad.sbs 2>said | cmp <(sb-import whole.sbs) -
        grep "damaged at byte $byte: put right" said
    done
    flip_bit bad.sbs 40
    refuses 1 'header is damaged' sb-import --recover bad.sbs
    { wg --samples 0 | head -c -64 && tail -c +193 bad.sbs; } | sb-diff whole.sbs -
}

@test "a want of memory is not taken for damage, which --recover would drop" {
    is_sanitized && skip "a sanitizer needs more than any cap"
    wg --quiet --samples 2^20 --impulse 0:2:2 --bits 8 --frame 2^20 -o flags.sbs
    for mib in 8 16 28; do
        (cap_memory $mib && refuses 1 '^sb-import: out of memory' sb-import --recover flags.sbs)
    done
}

@test "a killed writer leaves the old file, and every whole frame that it wrote" {
    echo old >out.sbs
    wg --rate 100k --noise 1 --realtime -o out.sbs 3>&- &
    eventually has_bytes 30000 out.sbs.partial
    kill -KILL $!
    wait $! || true
    [[ $(<out.sbs) == old ]]
    refuses 1 'cut short.*--recover' sb-info out.sbs.partial
    starts_as <(wg --rate 100k --noise 1) out.sbs.partial 6000

    record
    for size in 4351 4352 4400 8511 8512 16832 16895; do
        head -c $size whole.sbs >cut.sbs
        sb-import --recover cut.sbs | info ".samples == $((1024 * ((size - 192) / 4160)))"
    done
}

@test "a stream of format version 1 opens whole" {
    local old=$ROOT/test/streams/version1.sbs
    info '.complete and .segments == 2 and .samples == 19 and .inputs == 2 and .bits == 12 and
        .scale == 1 / 2048 and .rate_exact == "765625/8" and .keys == {label: "a\nb\\"} and
        .start == "2016-12-31T23:59:59.500052244897Z" and .frequencies == [1.4e9] and
        .sidebands == ["lower"] and .flagged_for.user == 2 and
        .gap_list == [{first_index: 10, missing: 3}] and
        [.mark_list[] | .index, .code] == [8, 1, 16, 2, 24, 3]' "$old"
    pick --samples 20 "$old" | sb-export --format text --codes --flags flags.npy >codes.txt
    diff codes.txt <(for i in {5..9} 0 0 0 {13..24}; do echo "$i $i"; done)
    py -c 'import numpy
flagged = numpy.argwhere(numpy.load("flags.npy")[:5, :, 0])
assert flagged.tolist() == [[2, 1], [3, 1]], flagged'
    # The second segment starts at this byte.
    tail -c +833 "$old" | sb-export --format text >values.txt
    diff values.txt <(printf '%s\n' '1 0 -1 0 0 -1 0 1' '0 0 0 0 0 0 0 0')
}
