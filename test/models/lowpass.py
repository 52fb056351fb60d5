"""Runs firdesign, and measures taps by a dense transform."""

import subprocess

import numpy as np


def design(options):
    """The taps that firdesign prints."""
    printed = subprocess.run(["firdesign", *options.split()], check=True, stdout=subprocess.PIPE)
    return np.array(printed.stdout.split(), float)


def amplitude(taps, *edges):
    """Frequencies, the edges among them, and the signed gain of symmetric taps at each."""
    size = 1 << int(np.ceil(np.log2(max(128 * len(taps), 1 << 15))))
    f = np.fft.rfftfreq(size)
    grid = (np.fft.rfft(taps, size) * np.exp(1j * np.pi * f * (len(taps) - 1))).real
    t = np.arange(len(taps)) - (len(taps) - 1) / 2
    at = np.searchsorted(f, edges)
    exact = [taps @ np.cos(2 * np.pi * edge * t) for edge in edges]
    return np.insert(f, at, edges), np.insert(grid, at, exact)


def cic_gain(f, ratio, stages):
    """At f cycles per output sample."""
    return np.abs(np.sinc(f) / np.sinc(f / ratio)) ** stages


def figures(taps, passband, stopband, cic=(1, 0)):
    """Ripple and rejection in dB, and the gain at the middle of the ripple."""
    f, gain = amplitude(taps, passband, stopband)
    inside = (gain * cic_gain(f, *cic))[f <= passband]
    middle = (inside.max() + inside.min()) / 2
    leak = np.abs(gain[f >= stopband]).max()
    return (
        20 * np.log10(inside.max() / inside.min()),
        20 * np.log10(middle / leak),
        middle,
    )


def alternations(taps, passband, stopband):
    """How often the error reaches its band's largest, with changing sign."""
    f, gain = amplitude(taps, passband, stopband)
    bands = gain[f <= passband] - 1, gain[f >= stopband]
    error = np.concatenate([band / np.abs(band).max() for band in bands])
    return 1 + np.count_nonzero(np.diff(np.sign(error[np.abs(error) > 0.99])))
