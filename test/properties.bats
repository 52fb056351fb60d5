# The three promises, on seeded random streams and pipelines.

load helpers

CHAINS=(
    "pfs --size 48 --taps 5 | fft --pair | separate | detect --integrate 7 --stokes"
    "ospfb --size 10 --decimate 9/2 --length 55 | halfband | requant --bits 4 --gain 9"
    "ospfb --size 16 --oversample 2 | dbbc --center 130k,251k --bandwidth 15625"
    "tune --center 100k | cic --decimate 5 --stages 3 | fir --decimate 2/3 | detect --integrate 4999"
    "fft --size 64 --nyquist | fft --inverse | pick --from 5000 --samples 300000 | pfs --size 7"
    "requant --auto --bits 3 | ospfb --size 5 --decimate 11 --length 4 --phase 30"
)

# A stream with gaps, flags and marks at places that the seed chooses.
rough_stream() {
    local options=() at
    RANDOM=$1
    for at in $(seq 0 50000 350000); do
        options+=(--gap "$((at + RANDOM)):$((1 + RANDOM % 9 ** (1 + RANDOM % 5) % 17000))")
        options+=(--flag "$((at + RANDOM)):$((1 + RANDOM % 200))")
    done
    wg --rate 1M --inputs 2 --bits 8 --noise 0.2 --seed "$1" --first $((RANDOM % 999)) \
        --samples 400000 --mark 33ms "${options[@]}" --frame $((300 + RANDOM % 9000))
}

same_streams() {
    sb-diff --with-flags "$1" "$2"
    diff <(sb-info "$1") <(sb-info "$2")
}

@test "frames, threads, fusing and parts change nothing" {
    local seed=0 chain parts part
    for chain in "${CHAINS[@]}"; do
        echo "seed $((++seed)): $chain"
        rough_stream $seed >in.sbs
        eval "<in.sbs $chain" >piped.sbs
        eval "pick --frame $((20 + RANDOM % 200)) in.sbs | ${chain//|/--frame $((1 + RANDOM % 99)) --threads 2 |}" >other.sbs
        same_streams piped.sbs other.sbs
        for threads in 1 2 5; do
            subband run --threads $threads "$chain" in.sbs >other.sbs
            same_streams piped.sbs other.sbs
        done
        for parts in 2 $((3 + RANDOM % 30)); do
            for part in $(seq "$parts"); do
                subband run --part "$part/$parts" "$chain" in.sbs
            done >other.sbs
            same_streams piped.sbs other.sbs
        done
    done
}

@test "the same command gives the same bytes, on any number of threads" {
    rough_stream 9 >in.sbs
    ospfb --size 64 --oversample 2 in.sbs -o one.sbs
    dd if=in.sbs bs=1001 status=none | ospfb --size 64 --oversample 2 --threads 3 | cmp one.sbs -
}

@test "a stream cut at any byte fails down the whole pipeline" {
    set +o pipefail
    wg --noise 1 --samples 40 --frame 16 --flag 3:1 --mark 10s -o a.sbs
    wg --complex --samples 8 -o b.sbs
    cat a.sbs b.sbs | pick >whole.sbs
    local size statuses
    size=$(wc -c <whole.sbs)
    for bytes in $(seq 0 64 $((size - 1))) $(seq 1 23 "$size") $((size - 1)); do
        statuses=$(
            head -c "$bytes" whole.sbs | pfs --size 4 | fft | sb-info >/dev/null
            echo "${PIPESTATUS[*]}"
        ) 2>/dev/null
        [[ $statuses == "0 1 1 1" ]]
    done
}

@test "the good data before a cut go out" {
    wg --noise 1 --samples 4000 --frame 1000 -o whole.sbs
    head -c -200 whole.sbs >cut.sbs
    run -1 bash -c 'pfs --size 10 cut.sbs | fft >out.sbs'
    sb-import --recover out.sbs -o saved.sbs
    pick --samples 3000 whole.sbs | pfs --size 10 | fft | sb-diff saved.sbs -
}

@test "a gap of 10^12 samples costs nothing, and counts as flagged zeros" {
    wg --dc 1 --samples 1000000002000 --gap 1000:1e12 |
        ospfb --size 10 --taps 4 --threads 2 -o out.sbs
    info '.samples == 204 and .gaps == 1 and .flagged == 12' out.sbs
    detect --integrate all out.sbs | info '.samples == 1 and .flagged == 0'
}

@test "empty and short input give an empty, valid stream" {
    local chain
    for chain in "${CHAINS[@]}"; do
        eval "wg --rate 1M --inputs 2 --samples 0 | $chain" | info '.samples == 0'
    done
    wg --inputs 2 --samples 40 | subband run "${CHAINS[0]}" | info '.samples == 0'
}

@test "streams joined by cat read as one, or else as segments" {
    wg --noise 1 --samples 1000 | pfs --size 10 -o whole.sbs
    cat <(wg --noise 1 --samples 333) <(wg --noise 1 --first 333 --samples 667) |
        pfs --size 10 | sb-diff --with-flags whole.sbs -
    cat <(wg --samples 100) <(wg --samples 100) <(wg --complex --samples 100) |
        subband run 'fft --size 10 | detect --integrate all | requant --bits 8' >out.sbs
    info '.segments == 3' out.sbs
}

@test "a mark keeps its true time through filters" {
    wg --preset alma --first 95999000 --samples 4000 --mark 48ms |
        ospfb --preset alma | halfband --preset alma | sb-info | grep -q '00:00:00.048Z, index'
}

@test "a trickle is passed on without waiting for more" {
    mkfifo live
    sb-import --format text --rate 10 <live | pfs --size 2 --taps 2 | fft | detect --integrate 1 |
        sb-export --format text >out.txt &
    exec 5>live
    seq 4 >&5
    eventually awk 'END { exit NR < 2 }' out.txt
    arrived=$(wc -l <out.txt)
    exec 5>&-
    wait
    [[ $arrived == 2 ]]
}
