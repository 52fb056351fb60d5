#!/usr/bin/env bats
load helpers

setup_file() {
    export MADE=$BATS_FILE_TMPDIR
    cd "$MADE" && py "$ROOT/test/models/vdif.py"
}

# matches NAME STREAM: it has the values and flags that the model gives for that recording.
matches() {
    sb-export --quiet --format raw --flags mask.npy "$2" >values
    cmp values "$MADE/$1.values"
    tail -c "$(wc -c <"$MADE/$1.mask")" mask.npy | cmp - "$MADE/$1.mask"
}

# reads NAME [OPTION]...: rightly, and the same from a file and a pipe. Leaves out.sbs and notes.
reads() {
    vdif-unpack "${@:2}" "$MADE/$1.vdif" >out.sbs 2>notes
    cat notes
    matches "$1" out.sbs
    dd if="$MADE/$1.vdif" bs=97 status=none | vdif-unpack "${@:2}" | sb-diff --with-flags - out.sbs
}

@test "real recordings give baseband's values, their rate and their start" {
    needs_data
    check() {
        vdif-unpack "${@:3}" "$DATA/recordings/$1" >out.sbs
        info "$2" out.sbs
        sb-export out.sbs -o "$1.npy"
    }
    check sample.vdif '.rate == 32e6 and .start == "2014-06-16T05:56:07Z" and .samples == 40000'
    check sample_mwa.vdif '.start == "2015-10-03T20:49:45Z" and .samples == 1280' --rate 1.28M
    check sample_bps1.vdif '.start == "2018-09-24T13:11:21.5675Z" and .samples == 8000' --rate 8M
    py - "$DATA/recordings" ./*.npy <<'END'
import sys, numpy as np
for name in sys.argv[2:]:
    expected = np.load(f"{sys.argv[1]}/{name[:-4]}.expected.npy")
    np.testing.assert_allclose(np.load(name)[:20000], expected, rtol=2e-7)
END
    refuses 2 'give --rate' vdif-unpack "$DATA/recordings/sample_bps1.vdif"
    sb-import <"$DATA/recordings/sample.vdif" | info '.inputs == 8 and .rate == 32e6'
}

@test "every depth and layout gives its codes, down to one sample a frame" {
    for file in "$MADE"/layout_*.vdif; do
        echo "$file"
        vdif-unpack "$file" | sb-export --codes --format text | grep -v '^#' | tr -s ' \t' '\n' |
            cmp - "${file%.vdif}.codes"
    done
}

@test "an ordinary file has its rate, time and frequency, and draws no remark" {
    reads whole --freq 1.4G --sideband lsb
    info '.rate == 32000 and .start == "2020-01-01T00:01:40Z" and .bits == 2 and .inputs == 3 and
        .frequencies == [1.4e9] and .sidebands == ["lower"]' out.sbs
    [[ ! -s notes ]]
    vdif-unpack --freq 1M,5M "$MADE/layout_legacy.vdif" | info '.frequencies == [1e6, 5e6]'
    refuses 2 'each of 2 channels' vdif-unpack --freq 1,2,3 "$MADE/layout_legacy.vdif"
}

@test "the two readers' levels" {
    has() { vdif-unpack --levels "$1" "$MADE/layout_$2_1.vdif" | info "$3"; }
    has difx 2 '.levels == [-3.3359, -1, 1, 3.3359]'
    has baseband 4 '.scale == 1 / 2.95 and .bias == 0'
    has difx 4 '.scale == 1 / 2.95 and .bias == 0.5'
    has baseband 8 '.scale == 1 / 35.5 and .bias == 0.5'
    has difx 8 '.scale == 1 / 3.3 and .bias == 0'
    has difx 16 '.scale == 0.125 and .bias == 0'
}

@test "frames may come in any order, and threads in runs or late" {
    reads shuffled
    reads runs
    reads latecomer
}

@test "threads are inputs by rising id, or as --select says" {
    reads ids
    reads selected --select 1023,7
    refuses 2 'named twice' vdif-unpack --select 7,7 "$MADE/ids.vdif"
    refuses 1 'no valid frame in the threads' vdif-unpack --select 8 "$MADE/ids.vdif"
}

@test "a thread that starts beyond the window is found in a file; a pipe names it for --select" {
    vdif-unpack --window 6 "$MADE/latecomer.vdif" >out.sbs
    matches latecomer out.sbs
    vdif-unpack --window 6 <(cat "$MADE/latecomer.vdif") 2>notes | info '.inputs == 2'
    grep 'thread 0 first appears.*--select' notes
    reads latecomer --window 6 --select 0-2
}

@test "lost frames are flagged zeros in their own input, and are counted" {
    reads lost
    grep '5 of 36 frames became flagged zeros: 5 lost, 0 invalid' notes
}

@test "lost 8-bit samples are zero, though no code is" {
    wg --rate 16k --inputs 2 --bits 8 --dc 0.5 --samples 64 --flag 16:16 | vdif-pack --payload 16 |
        vdif-unpack | pick --from 16 --samples 16 | sb-export --format raw | cmp - <(head -c 128 /dev/zero)
}

@test "repeated frames are dropped" {
    reads repeated
    grep 'repeated or too late: 7' notes
}

@test "invalid frames keep their place, whatever time they claim" {
    reads invalid
    grep '0 lost, 9 invalid' notes
    info '.start == "2020-01-01T00:01:40Z"' out.sbs
    reads invalid --window 9
    reads dead
}

@test "the fill pattern, over payloads and over headers" {
    reads fill
    grep '2 lost, 2 invalid' notes
    for cut in 101 102 103; do reads fill_after_$cut; done
}

@test "text, junk and a piece of a frame between frames" {
    reads junk
    grep 'skipped 3431 bytes' notes
    reads junk_second
}

@test "a file that is cut short gives its whole frames, a message and exit 1" {
    run -1 --separate-stderr bash -c "vdif-unpack '$MADE/cut.vdif' >out.sbs"
    # shellcheck disable=SC2154 # bats sets it
    [[ $stderr == *'cut short, 50 bytes into the frame at byte 8120'* ]]
    matches cut <(sb-import --recover out.sbs)
    run -1 sb-info out.sbs
    head -c 8125 "$MADE/cut.vdif" | refuses 1 'cut short, 5 bytes' vdif-unpack --quiet
}

@test "a valid frame with an absurd time is dropped" {
    reads strays
    grep "far from their neighbours': 3" notes
}

@test "one flipped bit in a frame's number, second or id costs only that frame" {
    for field in number first_second id; do
        reads flipped_$field
        info '.rate == 32000 and .inputs == 2 and .first_index == 0 and .flagged == 800' out.sbs
    done
    grep 'thread 65.*stray' notes
}

@test "threads with other clocks or shapes get a message, and can be left out" {
    refuses 1 'threads 0 and 2 are 150 days apart.*--select' vdif-unpack "$MADE/clocks.vdif"
    reads clocks --select 0,1
    refuses 1 'thread 2 has .*4-bit.*--select' vdif-unpack "$MADE/unlike.vdif"
    reads unlike --select 0,1
}

@test "the rate comes from a change of second, and is never too low" {
    for name in turn end_lost; do
        reads $name
        info '.rate == 32000 and .start == "2020-01-01T00:01:40.75Z"' out.sbs
    done
    for name in no_turn only_end_lost; do
        refuses 2 'give --rate' vdif-unpack "$MADE/$name.vdif"
        reads $name --rate 32k
    done
    for frames in 25 125 250; do
        refuses 2 'give --rate' vdif-unpack "$MADE/short_of_$frames.vdif"
    done
    reads threes
    grep 'one change of second shows a rate of 2.4 MS/s' notes
    reads slow
    info '.rate == 800' out.sbs
    reads undoubled
    info '.rate == 32000' out.sbs
}

@test "a --rate that the frames contradict is refused" {
    refuses 2 'multiple of 800' vdif-unpack --rate 16001 "$MADE/turn.vdif"
    refuses 1 'frame number 10.*too low' vdif-unpack --rate 8k "$MADE/no_turn.vdif"
}

@test "leap seconds since an old epoch are counted, and the epoch may change" {
    reads old_epoch
    info '.start == "2020-01-01T00:01:40Z"' out.sbs
    grep 'leap seconds.*: 5' notes
    vdif-unpack --ignore-leap-seconds "$MADE/old_epoch.vdif" | info '.start == "2020-01-01T00:01:45Z"'
    reads new_epoch
}

@test "a long break is a gap, and a step back in time starts a segment" {
    vdif-unpack "$MADE/break.vdif" |
        info '.gaps == 1 and .samples == 3200 and .flagged == 0 and .end_index == 319996803200'
    vdif-unpack "$MADE/rewound.vdif" |
        info '[.segment_list[].start] == ["2020-01-01T00:01:40Z", "2019-07-01T00:01:40.05Z"]'
}

@test "parts equal the whole, across gaps, holes and disorder" {
    job="vdif-unpack --window 20 '$MADE/long.vdif' | fir --decimate 3"
    vdif-unpack "$MADE/long.vdif" | fir --decimate 3 >whole.sbs
    for parts in 2 4 7; do
        for k in $(seq $parts); do subband run --part "$k/$parts" "$job"; done >joined.sbs
        sb-diff --with-flags whole.sbs joined.sbs
    done
}

@test "a pipe that pauses in mid-frame does not hold up the frames before" {
    mkfifo pipe
    vdif-unpack <pipe >out.sbs 3>&- &
    exec {writer}>pipe
    head -c 2790 "$MADE/whole.vdif" >&$writer
    eventually has_bytes 9601 out.sbs
    tail -c +2791 "$MADE/whole.vdif" >&$writer
    exec {writer}>&-
    wait $!
    matches whole out.sbs
}

@test "--list shows headers and what is odd, even where decoding fails" {
    shows() { vdif-unpack --list "$MADE/$1.vdif" | grep -- "$2"; }
    shows whole '232-byte frames, 2-bit real, 1 channel, 800 samples each; station Ef'
    shows whole '^ *232  *1  2020-01-01T00:01:40Z  *0$'
    shows whole '36 frames, 0 with remarks'
    shows turn '60 frames, 0 with remarks; there are 40 frames a second'
    shows clocks "clock +12960000 s from thread 1's"
    shows unlike 'unlike the first frame'
    shows lost '1 missing before it'
    shows shuffled 'out of order'
    shows repeated 'repeated'
    shows invalid 'invalid'
    shows fill 'fill pattern'
    shows junk '3001 bytes of junk'
}

@test "other files and idle options are refused" {
    refuses 1 'no whole VDIF frame in its 0 bytes' vdif-unpack /dev/null
    refuses 1 'no whole VDIF frame' vdif-unpack "$MADE/whole.values"
    head -c 100000 /dev/zero | refuses 1 'no whole VDIF frame' vdif-unpack
    refuses 2 'needs --udp' vdif-unpack --timeout 1 "$MADE/whole.vdif"
    refuses 2 'list' vdif-unpack --list --rate 1M "$MADE/whole.vdif"
}
