# Integer pfs, fft, separate and ospfb.
load helpers

@test "pfs agrees with the model for any widths and rules, and counts every overflow" {
    py - <<'EOF'
from converters import Stream
from firmware import *
rng = np.random.default_rng(4)
for size, depth, in_bits, tap_bits, backoff, bits, rounding, rule, shape in [
    (32, 16, 8, 16, 1, 16, "away", "wrap", "--inputs 2"),
    (25, 5, 12, 16, 0, 9, "even", "keepsign", "--complex"),
    (16, 4, 8, 18, 0, 18, "floor", "saturate", "--inputs 3"),
    (64, 3, 2, 3, 0, 3, "even", "keepsign", ""),
    (8, 3, 3, 2, 0, 3, "away", "casper-sat", "--complex"),
    (4, 2, 8, 8, 2, 24, "even", "saturate", ""),
    (2, 7, 32, 32, 1, 32, "away", "saturate", "--complex --inputs 2"),
]:
    first = int(rng.integers(-(10**12), 10**12))
    x = Stream(f"wg -q --uniform 1 --bits {in_bits} --quantizer twos --first {first}"
               f" --samples {size * 90 + 3} {shape}", "in")
    h = rng.integers(-(2 ** (tap_bits - 1)), 2 ** (tap_bits - 1), size * depth)
    np.savetxt("h.txt", h, "%d")
    out = Stream(f"pfs --size {size} --coeffs h.txt --coeff-bits {tap_bits} --bits {bits}"
                 f" --backoff {backoff} --round {rounding} --overflow {rule} in.sbs 2>notes.txt")
    fit, sum_bits = Fitter(rule), in_bits + backoff + tap_bits - 1
    expected = pfs(h.astype(object), x.codes, size, first, sum_bits, bits, rounding, fit)
    assert np.array_equal(out.codes, expected), out.command
    assert overflows_reported("notes.txt") == fit.count, out.command
    assert out.flags[size * depth :].any() or not fit.count, out.command
EOF
}

