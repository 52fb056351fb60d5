"""The other end of a UDP test, on loopback."""

import socket
import subprocess
from pathlib import Path


def send(path, size, port, order, prefix=0):
    """Sends the frames of a file that have these positions, behind a count of `prefix` bytes."""
    data = Path(path).read_bytes()
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
        for n in order:
            count = (n + 12345).to_bytes(8, "little")[:prefix]
            sender.sendto(count + data[n * size : (n + 1) * size], ("127.0.0.1", port))


def capture(command, counts):
    """Runs a packer with one destination for each count, and gives the datagrams of each."""
    sockets = [socket.socket(socket.AF_INET, socket.SOCK_DGRAM) for _ in counts]
    for receiver in sockets:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(20)
    addresses = ",".join(f"127.0.0.1:{receiver.getsockname()[1]}" for receiver in sockets)
    subprocess.run([*command, "--udp", addresses], check=True)
    return [
        [receiver.recv(1 << 16) for _ in range(n)]
        for receiver, n in zip(sockets, counts, strict=True)
    ]
