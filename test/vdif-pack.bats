#!/usr/bin/env bats
load helpers

START=(--start 2024-03-05T06:07:08)

# The frames of a recording that are marked invalid, as THREAD:NUMBER.
invalid_frames() {
    vdif-unpack --list "$@" | awk '/invalid$/ { printf "%s:%s ", $2, $4 }'
}

@test "codes of every depth and layout give the model's bytes" {
    py -c 'import vdif; vdif.write_layouts()'
    for file in layout_*.vdif; do
        echo "$file"
        header=(--edv 0)
        size=$((8 * $(od -An -tu2 -j8 -N2 "$file") - 32))
        [[ $file == *legacy* ]] && header=(--legacy) size=$((size + 16))
        vdif-unpack "$file" | vdif-pack --station Ef --payload $size "${header[@]}" | cmp - "$file"
    done
}

@test "the header of EDV 3 is that of a real recording" {
    wg --rate 32M --start 2014-06-16T05:56:07 --noise 1 --samples 20000 |
        vdif-pack --edv 3 --station 0xfffc >out.vdif
    [[ $(od -An -tx4 -w24 -N24 out.vdif) == ' 00db2c77 1c000000 20000275 0400fffc 03800010 acabfeed' ]]
}

@test "noise of any power is levelled to 16, 34, 34 and 16 per cent" {
    wg --rate 1M --inputs 2 --input 0 --noise 0.001 --input 1 --noise 50 --samples 200000 |
        vdif-pack | vdif-unpack | sb-export --codes --format text |
        awk '!/^#/ { a[$1]++; b[$2]++; n++ }
            END { for (c = -2; c < 2; c++) {
                share = c == -2 || c == 1 ? 0.16 : 0.34
                if ((a[c] / n - share) ^ 2 > 0.005 ^ 2 || (b[c] / n - share) ^ 2 > 0.005 ^ 2) exit 1
            } }'
}

@test "the zero point is the one that --levels decodes" {
    wg --rate 1M --noise 0.1 --samples 1000000 -o noise.sbs
    for levels in baseband difx; do
        for bits in 4 8; do
            vdif-pack --bits $bits --levels $levels noise.sbs | vdif-unpack --levels $levels >out.sbs
            step=$(sb-info --json out.sbs | jq .scale)
            sb-stats --json out.sbs | jq -e "[.. | .dc? | numbers] | length > 0 and all(fabs < 0.15 * $step)"
        done
    done
}

@test "a legal frame size is chosen, and an illegal one is refused with sizes that work" {
    size() { wg --rate "$1" --noise 1 --samples 1 | vdif-pack --quiet "${@:2}" | wc -c; }
    [[ $(size 32M) == 8032 && $(size 2^24) == 8224 && $(size 48k --bits 8) == 8032 ]]
    [[ $(size 32M --edv 3) == 5032 && $(size 64 --legacy) == 32 ]]
    wg --rate 32M --noise 1 --samples 10 -o in.sbs
    refuses 2 'payload 7000 does not work.*try 6400 or 8000' vdif-pack --payload 7000 in.sbs
    wg --rate 1001 --noise 1 --samples 10 | refuses 2 'no frame size' vdif-pack
    wg --rate 1000/3 --noise 1 --samples 10 | refuses 1 'whole number of samples' vdif-pack
    wg --rate 1024 --noise 1 --samples 10 | refuses 2 'use --edv 0' vdif-pack --edv 1
}

@test "flags and gaps make their own frames invalid, and saturation does not" {
    loud() { wg --rate 16k --bits 8 --tone 1k:2 --samples 1000 --gap 390:120 "$@"; }
    sb-merge --along inputs <(loud) <(loud --flag 799:2) | vdif-pack --payload 200 >out.vdif
    [[ $(invalid_frames out.vdif) == '0:1 1:1 0:2 1:2 1:3 1:4 ' ]]
}

@test "a huge gap costs nothing" {
    wg --rate 16M --bits 8 --noise 0.1 --samples 1000000016000 --gap 8000:1e12 | vdif-pack >out.vdif
    [[ $(wc -c <out.vdif) == 16064 ]]
    vdif-unpack out.vdif | info '.end_index == 1000000016000 and .flagged == 0'
}

@test "a start off the grid is padded, and every sample keeps its time" {
    wg --rate 16k "${START[@]}" --first 15950 --bits 16 --counter --samples 500 >in.sbs
    vdif-pack --payload 400 in.sbs | vdif-unpack >out.sbs
    info '.start == "2024-03-05T06:07:08.9875Z" and .samples == 800 and .flagged == 400' out.sbs
    cmp <(pick --valid out.sbs | sb-export --codes --format raw) \
        <(pick --from 16000 --samples 400 in.sbs | sb-export --codes --format raw)
}

