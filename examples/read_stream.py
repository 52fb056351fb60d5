#!/usr/bin/env python3
"""Reads Subband streams with NumPy, as subband-stream(5) defines them.

As a program it describes each frame: wg --noise 0.1 --samples 1k | ./read_stream.py
Checksums are verified if the xxhash module is installed.
"""

import re
import struct
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from importlib import import_module, util
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

XXHASH = import_module("xxhash") if util.find_spec("xxhash") else None
HEAD = struct.Struct("<4sIq5I4x3Q")
DATA, END, BREAK = 1, 2, 3


@dataclass
class Header:
    keys: dict[str, str]
    frequencies: list[Fraction]  # the sky frequency at each channel's 0 Hz


@dataclass
class Frame:
    header: Header
    index: int  # of the first step; a jump from the frame before is a gap
    values: NDArray[Any]  # (step, input, channel)
    flags: NDArray[np.uint32]  # the reasons to doubt each value, or 0
    marks: list[tuple[Fraction, int]]  # (index, code)

    def seconds(self) -> Fraction:
        """The time from the header's epoch to the first step."""
        keys = self.header.keys
        return Fraction(keys["offset"]) + self.index / Fraction(keys["rate"])


def verify(data: bytes, checksum: int) -> None:
    if XXHASH and XXHASH.xxh3_64_intdigest(data) != checksum:
        raise ValueError("the stream is damaged: a checksum does not match")


def read_exactly(file: BinaryIO, size: int) -> bytes:
    if len(data := file.read(size)) < size:
        raise ValueError("the stream is cut short")
    return data


def read_header(file: BinaryIO, text: bytes) -> Header:
    """Reads the rest of a header whose first line is `text`."""
    if text != b"SUBBAND 1\n":
        raise ValueError("this is not a whole Subband stream of version 1")
    header = Header({}, [])
    while not (line := file.readline()).startswith(b"checksum="):
        if not line:
            raise ValueError("the stream is cut short")
        text += line
        plain = re.sub(rb"\\x(..)", lambda code: bytes([int(code[1], 16)]), line[:-1])
        key, _, value = plain.decode(errors="replace").partition("=")
        if key == "band":
            count, first, _low, step = map(Fraction, value.split()[:4])
            header.frequencies += [first + k * step for k in range(int(count))]
        else:
            header.keys[key] = value
    verify(text, int(line.removeprefix(b"checksum="), 16))
    size, bins, order = header.keys.get("spectrum", "1 1 natural").split()[:3]
    if order == "bitrev":
        mirror = [int(f"{i:0{int(size).bit_length() - 1}b}"[::-1], 2) for i in range(int(bins))]
        groups = range(0, len(header.frequencies), int(bins))
        header.frequencies = [header.frequencies[first + i] for first in groups for i in mirror]
    return header


def read_values(file: BinaryIO, keys: dict[str, str], steps: int, checksum: int) -> NDArray[Any]:
    is_complex, is_float, blank = keys["complex"] == "yes", keys["type"] == "float", "blank" in keys
    blank = blank and keys["blank"] == "yes"
    width = 4 if is_float else next(n for n in (1, 2, 4, 8) if 8 * n >= int(keys["bits"]) + blank)
    shape = (steps, int(keys["inputs"]), int(keys["channels"]), 1 + is_complex)
    size = int(np.prod(shape)) * width
    data = read_exactly(file, size + -size % 64)[:size]
    verify(data, checksum)
    values = codes = np.frombuffer(data, f"<{'f' if is_float else 'i'}{width}").reshape(shape)
    if not is_float:
        if "levels" in keys:
            levels = np.array(keys["levels"].split(), float)
            values = levels.take(codes + len(levels) // 2, mode="clip")
        else:
            values = codes + float(keys.get("bias", 0))
        values = values * float(keys.get("scale", 1))
        if blank:
            values[codes == -(256**width // 2)] = 0
    return values.view(f"<c{2 * values.itemsize}")[..., 0] if is_complex else values[..., 0]


def read_frame(file: BinaryIO, header: Header, head: bytes) -> Frame:
    _, _, index, steps, flags, marks, _, _, notes_sum, samples_sum, _ = HEAD.unpack(head)
    notes = read_exactly(file, (flags + marks + 1) // 2 * 64)
    verify(notes, notes_sum)
    values = read_values(file, header.keys, steps, samples_sum)
    frame = Frame(header, index, values, np.zeros(values.shape, np.uint32), [])
    for t, nt, i, ni, c, nc, reasons in struct.iter_unpack("<7I4x", notes[: 32 * flags]):
        frame.flags[t : t + nt, i : i + ni, c : c + nc] |= reasons
    for i, a, b, code in struct.iter_unpack("<q3Q", notes[32 * flags : 32 * (flags + marks)]):
        frame.marks.append((i + Fraction(a, b), code))
    return frame


def frames(file: BinaryIO) -> Iterator[Frame]:
    """Yields each data frame, then raises ValueError if the stream is not complete."""
    done, parts = 0, 0  # of a job in parts; equal between whole streams
    first_line, kind = file.readline(64), BREAK
    while first_line or kind == BREAK:
        header = read_header(file, first_line)
        while True:
            head = read_exactly(file, 64)
            sync, kind, _, _, _, _, part, of, _, _, checksum = HEAD.unpack(head)
            verify(head[:56], checksum)
            if sync != b"\x89SBF" or kind not in (DATA, END, BREAK):
                raise ValueError("the stream is damaged: no frame starts here")
            if kind != DATA:
                break
            yield read_frame(file, header, head)
        if kind == END:
            if (part, of) != ((done + 1, parts) if done < parts else (1, of)):
                raise ValueError(f"part {part} of {of} is out of turn")
            done, parts = part, of
        first_line = file.readline(64)
    if done < parts:
        raise ValueError(f"the stream stops after part {done} of {parts}")


if __name__ == "__main__":
    try:
        for frame in frames(sys.stdin.buffer):
            print(
                f"index {frame.index} at {float(frame.seconds()):.9f} s:",
                f"{frame.values.shape} values, {np.count_nonzero(frame.flags)} flagged,",
                f"{len(frame.marks)} marks",
            )
    except ValueError as error:
        sys.exit(f"read_stream.py: {error}")
