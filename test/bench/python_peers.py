"""GNU Radio on all cores, NumPy and baseband, all from memory.

usage: python_peers.py NAME   prints million input samples a second
"""

import io
import sys
import time

import numpy as np


def timed(samples, work):
    start = time.perf_counter()
    work()
    return samples / (time.perf_counter() - start) / 1e6


def gnuradio(name):
    from gnuradio import blocks, filter, gr

    samples = 20_000_000 if name == "alma" else 60_000_000
    top, head, sink = gr.top_block(), blocks.head(8, samples), blocks.null_sink(8)
    top.connect(blocks.null_source(8), head)
    if name == "alma":
        split = blocks.stream_to_streams(8, 10)
        bank = filter.pfb_channelizer_ccf(10, np.hanning(210), 10 / 9)
        top.connect(head, split)
        for k in range(10):
            top.connect((split, k), (bank, k), (sink, k))
    elif name == "dbbc":
        top.connect(head, filter.freq_xlating_fir_filter_ccf(16, np.hanning(512), 0.05, 1.0), sink)
    else:
        top.connect(head, blocks.rotator_cc(0.3), filter.fft_filter_ccf(16, np.hanning(512)), sink)
    return timed(samples, top.run)


def numpy_noise():
    generator, out = np.random.default_rng(1), np.empty(1 << 16, np.float32)
    return timed(
        512 * out.size, lambda: [generator.standard_normal(out=out, dtype="f4") for _ in range(512)]
    )


def baseband(name):
    import astropy.units as u
    from astropy.time import Time
    from baseband import vdif

    class Memory(io.BytesIO):
        def close(self):
            pass

    file, frames = Memory(), 1000
    noise = np.random.default_rng(1).standard_normal(32000, np.float32)
    shape = {"sample_rate": 32 * u.MHz, "samples_per_frame": noise.size, "bps": 2, "edv": 0}
    with vdif.open(file, "ws", time=Time("2020-01-01"), **shape) as writer:
        speed = timed(frames * noise.size, lambda: [writer.write(noise) for _ in range(frames)])
    if name == "pack":
        return speed
    file.seek(0)
    with vdif.open(file, "rs", sample_rate=32 * u.MHz) as reader:
        return timed(frames * noise.size, lambda: [reader.read(out=noise) for _ in range(frames)])


if __name__ == "__main__":
    work, _, library = sys.argv[1].rpartition("-")
    peer = {"gnuradio": gnuradio, "baseband": baseband, "numpy": lambda _: numpy_noise()}[library]
    print(f"{peer(work):.2f}")
