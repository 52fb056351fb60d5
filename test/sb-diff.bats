# shellcheck disable=SC2154 # bats sets stderr
load helpers

# numbers FILE 'STEP;STEP...' [OPTION]...
numbers() {
    tr ';' '\n' <<<"$2" | sb-import --quiet --format text "${@:3}" -o "$1"
}

# compares STATUS FILTER ARGUMENT...
compares() {
    run "-$1" --separate-stderr sb-diff --json "${@:3}"
    echo "$output"
    jq -e "$2" <<<"$output"
}

@test "equal values are identical, whatever the framing and type" {
    wg --samples 5000 --noise 0.2 --complex --inputs 3 --bits 7 -o a.sbs
    pick --frame 13 a.sbs | sb-diff a.sbs -
    sb-export a.sbs -o a.npy
    compares 0 '.result == "identical" and .compared == 15000' a.sbs <(sb-import a.npy)
    sb-diff <(wg --samples 0 --dc 0) <(wg --samples 0 --dc 1)
}

@test "the figures follow their formulas" {
    numbers a '3;4;0;0'
    numbers b '3;4.5;-0.25;0'
    compares 1 '.differing == 2 and .largest_error == 0.5 and .bias == 0.0625
                and (.snr_db - 10 * (80 | log10) | fabs) < 1e-9' a b
    sb-diff --snr 19.03 a b
    run -1 sb-diff --snr 19.04 a b
}

@test "the first difference is named, with its codes" {
    numbers a '0 0 0 0 0 0 0 0;1 2 3 4 5 6 7 8' --bits 8 --complex --inputs 2 --channels 2
    numbers b '0 0 0 0 0 0 0 0;1 2 3 4 5 4 7 9' --bits 8 --complex --inputs 2 --channels 2
    run -1 sb-diff a b
    [[ $output == *"first at index 1, input 1, channel 0"* ]]
    [[ $output == *"(codes 5, 6) in a"*"(codes 5, 4) in b"* ]]
    sb-diff --lsb 2 a b
    run -1 sb-diff --lsb 1.9 a b
    run -1 sb-diff --lsb 2 --snr 60 a b
}

@test "64-bit codes are compared exactly" {
    numbers a '9223372036854775807;-9223372036854775808' --bits 64 --step 0.1
    numbers b '9223372036854775806;-9223372036854775808' --bits 64 --step 0.1
    compares 1 '.differing == 1 and .largest_error_lsb == 1' a b
    [[ $output == *9223372036854775806* ]]
}

@test "NaN equals only NaN" {
    numbers a '1;nan;inf'
    numbers b '1;2;inf'
    sb-diff a a
    compares 1 '.differing == 1' --snr -100 a b
}

@test "steps in only one stream differ, unless --overlap" {
    wg --samples 100 --noise 1 -o a
    wg --samples 100 --first 20 --gap 50:10 --noise 1 -o b
    compares 1 '.only_in_a == 30 and .only_in_b == 20 and .differing == 0' a b
    compares 0 '.compared == 70' --overlap a b
    compares 1 '.compared == 0' --overlap a <(wg --samples 5 --first 1e15 --noise 1)
    compares 1 '.only_in_b == 100' a <(cat a a)
}

@test "flags are ignored, compared or left out" {
    wg --samples 100 --dc 0.5 -o a
    wg --samples 100 --dc 0.5 --flag 40:3 -o flagged
    wg --samples 100 --dc 0.5 --flag 40:3 --impulse 41 -o spoilt
    sb-diff a flagged
    compares 1 '.flags_differing == 3 and .first_flag_difference.index == 40' --with-flags a flagged
    compares 0 '.compared == 97 and .left_out == 3' --valid a spoilt
    run -1 sb-diff a spoilt
}

@test "labels that differ get a note" {
    run -0 --separate-stderr sb-diff <(wg --samples 9 --dc 1) \
        <(wg --samples 9 --dc 1 --freq 5 --start 2000-01-01T00:00:02)
    [[ $stderr == *"times differ by 2 s"*"frequencies differ"* ]]
}

@test "trouble exits 2" {
    wg --samples 100 --dc 0 -o a
    head -c -1 a >short
    refuses 2 'shapes differ' sb-diff a <(wg --samples 100 --dc 0 --complex)
    refuses 2 'cut short' sb-diff a short
    refuses 2 'cannot read absent' sb-diff absent a
    refuses 2 'two streams' sb-diff a
    refuses 2 'standard input is one' sb-diff - -
    refuses 2 'both streams are float' sb-diff --lsb 1 a a
}

@test "one tee can feed both, even if one is held back to the end" {
    mkfifo early late
    wg --samples 2M --noise 1 | tee early | { cat >held && cat held; } >late &
    timeout 60 sb-diff late early
    wait $!
}

@test "trouble in one stream does not wait for the other" {
    mkfifo silent
    refuses 2 'cannot read absent' timeout 60 sb-diff absent silent
}
