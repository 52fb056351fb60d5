#!/usr/bin/env bats
load helpers

# listen COMMAND...: starts an unpacker on a free port of loopback, writing out.sbs and notes.
listen() {
    : >notes
    "$@" --udp 0 >out.sbs 2>notes 3>&- &
    RECEIVER=$!
    eventually grep -q 'listening at' notes
    PORT=$(sed -n 's/.*listening at 127\.0\.0\.1://p' notes)
}

finish() {
    local process=$RECEIVER
    RECEIVER=
    wait "$process"
}

teardown() {
    cat notes 2>/dev/null || true
    [[ -z ${RECEIVER:-} ]] || kill "$RECEIVER"
}

# 2 threads of 20 frames of 232 bytes, each of 200 samples.
record() {
    wg --rate 16k --inputs 2 --bits 8 --noise 0.2 --samples 4000 -o in.sbs
    vdif-pack --quiet --payload 200 in.sbs -o in.vdif
}

@test "a receiver chain gives the same samples over loopback as through a file" {
    wg --preset uniboard --noise 0.1 --duration 1ms | ospfb --preset uniboard |
        dbbc --center 1024M,2048M --bandwidth 32M -o bands.sbs
    vdif-pack --payload 1000 bands.sbs -o bands.vdif
    listen vdif-unpack --count $(($(wc -c <bands.vdif) / 1032)) --timeout 20
    vdif-pack --payload 1000 --udp "127.0.0.1:$PORT" bands.sbs
    finish
    info '.samples - .flagged > 50000' out.sbs
    vdif-unpack bands.vdif | sb-diff --with-flags - out.sbs
}

@test "of dropped, swapped and repeated datagrams, exactly the lost samples are flagged" {
    record
    for n in $(seq 0 39); do
        ((n == 7 || n == 20)) || dd if=in.vdif bs=232 skip="$n" count=1 status=none
    done | vdif-unpack >expected.sbs
    info '.flagged == 400 and .samples == 4000' expected.sbs
    for prefix in 0 4 8; do
        listen vdif-unpack --count 39 --timeout 20
        py -c "import datagrams
order = [n ^ 3 for n in range(40) if n ^ 3 not in (7, 20)]
datagrams.send('in.vdif', 5, $PORT, [0])
datagrams.send('in.vdif', 232, $PORT, order[:9] + order[8:], $prefix)"
        finish
        sb-diff --with-flags expected.sbs out.sbs
        grep '2 lost' notes
        grep 'repeated or too late: 1' notes
        grep 'not VDIF frames: 1' notes
    done
}

@test "the reorder window is bounded" {
    record
    listen vdif-unpack --count 40 --timeout 20 --window 8
    py -c "import datagrams; datagrams.send('in.vdif', 232, $PORT, [*range(4), *range(5, 40), 4])"
    finish
    info '.flagged == 200' out.sbs
    grep 'too late: 1; a larger --window' notes
}

@test "each thread can have its own destination, with its own sequence numbers" {
    record
    py - <<'END'
import datagrams
frames = open("in.vdif", "rb").read()
for bits in (0, 32, 64):
    command = f"vdif-pack --payload 200 --speed 100 --sequence {bits} in.sbs".split()
    for thread, received in enumerate(datagrams.capture(command, [20, 20])):
        for n, datagram in enumerate(received):
            count = n.to_bytes(8, "little")[: bits // 8]
            assert datagram == count + frames[(2 * n + thread) * 232 :][:232]
END
}

@test "sending takes at least as long as the samples do, and SIGTERM ends a receiver properly" {
    record
    listen vdif-unpack
    began=$(date +%s%N)
    vdif-pack --payload 200 --udp "127.0.0.1:$PORT" in.sbs
    (($(date +%s%N) - began > 230000000))
    kill "$RECEIVER"
    finish || (($? == 143))
    vdif-unpack in.vdif | sb-diff --with-flags - out.sbs
}

@test "a receiver passes on what follows a loss without waiting for its window to fill" {
    record
    listen vdif-unpack
    py -c "import datagrams; datagrams.send('in.vdif', 232, $PORT, [*range(4), *range(5, 40)])"
    eventually has_bytes 16001 out.sbs
}

@test "a receiver that was held up does not give up a frame that has arrived meanwhile" {
    # Frames of half a second are awaited for two seconds.
    wg --rate 400 --bits 8 --noise 0.2 --samples 2000 | vdif-pack --payload 200 -o in.vdif
    listen vdif-unpack --count 10
    py -c "import datagrams; datagrams.send('in.vdif', 232, $PORT, range(5))"
    eventually has_bytes 2000 out.sbs
    py -c "import datagrams, os, signal, time
datagrams.send('in.vdif', 232, $PORT, [6])
time.sleep(0.1)
os.kill($RECEIVER, signal.SIGSTOP)
datagrams.send('in.vdif', 232, $PORT, [7, 8, 9, 5])
time.sleep(2.1)
os.kill($RECEIVER, signal.SIGCONT)"
    finish
    vdif-unpack in.vdif | sb-diff --with-flags - out.sbs
}

@test "DRX frames and pulsar packets go over UDP too" {
    wg --rate 12.25M --complex --noise 0.1 --samples 16384 | fft --size 4096 -o spectra.sbs
    listen drx-unpack --count 4 --timeout 20
    drx-pack --sequence 32 --udp "127.0.0.1:$PORT" spectra.sbs
    finish
    drx-pack spectra.sbs | drx-unpack | sb-diff - out.sbs

    wg --rate 20M --complex --inputs 2 --noise 0.1 --samples 8192 -o beam.sbs
    listen pulsar-unpack --channels 1 --rate 20M --count 4 --timeout 20
    pulsar-pack --udp "127.0.0.1:$PORT" beam.sbs
    finish
    pulsar-pack beam.sbs | pulsar-unpack --channels 1 --rate 20M | sb-diff - out.sbs
}

@test "silence, a port in use and impossible requests each get one line" {
    record
    refuses 1 'no VDIF frame reached 127.0.0.1' vdif-unpack --quiet --udp 0 --timeout 10ms
    refuses 2 'not HOST:PORT' vdif-unpack --udp 70000
    refuses 2 'not HOST:PORT' vdif-pack --udp 4000 in.sbs
    refuses 2 'multicast' vdif-unpack --udp 239.1.2.3:4000 --timeout 10ms
    refuses 2 'choose one' vdif-unpack --udp 0 in.vdif
    listen vdif-unpack
    refuses 1 'in use' vdif-unpack --udp "$PORT"
    to=127.0.0.1:$PORT
    refuses 2 'choose one' vdif-pack --udp "$to" -o out.vdif in.sbs
    refuses 2 'at most 2' vdif-pack --quiet --udp "$to,$to,$to" in.sbs
    wg --rate 1M --noise 1 --samples 9 | refuses 2 'smaller --payload' vdif-pack --payload 125000 --udp "$to"
}
