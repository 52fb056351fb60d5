"""Measures chains of tools from what they do to a signal, without looking at their taps."""

import json
from fractions import Fraction

import numpy as np
from converters import Stream, shell


def decibels(amplitude):
    return 20 * np.log10(np.maximum(np.abs(amplitude), 1e-30))


def describe(command):
    return json.loads(shell(f"{command} | sb-info --json"))


class Response:
    """The response of each output channel of `wg SOURCE | CHAIN` to an input at any frequency.

    A chain that decimates by p/q shows only every p-th value of its impulse response. So p
    impulses go in, each one step later in the cycle, and their outputs are interleaved by the
    time that lies between output and impulse. `span` is the longest response, in input steps.
    """

    def __init__(self, source, chain, span):
        rate, out_rate = (
            Fraction(describe(f"wg {source} --samples 1 | {tools}")["rate_exact"])
            for tools in ("cat", chain)
        )
        p, q = (rate / out_rate).as_integer_ratio()
        period = (span // p + 2) * p + 1
        self.out = out = Stream(
            f"wg {source} --float --impulse {period}:1:{period}"
            f" --samples {(p + 2) * period} | {chain}"
        )
        position = float(out.offset * rate) + (out.first + np.arange(len(out.values))) * p / q
        impulse = np.floor(position / period + 0.5).astype(int)
        used = np.flatnonzero((impulse >= 1) & (impulse <= p))
        lag = (position - impulse * period)[used]
        used = used[np.argsort(lag)]
        # Each impulse met the channel's oscillator at the phase of its own moment.
        turns = np.outer(impulse[used] * period / float(rate), out.info["frequencies"])
        self.values = out.values[used, 0] * np.exp(2j * np.pi * (turns % 1)) / q
        self.times = np.sort(lag) * q / p  # in output steps
        self.grid = p  # values to an output step

    def length(self):
        """In taps, from the first that is not zero to the last."""
        return np.ptp(np.flatnonzero(self.values.any(axis=1))) + 1

    def gains(self, low, high=np.inf):
        """In dB, at offsets from `low` to `high` output rates on both sides of each centre."""
        size = 32 << len(self.values).bit_length()
        offsets = np.abs(np.fft.fftfreq(size)) * self.grid
        inside = np.fft.fft(self.values, size, axis=0)[(offsets >= low) & (offsets <= high)]
        edges = [sign * edge for edge in (low, high) if edge < np.inf for sign in (-1, 1)]
        at_edges = np.exp(-2j * np.pi * np.outer(edges, self.times)) @ self.values
        return decibels(np.concatenate([inside, at_edges]))

    def ripple(self, edge):
        """Peak to peak, over all channels together."""
        return np.ptp(self.gains(0, edge))

    def deviation(self, edge):
        """The furthest that the passband strays from unit gain."""
        return np.abs(self.gains(0, edge)).max()

    def rejection(self, edge):
        return -self.gains(edge).max()


def swept_channels(preset, chain, top):
    """How many channels, of the input with fewest, are at some time the loudest in a sweep."""
    steps = 1 << 20
    sweep = steps / Fraction(describe(f"wg --preset {preset} --samples 1")["rate_exact"])
    out = Stream(
        f"wg --preset {preset} --chirp 0:{top}:{sweep}:0.5 --samples {steps * 9 // 8}"
        f" | {chain} | pick --valid"
    )
    return min(len(set(loudest)) for loudest in np.abs(out.values).argmax(axis=2).T)


def leakage(preset, size, taps, distances, tones=128):
    """How far down `pfs | fft` puts a tone, at worst, from each distance in bins onwards."""
    offsets = np.arange(tones) / tones
    signals = " ".join(f"--input {n} --tone {100 * tones + n}/{tones}" for n in range(tones))
    out = Stream(
        f"wg --complex --rate {size} --inputs {tones} {signals} --samples {size * taps}"
        f" | pfs --preset {preset} | fft --preset {preset} | pick --valid"
    )
    level = decibels(out.values[0])
    apart = np.abs(np.array(out.info["frequencies"]) - 100 - offsets[:, None])
    return [level[0, 100] - level[apart >= distance].max() for distance in distances]
