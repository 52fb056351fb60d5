"""The integer arithmetic of pfs, fft and separate, in place and in Python's integers."""

import numpy as np


def drop(x, n, rule):
    if n <= 0:
        return x * 2**-n
    low, rest = x // 2**n, x % 2**n * 2
    if rule == "floor":
        return low
    tie_rises = x >= 0 if rule == "away" else low % 2 == 1
    return low + ((rest > 2**n) | ((rest == 2**n) & tie_rises)).astype(object)


class Fitter:
    """Fits values by one --overflow rule, and counts those that it changes."""

    def __init__(self, rule):
        self.rule, self.count = rule, 0

    def narrow(self, x, bits, rule=None):
        top, rule = 2 ** (bits - 1), rule or self.rule
        if rule == "wrap":
            fitted = (x + top) % (2 * top) - top
        elif rule == "keepsign":
            fitted = x % top - (x < 0).astype(object) * top
        else:
            fitted = np.clip(x, -top, top - 1)
        self.count += np.count_nonzero(fitted != x)
        return fitted

    def inner(self, x, bits):
        return self.narrow(x, bits, "saturate" if self.rule == "saturate" else "wrap")


def twiddles(span, bits, rule):
    angle = 2 * np.pi * np.arange(span // 2) / span
    v, top = np.stack([np.cos(angle), -np.sin(angle)]), 2 ** (bits - 1)
    if span >= 4:
        v[:, span // 4] = -1e-20, -1
    if rule == "astron":
        return np.floor(v * (top - 1) - (v < 0) / 2).astype(int).astype(object)
    if rule == "casper":
        return np.minimum(drop((v * top * 8).astype(int).astype(object), 3, "even"), top - 1)
    return np.minimum(np.rint(v * top), top - 1).astype(int).astype(object)


def pfs(h, x, size, first, sum_bits, bits, rounding, fit):
    """x has time as its first axis, and starts at index `first`."""
    total = np.zeros_like(x)
    column = (first % size + np.arange(len(x))) % size
    for lag in range(0, len(h), size):
        tap = h[lag + size - 1 - column[lag:]].reshape(-1, *[1] * (x.ndim - 1))
        total[lag:] += fit.inner(tap * x[: len(x) - lag], sum_bits)
    return fit.inner(drop(fit.narrow(total, sum_bits), sum_bits - bits, rounding), bits)


def stages(z, bits, schedule, twiddle_bits, twiddle_rule, product_rounding, rounding, fit):
    """z[part, ..., n] is the shifted input. Returns it, and the values after each stage."""
    history = [z]
    for stage, digit in enumerate(schedule):
        span = z.shape[-1] >> stage
        a, b = np.moveaxis(z.reshape(*z.shape[:-1], -1, 2, span // 2), -2, 0)
        u, d = fit.inner(a + b, bits), fit.inner(a - b, bits)
        c, s = twiddles(span, twiddle_bits, twiddle_rule)
        v = np.stack([d[0] * c - d[1] * s, d[0] * s + d[1] * c])
        v = fit.narrow(drop(v, twiddle_bits - 1, product_rounding), bits)
        z = np.stack([u, v], -2).reshape(z.shape)
        if digit == "1":
            z = fit.inner(drop(z, 1, rounding), bits - 1)
        history.append(z)
    return history


def in_order(z, order):
    """From the last stage's values."""
    digits = z.shape[-1].bit_length() - 1
    natural = z[..., [int(f"{k:0{digits}b}"[::-1], 2) for k in range(z.shape[-1])]]
    return {"bitrev": z, "natural": natural, "centered": np.fft.fftshift(natural, -1)}[order]


def separate(z, bins, bits, rounding, fit):
    """A and B, from a spectrum in natural order."""
    p, q = z[..., :bins], z[..., -np.arange(bins)]
    sums = np.array([[p[0] + q[0], p[1] - q[1]], [p[1] + q[1], q[0] - p[0]]])
    return fit.inner(drop(sums, 1, rounding), bits)


def blocks(codes, size, kind):
    """A stream's codes as z[part, block, input or pair, channel, n]."""
    if kind == "complex":
        parts = np.moveaxis(codes, -1, 0)
    elif kind == "real":
        parts = np.stack([codes, 0 * codes])
    else:
        even = np.concatenate([codes, 0 * codes[:, : codes.shape[1] % 2]], 1)
        parts = np.stack([even[:, ::2], even[:, 1::2]])
    return np.moveaxis(parts.reshape(2, -1, size, *parts.shape[2:]), 2, -1)


def as_codes(z):
    """Back in the layout of a stream's codes."""
    return np.moveaxis(z.reshape(*z.shape[:3], -1), 0, -1)


def overflows_reported(path):
    with open(path) as notes:
        return sum(int(line.split()[1]) for line in notes if "overflowed" in line)
