# The subband command: its list, env, run, parts, and the cluster script.

load helpers

@test "subband lists every tool, and runs one" {
    subband >list.txt
    for source in "$ROOT"/cmd/*.c; do
        grep -qE "(^  |Usage: )$(basename "$source" .c) " list.txt
    done
    subband wg --samples 7 | subband sb-info --json | jq -e '.samples == 7'
}

@test "subband env puts the tools on the PATH, whatever their folder is called" {
    mkdir "it's \$(here)"
    cp "$(command -v subband)" "$(command -v wg)" "it's \$(here)"
    line=$("it's \$(here)/subband" env)
    [[ $(PATH=/none "$BASH" -c "$line; command -v wg") == "$PWD/it's \$(here)/wg" ]]
}

@test "a mistyped tool, option or preset gets the nearest, and nothing is abbreviated" {
    refuses 2 'did you mean ospfb' subband osfpb
    refuses 2 'did you mean --samples' wg --sampels 3
    refuses 2 'did you mean --samples' wg --sam 3
    refuses 2 'did you mean apertif' wg --preset aperitif
    refuses 2 'needs a value' wg --samples
    refuses 2 'takes no value' wg --complex=yes
    refuses 2 'SUBBAND_CPU' env SUBBAND_CPU=z80 wg --samples 1
    echo 1 2 3 >raw.bin
    refuses 1 'not a Subband stream.*sb-import' pfs --size 4 raw.bin
}

@test "run reads quotes as a shell would, and expands nothing" {
    # shellcheck disable=SC2016
    subband run 'wg --samples 1 --label "a | \"b\" $(touch x)"'\''c d'\''\ e |
        subband pick' | info '.keys.label == "a | \"b\" $(touch x)c d e"'
    [[ ! -e x ]]
    subband run 'wg --samples 3 --label a#b | # a comment (with | in it)
        pick' | info '.keys.label == "a#b"'
    refuses 2 'name the output with -o' subband run 'wg > x'
    refuses 2 'never closed' subband run 'wg --label "a'
    refuses 2 'command 2 .* is empty' subband run 'wg | | pick'
}

@test "run refuses commands that do not join, and names the one that fails" {
    refuses 2 'sb-info gives no stream' subband run 'wg | sb-info | pick'
    refuses 2 'only come first' subband run 'wg | wg'
    refuses 2 'give -o to the last' subband run 'wg -o x | pick'
    refuses 2 '^fft: .*--size' subband run 'wg --samples 9 | pick | fft | detect'
}

@test "sources and sinks can be fused, and an endless source is stopped" {
    chain='wg --rate 32M --noise 0.1 | wg --add --tone 3M:0.1 | pick --samples 640000 | vdif-pack --quiet --bits 2'
    eval "$chain" >piped.vdif
    subband run --threads 3 "$chain" | cmp piped.vdif -
    chain='vdif-unpack --rate 32M piped.vdif | ospfb --size 10 | detect --integrate all | sb-export --format text'
    diff <(eval "$chain") <(subband run "$chain")
}

@test "what pick lets through reaches the tools that are set up late" {
    echo '50 --decimate 3' >orders
    for chain in 'pick --samples 100 | detect --integrate all | pick --input 0' \
        'pick --samples 100 | fir --decimate 2 --length 9 --control orders | detect' \
        'fir --decimate 2 --length 9 --control orders | tune --center 0 | pick --samples 5'; do
        eval "wg --noise 1 | $chain" >piped.sbs
        subband run "wg --noise 1 | $chain" -o fused.sbs
        diff <(sb-info piped.sbs) <(sb-info fused.sbs)
        sb-diff --with-flags piped.sbs fused.sbs
    done
}

@test "parts of wg and of a VDIF file join up to the whole" {
    wg --rate 32M --inputs 2 --noise 0.1 --samples 640000 | vdif-pack --quiet --bits 2 -o in.vdif
    for source in 'vdif-unpack --rate 32M in.vdif' 'wg --noise 1 --samples 99999 --mark 7000 --gap 5e4:2e4'; do
        chain="$source | ospfb --size 12 --decimate 9 | detect --integrate 50"
        subband run "$chain" -o whole.sbs
        for part in 1 2 3 4 5 6 7; do subband run --part $part/7 "$chain"; done >joined.sbs
        sb-diff --with-flags whole.sbs joined.sbs
        diff <(sb-info whole.sbs) <(sb-info joined.sbs)
    done
}

@test "parts in which nothing is kept lose no marks and no extent" {
    for chain in 'wg --noise 1 --samples 5000 --gap 4000:1000 | fir --decimate 3' \
        'wg --noise 1 --samples 5000 --gap 0:1700 | requant --bits 4 --auto --interval 70' \
        'wg --noise 1 --samples 5000 --mark 211 --flag 1200:1700 | pick --valid' \
        'wg --noise 1 --samples 5000 --mark 211 --flag 0:1700 | pick --valid'; do
        for part in 1 2 3 4 5 6 7; do subband run --part $part/7 "$chain"; done >joined.sbs
        diff <(subband run "$chain" | sb-info --json) <(sb-info --json joined.sbs)
    done
}

@test "a join with a part missing fails, and what needs all of the past is refused" {
    for part in 1 2 3; do subband run --part $part/3 'wg --samples 300' -o $part.sbs; done
    cat 1.sbs 3.sbs >hole.sbs
    cat 1.sbs 2.sbs >short.sbs
    refuses 1 'part 2 of 3 is missing' pick hole.sbs
    refuses 1 'part 3 of 3 is missing' pick short.sbs
    refuses 1 'part 1 of 3 is missing' pick 2.sbs
    refuses 2 'all of the past' subband run --part 1/2 'wg --samples 9 | detect --integrate all'
    refuses 2 'all of the past' subband run --part 1/2 'wg --samples 9 | ppscheck --period 1s'
    wg --samples 9 | refuses 2 'instead of a pipe' subband run --part 1/2 pick
}

@test "the GNU parallel script retries a part that is killed, and resumes" {
    command -v parallel >/dev/null || skip "GNU parallel is not installed"
    wg --rate 1M --noise 0.1 --samples 100000 -o 'in put.sbs'
    chain="ospfb --size 16 'in put.sbs' | detect --integrate 10"
    # Stands in for subband. Part 3 is killed with its output half written, as often as ./deaths says.
    mkdir path
    cat >path/subband <<EOF
#!/bin/bash
echo "\$5" >>calls
if [[ \$5 == 3/5 && \$(<deaths) -gt 0 ]]; then
    echo \$((\$(<deaths) - 1)) >deaths
    $(command -v subband) "\$@" && mv "\$7" "\$7.partial" && truncate -s 999 "\$7.partial"
    kill -KILL \$\$
fi
exec $(command -v subband) "\$@"
EOF
    chmod +x path/subband
    echo 4 >deaths
    export PATH=$PWD/path:$PATH PARALLEL_HOME=$PWD/path
    run ! "$ROOT/examples/cluster/parallel.sh" 5 "$chain" out.sbs
    [[ ! -e out.sbs ]]
    run ! "$ROOT/examples/cluster/join.sh" 5 out.sbs
    [[ ! -e out.sbs ]]
    "$ROOT/examples/cluster/parallel.sh" 5 "$chain" out.sbs
    [[ $(grep -c 3/5 calls) == 5 && $(grep -c 2/5 calls) == 1 ]]
    subband run "$chain" | sb-diff --with-flags out.sbs -
}

@test "levels by interval join up from parts, at gaps and with marks" {
    joins() {
        subband run "$2" -o whole.sbs
        for k in $(seq "$1"); do subband run --part "$k/$1" "$2"; done >joined.sbs
        sb-diff --with-flags whole.sbs joined.sbs
        info "[.marks, .segments] == $(sb-info --json whole.sbs | jq -c '[.marks, 1]')" joined.sbs
    }
    level='requant -q --bits 6 --auto --interval'
    joins 4 "wg --samples 1000 --noise 0.1 --gap 500:200 | $level 100 | halfband"
    joins 9 "wg --samples 214 --noise 0.1 --gap 85:214 | $level 77 | fir --decimate 2/5 --phase 3"
    joins 6 "wg --samples 1200 --noise 0.1 --mark 100 | $level 300"
}
