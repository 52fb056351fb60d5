# Absurd requests are refused at once, and cost nothing.

load capped

# No process may now take more than 32 MiB, or two seconds of a processor.
be_strict() {
    cap_memory 32
    is_sanitized || ulimit -S -t "${1:-2}"
}

@test "every numeric option takes an absurd value in its stride" {
    local signal=(--rate 1M --bits 8 --noise 0.1)
    wg "${signal[@]}" --samples 400 --mark 100us -o real
    wg "${signal[@]}" --samples 8192 --complex --inputs 2 -o complex
    pick --input 0 complex | fft --size 4096 | sb-import --rate 98M/32768 -o spectra
    ospfb --size 8 --oversample 2 real -o bank
    drx-pack spectra -o drx
    pulsar-pack complex -o pulsar
    vdif-pack --payload 200 real -o vdif
    seq 64 >text
    be_strict 20
    py "$ROOT/test/faults/absurd.py" <<EOF
cic --decimate 4 --stages 2 --bits 16 real
dbbc --center 200k --decimate 4 --method kaiser --bits 16 real
detect --integrate 4 --sum --bits 32 real
drx-pack spectra
drx-unpack drx
fft --size 16 --bits 16 real
fir --decimate 2 real
firdesign --pass 0.1 --stop 0.3 --length 15
halfband real
ospfb --size 8 real
pfs --size 8 --bits 16 real
pick real
ppscheck --period 100us real
pulsar-pack complex
pulsar-unpack --channels 1 --rate 1M pulsar
requant --bits 4 real
requant --bits 4 --auto real
sb-diff real real
sb-export --format hex --codes real
sb-import --format raw vdif
sb-plot real
sb-stats real
synth bank
tune --center 100k --bits 16 real
vdif-pack --payload 200 real
vdif-unpack --rate 1M vdif
wg --rate 1M --samples 100
EOF
}

@test "one past each stated limit is refused, before anything is made" {
    wg --samples 4 -o in.sbs
    be_strict
    refuses 2 65536 wg --inputs 65537
    refuses 2 16777216 fft --size 16777217 in.sbs
    refuses 2 134217728 fir --length 134217729 --cutoff 0.1 in.sbs
    refuses 2 32768 firdesign --method remez --length 32769 --pass 0.1 --stop 0.2
    refuses 2 16777216 fir --decimate 1/16777217 in.sbs
    refuses 2 4194304 cic --decimate 4194305 --stages 1 in.sbs
    refuses 2 'to 16' halfband --stages 17 in.sbs
    refuses 2 'to 64' wg --bits 65
    refuses 2 'to 32' firdesign --length 3 --cutoff 0.1 --coeff-bits 33
    refuses 2 . wg --first 4611686018427387905
    refuses 2 . wg --rate 1e38
    refuses 2 . wg --start 10000-01-01T00:00:00Z
    refuses 2 256 pick --threads 257 in.sbs
    refuses 2 16777216 subband run --part 1/16777217 pick in.sbs
    refuses 2 64 subband run "$(printf 'pick | %.0s' {1..64}) pick" in.sbs
    refuses 2 8192 sb-plot --format png --width 8193 in.sbs
}

@test "sizes that are too much only together are refused before the taps are designed" {
    wg --inputs 64 --samples 4 -o in.sbs
    be_strict
    refuses 2 33554432 fft --size 2^21 in.sbs
    refuses 2 'spans 4096 MiB' pfs --size 2^20 in.sbs
    refuses 2 'spans 8192 MiB' ospfb --size 2^19 --taps 64 in.sbs
    refuses 2 'spans 16384 MiB' fir --length 2^26 --cutoff 0.1 in.sbs
    refuses 2 'spans' fir --decimate 2^20 in.sbs
    refuses 2 'spans' halfband --length 67108863 in.sbs
}

@test "nothing is allocated on the word of a header" {
    # The first frame says that it has 128 MiB.
    (wg --dc 0 --samples 2^25 --frame 2^25 2>&- || true) | head -c 5000 >large.sbs
    echo 1 >one
    be_strict
    refuses 1 'cut short at byte 192' pick large.sbs
    refuses 1 'cut short at byte 192' pick < <(cat large.sbs)
    refuses 1 'cut short after 0' sb-import --format raw --inputs 2 --channels 2^24 one
}

@test "an index cannot pass 2^62" {
    local top=$((1 << 62))
    wg --first $((top - 100)) --noise 1 -o last.sbs
    info '.complete and .samples == 100' last.sbs
    ospfb --size 4 last.sbs | info '.samples == 25'
    refuses 1 'limit of 2\^62' halfband --interpolate last.sbs
}
