#!/usr/bin/env bats
load helpers

band() {
    wg --rate 6.125M --complex --freq 38281250 --noise 0.05 --tone 1M:0.3 --samples 32768 "$@"
}

# The code in the first bin of each step.
first_bins() {
    sb-export --quiet --codes --format text "$@" | awk '!/^#/ { printf "%s ", $1 }'
}

@test "both payloads and the state are as Table 1 has them" {
    band --mark 8192 -o band.sbs
    sb-export band.sbs -o band.npy
    fft --size 4096 band.sbs | drx-pack --tag 0xfedcba9876543210 -o voltages.drx
    fft --size 4096 band.sbs | detect --integrate 4 | drx-pack -o powers.drx
    band --flag 5000:1 | fft --size 4096 | drx-pack -o flagged.drx
    band | fft --size 4096 | drx-pack --enable 0 -o disabled.drx
    py - <<'END'
import drx, numpy as np
spectra = np.fft.fft(np.load("band.npy").reshape(8, 4096).astype("c16")) * 2**19
frames = drx.read("voltages.drx")
for field, value in dict(marker=0x5A, version=1, flags=2, length=12, state=0x9190, accum=0,
                         tag=0xFEDCBA9876543210, count=np.arange(8)).items():
    assert (frames[field] == value).all(), field
assert list(np.diff(frames["gold"]) != 0) == [False, True] * 3 + [False]
np.testing.assert_allclose(drx.voltages(frames), spectra, rtol=1e-6, atol=64)
frames = drx.read("powers.drx")
assert list(frames["accum"]) == [4, 4] and list(frames["count"]) == [0, 1]
np.testing.assert_allclose(frames["payload"], (abs(spectra) ** 2).reshape(2, 4, -1).sum(1), rtol=1e-4)
assert list(drx.read("flagged.drx")["flags"]) == [2, 0] + [2] * 6
frames = drx.read("disabled.drx")
assert (frames["state"] == 0x1190).all() and not frames["flags"].any() and not frames["payload"].any()
END
}

@test "the preset's chain keeps its values and frequencies, and packs again to the same bytes" {
    wg --preset drx --tone 39M:0.3 --noise 0.1 --duration 6ms | tune --preset drx --center 38.3M |
        cic --preset drx | fir --preset drx | pfs --preset drx | fft --preset drx -o voltages.sbs
    detect --integrate 2 voltages.sbs -o powers.sbs
    for kind in voltages powers; do
        drx-pack --tag 9 $kind.sbs -o $kind.drx
        drx-unpack $kind.drx -o out.sbs
        labels='[.rate_exact, .bandwidth_exact, .frequencies_exact, .low_edges, .detected]'
        cmp <(sb-info --json out.sbs | jq "$labels") <(sb-info --json $kind.sbs | jq "$labels")
        sb-diff --lsb 1 <(pick --valid $kind.sbs) <(pick --valid out.sbs)
        drx-pack out.sbs | drx-unpack | sb-diff --with-flags - out.sbs
    done
}

@test "frames as they come: lost, swapped, invalid, wrapped, retuned, mixed, among junk" {
    py - <<'END'
import drx, numpy as np
frames = drx.make([2**32 - 1, 2**32 - 2, 0, 2, 3, 4])
frames["flags"][4], frames["length"][5], frames["gold"][3:] = 0, 0x12, 77
open("rough.drx", "wb").write(b"junk" + frames[:2].tobytes() + bytes(9) + frames[2:].tobytes())
np.concatenate([drx.make([0, 1]), drx.make([2, 3], 0, 512, accum=10)]).tofile("retuned.drx")
frames = drx.make([0, 10, 1, 11])
frames["tag"][1::2] = 5
frames.tofile("mixed.drx")
frames = drx.make([0], accum=1)
frames["payload"][0, 0] = 2**63
frames.tofile("huge.drx")
END
    drx-unpack rough.drx -o out.sbs
    info '.first_index == 4294967294 and .flagged == 2 and .marks == 1 and .mark_list[0].code == 77' out.sbs
    [[ $(first_bins out.sbs) == '295 296 1 0 3 0 5 ' ]]
    drx-unpack --start 2026-01-01 retuned.drx | info '[.segment_list[] | .rate_exact, .start] ==
        ["765625/512", "2026-01-01T00:00:00Z", "153125/512", "2026-01-01T00:00:00.001337469387Z"]'
    [[ $(drx-unpack --tag 5 mixed.drx | first_bins) == '11 12 ' ]]
    refuses 1 'none of the frames' drx-unpack --tag 6 mixed.drx
    drx-unpack huge.drx | info '.flagged_for.saturated == 1'
    head -c -1 mixed.drx | refuses 1 'cut short' drx-unpack --tag 0
}

