# What sb-plot draws. sb-plot-output.bats has the forms that it draws in.

load helpers
load plot

@test "the opening pipeline shows its tone at 100 MHz" {
    wg --preset apertif --tone 100M:0.3 --noise 0.1 --duration 1ms | pfs --preset apertif |
        fft --pair | separate | detect --integrate all | marks
    grep -E '^peak .* dB at 100 MHz; 512 channels of 781.25 kHz' plot
    grep -F '* input 0   o input 1' plot
    some 'c == "*" && near(x, 100, 2) && y > -20'
    none 'c == "*" && !near(x, 100, 4) && y > -40'
}

@test "a line is labelled, but not the highest point of a flat band" {
    wg --rate 64M --noise 0.1 --samples 64k | fir --pass 4MHz --stop 5MHz -o band.sbs
    shows 'peak ' band.sbs
    [[ $(grep -c ' MHz' plot) == 1 ]]
    wg --add --tone 2M band.sbs | shows 'peak '
    [[ $(grep -c ' 2 MHz' plot) == 2 ]]
}

@test "the EVN recording shows eight bands of 16 MHz" {
    needs_data
    vdif-unpack "$DATA/recordings/sample.vdif" | pfs --size 256 --taps 8 | fft --pair | separate |
        detect --integrate all | shows '128 channels of 125 kHz' --width 200
    [[ $(grep -oE 'input [0-7]' plot | sort -u | wc -l) == 8 ]]
    [[ $(grep -oE ' 0 +2 +4 +6 +8 +10 +12 +14 +16\b' plot | wc -l) == 4 ]]
}

@test "voltages are transformed, with the right level and sky frequency" {
    wg --rate 64M --complex --freq 1400M --tone -8M:0.1 --samples 40000 |
        shows 'peak -20.0 dB at 1392 MHz; 1024 channels'
    wg --rate 64M --bits 12 --tone 8M:0.5 --samples 40000 | shows 'peak -12.0 dB at 8 MHz'
    wg --rate 64M --complex --tone 8031250 --samples 40000 | shows 'peak -0.' # between channels
    wg --rate 64M --tone 8M --samples 40000 | shows '33 channels of 1 MHz' --size 64
}

@test "a short stream gets a smaller transform, whatever its frames" {
    wg --rate 64M --complex --tone 8M --samples 300 | shows 'peak 0.0 dB at 8 MHz'
    wg --rate 64M --complex --tone 8M --samples 300 --frame 7 | sb-plot | cmp - plot
}

@test "the aliases at the edges of oversampled channels are not drawn" {
    wg --rate 256M --complex --tone 3M:0.1 --noise 0.01 --samples 100k |
        ospfb --preset uniboard2-fine-27 --channel 2,0,1 | marks --size 32
    some 'near(x, 3, 0.3) && y > -25'
    none 'x > 5 && y > -55'
}

@test "a few wide channels are each transformed, in either sideband" {
    wg --rate 64M --tone 21M --samples 200000 -o tone.sbs
    for sideband in usb lsb complex; do
        dbbc --center 20M,7M --bandwidth 4M --sideband $sideband tone.sbs | marks
        grep -F 'dB at 21 MHz' plot
        some 'x < 9'
        none 'x > 9.5 && x < 17.5'
    done
}

@test "many channels are only detected, in any order" {
    wg --rate 64M --complex --tone -5M --noise 0.1 --samples 4096 -o tone.sbs
    fft --size 64 tone.sbs | shows 'peak 36.1 dB at -5 MHz; 64 channels'
    fft --size 64 --order bitrev tone.sbs | sb-plot | cmp - plot
    fft --size 64 --order centered tone.sbs | sb-plot | cmp - plot
    fft --size 64 tone.sbs | pick --channel 63-0 | sb-plot | cmp - plot
}

@test "one channel in a million stays visible, and keeps its frequency" {
    wg --rate 2^20 --complex --tone 123457:0.02 --noise 0.1 --samples 2^20 | fft --size 2^20 -o wide.sbs
    marks wide.sbs --x-range 0:500k
    grep -F 'at 123.457 kHz' plot
    some 'c == "*" && near(x, 123.457, 3) && y > 84'
    marks wide.sbs --waterfall
    some 'c == "@" && near(x, 123.457, 6)'
    none 'c == "@" && !near(x, 123.457, 12)'
}

