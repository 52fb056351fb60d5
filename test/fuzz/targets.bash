# Each target_NAME lists its readers, with `reader PIPELINE`, and after each the seeds for it, with
# `seed COMMAND`. They run in an empty folder, where `subband` is on the PATH.

NOISE="wg --rate 1M --noise 0.2 --start 2020-02-03T04:05:06"
ROUGH="$NOISE --inputs 2 --samples 48 --first -5 --gap 9:11 --flag 3:2 --mark 16us"

exported() { # SHAPE FORMAT OPTION...
    subband run "$NOISE --samples 24 $1 | sb-export --format ${*:2}"
}

edited() { # SCRIPT SHAPE FORMAT OPTION...
    exported "${@:2}" | LC_ALL=C sed "$1"
}

stream_seeds() {
    seed subband run "$ROUGH --frame 16"
    seed subband run "$ROUGH --complex --bits 7 --frame 16"
}

target_stream() {
    local pipeline
    for pipeline in drain "sb-import --recover | drain" "sb-import --start 2017-01-01 --rate 3 | drain" \
        "part pick"; do
        reader "$pipeline"
        stream_seeds
        seed subband run "$ROUGH | fft --size 4 --pair --order bitrev"
        seed eval "subband run '$ROUGH | detect --integrate 4' | subband sb-import --label 'a\\b'"
        seed subband run "$ROUGH | requant --bits 2 --auto"
        seed eval "subband $ROUGH; subband $ROUGH --bits 3"
    done
}

# Streams that are well formed and absurd, through what comes after the parser.
target_filters() {
    local pipeline
    for pipeline in "pfs --size 4 --taps 2 | fft --pair | separate" "fft --size 4 | fft --inverse" \
        "ospfb --size 4 --decimate 3/2 --taps 2" "tune --center 1k | cic --decimate 3 --stages 2" \
        "fir --decimate 2/3 --length 6 --window hann" "detect --integrate 5 --stokes" \
        "detect --integrate all" "requant --bits 4 --auto" "requant --drop 2 --bits 4" \
        "cic --decimate 2 --bits 12" "pick --from 3 --duration 20us --valid" "ppscheck --period 16us"; do
        reader "narrow | $pipeline | drain"
        stream_seeds
    done
    for pipeline in sb-info "sb-info --json" "sb-stats --json" \
        "sb-export --max-gap 99 --format "{npy,csv,wav,sigmf,dada}; do
        reader "narrow | $pipeline"
        stream_seeds
    done
}

target_vdif() {
    local pipeline packer="$NOISE --rate 64 --inputs 2 --samples 160 | vdif-pack --payload 16"
    for pipeline in "vdif-unpack | drain" "vdif-unpack --rate 64 | drain" "vdif-unpack --list" \
        "part vdif-unpack --rate 64"; do
        reader "$pipeline"
        seed subband run "$packer --bits 2"
        seed subband run "${packer/--inputs 2/--complex} --bits 4"
        seed subband run "$NOISE --samples 4000 | vdif-pack --bits 1 --payload 200 --edv 1"
    done
}

heads() { # FRAME_BYTES PIPELINE
    subband run "$2" | split -b "$1" --filter='head -c 32; cat >/dev/null'
}

target_drx() {
    local how spectra="wg --rate 12.25M --complex --noise 0.1 --samples 12288 | fft --size 4096"
    for how in "heads drx-unpack | drain" "part heads drx-unpack"; do
        reader "$how"
        seed heads 32792 "$spectra | drx-pack"
        seed heads 32792 "$spectra | detect --integrate 1 | drx-pack"
    done
    reader "heads pulsar-unpack --channels 1 --rate 1M | drain"
    seed heads 8200 "$NOISE --complex --inputs 2 --samples 8192 | pulsar-pack"
}

target_npy() {
    reader "sb-import --format npy | drain"
    seed exported "--inputs 2 --complex" npy
    seed exported "--bits 12" npy --codes
    reader "sb-import --complex | drain"
    seed exported "--bits 8 --complex" npy --codes
    seed edited 's/False/True /' "--bits 8 --complex --inputs 3" npy --codes
    reader "sb-import --bits 5 | drain"
    seed exported "--bits 8" npy --codes
    seed edited 's/False/True /' "--bits 8 --inputs 2" npy --codes
    reader "part sb-import"
    seed exported "--inputs 2 --complex" npy
}

# Two files end to end, with short headers.
joined_dada() { # LINE
    local offset
    for offset in 0 192; do
        printf %-512s "$(exported "--inputs 2 --complex --bits 8" dada | sed -n "/^#/,\$d
            s/4096/512/; /^FILE_SIZE/s/[0-9]\+/96/; /^OBS_OFFSET/s/0/$offset/; s/^INSTRUMENT.*/$1/; p")"
        exported "--inputs 2 --complex" cs8
    done
}

