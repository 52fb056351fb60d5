# What the tests of sb-plot share.

export LC_ALL=C

# marks ARGUMENT...: draws in ASCII, and lists "X Y CHARACTER" for each mark in the file `marks`.
marks() {
    sb-plot --width 200 --height 60 "$@" | tee plot | py -m text_plot >marks
    cat plot
}

# Some mark, or no mark, meets an awk condition on x, y and c.
some() {
    awk "function near(a, b, d) { return a >= b - d && a <= b + d }
         { x = \$1; y = \$2; c = \$3 } $1 { found = 1 } END { exit !found }" marks
}

none() {
    if some "$1"; then return 1; fi
}

# shows TEXT ARGUMENT...: the plot holds this text.
shows() {
    sb-plot "${@:2}" >plot
    cat plot
    grep -qF -- "$1" plot
}
