#!/usr/bin/env bats
# make install, the library that it installs, and the examples for people who write their own.

load helpers
load installed

make_here() {
    make -s -C "$ROOT" -o all BUILD="$SUBBAND_BUILD" BIN="${PATH%%:*}" "$@"
}

@test "an installation works from where it was staged, and uninstall removes just that" {
    mkdir -p stage/opt/sb/share/man/man1 && touch stage/opt/sb/share/man/man1/wg.1
    (umask 077 && make_here install DESTDIR="$PWD/stage" PREFIX=/opt/sb)
    [[ ! $(find stage/opt ! -perm -044) ]]
    run ! grep -rIl "$PWD" stage
    works_in "$PWD/stage" /opt/sb
    grep -q '^complete -F _subband subband$' stage/opt/sb/share/bash-completion/completions/subband
    grep -qx '#compdef subband' stage/opt/sb/share/zsh/site-functions/_subband
    make_here uninstall DESTDIR="$PWD/stage" PREFIX=/opt/sb
    [[ $(find stage ! -type d -o -name subband) == stage/opt/sb/share/man/man1/wg.1 ]]
}

@test "a prefix may have spaces, and be installed to twice" {
    make_here install PREFIX="$PWD/my tools"
    make_here install PREFIX="$PWD/my tools"
    'my tools/bin/subband' wg --samples 3 | info '.samples == 3'
    [[ $(PKG_CONFIG_PATH='my tools/lib/pkgconfig' pkg-config --cflags subband) == *'my\ tools/include'* ]]
    make_here uninstall PREFIX="$PWD/my tools"
    [[ ! $(find . ! -type d) ]]
}

@test "the library defines the names in subband.h and no other" {
    diff <(nm -gP --defined-only "$SUBBAND_BUILD/public/libsubband.a" | awk 'NF > 1 { print $1 }' | sort) \
        <(grep -oE 'subband_\w+\(' "$ROOT/lib/subband.h" | tr -d '(' | sort)
}

@test "a user's filter keeps the three promises" {
    build_on_library "$ROOT/examples/zap.c"
    signal=(--rate 2G/9 --freq 1G --start 2020-02-02 --first -50 --inputs 2 --complex --bits 8
        --noise 0.05 --samples 3000 --mark 700 --gap 1000:500 --input 1 --flag 20:3)
    wg "${signal[@]}" -o in.sbs
    ./zap 0.9 <in.sbs >out.sbs
    sb-diff --with-flags in.sbs out.sbs
    facts='[.rate, .epoch, .offset, .frequencies, .first_index, .samples, .gaps, .marks]'
    info "$facts == $(sb-info --json in.sbs | jq -c "$facts")" out.sbs

    wg "${signal[@]}" --impulse 99:0.99 --frame 7 | ./zap 0.6 >small.sbs
    wg "${signal[@]}" --impulse 99:0.99 | ./zap 0.6 | sb-diff --with-flags - small.sbs
    info '.flagged == 4' small.sbs

    wg --samples 5 | cat in.sbs - | ./zap 1 | sb-info | grep -E '^segments +2$'
    head -c -64 in.sbs >cut.sbs
    refuses 1 '^zap: .*cut short' ./zap 1 <cut.sbs
    run -1 bash -c './zap 1 <cut.sbs | sb-info'
}

@test "the Python reader agrees with sb-export on streams of every type" {
    base=(--rate 1M --noise 0.2 --inputs 2 --samples 640 --first -64 --mark 100 --frame 200)
    wg "${base[@]}" --input 1 --flag 3:4 -o float.sbs
    for bits in 1 2 3 8 9 17 33 64; do wg "${base[@]}" --complex --bits $bits -o "int$bits.sbs"; done
    wg "${base[@]}" --bits 8 --quantizer half --gap 10:30 -o half.sbs
    wg "${base[@]}" --complex | fft --size 16 --order bitrev -o bitrev.sbs
    fft --size 8 float.sbs | detect --cross -o cross.sbs
    wg --rate 1M --noise 0.2 --samples 20000 | vdif-pack --bits 2 --payload 1000 -o 2.vdif
    vdif-unpack --rate 1M 2.vdif -o levels.sbs
    subband run --part 1/2 'fir --decimate 2 float.sbs' -o 1.part
    subband run --part 2/2 'fir --decimate 2 float.sbs' | cat 1.part - >parts.sbs
    
    for stream in *.sbs; do
        sb-export --quiet --flags "$stream.flags.npy" -o "$stream.npy" "$stream"
        sb-info --json "$stream" >"$stream.json"
    done
    PYTHONPATH=$ROOT/examples py "$ROOT/test/models/check_reader.py" ./*.sbs
    steps=$(PYTHONPATH=$ROOT/examples py -c 'import sys, read_stream
print(sum(len(f.values) for f in read_stream.frames(sys.stdin.buffer)))' <"$ROOT/test/streams/version1.sbs")
    info ".samples == $steps" "$ROOT/test/streams/version1.sbs"
}
