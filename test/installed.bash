# What must hold of any installation. Nothing of the checkout is on the PATH meanwhile.

# works_in ROOT PREFIX: Subband was installed for PREFIX, and stands in ROOT/PREFIX.
works_in() (
    export PATH=$1$2/bin:/usr/bin:/bin PKG_CONFIG_PATH=$1$2/lib/pkgconfig PKG_CONFIG_SYSROOT_DIR=$1
    [[ $(ls "$1$2/bin") == subband ]]
    eval "$(subband env </dev/null)"
    [[ $(command -v wg) == "$1$2/libexec/subband/wg" ]]

    # A tone of amplitude 0.3 at 100 MHz is bin 128 of 512, far above the noise.
    wg --preset apertif --tone 100M:0.3 --noise 0.1 --duration 1ms | pfs --preset apertif |
        fft --pair | separate | detect --integrate all -o spectrum.sbs
    sb-export --format text spectrum.sbs | awk '{ for (i = 1; i <= 512; i++) if ($i > top) { top = $i; bin = i - 1 } }
                                                END { exit !(NR == 1 && NF == 1024 && bin == 128) }'
    sb-plot spectrum.sbs -o spectrum.png
    [[ $(head -c 4 spectrum.png) == *PNG ]]

    local flags
    read -ra flags <<<"${SUBBAND_CC:-cc} $ROOT/examples/zap.c $(pkg-config --cflags --libs subband)"
    "${flags[@]}" -o zap
    wg --impulse 5 --samples 10 | ./zap 0.5 | info '.samples == 10 and .flagged == 1'
    [[ $(subband --version) == *" $(pkg-config --modversion subband)" ]]
    ls "$1$2"/share/man/{man1/subband{,-wg}.1,man3/subband.3,man5/subband-stream.5,man7/subband.7}*
)