@test "flagged samples are left out, and saturated ones are not" {
    wg --rate 1k --dc 0.1 --impulse 50:100 --flag 50:1 --samples 100 | shows 'peak -20.0 dB' --size 1
    wg --rate 1k --dc 4 --samples 100 | requant --bits 8 --quiet | shows 'peak -0.1 dB' --size 1
}

@test "negative products are drawn on a linear scale, and complex ones by magnitude or angle" {
    wg --rate 64M --complex --inputs 2 --samples 640 --input 0 --tone 8M:0.5 --input 1 --tone 8M:1:60 |
        fft --size 64 -o two.sbs
    detect --stokes two.sbs | pick --input 1 | marks
    grep -x Power plot
    some 'c == "*" && near(x, 8, 1) && near(y, -0.75 * 64 * 64, 70)'
    detect --cross two.sbs | pick --input 1 -o cross.sbs
    shows 'peak 33.1 dB at 8 MHz' cross.sbs
    marks cross.sbs --angle --x-range 7.5M:8.5M --y-range -180:180
    some 'near(x, 8, 0.01) && near(y, -60, 7)'
}

@test "a waterfall follows a sweep, and leaves a gap blank" {
    wg --rate 1M --chirp 0:400k:0.4 --noise 0.01 --duration 0.4 --gap 200000:50000 | marks --waterfall
    some 'c == "@" && near(y, 100, 8)'
    some 'c == "@" && near(y, 300, 8)'
    none 'c == "@" && !near(x, y, 20)'
    none 'near(y, 225, 12)'
}

@test "a time series keeps one spike in millions, and leaves gaps and flags blank" {
    wg --rate 1M --impulse 1234567:0.8 --gap 2000000:500000 --flag 3000000:500000 --duration 4 | marks --time
    some 'near(x, 1.2346, 0.03) && near(y, 0.8, 0.03)'
    none '!near(x, 1.2346, 0.04) && y > 0.05'
    none 'near(x, 2.25, 0.2) || near(x, 3.25, 0.2)'
    some 'near(x, 2.75, 0.03)'
}

@test "a gap of 10^12 steps costs nothing" {
    wg --rate 1M --noise 1 --samples 10000 -o early.sbs
    wg --rate 1M --noise 1 --samples 10000 --first 1e12 -o late.sbs
    cat early.sbs late.sbs | marks --time
    some 'x > 0.99e6'
    none 'near(x, 5e5, 4.8e5)'
    cat early.sbs late.sbs | marks --waterfall
    none 'near(y, 5e5, 4.5e5)'
}

@test "a range of time is drawn in full detail, from the UTC second" {
    wg --rate 1M --complex --tone 10k --start 2020-03-04T05:06:07.25 --duration 0.1 |
        marks --time --x-range 300ms:300.1ms
    grep -F 'Time after 2020-03-04T05:06:07Z (ms)' plot
    some 'c == "*" && near(x, 300.05, 0.001) && near(y, -1, 0.05)'
    some 'c == "o" && near(x, 300.025, 0.001) && near(y, 1, 0.05)'
}

@test "many channels against time give their mean power" {
    wg --rate 1M --complex --tone 0:0.5 --samples 6400 | fft --size 64 | marks --time --y-range 0:20
    none '!near(y, 16, 0.4)'
}

@test "a histogram has the shape of a Gaussian, and the states of two bits" {
    wg --rate 1M --noise 1 --dc 1000 --samples 400000 | marks --histogram --x-range 997:1003
    # Bins are 1/16 wide, so the top one holds 2.49%.
    some 'near(x, 1000, 0.1) && near(y, 2.49, 0.08)'
    none 'y > 2.49 * exp(-(x - 1000) ^ 2 / 2) + 0.25'
    wg --rate 1M --noise 1 --samples 400000 | requant --bits 2 --quantizer half --gain 0.5 --quiet |
        marks --histogram
    some 'near(x, 0.25, 0.02) && near(y, 34.1, 1)'
    some 'near(x, -0.75, 0.02) && near(y, 15.9, 1)'
    none 'near(x, 0.5, 0.05) || (x > 0.5 && y > 17)'
}

