"""Writes files of other programs' formats, each beside the float32 values it stands for."""

import io
import json
import struct
import sys
import tarfile
from pathlib import Path

import numpy as np

random = np.random.default_rng(1)


def save(name, contents, values):
    Path(name).write_bytes(contents)
    values = np.asarray(values)
    values = values.astype("c8" if np.iscomplexobj(values) else "f4")
    Path(f"{name}.values").write_bytes(values.tobytes())


def samples(dtype, shape):
    """Random numbers of a type, and their values as fractions of full scale."""
    dtype = np.dtype(dtype)
    if dtype.kind in "fc":
        values = random.normal(size=shape)
        if dtype.kind == "c":
            values = values + 1j * random.normal(size=shape)
        return values.astype(dtype), values.astype(dtype)
    numbers = np.frombuffer(random.bytes(int(np.prod(shape)) * dtype.itemsize), dtype)
    numbers = numbers.reshape(shape)
    return numbers, numbers / 2.0 ** (8 * dtype.itemsize - 1) - (dtype.kind == "u")


def pack(numbers, bits, highest_first=False):
    shifts = np.arange(0, 8, bits)[:: -1 if highest_first else 1]
    groups = numbers.reshape(-1, len(shifts)).astype(int) % 2**bits
    return (groups << shifts).sum(axis=1).astype("u1").tobytes()


def save_npy(name, array, values, version=None):
    file = io.BytesIO()
    np.lib.format.write_array(file, array, version)
    save(f"{name}.npy", file.getvalue(), values)


def npy():
    for code in [
        "f2",
        "f4",
        "f8",
        "c8",
        "c16",
        "i1",
        "i2",
        "i4",
        "i8",
        "u1",
        "u2",
        "u4",
        "u8",
    ]:
        for order, mark in (("little", "<"), ("big", ">")):
            save_npy(f"type-{code}-{order}", *samples(mark + code, (701, 2, 3)))
    truths = random.random(100) < 0.5
    save_npy("type-bool", truths, truths, (3, 0))
    for code, shape in (("c8", (701, 2, 3)), (">i2", (701, 3)), ("f8", (400001, 3))):
        array, values = samples(code, shape)
        save_npy(f"fortran-{code.strip('>')}", np.asfortranarray(array), values, (2, 0))
    array, values = samples("i2", (701, 2, 3, 2))
    save_npy("pairs", array, values)
    save_npy("pairs-fortran", np.asfortranarray(array), values)
    codes = np.array([-8, 7, 0, 3, 8, 1])
    save_npy("codes", codes, codes / 16)
    save_npy("nonfinite", np.array([1, np.nan, 2, -np.inf, 3], "f4"), [])
    save_npy("records", np.zeros(3, "f4,i2"), [])
    save_npy("scalar", np.array(1.0), [])
    save_npy("wide", np.zeros((1, 70000), "i1"), [])


def chunk(name, body, size=None):
    return (
        name
        + struct.pack("<I", len(body) if size is None else size)
        + body
        + b"\0" * (len(body) % 2)
    )


def wav():
    array, values = samples("<i2", (1001, 2))
    data = array.tobytes()
    fmt = chunk(b"fmt ", struct.pack("<HHIIHH", 1, 2, 250000, 1000000, 4, 16))

    def riff(*chunks, size=None, name=b"RIFF"):
        return chunk(name, b"WAVE" + b"".join(chunks), size)

    whole = chunk(b"data", data)
    save("plain.wav", riff(fmt, whole), values)
    save("odd-large.wav", riff(chunk(b"junk", bytes(300001)), fmt, whole), values)
    save(
        "odd-trailer.wav",
        riff(fmt, chunk(b"bext", bytes(200001)), whole, chunk(b"id3 ", bytes(99))),
        values,
    )
    for name, size, outer in (
        ("ffmpeg", 2**32 - 1, 2**32 - 1),
        ("sox", 0x7FFFF000, 0x7FFFF024),
        ("crashed", 0, 36),
    ):
        save(f"odd-{name}.wav", riff(fmt, chunk(b"data", data, size), size=outer), values)
    ds64 = chunk(b"ds64", struct.pack("<QQQI", 82 + len(data), len(data), 1001, 0))
    unsized = chunk(b"data", data, 2**32 - 1)
    save(
        "odd-rf64.wav",
        riff(ds64, fmt, unsized, chunk(b"tail", b"12"), size=2**32 - 1, name=b"RF64"),
        values,
    )
    auxi = struct.pack("<16HI", 2024, 2, 4, 29, 23, 59, 58, 250, *[0] * 8, 1420405752)
    save("radio.wav", riff(fmt, chunk(b"auxi", auxi + bytes(128)), whole), values)


