"""What wg, detect and requant should give, from their defining formulas."""

from fractions import Fraction

import numpy as np
from converters import Stream, shell

__all__ = [
    "Fraction",
    "Stream",
    "chirp",
    "detect",
    "drop",
    "fit",
    "np",
    "prbs",
    "shell",
]


def chirp(stream, low, high, sweep):
    """The phasor whose frequency rises from low to high in each sweep, with no jump in phase."""
    turns = []
    for n in range(len(stream.values)):
        sweeps, t = divmod(stream.offset + (stream.first + n) / stream.rate, sweep)
        turn = sweeps * sweep * (low + high) / 2 + low * t + (high - low) * t * t / (2 * sweep)
        turns.append(float(turn % 1))
    return np.exp(2j * np.pi * np.array(turns))[:, None, None]


def prbs(count, width):
    bits = [1] * 31
    while len(bits) < count * width:
        bits.append(bits[-31] ^ bits[-28])
    words = [int("".join(map(str, bits[n * width :][:width])), 2) for n in range(count)]
    return fit(np.array(words, dtype=object), width, "wrap")


def products(x, good, kind):
    """The terms that detect averages, and which of them count."""
    if kind == "--stokes":
        xx, yy, xy = abs(x[:, 0]) ** 2, abs(x[:, 1]) ** 2, x[:, 0] * x[:, 1].conj()
        terms = np.stack([xx + yy, xx - yy, 2 * xy.real, -2 * xy.imag], axis=1)
        return terms, good.all(axis=1, keepdims=True).repeat(4, axis=1)
    if kind == "--cross":
        i, j = np.triu_indices(x.shape[1])
        return x[:, i] * x[:, j].conj(), good[:, i] & good[:, j]
    return (x * x.conj()).real, good


def detect(stream, steps, kind=""):
    """The sum and the number of good terms in each group."""
    terms, good = products(stream.values.astype(complex), ~stream.flags, kind)
    before = [(stream.first % steps, 0), (0, 0), (0, 0)]
    terms, good = np.pad(np.where(good, terms, 0), before), np.pad(good, before)
    groups = len(terms) // steps
    return [a[: groups * steps].reshape(groups, steps, *a.shape[1:]).sum(1) for a in (terms, good)]


def drop(x, n, rule):
    if n <= 0:
        return x * 2**-n
    whole, rest, half = x // 2**n, x % 2**n, 2 ** (n - 1)
    tie_up = {"floor": False, "away": x > 0, "even": whole % 2 == 1}[rule]
    return whole + (rule != "floor") * ((rest > half) | (rest == half) & tie_up)


def fit(x, width, rule):
    top = 2 ** (width - 1)
    if rule == "wrap":
        return (x + top) % (2 * top) - top
    if rule == "keepsign":
        return x % top - top * (x < 0).astype(object)
    return np.clip(x, -top, top - 1)
