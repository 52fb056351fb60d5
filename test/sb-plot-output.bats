# The forms that sb-plot draws in: pictures, text, and a live terminal.

load helpers
load plot

tone() {
    wg --rate 800M --tone 100M:0.3 --noise 0.1 --samples 40000 "$@"
}

terminal() {
    tmux -u -f /dev/null -S "$BATS_TEST_TMPDIR/tmux" "$@"
}

open_terminal() {
    command -v tmux >/dev/null || skip "tmux is not installed"
    terminal new-session -d -x 90 -y 30 "env LC_ALL=C.UTF-8 NO_COLOR= PS1='ready>' bash --norc"
    appears 'ready>'
}

on_screen() {
    terminal capture-pane -p >screen
    grep -qE -- "$1" screen
}

appears() {
    eventually on_screen "$1" || { cat screen && return 1; }
}

teardown() {
    [[ ! -S $BATS_TEST_TMPDIR/tmux ]] || terminal kill-server
}

@test "a picture has the format and size asked for, and the same bytes each time" {
    tone -o tone.sbs
    for ending in png svg pdf; do
        sb-plot tone.sbs --waterfall --width 640 --height 400 -o first.$ending
        TZ=Asia/Tokyo sb-plot --waterfall --width 640 --height 400 --format $ending <tone.sbs |
            cmp - first.$ending
    done
    [[ $(od -An -tx1 -j12 -N12 first.png) == ' 49 48 44 52 00 00 02 80 00 00 01 90' ]]
    grep -F 'width="640px" height="400px"' first.svg
    grep -aF '/MediaBox [ 0 0 480 300 ]' first.pdf
    run -1 grep -aE "CreationDate.*[0-9]" first.pdf
}

@test "in an SVG, the curve peaks where the axes say" {
    tone | sb-plot --x-range 0:400M --y-range -60:0 -o tone.svg
    py - <<'END'
import re
paths = [[float(n) for n in re.findall(r"-?[\d.]+", d)]
         for d in re.findall(r'<path style="fill:none[^"]*" d="([^"]*)"', open("tone.svg").read())]
left, top, right, _, _, bottom = next(p for p in paths if len(p) == 10)[:6]  # the frame
curve = max(paths, key=len)
y, x = min(zip(curve[1::2], curve[0::2]))
assert abs(400 * (x - left) / (right - left) - 100) < 0.3
assert abs(-60 * (y - top) / (bottom - top) + 16.48) < 0.2
END
}

@test "labels stay text" {
    # shellcheck disable=SC2016 # it must not be expanded
    local label=$'"a" <script>&\n$(b) %s \e[31m \xff' clean='"a" <script>& $(b) %s ?[31m ?'
    tone -o tone.sbs
    shows "$clean" tone.sbs --title "$label" --name "$label"
    [[ $(grep -cF -- "$clean" plot) == 2 ]]
    for ending in png pdf svg; do
        sb-plot tone.sbs --title "$label" --name "$label" -o tone.$ending
    done
    py -c 'import sys, xml.etree.ElementTree as tree
svg = tree.parse("tone.svg")
assert svg.findtext("{*}title") == sys.argv[1] and sys.argv[1] in svg.findtext("{*}desc")' "$clean"
}

@test "piped text is plain, fits its size, and is ASCII outside UTF-8 locales" {
    tone --inputs 5 -o tone.sbs
    for kind in --linear --waterfall --time --histogram; do
        sb-plot tone.sbs $kind --width 60 --height 30 --title Ångström >plot
        run -1 grep -E '[^ -~]|.{61}' plot
        (($(wc -l <plot) <= 30))
    done
    LC_ALL=C.UTF-8 shows Ångström tone.sbs --title Ångström
    grep -F $'\xe2\xa0' plot # braille
    run -1 grep -F $'\e' plot
}

@test "a terminal gets colour unless NO_COLOR is set, and never a PNG" {
    tone -o tone.sbs
    open_terminal
    terminal send-keys 'sb-plot tone.sbs --waterfall' Enter
    appears Frequency
    terminal capture-pane -pe >screen
    grep -qF $'\e[48;5;' screen
    terminal send-keys 'clear; NO_COLOR=1 sb-plot tone.sbs --time' Enter
    appears 'Time series'
    terminal capture-pane -pe >screen
    run -1 grep -F $'\e[3' screen
    terminal send-keys 'sb-plot tone.sbs --format png' Enter
    appears 'sb-plot: .*terminal'
}

@test "a live plot follows the data and the terminal's size, and Ctrl-C leaves no trace" {
    tone -o first.sbs
    wg --rate 800M --tone 250M --samples 40000 -o second.sbs
    cat >feed <<'END'
until [ -e switch ]; do cat first.sbs; sleep 0.1; done
while cat second.sbs; do sleep 0.1; done
END
    open_terminal
    # Not dash: it can never be stopped if Ctrl-Z comes between its vfork and the exec.
    terminal send-keys 'bash feed | sb-plot --live' Enter
    appears 'dB at 100 MHz'
    [[ $(terminal display -p '#{alternate_on} #{cursor_flag}') == '1 0' ]]
    touch switch
    appears 'dB at 250 MHz'
    terminal resize-window -x 130 -y 40
    appears ' 400$'
    appears '^ {60,}Frequency'
    for key in C-z C-c; do
        terminal send-keys $key
        appears 'ready>bash feed'
        [[ $(terminal display -p '#{alternate_on} #{cursor_flag}') == '0 1' ]]
        run -1 grep Spectrum screen
        [[ $key == C-c ]] || { terminal send-keys fg Enter && appears Spectrum; }
    done
}

@test "Ctrl-Z in the middle of a large frame leaves no trace either" {
    open_terminal
    terminal resize-window -x 300 -y 100
    terminal send-keys 'wg --rate 1M --noise 1 --realtime | sb-plot --live --waterfall' Enter
    for delay in 0.{00..15}; do
        appears Frequency
        sleep "$delay"
        terminal send-keys C-z
        appears 'ready>$'
        run -1 grep -e Frequency -e ▀ screen
        terminal send-keys 'clear; fg' Enter
    done
}

@test "a live plot in a pipe ends with its last frame" {
    tone | shows 'dB at 100 MHz' --live
    run -1 grep -F $'\e' plot
}
