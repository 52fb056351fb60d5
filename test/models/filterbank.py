"""The defining formulas of pfs, fft and ospfb. Arrays have axes (time, input, channel)."""

import numpy as np


def ospfb(h, x, size, p, q=1, phase=0, first=0):
    """Returns the first output index and y[m, input, channel, k], term by term."""
    start = -((phase - q * first) // p)
    end = -((phase - q * (first + len(x))) // p)
    kernel = np.exp(-2j * np.pi * (np.outer(np.arange(size), np.arange(size)) % size) / size)
    y = np.zeros((end - start, *x.shape[1:], size), complex)
    for m in range(start, end):
        lag = p * m + phase - q * first - q * np.arange(len(x))
        used = np.flatnonzero((lag >= 0) & (lag < len(h)))
        weighed = np.moveaxis(x[used], 0, -1) * h[lag[used]]
        y[m - start] = weighed @ kernel[(first % size + used) % size]
    return start, y


def pfs(h, x, size, first=0):
    """u[m N + r] = sum over t of h[t N + N - 1 - r] x[(m - t) N + r]"""
    column = (first % size + np.arange(len(x))) % size
    u = np.zeros(x.shape, np.result_type(x, float))
    for t in range(min(len(h), len(x) + size - 1) // size):
        tap = h[t * size + size - 1 - column][:, None, None]
        u[t * size :] += (tap[t * size :]) * x[: len(x) - t * size]
    return u


def fft(x, size):
    """X[block, input, channel, k] of whole blocks."""
    blocks = x[: len(x) // size * size].reshape(-1, size, *x.shape[1:])
    return np.moveaxis(np.fft.fft(blocks.astype(complex), axis=1), 1, -1)


def as_channels(y, bins):
    """Keeps these bins of each channel, in the stream's layout."""
    return y[..., bins].reshape(*y.shape[:2], -1)


def assert_agrees(stream, expected, decibels=110):
    assert stream.values.shape == expected.shape, (stream.command, stream.values.shape)
    error = np.linalg.norm(stream.values - expected) / np.linalg.norm(expected)
    assert error < 10 ** (-decibels / 20), (stream.command, error)
