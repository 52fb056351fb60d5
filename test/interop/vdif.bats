#!/usr/bin/env bats
load ../helpers

@test "baseband reads our VDIF, with the samples, the rate and the time" {
    pack() { # NAME 'WG OPTIONS' PACK OPTIONS...
        # shellcheck disable=SC2086 # the options are several words
        wg --rate 32M --start 2024-03-05T06:07:08.9995 --noise 0.1 --duration 5ms $2 -o "$1.sbs"
        vdif-pack --station Ef "${@:3}" "$1.sbs" -o "$1.vdif"
        vdif-unpack "$1.vdif" | sb-export -o "$1.npy"
        sb-export "$1.sbs" -o "$1.original.npy"
    }
    pack one "" --bits 1 --payload 1000
    pack two '--inputs 4' --bits 2 --edv 3 --payload 1000
    pack four '--complex --inputs 2' --bits 4 --edv 0
    pack eight '--flag 40000:1' --bits 8
    pack legacy '' --bits 2 --legacy --payload 4000
    py - <<'END'
import numpy as np, astropy.units as u
from astropy.time import Time
from baseband import vdif
for name, efficiency in dict(one=0.6366, two=0.8825, four=0.9885, eight=0.9499, legacy=0.8825).items():
    with vdif.open(f"{name}.vdif", "rs", squeeze=False, **(
            {"sample_rate": 32 * u.MHz} if name in ("four", "legacy") else {})) as file:
        assert file.sample_rate == 32 * u.MHz and file.header0.station == "Ef"
        assert abs(file.start_time - Time("2024-03-05T06:07:08.9995")) < 1 * u.ns
        theirs = file.read()
    np.testing.assert_allclose(theirs, np.load(f"{name}.npy"), rtol=2e-7)
    x = np.load(f"{name}.original.npy")
    share = abs(np.vdot(x, theirs)) ** 2 / (np.vdot(x, x) * np.vdot(theirs, theirs)).real
    assert abs(share - efficiency) < 0.004, (name, share)
END
}

@test "we read baseband's VDIF, with the samples, the rate and the time" {
    py - <<'END'
import numpy as np, astropy.units as u
from astropy.time import Time
from baseband import vdif
for name, bits, threads, channels, parts, edv, steps in [
        ("a", 1, 1, 16, 1, 1, 4000), ("b", 2, 8, 1, 1, 3, 20000),
        ("c", 4, 2, 4, 2, 1, 2000), ("d", 8, 3, 2, 2, 1, 1000)]:
    noise = np.random.default_rng(bits).normal(size=(40000, threads, channels * parts)).astype("f4")
    with vdif.open(f"{name}.vdif", "ws", edv=edv, bps=bits, nthread=threads, nchan=channels,
                   complex_data=parts == 2, samples_per_frame=steps, sample_rate=16 * u.MHz,
                   time=Time("2019-06-30T23:59:59.99875"), squeeze=False) as file:
        file.write(noise.view("c8") if parts == 2 else noise)
    with vdif.open(f"{name}.vdif", "rs", squeeze=False) as file:
        np.save(f"{name}.expected.npy", file.read())
END
    for name in a b c d; do
        vdif-unpack $name.vdif -o $name.sbs
        info '.rate == 16e6 and .start == "2019-06-30T23:59:59.99875Z" and .flagged == 0' $name.sbs
        sb-export $name.sbs -o $name.ours.npy
    done
    py -c 'import numpy as np
for name in "abcd":
    np.testing.assert_allclose(np.load(f"{name}.ours.npy"), np.load(f"{name}.expected.npy"), rtol=2e-7)'
}
