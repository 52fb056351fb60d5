"""Reads a one-panel ASCII plot as a person would, by its ticks and their labels.

Prints "X Y CHARACTER" for each mark inside the axes.
"""

import re
import sys


def scale(places, values):
    """The straight line through the outer two ticks."""
    slope = (values[-1] - values[0]) / (places[-1] - places[0])
    return lambda place: values[0] + slope * (place - places[0])


def main():
    lines = sys.stdin.read().splitlines()
    bottom = max(i for i, line in enumerate(lines) if re.fullmatch(r" *\+[-+]+", line))
    left = lines[bottom].index("+")
    columns = [i for i, c in enumerate(lines[bottom]) if c == "+" and i > left]
    x_of = scale(columns, [float(label) for label in lines[bottom + 1].split()])

    rows = [i for i in range(bottom) if re.match(r" *(\S+ \+|\|)", lines[i][: left + 1])]
    ticks = [i for i in rows if lines[i][left] == "+"]
    y_of = scale(ticks, [float(lines[i][:left]) for i in ticks])
    for row in rows:
        for column, character in enumerate(lines[row]):
            if column > left and character != " ":
                print(x_of(column), y_of(row), character)


if __name__ == "__main__":
    main()