@test "a filter's delay is trimmed before 2000, its start-up is invalid, and a fraction is reported" {
    printf '%s\n' 0 0 0.5 0.5 0 0 >taps
    wg --rate 16k --impulse 1000 --samples 1600 | fir --coeffs taps |
        vdif-pack --bits 16 --payload 400 2>notes | vdif-unpack >out.sbs
    grep '0.5 samples) too late' notes
    grep 'trimmed 2 steps' notes
    info '.start == "2000-01-01T00:00:00Z" and .flagged == 400' out.sbs
    [[ $(sb-export --format text out.sbs | awk '!/^#/ { if ($1) printf "%d ", n; n++ }') == '1000 1001 ' ]]
}

@test "times use the latest epoch, and those that VDIF cannot hold are refused" {
    at() { wg --rate 16k --noise 1 --samples 16000 --start "$1"; }
    at 2016-12-31T23:59:59 | vdif-pack | vdif-unpack --list | grep 'epoch 33'
    at 2040-02-03T04:05:06 | vdif-pack | vdif-unpack | info '.start == "2040-02-03T04:05:06Z"'
    at 1999-01-01 | refuses 1 'from 2000 to 2065' vdif-pack
    at 2070-01-01 | refuses 1 'from 2000 to 2065' vdif-pack
}

@test "channels share a frame if they are a power of two, and else go one to a thread" {
    wg --rate 64k --inputs 2 --complex --noise 0.1 --samples 64000 | fft --size 4 |
        requant --bits 4 --auto >four.sbs
    pick --channel 0-2 four.sbs >three.sbs
    packs() {
        vdif-pack "${@:3}" "$1" | vdif-unpack >out.sbs
        info "$2" out.sbs
        cmp <(sb-export --codes --format raw out.sbs) <(sb-export --codes --format raw "$1")
    }
    packs four.sbs '.inputs == 2 and .channels == 4 and .rate == 16000'
    packs four.sbs '.inputs == 8 and .channels == 1' --thread-per-channel
    packs three.sbs '.inputs == 6 and .channels == 1'
}

@test "framing, threads and the code path change no byte" {
    noise() { wg --rate 1M --inputs 4 --noise 0.1 --samples 100000 --flag 40000:3 "$@"; }
    noise | vdif-pack >expected.vdif
    noise --frame 777 | vdif-pack | cmp - expected.vdif
    noise | SUBBAND_CPU=generic vdif-pack | cmp - expected.vdif
    subband run --threads 2 'wg --rate 1M --inputs 4 --noise 0.1 --samples 100000 --flag 40000:3 | vdif-pack' |
        cmp - expected.vdif
}

@test "segments join if one recording can hold them" {
    part() { wg --rate "$1" --start "2024-01-01T00:00:$2" --bits 8 --noise 0.1 --duration 1s; }
    cat <(part 8k 00) <(part 8k 02) | vdif-pack | vdif-unpack | info '.samples == 24000 and .flagged == 8000'
    cat <(part 8k 02) <(part 8k 00) | refuses 1 'before the last one ended' vdif-pack --quiet
    cat <(part 8k 00) <(part 16k 02) | refuses 1 'a segment changes' vdif-pack --quiet
}

@test "an empty stream gives no frames, and a broken one fails after its good data" {
    [[ $(wg --rate 1M --samples 0 | vdif-pack | wc -c) == 0 ]]
    wg --rate 1M --bits 8 --noise 0.1 --samples 16000 | head -c -1 >cut.sbs
    run -1 bash -c 'vdif-pack cut.sbs >out.vdif'
    [[ $(wc -c <out.vdif) == 16064 ]]
}

@test "powers, a bad station and idle options are refused" {
    wg --rate 1M --noise 1 --samples 100 -o in.sbs
    detect --integrate 10 in.sbs | refuses 1 'detect' vdif-pack
    refuses 2 'neither two letters' vdif-pack --station Effelsberg in.sbs
    refuses 2 'needs --udp' vdif-pack --sequence 64 in.sbs
    refuses 2 'legacy' vdif-pack --legacy --edv 1 in.sbs
}

@test "a recording that is packed again keeps its frames, so its ends are not lost" {
    wg --rate 32M --inputs 2 --noise 0.1 --samples 40000 | vdif-pack --payload 5000 -o first.vdif
    vdif-unpack first.vdif | vdif-pack | cmp first.vdif -
    vdif-unpack first.vdif | pick --input 1 | vdif-pack | vdif-unpack |
        info '.samples == 40000 and .flagged == 0'
}

@test "--explain gives each frequency that vdif-unpack would not assume" {
    wg --rate 32M --noise 0.1 --duration 1ms -o in.sbs
    says() { dbbc --center "$1" --bandwidth 4M in.sbs | vdif-pack --explain "${@:2}" -o out.vdif 2>notes; }
    says 4M,8M
    grep 'do not say: --freq 2000000 --sideband usb' notes
    says 4M,12M
    grep 'channel 1: --freq 10000000 --sideband usb' notes
    says 4M,8M --thread-per-channel
    grep 'channel 1: --freq 6000000 --sideband usb' notes
}
