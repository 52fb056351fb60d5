"""Holds examples/read_stream.py against what sb-export and sb-info made of each stream."""

import io
import json
import sys
from pathlib import Path

import numpy as np
from read_stream import XXHASH, frames


def check(path):
    data = Path(path).read_bytes()
    facts = json.loads(Path(f"{path}.json").read_text())
    values, flags = np.load(f"{path}.npy"), np.load(f"{path}.flags.npy")
    read = list(frames(io.BytesIO(data)))
    for frame in read:
        at = frame.index - facts["first_index"]
        there = slice(at, at + len(frame.values))
        np.testing.assert_allclose(frame.values, values[there], rtol=3e-7, err_msg=path)
        np.testing.assert_array_equal(frame.flags != 0, flags[there], err_msg=path)
    assert sum(len(frame.values) for frame in read) == facts["samples"] > 0, path
    assert sum(len(frame.marks) for frame in read) == facts["marks"], path
    assert list(map(float, read[0].header.frequencies)) == facts["frequencies"], path
    assert len(list(frames(io.BytesIO(data + data)))) == 2 * len(read), path
    for bad in (b"", data[:-64], data[:-1], data + b"\n"):
        refuses(bad)
    if XXHASH:
        refuses(data[:-9] + b"?" + data[-8:])


def refuses(data):
    np.testing.assert_raises(ValueError, list, frames(io.BytesIO(data)))


for stream in sys.argv[1:]:
    check(stream)
refuses(Path("1.part").read_bytes())