@test "the count goes on across a change of state" {
    cat <(band | fft --size 4096) <(band --first 32768 | fft --size 4096 | detect --integrate 4) |
        drx-pack | drx-unpack | info '[.segment_list[] | .first_index, .end_index] == [0, 8, 8, 10]'
}

@test "--control changes the tag and the enable bit at a frame" {
    printf '%s\n' '3 --tag 5' '6 --enable 0' >control
    band | fft --size 4096 | drx-pack --control control | drx-unpack |
        info '[.segment_list[] | .first_index, .end_index] == [0, 3, 3, 8] and .flagged == 2'
}

@test "saturation is counted" {
    band | fft --size 4096 | drx-pack --step 2^-24 2>notes >/dev/null
    grep 'numbers saturated; give a larger --step' notes
}

@test "what a frame cannot say is refused" {
    band | fft --size 1024 | refuses 1 'fft --size 4096' drx-pack
    band | fft --size 4096 --order centered | refuses 1 'order natural' drx-pack
    band --inputs 2 | fft --size 4096 | refuses 1 'pick --input' drx-pack
    band --freq 1M | fft --size 4096 | refuses 1 'multiples of 98M/1024' drx-pack
    band --rate 5M | fft --size 4096 | refuses 1 '98 MS/s' drx-pack
    refuses 2 'not a tag' drx-pack --tag -1 /dev/null
    refuses 1 'no whole DRX frame' drx-unpack /dev/null
}

@test "beamformer words hold I above Q, in 12 bits each" {
    printf '%s\n' '1 -1' '-2048 2047' | sb-import --format text --complex --bits 12 | sb-export -o two.bfu
    [[ $(od -An -tx4 two.bfu) == ' 00001fff 008007ff' ]]
    sb-import two.bfu | info '.rate == 98e6 and .bits == 12 and .complex and .samples == 2'
    wg --preset drx --inputs 2 --uniform 1 --samples 100001 -o in.sbs
    sb-export --format bfu in.sbs | sb-import --format bfu --inputs 2 | sb-diff - in.sbs
    wg --rate 1 --complex --dc 3 --samples 1 | sb-export --format bfu | od -An -tx4 | grep 007ff000
}

@test "signalling bits are reported, and words that are not I and Q are refused" {
    printf '\1\0\0\10' | sb-import --format bfu 2>notes | first_bins | grep -x '0 '
    grep 'signalling bits' notes
    printf '\0\0\0\0\0\0\0\6' | refuses 1 'step 1 .*raw ADC' sb-import --format bfu
    printf '\0\0\0\20' | refuses 1 'more than 28 bits' sb-import --format bfu
    wg --rate 1 --dc 1 --samples 1 | refuses 1 'one complex channel' sb-export --format bfu
}

@test "the note's --start restores the time" {
    wg --rate 12.25M --complex --noise 0.1 --start 2024-05-06T07:08:09 --samples 16384 |
        pfs --size 4096 --taps 2 | fft -o in.sbs
    drx-pack in.sbs -o out.drx 2>notes
    drx-unpack --start "$(sed -n 's/.*--start //p' notes)" out.drx |
        info ".start == $(sb-info --json in.sbs | jq .start)"
}
