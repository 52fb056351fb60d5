"""The published figures of each instrument, and how each is measured."""

from typing import NamedTuple

import numpy as np
from converters import Stream
from measure import Response, leakage, swept_channels


class Figure(NamedTuple):
    setting: str
    name: str
    published: float | None
    measured: float
    rule: str = "="  # how the measurement must compare: =, <= or >=
    decimals: int = 0
    limit: float | None = None  # where nothing is published, or that is out of reach


def ripple(setting, response, edge, published=None, limit=None):
    name = f"ripple to {edge:.4g}, dB"
    return Figure(setting, name, published, response.ripple(edge), "<=", 4, limit)


def rejection(setting, response, edge, published=None, limit=None):
    name = f"rejection from {edge:.4g}, dB"
    decimals = 2 if published and limit else 1  # to show a near miss
    return Figure(setting, name, published, response.rejection(edge), ">=", decimals, limit)


def taps(setting, response, published):
    return Figure(setting, "taps", published, response.length())


def bank(preset, span):
    return Response(f"--preset {preset}", f"ospfb --preset {preset}", span)


def converter(decimation, options=""):
    """Tuned off every grid, in one of UniBoard's coarse channels."""
    band = f"--center 12345678 --decimate {decimation} --sideband complex"
    return Response("--rate 256M --complex", f"dbbc {band} {options}", 32 * decimation)


def apertif():
    for name, chain in (
        ("pfs and fft", "pfs --preset apertif | fft --preset apertif | separate"),
        ("ospfb", "ospfb --preset apertif"),
    ):
        count = swept_channels("apertif", chain, "400M")
        yield Figure("apertif", f"subbands of each input, by {name}", 512, count)


def uniboard():
    for preset, length in (("uniboard", 1024), ("uniboard-1g", 256)):
        response = bank(preset, length)
        yield taps(preset, response, length)
        yield ripple(preset, response, 0.4125, 0.007)
        yield rejection(preset, response, 0.5875, 102)
    response = converter(8, "--preset uniboard-pulsar")
    yield taps("uniboard-pulsar", response, 176)
    yield ripple("uniboard-pulsar", response, 0.41, 0.036)
    yield rejection("uniboard-pulsar", response, 0.59, 83)


def dbbc():
    # At this ripple the optimal filter of 32 D taps falls short of 82 dB until D is 16.
    within_reach = {2: 80.9, 4: 81.6, 8: 81.8}
    for decimation in (2, 4, 8, 16, 32, 64, 128, 256):
        setting, response = f"dbbc, D = {decimation}", converter(decimation)
        yield ripple(setting, response, 0.44, 0.036)
        yield rejection(setting, response, 0.56, 82, within_reach.get(decimation))
    yield taps(setting, response, 8192)
    setting, response = "dbbc --method dolph", converter(16, "--method dolph")
    yield ripple(setting, response, 0.43, 0.015)
    yield rejection(setting, response, 0.57, 72)


def uniboard2():
    for preset, length in (("uniboard2", 512), ("uniboard2-radix5", None)):
        response = bank(preset, 512)
        if length:
            yield taps(preset, response, length)
        yield ripple(preset, response, 0.375, limit=0.045)
        yield rejection(preset, response, 0.625, limit=86.5)
    for decimation, length, stop in ((26, 12, 0.7308), (27, 15, 0.6852), (28, 18, 0.6428)):
        preset, spacing = f"uniboard2-fine-{decimation}", decimation / 32
        response = bank(preset, 32 * length)
        yield taps(preset, response, 32 * length)
        yield ripple(preset, response, 0.5 * spacing, limit=0.2)
        yield rejection(preset, response, stop * spacing, limit=60)


def alma():
    chain = "ospfb --preset {0} | halfband --preset {0}".format
    for preset, slices, top in (("alma", 8, "2G"), ("alma-2g5", 10, "2.5G")):
        response = Response(f"--preset {preset}", chain(preset), 400)
        rate = response.out.rate / 10**6
        yield Figure(preset, "slices", slices, swept_channels(preset, chain(preset), top))
        yield Figure(preset, "rate of a slice, MS/s", 222.22, round(float(rate), 2), decimals=2)
        yield Figure(preset, "gain error to 100 MHz, dB", 0.1, response.deviation(0.45), "<=", 4)
        yield Figure(
            preset, "rejection from 122.22 MHz, dB", 41.76, response.rejection(0.55), ">=", 1
        )
    # An impulse at step 900 is at the time of output 100; the flags try each step of a cycle.
    flags = " ".join(f"--input {n} --flag {900 + n}:1" for n in range(9))
    out = Stream(
        f"wg --preset alma --inputs 9 --impulse 900:0.5 {flags} --samples 1800 | {chain('alma')}"
    )
    yield Figure("alma", "delay, samples", 13, np.abs(out.values[:, 0, 0]).argmax() - 100)
    yield Figure("alma", "samples that a flag reaches", 27, out.flags[50:].sum(axis=0).max(), "<=")


def drx():
    response = Response("--preset drx", "fir --preset drx", 64)
    yield taps("drx, FIR", response, 64)
    yield ripple("drx, FIR", response, 1 / 3, 0.1)
    yield rejection("drx, FIR", response, 2 / 3, 86)
    for ratio in (2, 4, 8, 16, 32, 64):
        chain = (
            "tune --preset drx --center 20M --quiet"
            f" | cic --preset drx --decimate {ratio} | fir --preset drx"
        )
        setting, response = (
            f"drx, CIC by {ratio} and FIR",
            Response("--preset drx", chain, 72 * ratio),
        )
        yield Figure(
            setting, "droop and ripple to 0.3333, dB", 0.6, response.ripple(1 / 3), "<=", 4
        )
        yield rejection(setting, response, 2 / 3, 94)
    one, two = leakage("drx", 4096, 8, (1, 2))
    yield Figure("drx, filterbank", "rejection from 1 bin, dB", 75, one, ">=", 1)
    yield Figure("drx, filterbank", "rejection from 2 bins, dB", 100, two, ">=", 1)


GROUPS = {group.__name__: group for group in (apertif, uniboard, dbbc, uniboard2, alma, drx)}
