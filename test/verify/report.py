"""Prints each published figure beside its measurement, and checks the table in the README."""

import argparse
import operator
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from figures import GROUPS

README = Path(__file__).resolve().parents[2] / "examples" / "README.md"
TITLES = ("Setting", "Figure", "Published", "Measured", "Note")
WIDTHS = (22, 38, 9, 8, 27)
RULES = {"=": operator.eq, "<=": operator.le, ">=": operator.ge}


def line(cells):
    return "| " + " | ".join(map(str.ljust, cells, WIDTHS)) + " |"


HEAD = [line(TITLES), line("-" * width for width in WIDTHS)]


def cells_of(figure):
    note = "" if figure.limit is None else f"held to {figure.limit:g}"
    if note and figure.published:
        note = f"out of reach; {note}"
    published = f"{figure.published:g}" if figure.published else ""
    return [figure.setting, figure.name, published, f"{figure.measured:.{figure.decimals}f}", note]


def shortfall(figure):
    limit = figure.published if figure.limit is None else figure.limit
    if RULES[figure.rule](figure.measured, limit):
        return None
    return f"{figure.setting}: {figure.name} is {figure.measured:.6g}, not {figure.rule} {limit:g}"


def is_listed(figure, row):
    """Decibels may differ by one in the last digit, since CPUs round differently."""
    cells = cells_of(figure)
    slack = 1.5 * 10**-figure.decimals if figure.decimals and figure.rule != "=" else 0
    return (
        row[:3] + row[4:] == cells[:3] + cells[4:] and abs(float(row[3]) - float(cells[3])) <= slack
    )


def table_faults(figures, table, whole):
    rows = [[cell.strip() for cell in text.split("|")[1:-1]] for text in table.splitlines()[2:]]
    for figure in figures:
        if not any(is_listed(figure, row) for row in rows):
            yield f"{figure.setting}: {figure.name} differs from the README; run with --update"
    if whole and len(rows) > len(figures):
        yield "the README has rows that nothing measures; run with --update"


def measure(groups):
    print(*HEAD, sep="\n")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for group in groups:
            for figure in GROUPS[group]():
                print(line(cells_of(figure)), flush=True)
                yield figure


def main():
    parser = argparse.ArgumentParser(prog="test/verify/run", description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--only", choices=GROUPS, help="measure just this group")
    choice.add_argument("--update", action="store_true", help="rewrite the table in the README")
    options = parser.parse_args()

    try:
        figures = list(measure([options.only] if options.only else GROUPS))
    except subprocess.CalledProcessError as error:
        sys.exit(f"verify: this failed: {error.cmd[-1]}")
    faults = list(filter(None, map(shortfall, figures)))
    text = README.read_text()
    table = re.search(r"^\| Setting .*\n(\|.*\n)*", text, re.MULTILINE).group()
    if not faults and options.update:
        lines = HEAD + [line(cells_of(figure)) for figure in figures]
        README.write_text(text.replace(table, "\n".join(lines) + "\n"))
    elif not faults:
        faults = list(table_faults(figures, table, whole=not options.only))
    if faults:
        sys.exit("\n".join(f"verify: {fault}" for fault in faults))
    print(f"All {len(figures)} figures hold.")


if __name__ == "__main__":
    main()
