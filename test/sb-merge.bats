# shellcheck disable=SC2154 # bats sets stderr
load helpers

@test "merging undoes picking, along either axis" {
    seq 1200 | xargs -n 24 |
        sb-import --format text --bits 12 --complex --inputs 3 --channels 4 --freq 1k --spacing 10 \
            --input-names x,y,z --label grid -o whole
    sb-merge <(pick --input 0 --frame 7 whole) <(pick --input 1-2 --frame 11 whole) -o inputs
    pick --channel 3 whole |
        sb-merge --along channels <(pick --channel 0-2 --frame 3 whole) - -o channels
    for merged in inputs channels; do
        sb-diff --with-flags whole $merged
        cmp <(sb-info --json whole) <(sb-info --json $merged)
    done
}

@test "streams are matched by time, and what one lacks is flagged zeros" {
    wg --rate 2 --samples 4 --bits 8 --counter -o a
    wg --rate 2 --samples 3 --first 1 --bits 8 --counter --start 2000-01-01T00:00:01 --flag 3:1 -o b
    sb-merge a b -o merged
    [[ $(sb-export --format text --codes merged | xargs) == "0 0 1 0 2 0 3 1 0 2 0 3" ]]
    pick --input 0 merged | info '.flagged == 2 and .flagged_for.fill == 2'
    pick --input 1 --valid merged | info '.first_index == 3 and .end_index == 5'
    sb-merge b a | info '.first_index == -2 and .start == "2000-01-01T00:00:00Z"'
}

@test "a leap second between the epochs is counted" {
    sb-merge <(wg --samples 1 --dc 1 --start 2016-12-31T23:59:59) \
        <(wg --samples 1 --dc 1 --start 2017-01-01) | info '.end_index == 3'
}

@test "what all lack is a gap, of any length" {
    sb-merge <(wg --samples 5 --dc 1) <(wg --samples 5 --first 1e15 --dc 1) |
        info '.samples == 10 and .gaps == 1'
    sb-merge <(wg --samples 0 --dc 1) <(wg --samples 0 --dc 1) | info '.inputs == 2'
}

@test "mixed types become float, with the same values" {
    wg --samples 999 --noise 0.2 --bits 8 -o a
    wg --samples 999 --noise 0.2 --bits 2 -o b
    sb-merge a b -o merged
    info '.bits == null' merged
    pick --input 0 merged | sb-diff a -
    pick --input 1 merged | sb-diff b -
}

@test "each instant is marked once, in order" {
    sb-merge <(wg --samples 13 --dc 0 --mark 4 --frame 1) <(wg --samples 13 --dc 0 --mark 6) |
        info '[.mark_list[].index] == [0, 4, 6, 8, 12]'
    wg --samples 1000 --dc 0 --mark 111 | fir --decimate 2 -o filtered
    sb-merge filtered <(pick --frame 3 filtered) |
        info ".mark_list == $(sb-info --json filtered | jq .mark_list)"
}

@test "a segment that goes on is matched by time, and one that goes back waits" {
    wg --samples 20 --noise 1 -o whole
    { wg --samples 8 --noise 1 && wg --first 8 --samples 12 --noise 1 --label new; } >relabelled
    sb-merge whole relabelled | info '[.segment_list[].samples] == [8, 12] and .flagged == 0'
    wg --samples 15 --noise 1 -o short
    sb-merge <(cat short whole) <(cat whole whole) |
        info '[.segment_list[].samples] == [20, 20] and .flagged == 5'
}

@test "a broken input fails it after the good data" {
    wg --samples 1000 --dc 1 --frame 100 -o whole
    head -c -100 whole >short
    run -1 --separate-stderr bash -c 'sb-merge whole short >merged'
    [[ $stderr == *"short is cut short"* ]]
    run -1 --separate-stderr sb-info --json merged
    jq -e '.samples == 900 and .flagged == 0' <<<"$output"
}

@test "streams that do not fit are refused" {
    wg --samples 9 --dc 0 -o a
    refuses 1 '1/4 of a step \(250 ms\)' sb-merge a <(wg --samples 9 --dc 0 --start 2000-01-01T00:00:00.25)
    refuses 1 'rate of 1 Hz .* of 2 Hz' sb-merge a <(wg --samples 9 --dc 0 --rate 2)
    refuses 1 'along channels' sb-merge a <(wg --samples 9 --dc 0 --freq 5)
    refuses 1 'along inputs' sb-merge --along channels a <(wg --samples 9 --dc 0 --inputs 2)
    refuses 1 'one kind' sb-merge a <(wg --samples 9 --dc 0 --complex)
    refuses 2 'name the streams' sb-merge
}
