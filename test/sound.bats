load helpers
load files

setup_file() {
    make_files wav
}

@test "WAV is read past large chunks, open lengths and RF64, and without remark" {
    for file in "$MADE"/plain.wav "$MADE"/odd-*.wav; do
        holds "$file" 2>said
        [[ ! -s said ]]
    done
    sb-import "$MADE/plain.wav" | info '.inputs == 2 and (.complex | not) and .rate == 250e3 and .bits == 16'
    sb-import --complex "$MADE/plain.wav" | info '.inputs == 1 and .complex'
}

@test "an auxi chunk gives I and Q, time and frequency" {
    holds "$MADE/radio.wav"
    sb-import "$MADE/radio.wav" | info '.complex and .frequencies == [1420405752] and
        .epoch == "2024-02-29T23:59:58Z" and .offset == 0.25'
}

@test "a short WAV file gives its whole steps, and bytes past its end are reported" {
    cut_short "$MADE/plain.wav" $((44 + 4 * 100)) 100
    cut_short "$MADE/odd-ffmpeg.wav" $((44 + 4 * 100 + 2)) 100
    cat "$MADE/plain.wav" "$MADE/plain.wav" | sb-import 2>said | info '.samples == 1001'
    grep '4048 bytes follow' said
}

@test "a length that has wrapped at 4 GiB is read in full" {
    cp "$MADE/plain.wav" large.wav
    truncate -s +4G large.wav
    sb-import large.wav 2>said | pick --samples 2000 | info '.samples == 2000'
    grep wrapped said
}

@test "WAV and FLAC keep codes, exact rate, time and band, in files and pipes" {
    for bits in 8 16 24; do
        wg --rate 100000/3 --complex --freq 22G --sideband lsb --start 2021-03-04T05:06:07.123456789 \
            --label maser --noise 0.2 --bits $bits --samples 70001 -o in.sbs
        for format in wav flac; do
            sb-export in.sbs -o out.$format 2>said
            grep 'read 100000/3 Hz as 33333' said
            sb-import out.$format | cmp - in.sbs
            sb-export --format $format in.sbs | sb-import | sb-diff - in.sbs
        done
    done
}

@test "floats stay floats in WAV, and have 24 bits in FLAC" {
    wg --rate 48k --inputs 3 --noise 0.1 --samples 1001 -o in.sbs
    sb-export --format wav in.sbs | sb-import | cmp - in.sbs
    sb-export --format flac in.sbs | sb-import | sb-diff --snr 125 - in.sbs
}

@test "a short FLAC file fails, whether or not it knew its length" {
    wg --rate 48k --noise 0.1 --bits 16 --samples 50000 -o in.sbs
    sb-export in.sbs -o known.flac
    sb-export --format flac in.sbs | cat >unknown.flac
    for file in known.flac unknown.flac; do
        truncate -s 50000 $file
        refuses 1 'after [1-9][0-9]+ (whole )?steps' sb-import $file
    done
}

@test "rates and shapes that sound files cannot hold are refused" {
    refuses 1 'not 8.192 GHz' sb-export --format wav < <(wg --rate 8192M --samples 1)
    refuses 1 'not 1 MHz' sb-export --format flac < <(wg --rate 1M --samples 1)
    refuses 1 'pick fewer' sb-export --format flac < <(wg --inputs 9 --samples 1)
    refuses 1 'cannot decode' sb-import --format wav < <(head -c 100 /dev/zero)
}

@test "other sound files are read whole, and fail where they are cut short" {
    for ending in aiff au w64 ogg; do
        sox -n -r 8000 -b 16 whole.$ending synth 6.001 whitenoise vol 0.5
        sb-import whole.$ending | info '.samples == 48008'
        head -c 12000 whole.$ending >short.$ending
        refuses 1 'cut short after [1-9][0-9]+ whole steps' sb-import short.$ending
        refuses 1 'cut short' sb-import < <(cat short.$ending)
    done
    last_page=$(grep -abo OggS whole.ogg | tail -n 1)
    refuses 1 'cut short' sb-import < <(head -c "${last_page%:*}" whole.ogg)
    for ending in aiff au; do
        sox -n -r 8000 -b 16 -t $ending - synth 1 sine 440 | sb-import | info '.samples == 8000'
    done
}

@test "a comment that an editor has outdated does not move the band" {
    wg --rate 48k --complex --freq 1M --tone 1k:0.5 --samples 4800 | sb-export -q -o a.flac
    sox a.flac slow.flac rate 8k
    sb-import slow.flac | fft --size 4 | info '.frequencies == [1000e3, 1002e3, 996e3, 998e3]'
    sox a.flac real.flac remix 1
    sb-import real.flac | sb-info | grep 'from 1 MHz to 1.024 MHz'
}
