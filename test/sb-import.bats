load helpers
load files

@test "raw numbers are floats, or as --bits and --dtype say" {
    values() {
        printf '%b' "$1" | sb-import "${@:2}" | sb-export --format raw | numbers f4
    }
    [[ $(values '\x00\x00\xc0\x3f' --format raw) == 1.5 ]]
    [[ $(values '\x80\x40' --format raw --bits 8) == '-1 0.5' ]]
    [[ $(values '\x00\xfc' --format raw --bits 12) == -0.5 ]]
    [[ $(values '\x00\xfc' --format raw --bits 12 --step 2) == -2048 ]]
    [[ $(values '\xc0\x00\x00' --format raw --dtype '>i3') == -0.5 ]]
    [[ $(values '\x00\xff' --format cu8) == '-0.99609375 0.99609375' ]]
    [[ $(values '\x80\x40' --format cs8) == '-1 0.5' ]]
    [[ $(values '\x00\x80\x00\x40' --format cs16) == '-1 0.5' ]]
}

@test "the name gives the format when the content does not" {
    head -c 4800 /dev/zero | tee zeros.CF32 >zeros
    sb-import --inputs 2 --channels 3 --rate 1M --freq 10M zeros.CF32 |
        info '.complex and .samples == 100 and .frequencies == [10e6, 11e6, 12e6]'
    refuses 1 'give --format' sb-import zeros
    sb-import --format cs8 </dev/null | info '.samples == 0'
    refuses 1 'cut short after 1 whole steps' sb-import --format cs16 < <(head -c 7 zeros)
}

@test "a stream passes unchanged, or with new labels and the same samples" {
    wg --rate 1M --complex --noise 0.1 --samples 999 --first 500 --gap 600:9 --flag 700:1 \
        --mark 100 -o in.sbs
    sb-import in.sbs | cmp - in.sbs
    sb-import --rate 2M --freq 1420M --start 2020-01-01T00:00:00.5 --label sky in.sbs -o out.sbs
    info '.rate == 2e6 and .frequencies == [1420e6] and .first_index == 500 and .gaps == 1 and
        .flagged == 1 and .marks > 0 and .epoch == "2020-01-01T00:00:00Z" and .offset == 0.49975' out.sbs
    cmp <(sb-export --format raw in.sbs) <(sb-export --format raw out.sbs)
}

@test "labels give the header that wg gives" {
    for type in --real --complex; do
        labels=(--rate 4G --freq 8G --sideband lsb --start 2017-01-01T12:00:00 --label 'a=b')
        cmp <(wg $type --samples 9 "${labels[@]}") <(wg $type --samples 9 | sb-import "${labels[@]}")
    done
    cmp <(wg --complex --samples 9 --rate 2G --low-edge 0) \
        <(wg --complex --samples 9 | sb-import --rate 2G --low-edge 0)
}

@test "a spectrum is relabelled about its channel 0" {
    wg --rate 8 --complex --samples 64 | fft --size 4 |
        sb-import --rate 2M --freq 100M --sideband lsb -o turned.sbs
    wg --rate 8M --freq 100M --sideband lsb --complex --samples 64 | fft --size 4 -o direct.sbs
    info ".frequencies == $(sb-info --json direct.sbs | jq -c .frequencies)" turned.sbs
}

@test "--detected and --spacing make powers of plain numbers" {
    head -c 120 /dev/zero | sb-import --format raw --channels 3 --detected --freq 1400M --spacing -2M |
        sb-export --format fil | sb-import | info '.frequencies == [1400e6, 1398e6, 1396e6]'
}

@test "--recover turns damage into a gap" {
    wg --noise 0.1 --samples 3000 --frame 1000 -o in.sbs
    printf damage | dd of=in.sbs bs=1 seek=6000 conv=notrunc status=none
    run -1 sb-import in.sbs -o out.sbs
    sb-import --recover in.sbs | info '.samples == 2000 and .gaps == 1'
}

@test "an option that would be ignored is refused" {
    wg --samples 4 -o in.sbs
    refuses 2 '--bits does not apply to sbs' sb-import --bits 8 in.sbs
    refuses 2 '--recover does not apply to raw' sb-import --format raw --recover in.sbs
    refuses 2 'memory file does not apply to cu8' sb-import --format cu8 --lanes 2 in.sbs
    refuses 2 'these samples are floats' sb-import --step 2 in.sbs
    refuses 2 '2 names for 1 inputs' sb-import --input-names x,y in.sbs
    refuses 2 "no format 'fits'; choose from .*npy" sb-import --format fits in.sbs
}

@test "the real DADA and GUPPI recordings give what baseband decodes" {
    needs_data
    for name in sample.dada sample_puppi.raw; do
        sb-import "$DATA/recordings/$name" -o "$name.sbs"
        cmp <(sb-export --format raw "$name.sbs") <(tail -c +129 "$DATA/recordings/$name.expected.npy")
    done
    info '.rate == 16e6 and .frequencies == [320e6] and
        (.epoch | fromdate) + .offset == ("2013-07-02T01:39:20Z" | fromdate)' sample.dada.sbs
    info '.rate == 250 and .epoch == "2018-01-14T14:11:33Z" and .offset == 0' sample_puppi.raw.sbs
}

@test "the other real recordings give their check values" {
    needs_data
    # starts_and_sums FILE FIRST_VALUES SUM [OPTION]...
    starts_and_sums() {
        sb-import "${@:4}" "$DATA/recordings/$1" -o "$1.sbs"
        sb-export --format raw "$1.sbs" | od -An -v -t f4 -w4 >values
        [[ $(head -4 values | xargs) == "$2"* ]]
        [[ $(awk '{ sum += $1 } END { printf "%.0f", sum }' values) == "$3" ]]
    }
    starts_and_sums small.fil '165 106 109 121' 431861
    info '(1 / .rate - 1.26646875e-3 | fabs) < 1e-17 and .frequencies[:2] == [1465e6, 1464e6] and
        (((.epoch | fromdate) + .offset) / 86400 + 40587 - 58682.620316710374 | fabs) < 2e-11' small.fil.sbs
    starts_and_sums parkes_8bit_first128.fil '113 136 142 92' 13566266
    starts_and_sums parkes_2bit_first128.fil '1 2 2 0' 158596
    starts_and_sums sigmf_logo_first2s.sigmf-meta '' $((46423280 + 143140785)) --step 1
    info '.inputs == 2 and .rate == 48000 and .epoch == "2021-06-18T23:17:51Z" and
        .offset == 0.163959' sigmf_logo_first2s.sigmf-meta.sbs
    sb-import --step 1 "$DATA/recordings/modes1_first100k.cu8" | pick --samples 2 |
        sb-export --format raw | numbers f4 | grep -x '1.5 -0.5 -1.5 -2.5'

    cp "$DATA"/recordings/772850KHz*.sigmf-meta angel.sigmf-meta
    refuses 1 'angel.sigmf-data: No such file' sb-import angel.sigmf-meta
    head -c 80 /dev/zero >angel.sigmf-data
    sb-import angel.sigmf-meta | info '.samples == 10 and .complex and .rate == 3.84e6 and
        .frequencies == [772.855e6] and .epoch == "2023-04-26T15:04:15Z" and .offset == 0.209'
}
