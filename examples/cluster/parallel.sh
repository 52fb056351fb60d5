#!/usr/bin/env bash
# Runs a pipeline in parts under GNU parallel, and joins them. Run it again to resume.
# usage: parallel.sh PARTS 'PIPELINE' OUTPUT [OPTION OF PARALLEL]...
#   parallel.sh 64 'ospfb --preset apertif night.sbs | detect --integrate 1s' spectra.sbs
# For other machines add --sshlogin a,b,c. They need subband, and this folder under the same name.
set -euo pipefail

(($# >= 3)) || {
    sed -n 's/^# \(usage.*\)/\1/p' "$0" >&2
    exit 2
}
parts=$1 pipeline=$2 output=$3
shift 3

# Parts of one job must never be joined with those of another.
folder=$output.parts
mkdir -p "$folder"
[[ -e $folder/job ]] || printf '%s\n' "$parts $pipeline" >"$folder/job"
[[ $(<"$folder/job") == "$parts $pipeline" ]] || {
    echo "$0: $folder belongs to another job; remove it, or name another output" >&2
    exit 1
}

# A part's file appears only when it is whole, so what is there is done. The words go as
# arguments, which parallel quotes, and never as part of the command.
for part in $(seq "$parts"); do
    [[ -e $folder/$part.sbs ]] || printf '%s\0' "$part/$parts" "$folder/$part.sbs" "$pipeline"
done | parallel --null -N 3 --no-run-if-empty --retries 3 --workdir "$PWD" "$@" \
    subband run --threads 1 --part '{1}' -o '{2}' -- '{3}'

"$(dirname "$0")/join.sh" "$parts" "$output"
