#!/usr/bin/env bats
# Damaged files of other programs' formats, and what the fuzzer has found. Some of those faults
# show only under `make check-sanitized`.

load capped

# cut_short ARGUMENT...: the tool says so of the file `bad`, named or piped, in little memory.
cut_short() (
    cap_memory 12
    refuses 1 'cut short' "$@" bad
    refuses 1 'cut short' "$@" < <(cat bad)
)

npy() { # ORDER SHAPE
    printf '\x93NUMPY\x01\x00\x76\x00%-117s\n0123' \
        "{'descr': '<c16', 'fortran_order': $1, 'shape': $2}"
}

@test "an .npy header that claims a vast array costs no memory" {
    local order shape
    for order in False True; do
        for shape in '(999999999999999999,)' '(9, 65536, 512)' '(1, 2, 16777216)'; do
            npy "$order" "$shape" >bad
            cut_short sb-import
        done
    done
}

@test "a DADA header that claims vast steps, or to be vast, costs no memory" {
    local claim
    for claim in 'NCHAN 16777216' $'NCHAN 65536\nINSTRUMENT MKBF' 'HDR_SIZE 16777216'; do
        printf '%-4096s0123' "$claim"$'\nHDR_VERSION 1\nNBIT 32\nNPOL 2\nTSAMP 1\n' >bad
        cut_short sb-import
    done
}

@test "a GUPPI header that claims a vast block costs no memory" {
    local channels
    for channels in 1 16777216; do
        printf '%-8s= %-70s' BLOCSIZE 2147483648 OBSNCHAN "$channels" NPOL 4 TBIN 1 >bad
        printf '%-80s0123' END >>bad
        cut_short sb-import
    done
}

@test "a .fil header that claims vast steps costs no memory" {
    py - >bad <<'END'
import struct, sys
def word(text): return struct.pack("<i", len(text)) + text
sys.stdout.buffer.write(
    word(b"HEADER_START") + word(b"nchans") + struct.pack("<i", 2**24) + word(b"nbits")
    + struct.pack("<i", 32) + word(b"tsamp") + struct.pack("<d", 1) + word(b"HEADER_END") + b"0123")
END
    cut_short sb-import
}

@test "a WAV chunk that claims to be vast costs no memory" {
    printf 'RIFF\xff\xff\xff\x7fWAVEJUNK\x00\x00\xff\x000123' >bad
    cut_short sb-import
}

@test "a VDIF header that claims a vast frame costs no memory" {
    printf '\0\0\0\0\0\0\0\0\xff\xff\xff\0\0\0\0\x04\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0' >bad
    cap_memory 12
    refuses 1 'no VDIF|no valid frame|cut short' vdif-unpack --rate 1M bad
    refuses 1 'no VDIF|no valid frame|cut short' vdif-unpack --rate 1M < <(cat bad)
}

@test "memory words are read when nothing had to be looked at ahead" {
    printf '12\nf5\n' | sb-import --format hex --bits 8 | sb-export --format text --codes >codes
    [[ $(<codes) == $'18\n-11' ]]
}
