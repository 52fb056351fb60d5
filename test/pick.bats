# shellcheck disable=SC2154 # bats sets stderr
load helpers

# Two steps of 2 inputs x 4 channels, in which each number tells its place.
grid() {
    printf '%s\n' '0 1 2 3 10 11 12 13' '100 101 102 103 110 111 112 113' |
        sb-import --format text --inputs 2 --channels 4 --freq 1k --spacing 10 --input-names x,y "$@"
}

codes() {
    sb-export --format text --codes | xargs
}

@test "lists select, repeat and reorder, in every container" {
    for bits in 8 16 32 64; do
        [[ $(grid --bits $bits | pick --input 1,0 --channel 3,0-1,1 | codes) == \
            "13 10 11 11 3 0 1 1 113 110 111 111 103 100 101 101" ]]
    done
    grid | pick --input 1 --channel 3,0-1 |
        info '.frequencies == [1030, 1000, 1010] and .keys.input_names == "y"'
}

@test "--zero blanks channels in place" {
    [[ $(grid --bits 8 | pick --input 1 --zero 0,2 | codes) == "0 11 0 13 0 111 0 113" ]]
    [[ $(grid --bits 8 | pick --input 1 --channel 2-3 --zero 3 | codes) == "12 0 112 0" ]]
    wg --samples 9 --bits 2 --noise 1 | pick --zero 0 | sb-diff - <(wg --samples 9 --dc 0)
}

@test "flags follow their lanes" {
    printf '%s\n' '0 0 0' '0 nan 0' '0 0 0' | sb-import --quiet --format text --channels 3 -o a
    pick --channel 0,2 a | info '.flagged == 0'
    pick --zero 1 a | info '.flagged == 0'
    pick --channel 1,2,1,1 a | sb-stats --json | jq -e '[.lanes[].used] == [2, 3, 2, 2]'
    pick --channel 0 --valid a | info '.samples == 3'
    pick --channel 1 --valid a | info '.samples == 2'
}

@test "a range keeps its indices, and ends an endless stream" {
    wg --rate 1k --noise 1 --first 1500 --samples 250 -o expected
    for from in 1500 1.5s 1499.5ms 2000-01-01T00:00:01.5; do
        wg --rate 1k --noise 1 --frame 64 | pick --from $from --duration 250ms | sb-diff expected -
    done
    wg --rate 1k --noise 1 --first 1500 | pick --samples 250 | sb-diff expected -
    wg --noise 1 --first -50 | pick --from -7 --samples 3 | info '.first_index == -7'
    wg --noise 1 | pick --samples 0 | info '.samples == 0'
}

@test "a time counts from the epoch" {
    wg --rate 1k --start 2020-01-01T00:00:00.25 --dc 0 | pick --from 300ms --samples 1 |
        info '.first_index == 50'
}

@test "neighbouring ranges share out samples, flags, marks and gaps" {
    wg --rate 1k --samples 300 --noise 1 --mark 1/30s --flag 90:20 --gap 150:60 --frame 17 -o a
    sb-info --json a >expected
    for cut in 34 67 100 150 170 210; do
        { pick --samples $cut a && pick --from $cut a; } >joined
        sb-diff --with-flags a joined
        sb-info --json joined | cmp expected -
    done
}

@test "marks that come early behind a filter go by their position" {
    wg --samples 2000 --noise 1 --mark 100 | fir --decimate 2 --frame 5 -o a
    sb-info --json a | jq -c '[.mark_list[] | select(.index > 199 and .index <= 399)]' >expected
    pick --from 200 --samples 200 a | info ".marks == 4 and .mark_list == $(<expected)"
}

@test "--valid drops flagged steps and keeps the marks" {
    for frame in 3 1000; do
        wg --samples 100 --noise 1 --flag 0:10 --flag 40:5 --flag 90:10 --mark 19 --frame $frame |
            pick --valid -o a
        info '.first_index == 10 and .end_index == 90 and .samples == 75 and .marks == 6' a
        sb-diff --with-flags a <(wg --first 10 --samples 80 --gap 40:5 --noise 1)
    done
}

@test "a range that misses the stream says where the stream is" {
    run -0 --separate-stderr pick --from 5 --samples 5 -o a <(wg --first 70 --samples 9 --dc 0)
    [[ $stderr == *"starts at index 70"* ]]
    info '.samples == 0 and .gaps == 0' a
}

@test "impossible choices are refused" {
    grid -o a
    refuses 2 'no channel 4; choose from 0 to 3' pick --channel 4 a
    refuses 2 'no input 2' pick --input 2 a
    refuses 2 'leaves out' pick --channel 0 --zero 1 a
    refuses 2 'duration' pick --samples 1 --duration 1 a
    refuses 1 'separate' pick --channel 1 <(wg --samples 8 --inputs 2 --dc 0 | fft --size 8 --pair)
}

@test "picked and blanked channels still suit the filters" {
    wg --rate 16 --samples 320 --complex --tone 3 --tone 5 -o a
    ospfb --size 16 a | pick --channel 3-5 -o picked
    cmp <(sb-info --json picked) <(ospfb --size 16 --channel 3-5 a | sb-info --json)
    fft --size 16 a | pick --zero 5 | fft --inverse |
        sb-diff --snr 120 <(wg --rate 16 --samples 320 --complex --tone 3) -
}
