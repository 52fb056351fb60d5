"""Times each workload beside its peers, and prints a table in Markdown.

usage: bench.py PEERS_EXECUTABLE BASEBAND_PYTHON [PART_OF_A_NAME]
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from workloads import WORKLOADS

ROUNDS = 9


def run(command, folder):
    """Wall seconds, and the peak MiB of the largest process."""
    memory = Path(folder, "memory")
    start = time.perf_counter()
    subprocess.run(
        ["time", "-f", "%M", "-o", memory, "bash", "-o", "pipefail", "-c", command],
        stdout=subprocess.DEVNULL,
        check=True,
    )
    return time.perf_counter() - start, int(memory.read_text()) / 1024


def peer_speed(name):
    script = Path(__file__).with_name("python_peers.py")
    command = [sys.argv[1]]
    if name.endswith(("gnuradio", "numpy", "baseband")):
        command = [sys.argv[2] if name.endswith("baseband") else sys.executable, script]
    return float(subprocess.check_output([*command, name]).split()[-1])


def prepare(workload, samples, path):
    if workload.source:
        line = f"{workload.source} --quiet --samples {samples} {workload.finish} >{path}"
        subprocess.run(["bash", "-o", "pipefail", "-c", line], check=True)
    return workload.command.format(input=path, samples=samples)


def measure(workload, speeds, folder):
    """Ours and the peers take turns, and each keeps its best, since other loads only slow them."""
    whole = prepare(workload, workload.samples, f"{folder}/whole")
    brief = prepare(workload, 64000, f"{folder}/brief")
    peers = [name for name in workload.floors if name not in {w.name for w in WORKLOADS}]
    runs, starts = [], []
    for _ in range(ROUNDS):
        runs.append(run(whole, folder))
        starts.append(run(brief, folder)[0])
        for name in peers:
            speeds[name] = max(speeds.get(name, 0), peer_speed(name))
    seconds, start = min(runs)[0], min(starts)
    speeds[workload.name] = (workload.samples - 64000) / (seconds - start) / 1e6
    return start, max(memory for _, memory in runs)


def main():
    peak = max(peer_speed("fma-peak") for _ in range(ROUNDS)) * 1024 * 2
    speeds, short = {}, 0
    print(f"FMA peak of one core: {peak / 1000:.0f} Gflop/s\n")
    print(
        "| Workload | MS/s | Start, ms | MiB | x real time | Of peak | Ratio (floor), peer (MS/s) |"
    )
    print("|---|--:|--:|--:|--:|--:|---|")
    for w in WORKLOADS:
        if len(sys.argv) > 3 and sys.argv[3] not in w.name:
            continue
        with tempfile.TemporaryDirectory() as folder:
            start, memory = measure(w, speeds, folder)
        speed, ratios = speeds[w.name], []
        for name, floor in w.floors.items():
            ratio = speed / speeds.get(name, float("nan"))
            short += ratio < floor
            goal = f" ({floor}{', **short**' if ratio < floor else ''})" if floor else ""
            ratios.append(f"{ratio:.3g}{goal} x {name} ({speeds.get(name, 0):.0f})")
        real_time = f"{speed / w.rate:.2f}" if w.rate else ""
        share = f"{speed * w.flops / peak / w.cores:.0%}" if w.flops else ""
        cells = [w.name, f"{speed:.0f}", f"{1000 * start:.0f}", f"{memory:.0f}", real_time, share]
        print("|", " | ".join([*cells, "; ".join(ratios)]), "|", flush=True)
    print(f"\nRatios short of their floor: {short}")


if __name__ == "__main__":
    main()
