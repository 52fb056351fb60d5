# Long runs, and samples that are no ordinary numbers.

load capped

@test "more than 2^32 samples keep their count and time, in flat memory" {
    cap_memory 32
    wg --rate 1G --bits 8 --start 2024-02-29T23:59:57Z --samples 4294968000 --mark 1s \
        --impulse 4294967300:0.5 --flag 4294967400:3 --status status --status-every 10 |
        detect --integrate 1000 --sum -o sums.sbs
    jq -e '.samples == 4294968000 and .flagged == 3' status
    info '.samples == 4294968 and .marks == 5 and .mark_list[4].utc == "2024-03-01T00:00:01Z"' sums.sbs
    pick --from 4294966 sums.sbs -o end.sbs
    # A sum has the time of the middle of its group.
    info '.samples == 2 and .start == "2024-03-01T00:00:01.2949664995Z"' end.sbs
    [[ $(sb-export --format text end.sbs | xargs) == '0 0.25' ]]
}

@test "a thousand segments, and a flag on every other sample, need no more memory" {
    cap_memory 48
    cat <(wg --noise 1 --samples 64) <(wg --noise 1 --samples 64 --complex) >many.sbs
    for _ in {1..9}; do
        cat many.sbs many.sbs >more.sbs
        mv more.sbs many.sbs
    done
    subband run --threads 2 'pfs --size 7 | fft | detect | requant --bits 8' many.sbs |
        info '.segments == 1024'
    wg --samples 3M --impulse 0:2:2 --bits 8 --quiet --frame 4096 | pfs --size 2 --taps 1 --frame 4096 |
        info '.flagged == 1500000'
}

@test "a long run with random gaps and flags is the same fused, piped and in parts" {
    local options=() at part
    local chain='ospfb --size 32 --oversample 4/3 | pick --channel 2-9 | halfband | pfs --size 16 | fft'
    RANDOM=7
    for ((at = 0; at < 16000000; at += 1 + RANDOM * 4)); do
        options+=(--gap "$at:$((1 + RANDOM % 8 ** (1 + RANDOM % 5)))" --input $((RANDOM % 2)))
        options+=(--flag "$((at + RANDOM)):$((1 + RANDOM % 300))")
    done
    wg --rate 16M --inputs 2 --bits 8 --noise 0.2 --duration 1 --mark 7ms "${options[@]}" -o in.sbs
    info '.gaps > 200' in.sbs
    for chain in "$chain" "$chain | detect --integrate 5 --stokes"; do
        eval "<in.sbs $chain" >piped.sbs
        info '.samples > 3000 and .flagged > 0 and .flagged < .samples' piped.sbs
        subband run --threads 3 "$chain" in.sbs | sb-diff --with-flags piped.sbs -
        for part in {1..7}; do
            subband run --part "$part/7" "$chain" in.sbs
        done | sb-diff --with-flags piped.sbs -
    done
}

# Writes clean.sbs, and dirty.sbs in which three numbers are NaN or infinite. In flagged.sbs they
# are flagged but finite.
poison() {
    local options=(--rate 1M --inputs 2 "$@") signal=(--noise 0.2 --samples 30000)
    wg "${options[@]}" "${signal[@]}" -o clean.sbs
    wg "${options[@]}" "${signal[@]}" --input 0 --flag 5000:1 --flag 23456:1 --input 1 \
        --flag 14001:1 -o flagged.sbs
    sb-export --format raw clean.sbs -o dirty.raw
    local size=$(($(wc -c <dirty.raw) / 60000)) place
    for place in '10000 \x00\x00\xc0\x7f' '28003 \x00\x00\x80\x7f' '46912 \x00\x00\x80\xff'; do
        printf '%b' "${place#* }" | dd of=dirty.raw bs=$size seek="${place% *}" conv=notrunc status=none
    done
    sb-import --format raw "${options[@]}" dirty.raw -o dirty.sbs 2>said
    grep 'flagged 3 numbers that are NaN or infinite' said
    info '.flagged_for.nonfinite == 3' dirty.sbs
}

# The flags are those of any flagged sample, and each output without one is as if nothing had been.
spoils_only_its_window() {
    echo "$1"
    subband run --quiet "$1" flagged.sbs >expected.sbs
    subband run --quiet "$1" dirty.sbs >got.sbs
    sb-diff --valid expected.sbs got.sbs
    sb-export --format raw --flags expected.npy expected.sbs >/dev/null
    sb-export --format raw --flags got.npy got.sbs >/dev/null
    cmp expected.npy got.npy
}

@test "NaN and infinity are flagged and counted, and spoil only their own window" {
    local chains=('pfs --size 48 --taps 5' 'fft --size 16' 'fft --size 1024 --pair | separate'
        'fft --size 7' 'ospfb --size 10 --decimate 9/2 --length 55' 'ospfb --size 64 --length 333'
        'ospfb --size 16 --oversample 2 --nyquist | synth' 'fft --size 64 --nyquist | fft --inverse'
        'fir --length 13 --cutoff 0.1' 'fir --decimate 3' 'fir --decimate 2/3' 'fir --decimate 37'
        halfband 'halfband --interpolate' 'halfband --to-complex' 'cic --decimate 5 --stages 3'
        'dbbc --center 130k --bandwidth 125k' 'tune --center 100k' 'requant --auto --bits 4'
        'detect --integrate 1' 'detect --integrate 100 --stokes' 'detect --integrate all --cross'
        'fft --size 32 | detect --integrate 50') chain
    poison
    for chain in "${chains[@]}"; do
        spoils_only_its_window "$chain"
        SUBBAND_CPU=generic spoils_only_its_window "$chain"
    done
    poison --complex
    for chain in 'fft --size 256' 'fir --decimate 5/2' 'halfband --to-real' 'ospfb --size 8' \
        'dbbc --center 100k --bandwidth 125k --sideband lsb' 'detect --integrate 9 --cross'; do
        spoils_only_its_window "$chain"
    done
}

@test "reports, plots and integer files get over NaN and infinity" {
    poison
    for command in 'sb-stats --json' sb-plot 'sb-plot --time' 'sb-plot --histogram' \
        'sb-plot --waterfall'; do
        diff <($command <flagged.sbs) <($command <dirty.sbs)
    done
    sb-export --format raw --bits 8 dirty.sbs 2>said >/dev/null
    grep -w 3 said
    vdif-pack --payload 1000 dirty.sbs | vdif-unpack --rate 1M | info '.flagged > 0'
}

@test "denormals count as 0 on every thread, so that no filter meets their slow arithmetic" {
    echo 1e30 1e30 >taps
    # Each number is 0x00010101, about 9e-41, and would give 2e-10.
    py -c 'import sys; sys.stdout.buffer.write(b"\1\1\1\0" * 1000000)' |
        sb-import --format raw -o small.sbs
    for threads in 1 4; do
        fir --coeffs taps --threads $threads small.sbs | sb-diff <(wg --dc 0 --samples 1M) -
    done
}
