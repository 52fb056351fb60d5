#!/usr/bin/env bats
# Memory images, lanes and strobes.

load helpers

# codes BITS [OPTION]... <TEXT: a stream of these integers.
codes() {
    sb-import --format text --bits "$@"
}

# The codes of a stream or a file, with | between the lines.
rows() {
    sb-import "${IMPORT[@]}" | sb-export --codes --format text "$@" | paste -sd'|'
}

# holds FORM TEXT ROWS [OPTION]...
holds() {
    local IMPORT=(--format "$1" "${@:4}") got
    got=$(printf '%b' "$2" | rows)
    echo "$2 gave $got"
    [[ $got == "$3" ]]
}

# rejects FORM TEXT PATTERN [OPTION]...
rejects() {
    printf '%b' "$2" >image
    refuses 1 "$3" sb-import --quiet --format "$1" "${@:4}" image
}

@test "each image is written as its tools expect" {
    echo 1 -2 131071 | codes 18 -o in.sbs
    [[ $(sb-export --format hex in.sbs) == $'00001\n3fffe\n1ffff' ]]
    [[ $(sb-export --format coe in.sbs | paste -sd' ') == \
        'memory_initialization_radix=16; memory_initialization_vector= 00001, 3FFFE, 1FFFF;' ]]
    [[ $(sb-export --format mif in.sbs | xargs) == \
        'WIDTH=18; DEPTH=3; ADDRESS_RADIX=HEX; DATA_RADIX=HEX; CONTENT BEGIN 0 : 00001; 1 : 3FFFE; 2 : 1FFFF; END;' ]]
    [[ $(sb-export --format ihex in.sbs | xargs) == \
        ':03000000000001FC :0300010003FFFEFC :0300020001FFFFFC :00000001FF' ]]
    [[ $(echo 0.5 -2 | sb-import | sb-export --quiet --bits 10 --format hex | xargs) == '100 200' ]]
}

@test "a C compiler reads the arrays, and objcopy Intel HEX past 64 Ki words" {
    wg --rate 1 --bits 8 --noise 0.3 --samples 70000 --quiet -o in.sbs
    sb-export --codes -o in.raw in.sbs
    sb-export -o in.ihex in.sbs
    objcopy -I ihex -O binary in.ihex image
    cmp image in.raw
    sb-import in.ihex --quiet | sb-diff in.sbs -
    sb-export -o samples.h in.sbs
    printf '#include <stdio.h>\n#include "samples.h"\nint main(void) { fwrite(samples, sizeof samples, 1, stdout); }\n' |
        ${CC:-cc} -I. -o print -xc -
    ./print | cmp - in.raw
}

@test "every form reads back, at awkward widths, packed or not" {
    for bits in 1 7 18 64; do
        wg --rate 1 --complex --inputs 2 --uniform 0.99 --samples 33 |
            sb-export --quiet --bits $bits --format text | codes $bits --complex -o in.sbs
        for form in text csv c hex mif coe ihex 'hex --pack' 'mif --pack' 'coe --pack' 'ihex --pack'; do
            read -ra layout <<<"--format $form --lanes 3 --columns sop,data,valid,eop --block 6"
            sb-export --codes "${layout[@]}" --invalid 0.3 --seed 0 in.sbs |
                sb-import "${layout[@]}" --bits $bits --complex --inputs 2 | cmp - in.sbs
        done
    done
}

@test "images as other tools write them" {
    holds hex '// rom\n@10 7f_f /* x */ FFFF\n@12 0x1' '2047|-1|1' --bits 12
    holds coe '; a filter\nRADIX = 10; signed\nCoefData =\n-3, 4\n250;\n; end' '-3|4|-6' --bits 8
    holds coe 'memory_initialization_radix=2;memory_initialization_vector=0111 1000;' '7|-8' --quiet
    holds mif '% a\nrom %\nDEPTH = 5; WIDTH = 6; -- bits\nADDRESS_RADIX = UNS; DATA_RADIX = DEC;
        CONTENT\nBEGIN\n0 : -1 31;\n[2..4] : 63;\nEND;' '-1|31|-1|-1|-1'
    holds c 'const short x[] = {0xFFFC, 3};' '-4|3' --bits 16
}

@test "damaged images are refused" {
    rejects hex '01\n@5 02' 'line 2: address 0x5'
    rejects hex '01\n1g' "line 2: '1g'"
    rejects hex '01\nxx' 'line 2: .*unknown'
    rejects hex '01\n1ff' 'line 2: .*does not fit' --bits 8
    rejects coe 'radix=16;\ncoefdata=01,02' 'cut short'
    rejects mif 'WIDTH=8;DEPTH=2;CONTENT BEGIN 0:1;' 'cut short'
    rejects mif 'WIDTH=4;DEPTH=2;CONTENT BEGIN 0:1F;END;' 'does not fit'
    rejects mif 'WIDTH=4;DEPTH=99999999999;CONTENT BEGIN [0..FFFFFFFF]:0;END;' 'at most'
    rejects ihex ':0100000001FF\n' 'checksum'
    rejects ihex ':0100000001FE\n' 'cut short'
}

