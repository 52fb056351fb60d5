# The word-length studies agree with theory, and with their tables in examples/README.md.
load helpers

# study NAME: runs it, leaving its rows of figures in rows.txt. Each must be in the README.
study() {
    local row
    "$ROOT/examples/wordlength/$1.sh" | grep -E '^ +[0-9]+ ' >rows.txt
    [[ $(head -c 4 "$1.png") == $'\x89PNG' ]]
    while read -r row; do
        echo "$row"
        tr -d '|' <"$ROOT/examples/README.md" | awk -v row="$row" '
            NF == split(row, cells) && $1 == cells[1] {
                for (i = 2; i <= NF && ($i - cells[i]) ^ 2 < 0.15 ^ 2; i++);
                found += i > NF
            }
            END { exit found != 1 }'
    done <rows.txt
}

@test "loss.sh bears out the rule of (1 + log2 N) / 2 extra bits" {
    study loss
    py - <<'EOF'
import numpy as np
bits, extra, truncated, rounded, halved = np.loadtxt("rows.txt").T
assert list(bits) == [13, 14, 15, 16, 18, 20]
assert abs(np.interp(5.5, extra, truncated)) < 0.3
# Each stage rounds half of its values, and every later one doubles that noise. In all this is
# half of what the input's rounding becomes. Past 16 bits the twiddles' own errors tell.
expected = 10 * np.log10(0.5 / 4 ** (bits - 13))
assert abs(rounded - expected)[:4].max() < 0.3
assert abs(np.diff(halved) / np.diff(bits) + 6.02).max() < 0.2
EOF
}

@test "cut.sh finds the rejection that independent rounding errors leave" {
    study cut
    py - <<'EOF'
import numpy as np
from scipy import optimize, stats

def gaussian_error(step, bits):
    top = step * 2 ** (bits - 1)
    return step**2 / 12 + 2 * ((1 + top**2) * stats.norm.sf(top) - top * stats.norm.pdf(top))

rows = np.loadtxt("rows.txt", usecols=(0, 1, 2))
assert list(rows[:, 0]) == [9, 10, 11, 12]
for bits, channel, fine in rows:
    step = optimize.minimize_scalar(gaussian_error, args=(bits,), bounds=(0, 12 / 2**bits),
                                    method="bounded", options={"xatol": 1e-8}).x
    # Four values are added: the line in amplitude, and their errors in power.
    assert abs(channel - 10 * np.log10(4 * 12 / step**2)) < 0.3
    # A 1024th has 30.1 dB less noise, and the worst of 3072 means of four is 5 to 8 dB over that.
    assert 22 < fine - channel < 25.5
EOF
}

@test "alma.sh is within one step of floating point, from 6 bits through 18 to 8" {
    "$ROOT/examples/wordlength/alma.sh"
    info '.bits == 6' sampled.sbs
    info '.bits == 18' integer.sbs
    info '[.bits, .channels, .samples] == [8, 8, 10000]' integer8.sbs
    sb-export float.sbs -o float.npy
    sb-export --codes integer8.sbs -o codes.npy
    py - <<'EOF'
import numpy as np
exact, codes = np.load("float.npy").astype(complex), np.load("codes.npy")
ideal = np.clip(np.stack([exact.real, exact.imag], -1) * 128 * 4 * 65535 / 65536, -127, 127)
assert abs(codes - ideal).max() < 0.55
assert 0.01 < (codes != np.rint(ideal)).any(-1).mean() < 0.02
EOF
}
