# The reference vectors from simulations of the firmware.
load helpers

# Prints the pipeline for the case whose columns are in variables of their names.
# shellcheck disable=SC2153,SC2154
pipeline() {
    local shape=--complex pair=
    if [[ $order == separate ]]; then
        shape="--inputs 2" pair=--pair
    fi
    echo -n "sb-import --format text --bits $in_bits $shape $DATA/firmware/$input"
    [[ $taps == - ]] ||
        echo -n " | pfs --size $n --taps $taps --coeffs $DATA/firmware/$coefs" \
            "--coeff-bits $coef_bits --bits $fir_bits --backoff $backoff --round $fir_round" \
            "--overflow $narrow"
    [[ $stage_bits != - ]] || return 0
    echo -n " | fft --size $n --bits $stage_bits --in-shift $in_shift --twiddle-bits $tw_bits" \
        "--twiddle-rule $tw_rule --product-round $mul_round --schedule $schedule --round $round" \
        "--overflow $narrow --order ${order/separate/natural} $pair"
    [[ ! $pair ]] || echo -n " | separate --round $sep_round"
    echo " | requant --drop $out_shift --bits $out_bits --round $round --overflow $out_fit"
}

# gives CASE PIPELINE: the codes are those of the case, in whose files the inputs alternate.
gives() {
    local inputs=1
    [[ $2 != *separate* ]] || inputs=2
    bash -o pipefail -c "$2 | sb-export --format text --codes" 2>notes.txt |
        awk -v inputs=$inputs '{
            for (i = 1; i < NF / inputs; i += 2)
                for (at = i; at < NF; at += NF / inputs) print $at, $(at + 1)
        }' | cmp - "$DATA/firmware/$1.out.txt"
}

# shellcheck disable=SC2154
@test "all 48 cases match, on every code path" {
    needs_data
    local columns path count
    read -ra columns <"$DATA/firmware/cases.tsv"
    for path in generic avx2 avx512 neon; do
        export SUBBAND_CPU=$path
        [[ $path == generic ]] || wg --samples 1 -o probe.sbs || continue
        count=0
        while read -r "${columns[@]}"; do
            echo "$path $name"
            gives "$name" "$(pipeline)"
            count=$((count + 1))
        done < <(tail -n +2 "$DATA/firmware/cases.tsv")
        ((count == 48))
    done
}

@test "the presets alone give the firmware's results, also at other sizes" {
    needs_data
    local from="sb-import --format text --bits 8" folder=$DATA/firmware p="--preset apertif-fixed"
    gives apertif_pfb "$from --inputs 2 $folder/in_tones8_s107.txt |
        pfs $p --coeffs $folder/coef_fircls1_16taps_1024.dat | fft $p | separate $p | requant $p"
    gives fft64_full "$from --complex $folder/in_noise8_s101.txt | fft $p --size 64"

    p="--preset casper"
    gives casper64_even "$from --complex $folder/in_noise8_s101.txt | fft $p --size 64 | requant $p"
    gives casper_fir64_overflow "$from --complex $folder/in_rails8_s106.txt |
        pfs $p --size 64 --coeffs $folder/coef_fircls1_16taps_64.dat"

    p="--preset apertif-2012"
    gives golden1024_unscaled_separate "sb-import --format text --bits 16 --inputs 2 \
        $folder/in_golden1024_unscaled_separate.txt | fft $p --bits 26 | separate $p"
}
