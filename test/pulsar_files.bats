load helpers
load files

setup_file() {
    make_files fil dada guppi
}

@test ".fil is read at 1 to 32 bits, with its time and channels" {
    for file in "$MADE"/bits-*.fil; do
        holds "$file"
    done
    sb-import "$MADE/bits-2.fil" | info '.inputs == 2 and .rate == 3000 and .offset == 0 and
        .epoch == "2023-02-25T12:00:00Z" and .frequencies == [1400e6, 1400.25e6, 1400.5e6]'
    sb-import "$MADE/listed.fil" | info '.frequencies == [1400e6, 1402e6, 1410.5e6]'
}

@test ".fil is written from the top of the band down, and keeps the source" {
    for option in --bits=32 --bits=8 --codes; do
        sb-import "$MADE/bits-4.fil" | sb-export $option -o out.fil
        sb-import out.fil -o out.sbs
        info '.frequencies == [1400.5e6, 1400.25e6, 1400e6] and .epoch == "2023-02-25T12:00:00Z"' out.sbs
        pick --channel 2-0 out.sbs | sb-export --format raw | cmp - "$MADE/bits-4.fil.values"
    done
    sb-export out.sbs -o out.dada
    grep -aE '^(SOURCE|RA|DEC|TELESCOPE) ' out.dada | xargs |
        grep -x 'SOURCE Crab RA 05:34:31.9000 DEC -00:15:02.5000 TELESCOPE Parkes'
}

@test ".fil refuses voltages, uneven channels and headers that cannot be read" {
    refuses 1 'run detect first' sb-export --format fil < <(wg --samples 9)
    refuses 1 'evenly spaced' sb-export --format fil < <(sb-import "$MADE/listed.fil")
    refuses 1 "key 'colour'" sb-import "$MADE/unknown.fil"
    refuses 1 'cannot have' sb-import "$MADE/huge.fil"
}

@test "DADA is read in each order, with its offset, exact rate and falling band" {
    for file in "$MADE"/plain.dada "$MADE"/odd-*.dada; do
        holds "$file"
    done
    sb-import "$MADE/plain.dada" | info '.rate == 3e6 and .frequencies == [1403e6, 1400e6, 1397e6] and
        .epoch == "2020-01-02T03:04:05Z" and .offset == 1000.00000000025'
}

@test "DADA files laid end to end are one stream, with a gap for one that is missing" {
    holds "$MADE/series.dada"
    sb-import "$MADE/series.dada" | info '.samples == 1536 and .gaps == 1'
}

@test "DADA keeps codes, floats, time and band, in files and pipes" {
    sb-import --start 2020-01-02T03:04:05.000000000250 "$MADE/plain.dada" -o in.sbs
    sb-export in.sbs -o out.dada
    sb-import out.dada | cmp - in.sbs
    sb-export --format dada in.sbs | sb-import | cmp - in.sbs
    wg --rate 2G/9 --freq 1G --sideband lsb --noise 0.1 --samples 999 -o real.sbs
    sb-export --format dada real.sbs 2>said | sb-import | cmp - real.sbs
    grep 'take only 8 bits' said
}

@test "GUPPI is read in each layout, with its time and falling band" {
    for file in "$MADE"/plain.raw "$MADE"/odd-*.raw; do
        holds "$file" 2>said
        [[ ! -s said ]]
    done
    sb-import "$MADE/plain.raw" | info '.rate == 3.125e6 and .frequencies[:2] == [1504687500, 1501562500] and
        .epoch == "2023-02-25T12:00:00Z" and .offset == 0.501'
}

@test "a lost GUPPI block is a gap" {
    holds "$MADE/lost.raw"
    sb-import "$MADE/lost.raw" | info '.samples == 128 and .gaps == 1'
}

@test "short files give their whole steps" {
    cut_short "$MADE/bits-16.fil" -5 399
    cut_short "$MADE/plain.dada" -13 510
    cut_short "$MADE/odd-heaps.dada" -12 256
    cut_short "$MADE/plain.raw" -9 189
    cut_short "$MADE/plain.raw" -300 128
    refuses 1 'cut short after 0' sb-import "$MADE/huge.raw"
}
