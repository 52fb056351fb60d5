#!/usr/bin/env bats
# From a clone of the last commit to installations that outlive it. This compiles everything again,
# unoptimised for speed, so it is `make check-install` and not part of `make check`.

load ../helpers
load ../installed

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    git clone -q "file://$ROOT" clone
    make -C clone CFLAGS=-O0 install deb dist PREFIX="$PWD/prefix" >make.log 2>&1 ||
        { cat make.log && false; }
    git -C clone status --porcelain >litter
    git -C clone ls-files >tracked
    mv clone/build/*.deb clone/build/*.tar.gz .
    rm -rf clone
}

@test "make is brief, warns of nothing, and leaves nothing for git to see" {
    run ! grep -E 'warning|-Ilib' "$BATS_FILE_TMPDIR/make.log"
    [[ ! -s $BATS_FILE_TMPDIR/litter ]]
}

@test "what a clone installed works without it" {
    works_in '' "$BATS_FILE_TMPDIR/prefix"
}

@test "the Debian package works, and depends on the libraries that it uses" {
    dpkg-deb --extract "$BATS_FILE_TMPDIR"/subband_*.deb root
    works_in "$PWD/root" /usr
    depends=$(dpkg-deb --field "$BATS_FILE_TMPDIR"/subband_*.deb Depends)
    for library in libc6 libfftw3-single3 libxxhash0 libjansson4 libcairo2 libsndfile1; do
        [[ $depends == *"$library"* ]]
    done
    [[ -f root/usr/share/zsh/vendor-completions/_subband ]]
    dpkg-deb --contents "$BATS_FILE_TMPDIR"/subband_*.deb | awk '$2 != "root/root" { exit 1 }'
}

@test "the source archive has every file, and needs no git" {
    tar -xzf "$BATS_FILE_TMPDIR"/subband-*.tar.gz
    cd subband-*
    diff <(find . ! -type d -printf '%P\n' | sort) <(sort "$BATS_FILE_TMPDIR/tracked")
    make -s CFLAGS=-O0 build/cmd/wg.o
}