@test "an image of a broken stream has no closing mark" {
    wg --rate 1 --bits 8 --counter --samples 100 --frame 10 -o in.sbs
    run -1 --separate-stderr sb-export --format mif <(head -c -100 in.sbs)
    [[ $output == *'0 : '* && $output != *END* ]]
}

@test "lanes hold samples as Table 4 or the firmware does" {
    local IMPORT=()
    [[ $(seq 8 | codes 8 | rows --lanes 4) == '1 2 3 4|5 6 7 8' ]]
    # A[k] is k and B[k] is 10 + k.
    echo 0 1 2 3 4 5 10 11 12 13 14 15 | codes 8 --inputs 2 --channels 6 -o in.sbs
    [[ $(rows --lanes 2 <in.sbs) == '0 1|10 11|2 3|12 13|4 5|14 15' ]]
    [[ $(rows --lanes 2 --lane-order firmware <in.sbs) == '0 3|10 13|1 4|11 14|2 5|12 15' ]]
    [[ $(rows --lanes 3 --columns sop,eop <in.sbs) == '1 0 0 1 2|0 0 10 11 12|0 0 3 4 5|0 1 13 14 15' ]]
    for order in paper firmware; do
        sb-export --lanes 3 --lane-order $order --format hex in.sbs |
            sb-import --lanes 3 --lane-order $order --format hex --bits 8 --inputs 2 --channels 6 | cmp - in.sbs
    done
    [[ $(echo 1 -1 | codes 6 | sb-export --lanes 2 --columns data,valid --pack --format hex) == 1fc1 ]]
}

@test "strobes follow the index, and flags and marks come back" {
    local IMPORT=() layout=(--lanes 2 --columns 'index,sop,flag,mark' --block 4)
    wg --rate 1 --bits 4 --dc 0.125 --first -3 --samples 10 --flag 2:1 --mark 4s -o in.sbs
    [[ $(rows "${layout[@]}" --quiet <in.sbs) == \
        '-4 1 1 0 0 1|-2 0 0 0 1 1|0 1 0 1 1 1|2 0 1 0 1 1|4 1 0 1 1 1|6 0 1 0 1 0' ]]
    sb-export "${layout[@]}" --codes --format csv in.sbs | sb-import "${layout[@]}" --bits 4 |
        info '.samples == 12 and .flagged == 6 and .marks == 2'
}

@test "--like gives a dump the scale, time and place of its model" {
    wg --rate 3M --freq 1G --inputs 2 --bits 6 --noise 0.2 --first -8 --samples 64 | sb-import --step 3 -o in.sbs
    sb-export --codes --lanes 4 --columns sop --block 8 -o dump.txt in.sbs
    sb-import --like in.sbs --lanes 4 --columns sop --block 8 dump.txt -o back.sbs
    sb-diff in.sbs back.sbs
    [[ $(sb-info --json <in.sbs) == "$(sb-info --json <back.sbs)" ]]
    sb-export --codes --lanes 4 --columns sop --block 16 --format hex in.sbs |
        sb-import --like in.sbs --lanes 4 --columns sop --block 16 --format hex | sb-diff <(pick --from 0 in.sbs) -
    refuses 2 'like' sb-import --like in.sbs --bits 6 dump.txt
    refuses 1 'like' sb-import --like dump.txt dump.txt
}

@test "invalid cycles are regular, or scattered by a seed" {
    local IMPORT=()
    [[ $(seq 5 | codes 8 | rows --columns valid --invalid 1/3) == '1 1|1 2|0 0|1 3|1 4|0 0|1 5' ]]
    seq 3000 | codes 16 -o in.sbs
    for seed in 1 2; do
        sb-export --columns valid --invalid 1/4 --seed $seed -o $seed.txt in.sbs
        invalid=$(grep -c '^0' $seed.txt)
        ((invalid > 850 && invalid < 1150))
    done
    sb-export --columns valid --invalid 1/4 --seed 1 --format text in.sbs | cmp - 1.txt
    run ! cmp 1.txt 2.txt
}

