"""VDIF from its definition, one bit at a time, and recordings with the faults that real ones have.

Run as a script, it writes each NAME.vdif with what a reader should make of it: NAME.values
(float32, as sb-export writes raw) and NAME.mask (a byte for each sample, 1 where flagged).
"""

import struct
from pathlib import Path

import numpy as np

FILL = struct.pack("<I", 0x11223344)
LEVELS = np.array([-3.316505, -1, 1, 3.316505], "f4")


def field_positions(count, bits, parts):
    """The lowest bit of each of `count` numbers. Neither a number nor a pair spans two words."""
    per_word = 1 if bits > 16 else 32 // (bits * parts) * parts
    index = np.arange(count)
    return index // per_word * 32 + index % per_word * bits


def pack(fields, bits, parts=1):
    fields = np.ravel(fields).astype("u8")
    positions = field_positions(len(fields), bits, parts)
    row = np.zeros((positions[-1] // 32 + 1) * 32, "u1")
    for bit in range(bits):
        row[positions + bit] = fields >> np.uint64(bit) & np.uint64(1)
    return np.packbits(row, bitorder="little").tobytes()


def frame(payload, second, number, thread=0, **given):
    usual = {
        "bits": 2,
        "channels": 1,
        "complex": 0,
        "epoch": 40,
        "invalid": 0,
        "legacy": 0,
    }
    f = usual | {"station": 0x4566, "edv": 0, "khz": 0} | given
    size = len(payload) + (16 if f["legacy"] else 32)
    words = [
        f["invalid"] << 31 | f["legacy"] << 30 | second,
        f["epoch"] << 24 | number,
        1 << 29 | (f["channels"].bit_length() - 1) << 24 | size // 8,
        f["complex"] << 31 | (f["bits"] - 1) << 26 | thread << 16 | f["station"],
    ]
    if not f["legacy"]:
        words += [f["edv"] << 24 | f["khz"], 0xACABFEED if f["edv"] else 0, 0, 0]
    return struct.pack(f"<{len(words)}I", *words) + payload


class Recording:
    """Random 2-bit samples, 40 frames a second of 800 each, from second 100 of 2020."""

    def __init__(self, sets=12, ids=(0, 1, 2), first=0, edv=1, per_second=40, steps=800):
        self.ids, self.first, self.per_second = ids, first, per_second
        self.usual = {"edv": edv, "khz": per_second * steps // 2000 if edv else 0}
        self.fields = np.random.default_rng(1).integers(0, 4, (sets, steps, len(ids)))
        self.order = [(n, t) for n in range(sets) for t in range(len(ids))]

    def frame(self, n, t, **changes):
        second, number = divmod(self.first + n, self.per_second)
        fields = {"second": 100 + second, "number": number, "thread": self.ids[t]}
        return frame(pack(self.fields[n, :, t], 2), **(fields | self.usual | changes))

    def save(self, name, order=None, instead=None, missing=(), inputs=slice(None)):
        """`instead` replaces some frames. Those `missing` or not in `order` are lost."""
        order, instead = order or self.order, instead or {}
        frames = (instead[key] if key in instead else self.frame(*key) for key in order)
        Path(f"{name}.vdif").write_bytes(b"".join(frames))
        mask = np.ones(self.fields.shape, bool)
        for n, t in set(order) - set(missing):
            mask[n, :, t] = False
        np.where(mask, np.float32(0), LEVELS[self.fields])[..., inputs].tofile(f"{name}.values")
        mask[..., inputs].tofile(f"{name}.mask")

    def without(self, *lost):
        return [key for key in self.order if key not in lost]


def write_disorders(r):
    rng = np.random.default_rng(2)
    r.save("whole")
    r.save("shuffled", [r.order[i] for i in rng.permutation(len(r.order))])
    r.save("runs", sorted(r.order, key=lambda key: (key[0] // 6, -key[1])))
    r.save("latecomer", r.without(*[(n, 0) for n in range(7)]))
    r.save("lost", r.without((2, 1), (5, 0), (5, 1), (5, 2), (11, 2)))
    r.save("repeated", r.order[:9] + r.order[4:20] + r.order[19:] + r.order[:1])
    sparse = Recording(ids=(1023, 7, 300))
    sparse.save("ids", inputs=[1, 2, 0])
    sparse.save("selected", inputs=[0, 1])


def write_damage(r):
    def save(name, instead, kept=()):
        r.save(name, instead=instead, missing=set(instead) - set(kept))

    ends = [(n, t) for n in (0, 11) for t in range(3)]
    junk_time = {"invalid": 1, "second": 2**30 - 1, "number": 2**24 - 1, "epoch": 63}
    save(
        "invalid",
        {key: r.frame(*key, **junk_time) for key in [*ends, (4, 1)]}
        | {
            (6, 0): r.frame(6, 0, invalid=1),
            (7, 2): r.frame(7, 2, invalid=1, number=8),
        },
    )
    save("dead", {(n, 1): r.frame(n, 1, invalid=1) for n in range(12)})
    size = len(r.frame(0, 0)) // 4
    save(
        "fill",
        {
            (0, 0): FILL * size,
            (3, 1): FILL * size,
            (5, 2): r.frame(5, 2)[:32] + FILL * (size - 8),
            (8, 0): r.frame(8, 0)[:-16] + FILL * 4,
        },
    )
    for cut in 101, 102, 103:
        save(f"fill_after_{cut}", {(4, 1): r.frame(4, 1)[:cut], (4, 2): FILL * size})
    noise = np.random.default_rng(3).bytes(3001)
    cards = b"".join(card.ljust(80) for card in (b"BACKEND = 'VDIF'", b"NBITS   = 2", b"END"))
    padded = {
        (0, 0): cards + r.frame(0, 0),
        (4, 1): noise + r.frame(4, 1),
        (7, 0): bytes(13) + r.frame(7, 0),
        (11, 2): r.frame(11, 2) + noise[:100],
    }
    save("junk", padded | {(9, 1): r.frame(9, 1)[:77]}, kept=padded)
    save("junk_second", {(0, 0): r.frame(0, 0) + noise}, kept=[(0, 0)])
    save("cut", {(11, 2): r.frame(11, 2)[:50]})
    save(
        "strays",
        {
            (3, 0): r.frame(3, 0, second=9_000_000),
            (6, 1): r.frame(6, 1, epoch=2),
            (8, 2): r.frame(8, 2, number=70000),
        },
    )
    odd = [(n, 2) for n in range(12)]
    apart = {key: r.frame(*key, second=100 + 150 * 86400) for key in odd}
    r.save("clocks", instead=apart, inputs=[0, 1])
    r.save("unlike", instead={key: r.frame(*key, bits=4) for key in odd}, inputs=[0, 1])


def write_times():
    Recording(sets=20, first=30, edv=0).save("turn")
    Recording(sets=20, first=5, edv=0).save("no_turn")
    r = Recording(sets=100, ids=(0,), first=30, edv=0)
    r.save("end_lost", r.without((9, 0)))
    r = Recording(sets=20, ids=(0,), first=30, edv=0)
    r.save("only_end_lost", r.without((9, 0)))
    for per_second, lost in (25, 1), (125, 5), (250, 7):
        r = Recording(sets=30, ids=(0,), first=per_second - 20, edv=0, per_second=per_second)
        r.save(f"short_of_{per_second}", r.without(*[(19 - n, 0) for n in range(lost)]))
    Recording(sets=20, first=2990, edv=0, per_second=3000).save("threes")
    r = Recording(sets=100, ids=(0, 1), edv=0)
    for name, key, change in (
        ("number", (50, 1), {"number": 10 + 2**16}),
        ("first_second", (0, 0), {"second": 100 + 2**16}),
        ("id", (20, 1), {"thread": 65}),
    ):
        r.save(f"flipped_{name}", instead={key: r.frame(*key, **change)}, missing=[key])
    r = Recording(sets=90, ids=(0,))
    r.save("undoubled", instead={key: r.frame(*key, khz=32) for key in r.order})
    Recording(sets=4, per_second=1, edv=0).save("slow")
    r = Recording(sets=4, ids=(0,))
    seconds = 7305 * 86400 + 5 + 100
    r.save("old_epoch", instead={k: r.frame(*k, epoch=0, second=seconds) for k in r.order})
    r.save("new_epoch", instead={(3, 0): r.frame(3, 0, epoch=39, second=184 * 86400 + 100)})
    r.save("break", instead={(n, 0): r.frame(n, 0, second=10**7) for n in (2, 3)})
    r.save("rewound", instead={(n, 0): r.frame(n, 0, epoch=39) for n in (2, 3)})
    r = Recording(sets=3000, ids=(0, 1), steps=32, per_second=1000)
    holes = {(n, t) for n in [*range(700, 1900), *range(2240, 2260)] for t in (0, 1)}
    order = [key for key in r.order if key not in holes and key != (2500, 1)]
    r.save("long", [order[i ^ 5] if i < 3000 else order[i] for i in range(len(order))])


def write_layout(name, bits, channels, parts, payload, threads=1, legacy=0):
    """Three seconds of 4 frames each. NAME.codes has one signed number a line."""
    positions = field_positions(8 * payload, bits, parts)
    shape = (
        12,
        np.sum(positions < 8 * payload) // (channels * parts),
        threads,
        channels * parts,
    )
    fields = np.random.default_rng(bits).integers(0, 2**bits, shape)
    given = {"bits": bits, "channels": channels, "complex": parts - 1, "legacy": legacy}
    frames = (
        frame(pack(fields[n, :, t], bits, parts), 100 + n // 4, n % 4, t, **given)
        for n, t in np.ndindex(12, threads)
    )
    Path(f"{name}.vdif").write_bytes(b"".join(frames))
    np.savetxt(f"{name}.codes", fields.ravel() - 2 ** (bits - 1), "%d")


def write_layouts():
    for bits in (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 17, 32):
        for parts in (1, 2):
            write_layout(f"layout_{bits}_{parts}", bits, 1, parts, 200)
    write_layout("layout_threads", 2, 1, 1, 5000, threads=8)
    write_layout("layout_channels", 4, 4, 2, 200, threads=4)
    write_layout("layout_wide", 8, 16, 1, 160, threads=3)
    write_layout("layout_legacy", 1, 2, 1, 64, threads=2, legacy=1)
    write_layout("layout_one_sample", 4, 64, 2, 64, threads=2)


if __name__ == "__main__":
    write_disorders(Recording())
    write_damage(Recording())
    write_times()
    write_layouts()