@test "fft, its dumps and separate agree with the model for any shape, widths and rules" {
    py - <<'EOF'
from converters import Stream, shell
from firmware import *
rng = np.random.default_rng(5)
for size, kind, inputs, channels, in_bits, shift, bits, twiddle_bits, rule, order in [
    (256, "pair", 2, 1, 8, 8, 18, 18, "wrap", "natural"),
    (32, "pair", 3, 2, 8, 3, 12, 9, "keepsign", "centered"),
    (64, "pair", 1, 1, 16, 15, 31, 32, "saturate", "bitrev"),
    (128, "complex", 2, 2, 32, 0, 32, 32, "casper-sat", "centered"),
    (8192, "complex", 1, 1, 12, 4, 27, 25, "saturate", "natural"),
    (64, "real", 3, 2, 12, -5, 8, 6, "saturate", "natural"),
    (32, "pair", 2, 1, 4, 0, 4, 4, "wrap", "natural"),
    (2, "real", 1, 1, 8, 9, 16, 16, "wrap", "natural"),
]:
    count = size.bit_length() - 1
    for seed in range(channels):
        shell(f"wg --uniform 0.9 --bits {in_bits} --seed {seed} --inputs {inputs} --freq {seed}G"
              f" --samples {max(size, 2048)} {'--complex' * (kind == 'complex')} -o {seed}.sbs")
    x = Stream("sb-merge --along channels 0.sbs 1.sbs" if channels > 1 else "cat 0.sbs", "in")
    schedule, dumped = "".join(rng.choice(list("0111"), count)), rng.integers(count + 1)
    twiddle_rule = rng.choice(["nearest", "astron", "casper"])
    product, rounding, halving = rng.choice(["floor", "away", "even"], 3)
    fit = Fitter(rule)
    z = fit.inner(drop(blocks(x.codes, size, kind), -shift, rounding), bits)
    history = stages(z, bits, schedule, twiddle_bits, twiddle_rule, product, rounding, fit)
    command = (f"fft --size {size} --bits {bits} --in-shift {shift} --schedule {schedule}"
               f" --twiddle-bits {twiddle_bits} --twiddle-rule {twiddle_rule} --round {rounding}"
               f" --product-round {product} --overflow {rule} --order {order}"
               f" {'--pair' * (kind == 'pair')} in.sbs 2>notes.txt")
    out = Stream(command)
    expected = in_order(history[-1], order)[..., : size // 2 if kind == "real" else size]
    assert np.array_equal(out.codes, as_codes(expected)), command
    assert overflows_reported("notes.txt") == fit.count, command
    assert out.flags.any() == (fit.count > 0), command

    shell(f"{command} --dump-stage {dumped}:dump.sbs | sb-diff --with-flags out.sbs - >&2")
    assert np.array_equal(Stream("cat dump.sbs", "copy").codes, as_codes(history[dumped])), command
    if kind == "pair":
        nyquist = inputs % 2
        parted = Stream(f"separate -q --round {halving} {'--nyquist' * nyquist} out.sbs", "parted")
        a, b = separate(in_order(history[-1], "natural"), size // 2 + nyquist, bits, halving, fit)
        assert np.array_equal(parted.codes[:, ::2], as_codes(a)), command
        assert np.array_equal(parted.codes[:, 1::2], as_codes(b)[:, : inputs // 2]), command
EOF
}

@test "an input that rounds up past its top uses the guard bits, whatever the rule" {
    printf '127 -128\n0 0\n' | sb-import --format text --bits 8 --complex -o in.sbs
    for rule in wrap keepsign casper-sat saturate; do
        fft --size 2 --bits 8 --guard 2 --overflow $rule --dump-stage 0:shifted.sbs in.sbs |
            info '.flagged == 0'
        [[ $(sb-export --format text --codes shifted.sbs) == '32 -32 0 0' ]]
    done
}

@test "ospfb gives the exact sum of its formula, rounded once" {
    py - <<'EOF'
from converters import *
rng = np.random.default_rng(6)
for size, p, q, length, phase, shape, drop, rounding in [
    (10, 9, 2, 55, 0, "--complex --bits 6", 22, "even"),
    (7, 3, 1, 20, 2, "--inputs 2 --bits 32", 47, "away"),
    (5, 7, 4, 3, -1, "--complex --bits 12", 25, "floor"),
]:
    first = int(rng.integers(-(10**12), 10**12))
    x = Stream(f"wg -q --uniform 1 --first {first} --samples 100 {shape}", "in")
    h = rng.integers(-(2**17), 2**17, length)
    np.savetxt("h.txt", h, "%d")
    out = Stream(f"ospfb -q --size {size} --decimate {p}/{q} --phase {phase} --coeffs h.txt --bits 14"
                 f" --coeff-bits 18 --twiddle-bits 14 --drop {drop} --round {rounding} in.sbs")
    outputs, inputs = out.first + np.arange(len(out.codes)), first + np.arange(100)
    lags = p * outputs[:, None] + phase - q * inputs
    weights = np.where((lags >= 0) & (lags < length), h[lags % length], 0).astype(object)
    for k in range(out.codes.shape[2]):
        mixed = np.stack(exact_mix(x, x.rate * k / size, 14), -1)[:, :, 0]
        expected, _ = narrow(np.tensordot(weights, mixed, 1), drop, 14, rounding)
        assert np.array_equal(out.codes[:, :, k], expected), out.command
EOF
}

@test "every integer stream keeps the values of the float one" {
    wg --rate 1M --inputs 3 --noise 0.2 --bits 8 --samples 20k -o in.sbs
    pfs --size 64 in.sbs | fft --pair | separate -o float.sbs
    pfs --size 64 --bits 20 in.sbs | fft --pair --bits 20 | separate | sb-diff --snr 70 float.sbs -
    pfs --size 64 --bits 16 in.sbs | fft --bits 24 | sb-diff --snr 65 float.sbs -

    requant --bits 2 --auto in.sbs -o halves.sbs
    fft --size 32 --bits 20 halves.sbs | sb-diff --snr 75 <(fft --size 32 halves.sbs) -
    fir --decimate 3 --bits 12 halves.sbs -o late.sbs
    for more in --nyquist --grid-offset=1234 --channel=5,2; do
        ospfb --size 12 --oversample 4/3 "$more" late.sbs -o float.sbs
        ospfb --size 12 --oversample 4/3 "$more" --bits 20 late.sbs | sb-diff --snr 70 float.sbs -
    done
}

# shellcheck disable=SC2086
@test "with the defaults, not even a tone at the rails overflows" {
    wg -q --complex --tone 0.125:100 --rate 1 --bits 8 --samples 4096 | sb-export --codes -o codes.txt
    sb-import --complex --bits 8 codes.txt -o rails.sbs
    for options in "--bits 8" "--bits 18" "--bits 18 --in-shift 5" "--bits 18 --schedule 001101"; do
        fft --size 64 $options rails.sbs | info '.flagged == 0'
    done
    pfs --size 8 --taps 4 --bits 4 rails.sbs | info '.flagged == 24'
    fft --size 64 --bits 18 --guard 0 rails.sbs 2>notes.txt | info '.flagged == 64'
    grep 'overflowed at stage 1,' notes.txt
}

# shellcheck disable=SC2086
@test "threads and frames change no bit of the output, the dumps or the counts" {
    wg -q --preset apertif --noise 0.4 --samples 600k --gap 300000:40000 --mark 100us -o in.sbs
    local p="--preset apertif-fixed" probed="--guard 1 --cut-stage 4:10" n
    for n in 1 3; do
        subband run --threads $n "pfs $p in.sbs | fft $p $probed --dump-stage 0:zero$n.sbs \
            --dump-stage 7:seven$n.sbs | separate $p | requant $p" >out$n.sbs 2>notes$n.txt
    done
    grep -q overflowed notes1.txt
    cmp notes1.txt notes3.txt
    for name in out zero seven; do
        sb-diff --with-flags ${name}1.sbs ${name}3.sbs
    done
    pfs -q --frame 777 $p in.sbs | fft -q $p $probed --dump-stage 7:seven.sbs >/dev/null
    sb-diff --with-flags seven1.sbs seven.sbs
}

@test "a dump has every segment, and is not put in place after a failure" {
    wg --bits 8 --noise 0.1 --samples 640 -o a.sbs
    wg --bits 9 --noise 0.1 --samples 64 --complex -o b.sbs
    cat a.sbs b.sbs | fft --size 64 --bits 18 --dump-stage 2:both.sbs >/dev/null
    for name in a b; do
        fft --size 64 --bits 18 --dump-stage 2:- -o out.sbs $name.sbs
    done | sb-diff both.sbs -
    head -c -10 a.sbs >cut.sbs
    refuses 1 'dump.sbs.partial' fft --size 64 --bits 18 --dump-stage 2:dump.sbs cut.sbs
    [[ ! -e dump.sbs ]]
    run -1 sb-info dump.sbs.partial
}

@test "a cut costs what the best quantiser of Gaussian noise does, however the power is spread" {
    wg --complex --noise 0.1 --samples 256k | fir --decimate 1 --length 9 --cutoff 0.1 |
        requant --bits 16 -o in.sbs
    # The best 16 even levels leave an error 19.4 dB down. These lie half a step off centre.
    for channel in 0 8; do
        fft --size 16 --bits 24 in.sbs | pick --channel $channel -o whole.sbs
        fft -q --size 16 --bits 24 --cut-stage 4:4 in.sbs | pick --channel $channel -o cut.sbs
        sb-diff --snr 18.9 whole.sbs cut.sbs
        run -1 sb-diff --snr 19.7 whole.sbs cut.sbs
    done
    # Real data leave some values with all their power in one part.
    wg --noise 0.1 --bits 16 --samples 256k -o real.sbs
    fft -q --size 16 --bits 24 --cut-stage 1:4 real.sbs | pick --channel 2 -o cut.sbs
    fft --size 16 real.sbs | pick --channel 2 | sb-diff --snr 18.9 - cut.sbs
}

@test "what cannot work is refused with its cause" {
    wg --inputs 2 --samples 256 -o float.sbs
    requant --bits 8 float.sbs -o in.sbs
    refuses 1 'input is float' pfs --size 16 --bits 16 float.sbs
    refuses 1 'input is float' fft --size 16 --bits 16 float.sbs
    refuses 1 'input is float' ospfb --size 16 --bits 16 float.sbs
    refuses 1 'input is float' separate --round away <(fft --size 16 --pair float.sbs)
    refuses 2 'has 3 digits, but 16 points take 4' fft --size 16 --bits 18 --schedule 110 in.sbs
    refuses 2 'no schedule' fft --size 16 --bits 18 --schedule 1120 in.sbs
    refuses 2 'power of two, not 12' fft --size 12 --bits 18 in.sbs
    refuses 2 'only 4 stages' fft --size 16 --bits 18 --dump-stage 5:dump.sbs in.sbs
    refuses 2 'another stream' fft --size 16 --bits 18 --dump-stage 1:x --dump-stage 2:x in.sbs
    refuses 2 'STAGE:FILE' fft --size 16 --bits 18 --dump-stage 5 in.sbs
    refuses 2 'add --bits' fft --size 16 --schedule 1100 in.sbs
    refuses 2 'add --bits' pfs --size 16 --backoff 0 in.sbs
    refuses 2 'no integer form' fft --inverse --bits 18 in.sbs
    seq 497 512 >h.txt
    refuses 2 '512, too wide for 10 bits' pfs --size 4 --coeffs h.txt --coeff-bits 10 --bits 16 in.sbs
}

@test "--explain gives the width at each point" {
    wg --preset apertif --samples 1024 | pfs --preset apertif-fixed --explain 2>pfs.txt |
        fft --preset apertif-fixed --explain 2>fft.txt >/dev/null
    grep '8-bit input; 16-bit taps; backoff 1 .* 24-bit sums' pfs.txt
    grep 'stage 8, .* 18 bits, halved to 17' fft.txt
    grep 'stage 9, .* 18 bits, not halved' fft.txt
}
