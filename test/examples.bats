# The instruments' scripts, and the check of their published figures.
# shellcheck disable=SC2154 # bats sets stderr
load helpers

# Runs an instrument's script, which must end in a picture.
example() {
    "$ROOT/examples/$1.sh" >log
    [[ $(head -c 4 "$1.png") == $'\x89PNG' ]]
}

# loudest FILE SIZE HZ: the strongest bin is the one that holds this sky frequency.
loudest() {
    ospfb --size "$2" "$1" -o bins.sbs
    local found
    found=$(sb-stats --json bins.sbs | jq '.lanes | max_by(.power).frequency')
    info "($found - $3 | fabs) <= .rate / 2" bins.sbs
}

@test "apertif.sh" {
    example apertif
    info '[.inputs, .channels] == [2, 512]' subbands.sbs
}

@test "uniboard.sh" {
    example uniboard
    vdif-unpack vlbi.vdif | info '[.inputs, .bits, .rate] == [64, 2, 64e6]'
    loudest lines.sbs 16 1420.4e6
    info '[.bits, .rate] == [8, 128e6]' continuum.sbs
    info '[.inputs, .channels] == [4, 16]' four.sbs
    info '[.inputs, .channels, .complex] == [2, 80, true]' pulsar.sbs
    pulsar-unpack --channels 16 --rate 25M pulsar.packets | info '.samples > 2000 and .flagged == 0'
}

@test "uniboard2.sh" {
    example uniboard2
    for stage in converters critical oversampled{26,27,28}; do
        info '.complex | not' "$stage.sbs"
        loudest "$stage.sbs" 16 1003e6
    done
}

@test "alma.sh" {
    example alma
    [[ $(grep -c '^SNR' log) == 8 ]]
    info '.frequencies == ([2304, 2306, 2308, 2316, 2318, 2320, 2342] | map(. * 1e8))' routed.sbs
}

@test "drx.sh" {
    example drx
    for mode in {0..5}; do
        info ".rate == 98e6 / 4096 / $((8 << mode)) and .samples > 0" "mode$mode.sbs"
    done
    drx-unpack tuning1-input1-voltages.drx |
        info '.complex and .frequencies[0] == 397 * 98e6 / 1024'
    info '.channels == 8192 and (.complex | not)' powers1.sbs
}

# Has verify use a halfband that is given these options too.
tamper() {
    mkdir bin
    printf '#!/bin/sh\nexec "%s" "$@" %s\n' "$(command -v halfband)" "$*" >bin/halfband
    chmod +x bin/halfband
    export SUBBAND_BIN=$PWD/bin
}

@test "verify fails when a figure falls short" {
    tamper --length 39
    run -1 --separate-stderr "$ROOT/test/verify/run" --only alma
    [[ $stderr == *'alma: rejection from 122.22 MHz, dB is 3'*', not >= 41.76'* ]]
}

@test "verify fails when the figures hold, but the README's table is not what it measures" {
    tamper --pass 0.4505
    run -1 --separate-stderr "$ROOT/test/verify/run" --only alma
    [[ $stderr == *'differs from the README'* && $stderr != *', not '* ]]
}