@test "a response is the taps' transform" {
    printf '%s\n' 1 1 1 1 >box.txt
    printf '%s\n' 1 -1 >step.txt
    marks --response box.txt --response step.txt --linear
    grep -F '* box.txt   o step.txt' plot
    some 'c == "*" && near(y, 4, 0.1)'
    none 'c == "*" && x > 0.01 && !near(y, sqrt((sin(12.566 * x) / sin(3.1416 * x)) ^ 2), 0.1)'
    none 'c == "o" && !near(y, 2 * sin(3.1416 * x), 0.1)'
    marks --response - --normalize --rate 100M --y-range -30:0 <box.txt
    some 'near(x, 36.6, 0.5) && near(y, -11.3, 0.6)'
    none 'x > 25 && y > -10.5'
}

@test "files are drawn together, or in panels, under their names" {
    wg --rate 64M --complex --tone 8M --noise 0.01 --samples 9000 -o a.sbs
    wg --rate 32M --complex --freq 100M --tone 4M:0.5 --noise 0.01 --samples 9000 -o b.sbs
    marks a.sbs b.sbs --name first
    grep -F '* first   o b.sbs' plot
    some 'c == "*" && near(x, 8, 1) && y > -2'
    some 'c == "o" && near(x, 104, 1) && near(y, -6, 2)'
    marks a.sbs b.sbs --normalize
    some 'c == "o" && near(x, 104, 1) && y > -2'
    cat a.sbs b.sbs | shows 'o segment 2'
    shows b.sbs a.sbs b.sbs --layout panels
    [[ $(grep -cE '^ *\+[-+]+$' plot) == 2 ]]
}

@test "a later segment continues the same curve" {
    wg --rate 1k --dc 1 --duration 1 -o slow.sbs
    wg --rate 2k --dc 2 --duration 1 --first 4000 -o fast.sbs
    cat slow.sbs fast.sbs | marks --time
    some 'near(x, 0.5, 0.1) && near(y, 1, 0.05)'
    some 'near(x, 2.5, 0.1) && near(y, 2, 0.05)'
    none 'c != "*" || near(x, 1.5, 0.4)'
}

@test "empty, silent and crowded streams are drawn, and say so" {
    for kind in --linear --waterfall --time --histogram; do
        wg --rate 1M --samples 0 | shows 'no data' $kind --quiet
        wg --rate 1M --dc 0 --samples 5000 | shows '+--' $kind
        wg --rate 1M --dc 1 --samples 1 | sb-plot $kind -o one.png
    done
    wg --rate 1M --inputs 40 --noise 1 --samples 1000 | shows 'first 16 of 40 inputs' 2>note
    grep -F 'pick --input' note
}

@test "a stream that is cut short is drawn as incomplete, and fails" {
    wg --rate 1M --noise 1 --samples 100000 --frame 1000 -o whole.sbs
    head -c 200000 whole.sbs >cut.sbs
    run -1 sb-plot cut.sbs
    [[ $output == *INCOMPLETE* ]]
    echo old >old.png
    run -1 sb-plot cut.sbs -o old.png
    [[ $(<old.png) == old ]]
}

@test "what cannot be drawn is refused, with the fix" {
    wg --rate 1M --inputs 2 --noise 1 --samples 1000 -o two.sbs
    fft --size 64 --pair two.sbs | refuses 1 separate sb-plot
    detect two.sbs | refuses 1 'leave it out' sb-plot --size 64
    refuses 1 'detect --cross' sb-plot two.sbs --angle
    refuses 2 'for 2 inputs' sb-plot two.sbs --name a --name b --name c
    refuses 2 '\.png' sb-plot two.sbs -o plot.jpg
    refuses 2 'does not rise' sb-plot two.sbs --x-range 2:1
    refuses 2 'give frequencies' sb-plot two.sbs --x-range 0:1ms
    refuses 2 'y-range' sb-plot two.sbs --z-range 0:1
    refuses 2 'characters' sb-plot two.sbs --width 1600
    refuses 2 'response' sb-plot two.sbs --rate 1M
    refuses 2 'terminal' sb-plot two.sbs --live -o live.png
    refuses 2 'histogram' sb-plot two.sbs --time --histogram
}

@test "the date is the stream's, however long the plot's own filter" {
    wg --rate 8k --start 2024-01-01T00:00:00 --duration 10 --noise 0.1 | sb-plot >plot.txt
    grep '2024-01-01T00:00:00Z' plot.txt
}