target_dada() {
    reader "sb-import --format dada | drain"
    seed joined_dada "ORDER TFP"
    seed joined_dada "INSTRUMENT MKBF"
    seed exported "--inputs 2 --complex --bits 8" dada
    seed exported "" dada
    reader "part sb-import"
    seed exported "" dada
}

# No tool writes GUPPI, so these are its cards around our raw samples.
guppi_blocks() { # CARD...
    local packet card
    for packet in 0 2 6; do
        for card in BLOCSIZE=96 OBSNCHAN=2 NPOL=4 TBIN=1e-6 OBSFREQ=1400 STT_IMJD=58882 PKTSIZE=48 \
            "SRC_NAME='B0329+54'" "PKTIDX=$packet" "$@"; do
            printf '%-8s= %-70s' "${card%=*}" "${card#*=}"
        done
        printf %-80s END
        exported "--inputs 2 --complex" cs8
    done
}

target_guppi() {
    reader "sb-import --format guppi | drain"
    seed guppi_blocks NBITS=8 OBSBW=-2 OVERLAP=2 DIRECTIO=0
    seed guppi_blocks NBITS=2 CHAN_BW=1 NANTS=2 "PKTFMT='SIMPLE'" PIPERBLK=2 STT_OFFS=0.5
}

target_fil() {
    reader "sb-import --format fil | drain"
    seed exported "| fft --size 8 | detect --integrate 1" fil
    seed exported "| fft --size 8 | detect --integrate 1" fil --bits 8
}

target_sigmf() {
    reader "sb-import --format sigmf | drain"
    seed exported "--complex --bits 8" sigmf
    reader "sb-import --format sigmf fuzzed.sigmf-meta | drain"
    subband run "$ROUGH | sb-export -o fuzzed.sigmf-meta"
    seed cat fuzzed.sigmf-meta
    ln -sf /dev/stdin fuzzed.sigmf-meta
}

target_wav() {
    reader "sb-import --format wav | drain"
    seed exported "--inputs 3" wav
    seed exported "--complex --bits 16" wav
}

# The format is found from the content, or there is no header.
target_other() {
    local format
    reader "sb-import | drain"
    for format in npy wav csv mif; do
        seed exported "--bits 8" "$format"
    done
    for format in bfu cu8 "raw --dtype '>i2' --inputs 3" "raw --dtype f8 --complex"; do
        reader "sb-import --format $format | drain"
        seed exported "--complex --bits 12" bfu
    done
}

target_control() {
    local filter
    for filter in "requant --bits 4 --gain 2" "tune --center 1k" "pick --input 1"; do
        reader "$ROUGH --frame 16 | $filter --control /dev/stdin | drain"
        seed printf "%s ${filter#* }\n" now 7 20us mark 2020-02-03T04:05:06.00004
    done
    seed eval "echo 'mark --center 1k # 𝛾' | iconv -f UTF-8 -t UTF-16"
}

# Tables, taps and memory files.
target_text() {
    local form layout
    for layout in "" "--complex --inputs 2" "--bits 8" "--columns index,valid,flag,mark,data" --decimal-comma; do
        reader "sb-import --format text $layout | drain"
        seed exported "--inputs 2 --complex" csv
        seed exported "--bits 8" text --codes
        seed exported "--bits 8" c --codes
        seed exported "--mark 8us" text --columns index,valid,flag,mark,data
    done
    reader "firdesign --coeffs -"
    seed subband firdesign --length 8 --window hann --cutoff 0.2
    seed exported "--bits 8" mif
    seed exported "--bits 8" npy --codes
    for form in hex mif coe ihex; do
        for layout in "" "--lanes 2 --pack --columns valid,sop,data --block 4"; do
            reader "sb-import --format $form --bits 8 $layout | drain"
            seed exported "--bits 8" "$form $layout"
        done
    done
}

target_numbers() {
    local text
    reader numbers
    for text in 62.5MHz 98M/1024 -1.5e-3 2^20 0x1f 1/3ms 2-20:2,7 2016-12-31T23:59:59.25+01:00; do
        seed printf %s "$text"
    done
}

# Every tool's examples, and its options with a value each.
target_run() {
    local tool
    reader run
    for tool in $(subband | awk '/^Examples/ { exit } /^  [a-z]/ { print $1 }'); do
        seed eval "subband $tool --help | sed -n '/^Examples/,\$s/^  //p' | paste -sd '|'"
        seed eval "subband $tool --help | sed -n 's/^ *\(--[a-z-]* \)[A-Z].*/$tool \14/p' | paste -sd '|'"
    done
}
