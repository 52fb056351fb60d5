load ../helpers

START=2021-03-04T05:06:07.125

@test "baseband reads our DADA, from a file and from a pipe" {
    wg --rate 16M --complex --inputs 2 --freq 320M --start $START --noise 0.2 --bits 8 \
        --samples 5000 --first 16 --label B1937+21 -o in.sbs
    sb-export in.sbs -o file.dada
    sb-export --format dada in.sbs | cat >pipe.dada
    sb-export --codes in.sbs -o codes.npy
    py - $START <<'END'
import sys
import astropy.units as u
import numpy as np
from astropy.time import Time
from baseband import dada

for name in "file.dada", "pipe.dada":
    with dada.open(name, "rs", squeeze=False) as file:
        assert np.array_equal(file.read(), np.load("codes.npy") @ [1, 1j])
        assert file.sample_rate == 16 * u.MHz
        assert abs(file.start_time - Time(sys.argv[1]) - 1 * u.us) < 0.1 * u.ns
        header = file.header0
        assert (header["FREQ"], header["BW"], header["SOURCE"]) == (320, 16, "B1937+21")
END
}

@test "we read baseband's DADA and GUPPI, of several frames each" {
    py - $START <<'END'
import sys
import astropy.units as u
import numpy as np
from astropy.time import Time
from baseband import dada, guppi

data = np.random.default_rng(1).integers(-128, 128, (3072, 2, 4, 2)) @ [1, 1j]
data.astype("c8").tofile("expected")
shared = dict(sample_rate=4 * u.MHz, samples_per_frame=1024, time=Time(sys.argv[1]), npol=2)
shared |= dict(nchan=4, bps=8)
with dada.open("their.dada", "ws", complex_data=True, **shared) as file:
    file.write(data)
with guppi.open("their.raw", "ws", pktsize=1024, **shared) as file:
    file.write(data)
END
    for file in their.dada their.raw; do
        sb-import $file | sb-export --format raw | cmp - expected
        sb-import $file | info '.rate == 4e6 and .gaps == 0 and .epoch == "2021-03-04T05:06:07Z" and
            (.offset - 0.125 | fabs) < 1e-9'
    done
}

@test "sigmf validates and reads our pairs and archives, and we read its" {
    wg --rate 1M --complex --freq 1420M --start $START --noise 0.2 --samples 3000 --gap 1000:500 -o in.sbs
    sb-export in.sbs -o ours.sigmf-meta
    sb-export in.sbs -o archive.sigmf
    sb-export --bits 16 in.sbs -o short.sigmf-meta
    sb-export in.sbs -o values.npy
    py - $START <<'END'
import sys
import numpy as np
import sigmf

values = np.delete(np.load("values.npy").ravel(), slice(1000, 1500))
for name, error in ("ours.sigmf-meta", 0), ("archive.sigmf", 0), ("short.sigmf-meta", 2**-15):
    file = sigmf.fromfile(name)
    file.validate()
    assert np.abs(file.read_samples() - values).max() <= error
    assert file.get_global_field("core:sample_rate") == 1e6
    first, second = file.get_captures()
    assert (first["core:frequency"], first["core:datetime"]) == (1420e6, sys.argv[1] + "Z")
    assert (second["core:sample_start"], second["core:global_index"]) == (1000, 1500)

values.tofile("expected")
fields = {"core:datatype": "cf32_le", "core:sample_rate": 48000}
file = sigmf.SigMFFile(data_file="expected", global_info=fields)
file.add_capture(0, {"core:frequency": 915e6, "core:datetime": sys.argv[1] + "Z"})
file.archive("their.sigmf")
END
    sb-import their.sigmf | sb-export --format raw | cmp - expected
    sb-import their.sigmf | info '.rate == 48000 and .frequencies == [915e6] and .offset == 0.125'
}

@test "your finds a tone at its frequency in our .fil, in either sideband" {
    for side in usb lsb; do
        wg --rate 64M --complex --freq 1400M --sideband $side --start $START --tone -11M:0.125 \
            --samples 16384 | fft --size 64 | detect --integrate 16 | sb-export -o $side.fil
    done
    py - $START <<'END'
import sys
import numpy as np
from astropy.time import Time
from your import Your

for name, tone in ("usb.fil", 1389), ("lsb.fil", 1411):
    file = Your(name)
    header = file.your_header
    spectrum = file.get_data(0, header.nspectra).mean(axis=0)
    assert file.chan_freqs[spectrum.argmax()] == tone
    assert np.isclose(spectrum.max(), (64 * 0.125) ** 2)
    assert (header.nspectra, header.tsamp, header.foff) == (16, 16e-6, -1)
    centre = 511.5 / 64e6  # of the first integration
    assert abs((header.tstart - Time(sys.argv[1]).mjd) * 86400 - centre) < 1e-6
END
}

@test "SoX reads our WAV and FLAC, from files and pipes" {
    for bits in 8 16 24; do
        wg --rate 48k --complex --noise 0.2 --bits $bits --samples 5001 -o in.sbs
        sb-export --format raw in.sbs >expected
        for format in wav flac; do
            sb-export in.sbs -o out.$format
            [[ $(sox --info -r out.$format) == 48000 && $(sox --info -s out.$format) == 5001 ]]
            sox out.$format -t f32 - | cmp - expected
            sb-export --format $format in.sbs | sox -t $format - -t f32 - | cmp - expected
        done
    done
}

@test "we read SoX's sound files, from files and pipes" {
    sound() {
        sox -R -r 8000 -c 3 -n "$@" synth 1001s whitenoise sine 100 sine 700 vol 0.5
    }
    sound -b 16 source.wav
    for coding in 'wav -b 8' 'wav -b 24' 'wav -e float' 'wav -e u-law' 'wavpcm -B' 'flac -b 16' \
        'aiff -b 16' 'w64 -b 16'; do
        read -ra options <<<"-t $coding"
        echo "$coding"
        sox source.wav "${options[@]}" file
        sox "${options[@]::2}" file -t f32 expected
        sb-import file | sb-export --format raw | cmp - expected
        sb-import < <(cat file) | info '.rate == 8000 and .inputs == 3 and .samples == 1001'
    done
    sound -t wav -b 24 - | sb-import | info '.samples == 1001'
}