def fil_header(**keys):
    def text(word):
        return struct.pack("<i", len(word)) + word.encode()

    body = b""
    for key, value in keys.items():
        for item in value if isinstance(value, list) else [value]:
            layout = "b" if key == "signed" else "<i" if isinstance(item, int) else "<d"
            body += text(key) + (text(item) if isinstance(item, str) else struct.pack(layout, item))
    return text("HEADER_START") + body + text("HEADER_END")


def fil():
    keys = {
        "source_name": "Crab",
        "telescope_id": 4,
        "src_raj": 53431.9,
        "src_dej": -1502.5,
    }
    keys |= {"tstart": 60000.5, "tsamp": 1 / 3000, "nchans": 3, "nifs": 2, "refdm": 0.0}
    grid = keys | {"fch1": 1400.0, "foff": 0.25}
    for bits in (1, 2, 4, 8, 16, 32):
        numbers = random.integers(0, 2 ** min(bits, 20), (400, 2, 3))
        data = (
            pack(numbers, bits)
            if bits <= 8
            else numbers.astype("<u2" if bits == 16 else "<f4").tobytes()
        )
        save(f"bits-{bits}.fil", fil_header(**grid, nbits=bits) + data, numbers)
    array, _ = samples("i1", (400, 2, 3))
    save(
        "bits-signed.fil",
        fil_header(**grid, nbits=8, signed=1) + array.tobytes(),
        array,
    )
    listed = fil_header(**keys, nbits=8, signed=1, fchannel=[1400.0, 1402.0, 1410.5])
    save("listed.fil", listed + array.tobytes(), array)
    save("unknown.fil", fil_header(colour=3, nbits=8), [])
    save(
        "huge.fil",
        fil_header(nchans=2**31 - 1, nifs=2**31 - 1, nbits=32, tsamp=1.0),
        [],
    )


def dada_header(**keys):
    usual = {
        "HDR_VERSION": 1.0,
        "HDR_SIZE": 4096,
        "NBIT": 8,
        "NDIM": 2,
        "NPOL": 2,
        "NCHAN": 3,
    }
    usual |= {
        "FREQ": 1400,
        "BW": -9,
        "TSAMP": 0.333333,
        "UTC_START": "2020-01-02-03:04:05",
    }
    keys = usual | keys
    lines = "".join(f"{key}\t{value} # a remark\r\n" for key, value in keys.items())
    return lines.encode().ljust(keys["HDR_SIZE"], b"\0")


def dada():
    array, _ = samples("i1", (512, 2, 3, 2))
    data = array.tobytes()
    save("plain.dada", dada_header(OBS_OFFSET=36 * 10**9, PICOSECONDS=250) + data, array)
    for name, keys in (
        ("long", {"HDR_SIZE": 8192}),
        ("small", {"FILE_SIZE": 1200}),
        ("large", {"FILE_SIZE": 12 * 10**12}),
    ):
        save(f"odd-{name}.dada", dada_header(**keys) + data, array)
    save(
        "odd-order.dada",
        dada_header(ORDER="TFP") + array.swapaxes(1, 2).tobytes(),
        array,
    )
    heaps = array.reshape(2, 256, 2, 3, 2).transpose(0, 2, 3, 1, 4)
    save("odd-heaps.dada", dada_header(INSTRUMENT="MKBF") + heaps.tobytes(), array)
    save("odd-16.dada", dada_header(NBIT=16) + array.astype("<i2").tobytes(), array)
    files = [dada_header(FILE_SIZE=len(data), OBS_OFFSET=n * len(data)) + data for n in (0, 1, 3)]
    save("series.dada", b"".join(files), [array, array, 0 * array, array])


def guppi_block(data, **keys):
    usual = {
        "OBSNCHAN": 4,
        "NPOL": "'4       '",
        "NBITS": 8,
        "TBIN": "3.2E-07",
        "OBSFREQ": 1500,
    }
    usual |= {
        "OBSBW": -12.5,
        "STT_IMJD": 60000,
        "STT_SMJD": 43200,
        "STT_OFFS": 0.5,
        "PKTSIZE": 16,
    }
    keys = usual | {"BLOCSIZE": len(data)} | keys
    cards = "".join(f"{key:8}= {value:>20}".ljust(80) for key, value in keys.items()) + "END".ljust(
        80
    )
    return cards.encode() + bytes(-len(cards) % 512 if keys.get("DIRECTIO") else 0) + data


