# What holds across the tools of a receiver, and the presets that set them up.
load helpers

@test "dbbc follows the formula, direct or through ospfb, in every sideband and at any place" {
    py - <<'EOF'
from converters import *
M = 10**6
# From end to end of the input, in steps that fall differently in each coarse channel. The bands do
# not overlap, and each holds one tone: near its lower edge, inside it, or near its upper edge.
centers = [8 * M + n * 18_327_272 for n in range(56)]
tones = [(center + (-7, 2, 7)[n % 3] * M, 0.01, Fraction(n**3 % 360, 360))
         for n, center in enumerate(centers)]
signals = " ".join(f"--tone {f}:{amplitude}:{360 * turns}" for f, amplitude, turns in tones)
shell(f"wg --rate 2048M {signals} --first {10**14 + 3} --samples 12000 -o direct.sbs")
shell("ospfb --preset uniboard-1g --nyquist direct.sbs -o coarse.sbs")
for sideband in ("usb", "lsb", "complex"):
    for source in ("direct.sbs", "coarse.sbs"):
        out = Stream(f"dbbc --center {','.join(map(str, centers))} --bandwidth 16M"
                     f" --sideband {sideband} {source}")
        expected = [converted_tone(out, tone, center, 16 * M, sideband)
                    for tone, center in zip(tones, centers)]
        # The two filters' ripple allows 2.3e-5, and the rest is for aliases.
        out.check(np.concatenate(expected, axis=2), 4e-5, settled=True)
EOF
}

# gives PRESET 'TOOL [OPTION]...|...' FILTER: the chain, with that preset for every tool.
gives() {
    subband run "wg --preset $1 --noise 0.1 --samples 70000 | ${2//|/ --preset $1 |} --preset $1" |
        info "$3"
}

@test "each instrument's chain runs from its preset alone" {
    gives apertif 'pfs | fft | separate' '[.inputs, .channels, .rate] == [2, 512, 781250]'
    gives uniboard 'ospfb | dbbc --center 1G --bandwidth 32M | requant' \
        '[.bits, .rate] == [8, 64e6]'
    gives uniboard-1g 'ospfb' '[.channels, .rate] == [8, 256e6]'
    gives uniboard-pulsar 'ospfb | dbbc --center 1G | requant' \
        '[.inputs, .complex, .bits, .rate] == [2, true, 8, 25e6]'
    gives uniboard2 'ospfb | requant' '[.channels, .bits, .rate] == [32, 8, 256e6]'
    gives uniboard2-radix5 'ospfb | requant' '[.channels, .bits, .rate] == [20, 8, 409.6e6]'
    for n in 26 27 28; do
        gives uniboard2-fine-$n 'ospfb | halfband --to-real | requant' \
            "[.channels, .complex, .bits, .rate] == [32, false, 8, 512e6 / $n]"
    done
    gives alma 'ppscheck | ospfb | halfband | requant' \
        '[.channels, .bits, .rate] == [8, 8, 2e9 / 9]'
    gives alma-2g5 'ospfb | halfband | requant' '.frequencies == [range(2e8; 21e8; 2e8)]'
    gives drx 'tune --center 20M | cic | fir | pfs | fft | detect' \
        '[.channels, .rate] == [4096, 98e6 / 8 / 4096]'
}

@test "ALMA's slices follow the sky frequency and sideband of their sub-band" {
    wg --preset alma --freq 100G --samples 99 | ospfb --preset alma |
        info '.frequencies == [range(1002e8; 1017e8; 2e8)]'
    wg --preset alma --freq 100G --sideband lsb --samples 99 | ospfb --preset alma |
        info '.frequencies == [range(998e8; 983e8; -2e8)]'
}

@test "a preset's filter follows the options that override it" {
    wg --rate 200M --complex --samples 99 -o in.sbs
    dbbc --preset uniboard-pulsar --center 0 --decimate 16 --print-coeffs in.sbs -o taps.txt
    [[ $(wc -l <taps.txt) == 352 ]]
    pfs --preset drx --size 16 --method kaiser --print-coeffs in.sbs |
        cmp - <(pfs --size 16 --taps 8 --method kaiser --print-coeffs in.sbs)
    run -0 ospfb --preset uniboard --taps 4 in.sbs -o out.sbs
    [[ $output == *'256 taps reject only 6.6 dB'* ]]
}
