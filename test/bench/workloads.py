"""What is timed, and against which peers."""

from dataclasses import dataclass, field


@dataclass
class Workload:
    name: str
    source: str  # makes the input, given --samples; empty if `command` takes {samples} itself
    command: str  # a shell line that reads {input}
    samples: int
    rate: float  # of the instrument, in MS/s
    flops: float  # a sample: 2 for each multiply-add, and 5 N log2 N for a complex transform
    floors: dict = field(default_factory=dict)  # least ratio to each peer or earlier workload
    cores: int = 1
    finish: str = ""  # what follows wg in making the input


def fused(chain, threads=1):
    return f"subband run --quiet --threads {threads} '{chain}' {{input}}"


NOISE = "--bits 8 --noise 0.1"
APERTIF_WG = f"wg --preset apertif {NOISE}"
UNIBOARD_WG = f"wg --preset uniboard {NOISE}"
APERTIF = "pfs --preset apertif | fft --pair | separate | detect --integrate 1024"
FIXED = " | ".join(f"{t} --preset apertif-fixed" for t in ("pfs", "fft", "separate", "requant"))
DRX = "tune --center 20M,-30M | cic | fir | pfs | fft | detect --integrate 16"
DRX = " | ".join(f"{tool} --preset drx" for tool in DRX.split(" | "))
BANK = "ospfb --size 1024 --oversample 4/3"
M = 1 << 20

WORKLOADS = [
    Workload(
        "APERTIF, fused",
        APERTIF_WG,
        fused(APERTIF),
        256 * M,
        800,
        122,
        {"apertif-liquid": 14, "apertif-fftw": 2.2, "bare-fft-1024": 0.45},
    ),
    Workload(
        "APERTIF, two threads",
        APERTIF_WG,
        fused(APERTIF, 2),
        256 * M,
        800,
        122,
        {"APERTIF, fused": 1.7},
        cores=2,
    ),
    Workload(
        "APERTIF, shell pipes",
        APERTIF_WG,
        "<{input} " + APERTIF,
        64 * M,
        800,
        122,
        {"apertif-liquid": 3},
        cores=2,
    ),
    Workload(
        "APERTIF, ospfb",
        APERTIF_WG,
        "ospfb --preset apertif {input}",
        256 * M,
        800,
        114,
        {"apertif-liquid": 8},
    ),
    Workload("APERTIF, integers", APERTIF_WG, fused(FIXED), 64 * M, 800, 0, {"apertif-liquid": 2}),
    Workload(
        "UniBoard ospfb",
        UNIBOARD_WG,
        "ospfb --preset uniboard {input}",
        256 * M,
        8192,
        94,
        {"uniboard-liquid": 14, "uniboard-fftw": 1.6},
    ),
    Workload(
        "ALMA, fused",
        "wg --preset alma --noise 0.1",
        fused("ospfb --preset alma | halfband --preset alma"),
        128 * M,
        2000,
        150,
        {"alma-gnuradio": 7},
    ),
    Workload(
        "dbbc, D = 16",
        f"wg --rate 1024M --complex {NOISE}",
        "dbbc --center 51M --bandwidth 64M --sideband complex {input}",
        256 * M,
        1024,
        134,
        {"dbbc-gnuradio": 6, "dbbc-fft-gnuradio": 0, "dbbc-liquid": 18},
    ),
    Workload(
        "DRX, 2 x 2, widest", "wg --preset drx --inputs 2 --noise 0.1", fused(DRX), 32 * M, 98, 280
    ),
    Workload("wg noise", "", "wg --noise 1 --samples {samples}", 256 * M, 0, 0, {"noise-numpy": 3}),
    Workload(
        "vdif-pack, 2 bits",
        "wg --rate 32M --noise 0.1",
        "vdif-pack --quiet --bits 2 {input}",
        128_000_000,
        0,
        0,
        {"pack-baseband": 5},
    ),
    Workload(
        "vdif-unpack, 2 bits",
        "wg --rate 32M --noise 0.1",
        "vdif-unpack --rate 32M {input}",
        512_000_000,
        0,
        0,
        {"unpack-baseband": 5},
        finish="| vdif-pack --quiet --bits 2",
    ),
    Workload("ospfb 4/3", "wg --complex --noise 0.1", BANK + " {input}", 48 * M, 0, 0),
    Workload(
        "synth 4/3",
        "wg --complex --noise 0.1",
        "synth {input}",
        48 * M,
        0,
        0,
        {"ospfb 4/3": 0.5},
        finish="| " + BANK,
    ),
    Workload("APERTIF, a tenth as long", APERTIF_WG, fused(APERTIF), 256 * M // 10, 800, 122),
    Workload(
        "APERTIF, 10 x the channels",
        APERTIF_WG,
        fused(APERTIF.replace("apertif", "apertif --size 10240")),
        256 * M,
        800,
        139,
    ),
]