@test "a simulator's dump is read from its first sop, without its invalid cycles" {
    local layout=(--bits 8 --columns 'data,valid,sop' --block 2 --quiet)
    holds text 'x x x\nX 0 0\n9 1 0\n1 1 1\nz 0 x\n2 1 0\n3 1 1\n' '1|2|3' "${layout[@]}"
    rejects text '1 1 1\n2 1 1\n' 'line 2: sop is wrong' "${layout[@]}"
    rejects text '1 1 1\nx 1 0\n' 'line 2: .*unknown' "${layout[@]}"
    rejects text '1 1 1\n2 x 0\n' 'line 2: the valid column holds x' "${layout[@]}"
    rejects text '1\n2\n3\n' 'ends inside a spectrum' --lanes 1 --channels 2
}

@test "options that cannot work are refused" {
    seq 6 | codes 8 -o in.sbs
    refuses 2 'pack' sb-export --format text --pack in.sbs
    refuses 2 'columns valid' sb-export --format hex --invalid 1/4 in.sbs
    refuses 2 'out of range' sb-export --format hex --columns valid --invalid 1 in.sbs
    refuses 2 'add --invalid' sb-export --format hex --seed 0 in.sbs
    refuses 2 'add --block' sb-export --format hex --columns sop in.sbs
    refuses 2 'twice' sb-export --format hex --columns valid,valid in.sbs
    refuses 2 'npy' sb-export --format npy --lanes 2 in.sbs
    refuses 2 'divisor' sb-import --format hex --bits 8 --channels 6 --lanes 4 /dev/null
    refuses 1 'float' sb-export --format hex <(echo 0.5 | sb-import)
}

@test "taps go through every form, and through a .mem set" {
    firdesign --length 48 --pass 0.1 --stop 0.2 --coeff-bits 18 -o taps.txt
    for form in csv c hex mif coe ihex; do
        firdesign --coeffs taps.txt --coeff-bits 18 --format $form -o taps.$form
        firdesign --coeffs taps.$form --coeff-bits 18 | cmp - taps.txt
    done
    seq 24 >ramp.txt
    firdesign --coeffs ramp.txt --coeff-bits 8 --size 8 --lanes 2 --mem-set ramp
    [[ $(xargs <ramp_2wb_4.mem) == '0f 0d 0b 09' ]]
    firdesign --coeffs ramp_2wb_3.mem --coeff-bits 8 | cmp - ramp.txt
    refuses 1 'larger set' firdesign --coeffs ramp.txt --coeff-bits 8 --size 12 --lanes 2 --mem-set ramp
    rm ramp_2wb_4.mem
    run ! firdesign --coeffs ramp_2wb_0.mem
    [[ $output == *ramp_2wb_4.mem* ]]
}

@test "the firmware's .mem sets are written and read" {
    needs_data
    for set in 'ramp_8taps_64 64 4' 'fircls1_16taps_32 32 1'; do
        read -r name size lanes <<<"$set"
        native=$DATA/firmware/native/$name
        firdesign --coeffs "$native.dat" --coeff-bits 16 --size "$size" --lanes "$lanes" --mem-set "$name"
        for file in "$native"_*.mem; do
            cmp "$file" "${file##*/}"
        done
        firdesign --coeffs "${native}_${lanes}wb_0.mem" --coeff-bits 16 | cmp - "$native.dat"
    done
}

@test "the firmware's Quartus images and result files are written and read" {
    needs_data
    sb-import "$DATA/firmware/native/testsignal_ramp.mif" | sb-export --format ihex |
        cmp - "$DATA/firmware/native/testsignal_ramp.hex"
    result=$DATA/firmware/apertif_pfb.out.txt
    sb-import --bits 16 --complex --inputs 2 --channels 512 --lanes 1 "$result" -o out.sbs
    info '.samples == 18' out.sbs
    sb-export --codes --format text --lanes 1 out.sbs | cmp - "$result"
}

@test "the Verilog filter passes on exported vectors, and fails on a corrupted one" {
    command -v iverilog || skip "Icarus Verilog is not installed"
    run -0 "$ROOT/examples/verilog/run"
    [[ $output == *'all 2000 samples match'* ]]
    grep -q x dump.txt
    info '.flagged > 30' out.sbs
    word=$(sed -n 1235p expected.hex)
    sed -i "1235s/.*/$(printf %04x $((0x$word ^ 1)))/" expected.hex
    run -1 vvp -n bench
    [[ $output == *'sample 1234 is'* ]]
}

@test "Intel HEX whose addresses count bytes is told from Quartus's" {
    wg --bits 8 --counter --samples 40 | sb-export --codes --format raw >codes
    objcopy -I binary -O ihex codes bytes.hex
    refuses 1 'count bytes.*objcopy' sb-import --bits 8 bytes.hex
    refuses 1 'count bytes.*objcopy' sb-import --bits 8 --pack --lanes 16 bytes.hex
}
