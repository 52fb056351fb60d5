# shellcheck disable=SC2154 # bats sets stderr
load helpers

@test "JSON gives the type, time and frequency" {
    wg --rate 1000/3 --samples 77 --first -5 --inputs 3 --complex --bits 6 --freq 1.4G \
        --start 2014-06-16T05:56:07.25 --dc 0.1 -o a.sbs
    info '.inputs == 3 and .channels == 1 and .complex and .bits == 6 and .scale == 1/32' a.sbs
    info '.rate == 1000/3 and .rate_exact == "1000/3" and .frequencies == [1.4e9]' a.sbs
    info '.epoch == "2014-06-16T05:56:07Z" and .offset == 0.25 and .offset_exact == "1/4"' a.sbs
    info '.first_index == -5 and .samples == 77 and .start == "2014-06-16T05:56:07.235Z"' a.sbs
    info '.flagged == 0 and .gaps == 0 and .marks == 0 and .segments == 1 and .complete' a.sbs
}

@test "flags that overlap count a step once, however it is framed" {
    for frame in 7 1000; do
        wg --samples 100 --dc 0 --flag 10:20 --flag 25:10 --frame $frame --mark 15s --first 5 |
            ppscheck --period 15 |
            info '.flagged == 30 and .flagged_for.user == 25 and .flagged_for.timing == 10'
    done
}

@test "gaps and marks are listed exactly" {
    wg --rate 1k --samples 2e12 --dc 0 --gap 10:1999999999980 |
        info '.samples == 20 and .gap_list == [{first_index: 10, missing: 1999999999980}]'
    wg --rate 1k --samples 100 --dc 0 --mark 1/30s --flag 20:60 --frame 9 | pick --valid |
        info '.gaps == 1 and .missing == 60 and .mark_list[2].time_exact == "1/15"
              and [.mark_list[].index_exact] == ["0", "100/3", "200/3"]'
    wg --samples 3000 --dc 0 --mark 1 | info '.marks == 3000 and (.mark_list | length) == 1000'
}

@test "an empty stream, and segments" {
    wg --samples 0 --dc 0 | info '.samples == 0 and .first_index == null and .bits == null'
    { wg --samples 10 --dc 0 && wg --rate 5 --samples 20 --dc 0; } |
        info '.rate == 1 and .samples == 30 and .duration == 14 and .gaps == 0
              and [.segment_list[] | [.rate, .samples]] == [[1, 10], [5, 20]]'
}

@test "a stream that is cut short is described, and fails" {
    wg --samples 1000 --dc 0 --frame 100 -o whole.sbs
    head -c -100 whole.sbs >cut.sbs
    run -1 --separate-stderr sb-info --json cut.sbs
    jq -e '.samples == 900 and .complete == false' <<<"$output"
    [[ $stderr == *"cut short"* ]]
}

@test "any label stays text" {
    wg --samples 1 --dc 0 --label $'é "a"\n\e=' | info '.keys.label == "é \"a\"\n\u001b="'
    wg --samples 1 --dc 0 --label $'a\xffb' | info '.keys.label == "a\ufffdb"'
    run -0 sb-info <(wg --samples 1 --dc 0 --label $'a\n\e[2J')
    [[ $output == *'label=a\x0a\x1b[2J'* ]]
}

@test "the text names the same facts" {
    run -0 sb-info <(wg --rate 2M --samples 5000 --dc 0 --freq 1420M --gap 10:5 --mark 1ms)
    [[ $output == *"from 1.42 GHz to 1.421 GHz"* && $output == *"4995, over 2.5 ms"* ]]
    [[ $output == *"index 10 to 14"* && $output == *"00:00:00.002Z, index 4000"* ]]
}
