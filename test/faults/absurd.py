"""Gives absurd values to every numeric option that --help lists for the commands on standard input.

A tool may take a value that makes sense, such as a frequency of -1. Otherwise it must refuse it in
one line, and not for want of memory. The caller caps memory and time.
"""

import re
import subprocess
import sys

DOUBTFUL = ["0", "-1", "1e18", "2^63", "1e-36", "999999999999999989/999999999999999967"]
IMPOSSIBLE = ["1e400"]

NUMBER = re.compile(r"([A-Z]|DB|RMS|AMP|INDEX|STEPS|BYTES|SHARE|PERIOD)($|[\[|/])")
# Where the value goes in options that have several fields.
FIELDS = {
    "F[:AMP[:DEGREES]]": ["@", "1k:@", "1k:1:@"],
    "INDEX[:AMP[:PERIOD]]": ["@", "1:@", "1:1:@"],
    "SPACING[:AMP]": ["@", "1k:@"],
    "F0:F1:T[:AMP]": ["@:1k:1ms", "1k:@:1ms", "1k:2k:@"],
    "INDEX:COUNT": ["@:1", "1:@"],
    "STAGE:BITS": ["@:8", "1:@"],
    "A:B": ["@:1", "0:@"],
    "LIST": ["@", "0-@"],
}


def numeric_options(tool):
    text = subprocess.check_output([tool, "--help"], text=True)
    if tool != "pick":  # which stands for all that share them
        text = text.split("Shared options")[0]
    for option, shape in re.findall(r"^  (--[a-z-]+) (\S+)", text, re.MULTILINE):
        for field in FIELDS.get(shape, ["@"] if NUMBER.match(shape) else []):
            yield f"{option}={field}"


def run(words):
    result = subprocess.run(
        [*words, "--quiet"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        check=False,
    )
    return result.returncode, result.stderr


def main():
    tried = faults = 0
    for line in sys.stdin:
        words = line.split()
        assert run(words) == (0, ""), line
        for option in numeric_options(words[0]):
            for value in DOUBTFUL + IMPOSSIBLE:
                typed = option.replace("@", value)
                if (words[0], typed) == ("wg", "--samples=1e18"):  # long, but possible
                    continue
                status, said = run([*words, typed])
                refused = status in (1, 2) and said.count("\n") == 1 and "of memory" not in said
                tried += 1
                if not (refused or (status == 0 and value in DOUBTFUL)):
                    faults += 1
                    print(*words, typed, "ends with", status, said)
    print(tried, "tried")
    return faults or not tried


sys.exit(main())
