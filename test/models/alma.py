"""ALMA's channeliser, as a pipeline and in double precision."""

from fractions import Fraction

import numpy as np
from converters import Stream, fir, taps

__all__ = ["Fraction", "Stream", "chain", "model", "np"]


def chain(filters="", gain=""):
    return (
        f"ospfb --preset alma {filters} | halfband --preset alma {filters}"
        f" | requant --preset alma --quiet {gain}"
    )


def model(source, filters):
    """Slices 1 to 8 of a stream that starts at index 0: mix, then filter and decimate twice."""
    first, second = (
        taps(f"{tool} --preset alma {filters} {source.path}") for tool in ("ospfb", "halfband")
    )
    mixed = [source.values * source.phasors(-200_000_000 * k) for k in range(1, 9)]
    return fir(second, fir(first, np.concatenate(mixed, axis=2), 9, 2), 2)
