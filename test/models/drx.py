"""The frames of the LWA's digital receiver, as its design document's Table 1 gives them."""

import numpy as np

FRAME = np.dtype(
    [
        ("marker", "u1"),
        ("version", "u1"),
        ("flags", "u1"),
        ("length", "u1"),
        ("state", "<u2"),
        ("accum", "<u2"),
        ("tag", "<u8"),
        ("count", "<u4"),
        ("gold", "<u4"),
        ("payload", "<u8", 4096),
    ]
)


def read(path):
    return np.fromfile(path, FRAME)


def voltages(frames):
    return np.ascontiguousarray(frames["payload"]).view("<i4").astype("f8").view("c16")


def make(counts, deci=1, freq=400, accum=0):
    """Valid frames whose payloads hold 1 + count % 1000 in every bin."""
    frames = np.zeros(len(counts), FRAME)
    frames["marker"], frames["version"], frames["flags"], frames["length"] = (
        0x5A,
        1,
        2,
        12,
    )
    frames["state"], frames["accum"] = 1 << 15 | deci << 12 | freq, accum
    frames["count"] = counts
    frames["payload"] = 1 + frames["count"][:, None] % 1000
    return frames
