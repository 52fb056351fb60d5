"""The defining formulas of fir, halfband, cic, tune and dbbc, and a way to run those tools."""

import json
import subprocess
from fractions import Fraction

import numpy as np


def shell(command):
    """Runs a pipeline and returns what it printed."""
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command], check=True, stdout=subprocess.PIPE
    )
    return done.stdout.decode()


def taps(command):
    return np.array(shell(f"{command} --print-coeffs").split(), dtype=float)


class Stream:
    """What a pipeline writes, kept in NAME.sbs. Arrays have axes (time, input, channel)."""

    def __init__(self, command, name="out"):
        self.command = command
        self.path = f"{name}.sbs"
        shell(f"{command} >{self.path}")
        self.info = json.loads(shell(f"sb-info --json {self.path}"))
        shell(f"sb-export {self.path} -o values.npy --flags flags.npy")
        self.values, self.flags = np.load("values.npy"), np.load("flags.npy")
        self.first = self.info["first_index"]
        self.rate = Fraction(self.info["rate_exact"])
        self.offset = Fraction(self.info["offset_exact"])
        if self.info["bits"]:
            shell(f"sb-export {self.path} --codes -o codes.npy")
            self.codes = np.load("codes.npy").astype(object)

    def phasors(self, frequency, turns=0):
        """exp(2j pi (frequency t + turns)) at each sample's own time, with the phase exact."""
        step = Fraction(frequency) / self.rate
        start = Fraction(frequency) * self.offset + step * self.first + Fraction(turns)
        phase = float(start % 1) + float(step % 1) * np.arange(len(self.values))
        return np.exp(2j * np.pi * phase)[:, None, None]

    def check(self, expected, tolerance, settled=False):
        """Compares the values; if `settled`, only those that are not flagged."""
        assert settled or self.values.shape == expected.shape, self.command
        error = np.abs(self.values - expected)[~self.flags if settled else ...]
        assert error.size > 20, self.command
        assert error.max() <= tolerance, f"{self.command}: error {error.max()}"


def fir(h, x, p=1, q=1):
    """y[m] = sum of h[p m - q i] x[i], in double precision or, for codes, in Python's integers."""
    exact = x.dtype == object
    spread = np.zeros((len(h) - 1 + len(x) * q, *x.shape[1:]), np.result_type(x, float))
    spread[len(h) - 1 :: q] = x
    return sum(
        (int(tap) if exact else tap) * spread[k : k + len(x) * q : p]
        for k, tap in enumerate(h[::-1])
    )


def wrap(x, bits):
    return (x + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


def narrow(sums, drop, bits, rounding="even", overflow="saturate"):
    """Returns the output codes, and which of them overflowed."""
    rule = {
        "floor": lambda v: v // 1,
        "even": round,
        "away": lambda v: (abs(v) + Fraction(1, 2)) // 1 * (-1 if v < 0 else 1),
    }[rounding]
    rounded = np.vectorize(lambda s: rule(s / Fraction(2) ** drop), otypes=[object])(sums)
    top = 2 ** (bits - 1)
    fitted = {
        "saturate": np.clip(rounded, -top, top - 1),
        "wrap": wrap(rounded, bits),
        "keepsign": rounded % top - (rounded < 0).astype(object) * top,
    }[overflow]
    return fitted, fitted != rounded


def integrator_comb(x, decimation, stages, bits):
    """Hogenauer's filter, register by register, for a list of integers."""
    totals, delays, out = [0] * stages, [0] * stages, []
    for i, value in enumerate(x):
        for k in range(stages):
            value = totals[k] = wrap(totals[k] + value, bits)
        if i % decimation == 0:
            for k in range(stages):
                value, delays[k] = wrap(value - delays[k], bits), value
            out.append(value)
    return out


def exact_mix(stream, frequency, bits, turns=0):
    """The two parts of the stream's codes times the integer phasors that move `frequency` to 0."""
    phasors = stream.phasors(-frequency, turns) * 2 ** (bits - 2)
    c, s = (np.rint(part).astype(int).astype(object) for part in (phasors.real, phasors.imag))
    a, b = np.moveaxis(stream.codes, -1, 0) if stream.info["complex"] else (stream.codes, 0)
    return a * c - b * s, a * s + b * c


def converted_tone(out, tone, center, bandwidth, sideband):
    """What becomes of the real tone (frequency, amplitude, turns)."""
    frequency, amplitude, turns = tone
    if sideband == "complex":
        return amplitude / 2 * out.phasors(frequency - center, turns)
    sign = 1 if sideband == "usb" else -1
    shifted = sign * (frequency - center) + Fraction(bandwidth) / 2
    return amplitude * out.phasors(shifted, sign * turns).real
