# --control and --status, which every filter has.

load helpers

@test "a gain changes at an index, a time and a date, within one segment" {
    printf '\xef\xbb\xbf# steps\r\n100 --gain 0.5 # half\r\n\r\n0.25s --gain 0.25\r2000-01-01T00:00:00.3 --gain 1' >orders
    wg --rate 1k --dc 0.5 --samples 400 --frame 77 | requant --bits 8 --control orders -o out.sbs
    info '.segments == 1 and .samples == 400' out.sbs
    [[ $(sb-export --format text --codes out.sbs | uniq -c | xargs) == "100 64 150 32 50 16 100 64" ]]
}

@test "a retuned converter gives what each setting gives alone, and every sample once" {
    wg --rate 1M --noise 0.2 --samples 60000 --frame 999 -o in.sbs
    echo '30000 --center 300k' >orders
    for threads in 1 3; do
        dbbc --center 100k --bandwidth 62500 --control orders --threads $threads in.sbs -o out.sbs
        {
            dbbc --center 100k --bandwidth 62500 in.sbs | pick --duration 30255.5us
            dbbc --center 300k --bandwidth 62500 in.sbs | pick --from 30ms
        } | sb-diff --with-flags out.sbs -
        info '.segments == 2 and .samples == 7500' out.sbs
    done
}

@test "an order for the start leaves no empty segment" {
    echo '0 --decimate 3' >orders
    subband run 'wg --samples 600 | halfband | fir --decimate 2 --control orders' |
        info '.segments == 1 and .samples == 100'
}

@test "a new accumulation neither loses nor repeats a sample" {
    echo '1003 --integrate 7' >orders
    wg --dc 1 --samples 2100 | detect --sum --integrate 100 --control orders -o out.sbs
    sb-stats --json out.sbs | jq -es 'map(.samples * .lanes[0].dc | round) == [1000, 1100]'
}

@test "a bad line is reported, and the old settings go on" {
    printf '%s\n' 'soon --center 1k' '10 --centre 1k' '10 --center 9G' '10 -o x' '10' '1e9 --center 2k' >orders
    wg --rate 48k --noise 1 --samples 100 -o in.sbs
    tune --center 3k --control orders in.sbs 2>notes | sb-diff - <(tune --center 3k in.sbs)
    cat notes
    for line in 1 2 3 4 5; do grep -q "orders, line $line: .*stay as they were" notes; done
    grep -q 'line 6: the stream ended before' notes
    refuses 1 'cannot read' tune --center 3k --control absent in.sbs
}

@test "orders read alike in each encoding and with any line end" {
    wg --rate 48k --noise 0.1 --samples 100 -o in.sbs
    echo 3 >'é€𝛾.txt'
    printf '%s\n' '10 --gain 2' '50 --gain 3' >orders
    requant --bits 16 --control orders -o expected.sbs in.sbs
    for encoding in UTF-8 UTF-16LE UTF-16BE; do
        for mark in '' '\xef\xbb\xbf'; do
            for end in '\n' '\r\n' '\r'; do
                printf '%b' "${mark}# Ċ°$end${end}10 --gain 2${end}oops${end}50 --gains é€𝛾.txt" |
                    iconv -f UTF-8 -t $encoding >orders
                requant --bits 16 --control orders in.sbs 2>notes | cmp - expected.sbs
                [[ $(grep line notes) == *"line 4: 'oops'"*were ]]
            done
        done
    done
    # As PowerShell adds to a file.
    { echo '10 --gain 2' && echo '50 --gain 3' | iconv -f UTF-8 -t UTF-16LE; } >orders
    requant --bits 16 --control orders in.sbs | cmp - expected.sbs
}

@test "a running DRX is retuned through a FIFO on a mark, and its frames follow" {
    mkfifo samples tuning tagging
    source_options=(--preset drx --tone 12.25M:0.4:30 --mark 8ms --frame 50000)
    {
        tune --preset drx --center 12.25M --control tuning --status status.json samples |
            tee tuned.sbs | cic --preset drx | fir --preset drx | pfs --preset drx | fft |
            drx-pack --tag 1 --control tagging -o frames.drx
    } 3>&- &
    exec 5>samples
    wg "${source_options[@]}" --samples 400000 >&5
    eventually test -s status.json # the first mark has passed
    echo 'mark --center 11.484375M' >tuning
    echo '8ms --tag 2' >tagging
    wg "${source_options[@]}" --first 400000 --samples 1200000 >&5
    exec 5>&-
    wait $!

    py - <<'EOF'
import re
from converters import *
whole = open("tuned.sbs", "rb").read()
second = [m.start() for m in re.finditer(b"SUBBAND 1\n", whole)][1]
open("old.cut", "wb").write(whole[:second])
open("new.sbs", "wb").write(whole[second:])
old, new = Stream("sb-import --quiet --recover old.cut"), Stream("cat new.sbs", "copy")
assert (old.first, len(old.values), new.first, len(new.values)) == (0, 784000, 784000, 816000)
old.check(0.4 * old.phasors(0, 1 / 12), 1e-3)
new.check(0.4 * new.phasors(765625, 1 / 12), 1e-3)
EOF
    jq -es '[.[] | select(.event == "mark") | [.index, .settings.center]] ==
        [[0, "12.25M"], [784000, "11.484375M"], [1568000, "11.484375M"]]' status.json
    drx-unpack frames.drx -o back.sbs
    [[ $(grep -a -o 'tag=.*' back.sbs | uniq | xargs) == *1*2 ]]
    [[ $(grep -a '^band=' back.sbs | uniq | wc -l) -ge 2 ]]
}

@test "the status counts lost, flagged and saturated steps, and watches the marks" {
    wg --rate 1k --impulse 150:2 --samples 450 --mark 100ms --flag 210:5 --gap 290:20 |
        requant --quiet --bits 4 --status status.json >/dev/null
    cat status.json
    jq -es 'map([.event, .index, .samples, .lost, .flagged, .saturated, .marks.state]) == [
        ["mark", 0, 0, 0, 0, 0, "first"], ["mark", 100, 100, 0, 0, 0, "regular"],
        ["mark", 200, 100, 0, 1, 1, "regular"], ["mark", 400, 180, 20, 5, 0, "irregular"],
        ["end", 450, 50, 0, 0, 0, "irregular"]] and .[0].settings == {bits: "4"}' status.json
}

@test "--status-every gives intervals, and one line for a long gap" {
    wg --rate 1k --samples 1000000000250 --gap 150:1e12 --status s.json --status-every 0.1s >/dev/null
    jq -es 'map(.samples) == [100, 50, 50, 50] and (map(.lost) | add) == 1e12' s.json
}

@test "the status and the remarks can share a log file" {
    wg --rate 1k --samples 3000 --mark 1s --dc 1 |
        requant --bits 8 --gain 2 --status /dev/stderr 2>log >/dev/null
    grep -q '^requant: 3000 values overflowed' log
    grep -v '^requant:' log | jq -es 'map(.index) == [0, 1000, 2000, 3000]'
}

@test "a new size of transform leaves no sample out" {
    echo '500 --size 32' >orders
    wg --dc 1 --samples 960 | fft --size 12 --control orders |
        info '[.segment_list[] | [.first_index, .samples]] == [[0, 48], [18, 12]]'
}
