#!/usr/bin/env bats
load helpers

@test "packets have a number, then steps of channels of polarisations; lost ones are zeros" {
    py - <<'END'
import numpy as np
for channels in (1, 3, 16):
    steps = 2048 // channels
    codes = np.random.default_rng(1).integers(-128, 128, (4, steps, channels, 2, 2), "i1")
    packets = [n.to_bytes(8, "little") + codes[n].tobytes().ljust(8192, b"\0") for n in range(4)]
    open(f"{channels}.rough", "wb").write(packets[1] + packets[0] + packets[3])
    open(f"{channels}.sorted", "wb").write(packets[0] + packets[1] + packets[3])
    values = (codes.transpose(0, 1, 3, 2, 4).astype("f4") + 0.5) / 128
    values[2] = 0
    values.astype("f4").tofile(f"{channels}.values")
END
    for channels in 1 3 16; do
        pulsar-unpack --channels $channels --rate 20M --start 2026-01-01 --freq 1.4G $channels.rough >out.sbs
        info ".flagged == $((2048 / channels)) and .start == \"2026-01-01T00:00:00Z\" and
            .frequencies[-1] == 1.4e9 + ($channels - 1) * 20e6" out.sbs
        sb-export --format raw out.sbs | cmp - $channels.values
        pulsar-pack out.sbs | cmp - $channels.sorted
    done
}

@test "floats are levelled, and the time of packet 0 is reported" {
    wg --rate 20M --complex --inputs 2 --noise 7 --start 2026-01-01 --first 100 --samples 8192 |
        pulsar-pack 2>notes >beam.packets
    grep -- '--channels 1 --rate 20000000 --start 2026-01-01T00:00:00.000005Z' notes
    pulsar-unpack --channels 1 --rate 20M beam.packets | sb-export --codes --format text |
        awk '!/^#/ { sum += ($1 + 0.5) ^ 2; n++ } END { exit !(n == 8192 && (sqrt(sum / n) - 32.5) ^ 2 < 2) }'
}

@test "other shapes, missing options and a cut packet are refused" {
    wg --rate 20M --complex --noise 1 --samples 10 | refuses 1 '2 inputs' pulsar-pack
    refuses 2 'give --channels and --rate' pulsar-unpack /dev/null
    head -c 9000 /dev/zero | refuses 1 'cut short, 800 bytes' pulsar-unpack --channels 1 --rate 1M
    head -c 8203 /dev/zero | refuses 1 'cut short, 3 bytes' pulsar-unpack --channels 1 --rate 1M
}