def guppi():
    array, _ = samples("i1", (192, 2, 4, 2))  # time, polarisation, channel, part

    def by_channel(steps):
        return steps.transpose(2, 0, 1, 3)

    def blocks(encode, starts=(0, 64, 128), length=64, **keys):
        return b"".join(
            guppi_block(encode(array[at : at + length]), PKTIDX=3125 + at, **keys) for at in starts
        )

    def plain(steps):
        return by_channel(steps).tobytes()

    save("plain.raw", blocks(plain), array)
    save("odd-direct.raw", blocks(plain, DIRECTIO=1), array)
    save("odd-overlap.raw", blocks(plain, (0, 60, 120), 72, OVERLAP=12), array)
    save(
        "odd-simple.raw",
        blocks(lambda steps: steps.swapaxes(1, 2).tobytes(), PKTFMT="'SIMPLE'"),
        array,
    )
    antennas = array.reshape(192, 2, 2, 2, 2).swapaxes(1, 2)
    save("odd-antennas.raw", blocks(plain, NANTS=2), antennas)
    save(
        "odd-4.raw",
        blocks(lambda steps: pack(by_channel(steps) >> 4, 4, True), NBITS=4, PKTSIZE=8),
        array >> 4,
    )
    levels = np.array([40, 12, -12, -40])[array % 4]
    save(
        "odd-2.raw",
        blocks(lambda steps: pack(by_channel(steps), 2, True), NBITS=2, PKTSIZE=4),
        levels,
    )
    save("lost.raw", blocks(plain, (0, 128)), [array[:64], 0 * array[:64], array[128:]])
    save("huge.raw", guppi_block(bytes(100), BLOCSIZE=2**31), [])


def sigmf():
    def meta(datatype, *captures, **keys):
        keys = {"datatype": datatype, "version": "1.2.0", "sample_rate": 1000} | keys

        def core(fields):
            return {f"core:{key}": value for key, value in fields.items()}

        return json.dumps(
            {
                "global": core(keys),
                "captures": list(map(core, captures)),
                "annotations": [],
            }
        ).encode()

    def pair(name, text, data, values):
        save(f"{name}.sigmf-meta", text, values)
        Path(f"{name}.sigmf-data").write_bytes(data)

    types = {
        "cf32_le": "<f4",
        "rf64_be": ">f8",
        "ci16_be": ">i2",
        "ru16_le": "<u2",
        "cu8": "u1",
        "ci32_le": "<i4",
    }
    for name, dtype in types.items():
        array, values = samples(dtype, 1200)
        pair(f"type-{name}", meta(name, num_channels=3), array.tobytes(), values)
    array, values = samples("<i2", 300)
    data, start = (
        array.tobytes(),
        {"sample_start": 0, "datetime": "2020-01-01T00:00:00.25Z", "frequency": 1e8},
    )
    gapped = np.insert(values, 100, np.zeros(50))
    pair(
        "counted",
        meta(
            "ri16_le",
            start | {"global_index": 7},
            {"sample_start": 100, "global_index": 157},
        ),
        data,
        gapped,
    )
    pair(
        "timed",
        meta(
            "ri16_le",
            start,
            {"sample_start": 100, "datetime": "2020-01-01T00:00:00.4Z"},
            {"sample_start": 999, "frequency": 5},
        ),
        data,
        gapped,
    )
    pair(
        "retuned",
        meta("ri16_le", start, {"sample_start": 100, "frequency": 2e8}),
        data,
        values,
    )
    wrapped = meta(
        "ri16_le",
        start | {"sample_start": 500, "header_bytes": 3},
        {"sample_start": 600, "header_bytes": 5},
        offset=500,
        trailing_bytes=7,
        dataset="other.dat",
    )
    save("wrapped.sigmf-meta", wrapped, values)
    Path("other.dat").write_bytes(bytes(3) + data[:200] + bytes(5) + data[200:] + bytes(7))
    stem = "long" * 40 + "/recording"
    for name, style in (("pax", tarfile.PAX_FORMAT), ("gnu", tarfile.GNU_FORMAT)):
        file = io.BytesIO()
        with tarfile.open(fileobj=file, mode="w", format=style) as archive:
            for ending, contents in (
                (".txt", b"notes"),
                (".sigmf-data", data),
                (".sigmf-meta", meta("ri16_le", start)),
            ):
                member = tarfile.TarInfo(stem + ending)
                member.size = len(contents)
                archive.addfile(member, io.BytesIO(contents))
        save(f"{name}.sigmf", file.getvalue(), values)


if __name__ == "__main__":
    for kind in sys.argv[1:]:
        globals()[kind]()
