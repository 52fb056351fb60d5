#!/usr/bin/env bats
# Completion, as answered from the option tables and as typed into real shells.

load helpers

offers() {
    subband completion --line "$1" | cut -d: -f1 | xargs
}

# typed SHELL SETUP LINE...: what each line has become after a Tab, in a shell on a terminal.
typed() {
    local line
    {
        echo "PATH='$PATH'; $2"
        for line in "${@:3}"; do printf '%s\t\001echo >>typed \n' "$line"; done
        echo exit
    } | HOME=$PWD TERM=vt100 INPUTRC=/dev/null timeout 60 script -qec "$1" /dev/null >&2
    cat typed && rm typed
}

BASH_SHELL='bash --norc --noprofile'
ZSH_SETUP='bindkey -e; autoload compinit; compinit -uD'

completes_subband() {
    touch 'my recording.sbs'
    diff <(typed "$1" "$2" 'subband osp' 'subband fft --ord' 'subband fft --order bi' \
        'subband fft --order=ce' 'subband wg --preset dr' 'subband fft --pair my' \
        'subband fft -o my' 'subband fft --size my' 'subband run --pa' 'fft --ord') - <<END
subband ospfb
subband fft --order
subband fft --order bitrev
subband fft --order=centered
subband wg --preset drx
subband fft --pair my recording.sbs
subband fft -o my recording.sbs
subband fft --size my
subband run --part
fft --ord
END
}

@test "every tool and every option of --help is offered" {
    for tool in $(offers 'subband '); do
        [[ $(offers "subband $tool -" | tr ' ' '\n' | sort) == \
            "$(subband "$tool" --help | sed -nE 's/^  (-., )?(--[a-z0-9-]+).*/\2/p' | sort)" ]]
    done
    [[ $(offers 'subband ' | wc -w) == $(($(find "$ROOT/cmd" -name '*.c' | wc -l) + 2)) ]]
}

@test "values are offered by their kind" {
    [[ $(offers 'fft --order ') == 'natural bitrev centered' ]]
    [[ $(offers '/opt/bin/subband  ospfb  --preset=alm') == 'alma alma-2g5' ]]
    [[ $(offers 'sb-import --format v') == vdif && $(offers 'sb-export --format v') == '' ]]
    [[ $(offers 'fir --coeffs ') == / && $(offers 'fft --size=8 ') == / ]]
    [[ $(offers 'fft --size ')$(offers '')$(offers 'subband nothing --')$(offers fft) == '' ]]
    refuses 2 'name bash or zsh' subband completion fish
}

@test "bash completes subband, and the bare names only after subband env" {
    subband completion bash >script
    completes_subband "$BASH_SHELL" '. ./script'
    # shellcheck disable=SC2016
    [[ $(typed "$BASH_SHELL" 'eval "$(subband env)"' 'fft --ord') == 'fft --order' ]]
}

@test "zsh completes subband, and the bare names only after subband env" {
    command -v zsh || skip "zsh is not installed"
    mkdir functions && subband completion zsh >functions/_subband
    completes_subband 'zsh -f' "fpath+=(\$PWD/functions); $ZSH_SETUP"
    [[ $(typed 'zsh -f' "$ZSH_SETUP; eval \"\$(subband env)\"" 'fft --ord') == 'fft --order' ]]
}
