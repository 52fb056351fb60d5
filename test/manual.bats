#!/usr/bin/env bats
# The manual is true: its examples run, and it names the options that the tools have.

load helpers

tools() {
    basename -s .c "$ROOT"/cmd/*.c | grep -vx subband
}

# help_options HEADING COMMAND...: the long options under headings of --help that match.
help_options() {
    "${@:2}" --help | sed -nE "/^$1:/,/^\$/ s/^  (-., )?--([a-z0-9-]+).*/\\2/p"
}

# options_under HEADING TOOL; `subband` has those of its commands.
options_under() {
    local command
    [[ $2 == subband ]] || { help_options "$1" "$2" && return; }
    for command in run env completion; do help_options "$1" subband "$command"; done
}

page_of() {
    [[ $1 == subband ]] && echo "$ROOT/man/subband.1" || echo "$ROOT/man/subband-$1.1"
}

# The long options that mdoc text names.
named_options() {
    { grep -oE '\bFl -[a-z][a-z0-9-]*' || true; } | cut -c5-
}

# all_in WHAT NAMES KNOWN: reports each of the names that is not known.
all_in() {
    ! grep -vxF -e '' -f <(echo "$3") <<<"$2" | sort -u | sed "s|^|$1 --|" | grep .
}

# The literal blocks under EXAMPLES, as a reader sees them.
page_examples() {
    awk '/^\.Sh/ { wanted = $2 == "EXAMPLES" } /^\.Ed/ { inside = 0 } wanted && inside
         /^\.Bd -literal/ { inside = 1 }' "$1" |
        sed "s/\\\\&//g; s/\\\\-/-/g; s/\\\\(aq/'/g; s/\\\\e/\\\\/g"
}

# The sh blocks of a README, except those that fetch, build or install.
readme_examples() {
    awk '/^```/ { if (block !~ /(^|[^-a-z.\/])(make|git|sudo)[ \n]/) printf "%s", block
                  block = ""; inside = $0 == "```sh"; next }
         inside { block = block $0 "\n" }' "$1"
}

# runs NAME SCRIPT: every command of the script succeeds, in a folder of its own.
runs() {
    local folder
    folder=$(mktemp -d "$PWD/XXXXXX")
    # Readers of a README stand in the checkout.
    [[ $1 != *.md ]] || { cp -r "$ROOT/examples" "$folder" && ln -s "${PATH%%:*}" "$folder/bin"; }
    (cd "$folder" && timeout 300 bash -euo pipefail -c "trap 'echo \"in: \$BASH_COMMAND\" >&2' ERR
        $2" </dev/null >"$folder.out" 2>"$folder.err") && return
    echo "an example of $1 fails:"
    tail -n 4 "$folder.err"
    return 1
}

@test "the examples of every --help run" {
    local command examples failed=0
    for command in $(tools) --help run env completion; do
        examples=$(subband "$command" --help | sed -n '/^Examples:/,/^$/ s/^  //p')
        [[ $examples ]] || { echo "$command has no example" && failed=1; }
        runs "$command --help" "$examples" || failed=1
    done
    ((!failed))
}

@test "the examples of every page run" {
    local page examples failed=0
    for page in "$ROOT"/man/*.[157]; do
        examples=$(page_examples "$page")
        [[ $examples || $page != *.1 ]] || { echo "$page has no example" && failed=1; }
        runs "$page" "$examples" || failed=1
    done
    ((!failed))
}

@test "the program in subband(3) writes what the page says" {
    page_examples "$ROOT/man/subband.3" >ramp.c
    build_on_library ramp.c
    ./ramp | info '.samples == 1000 and .rate == 2e9 / 9 and .frequencies == [1420e6]'
}

@test "the examples of every README run" {
    local readme failed=0
    while read -r readme; do
        runs "$readme" "$(readme_examples "$readme")" || failed=1
    done < <(find "$ROOT"/{lib,examples,test} -name README.md && find "$ROOT" -maxdepth 1 -name '*.md')
    ((!failed))
}

@test "each option of --help is in its page or, if shared, in subband(7)" {
    local tool page failed=0
    for tool in $(tools) subband; do
        page=$(page_of "$tool")
        [[ -f $page ]] || { echo "$tool has no page" && failed=1 && continue; }
        all_in "$page lacks" "$(options_under Options "$tool")" "$(named_options <"$page")" ||
            failed=1
        all_in "subband(7) lacks" "$(options_under 'Shared options' "$tool")" \
            "$(named_options <"$ROOT/man/subband.7")" || failed=1
    done
    ((!failed))
}

@test "no page gives its tool an option that it lacks, or names one that no tool has" {
    local tool page options every='' failed=0
    for tool in $(tools) subband; do
        page=$(page_of "$tool")
        options=$(options_under '(Shared o|O)ptions' "$tool")
        every+=$options$'\n'
        all_in "$tool has no" "$(awk '/^\.Sh/ { section = $2 }
            section == "SYNOPSIS" || /^\.It Fl/' "$page" | named_options)" "$options" || failed=1
    done
    [[ $every == *$'\n'oversample$'\n'* && $every == *$'\n'quiet$'\n'* ]]
    for page in "$ROOT"/man/*; do
        all_in "$page names" "$(named_options <"$page")" "$every" || failed=1
    done
    ((!failed))
}

@test "subband(3) describes every name in subband.h" {
    local name
    while read -r name; do
        grep -qw "$name" "$ROOT/man/subband.3" || { echo "$name is missing" && false; }
    done < <(grep -oE '\b(subband|SUBBAND)_\w\w+' "$ROOT/lib/subband.h" | sort -u)
}

@test "every page of ours that a page refers to exists" {
    local name section
    while read -r _ name section; do
        ls "$ROOT/man/$name.$section"
    done < <(grep -ohE 'Xr subband[a-z-]* [0-9]' "$ROOT"/man/* | sort -u)
}
