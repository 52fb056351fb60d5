#!/usr/bin/env bash
# Joins OUTPUT.parts/1.sbs, 2.sbs, ... into OUTPUT, checking every frame, and removes them.
# usage: join.sh PARTS OUTPUT
set -euo pipefail

parts=$1 output=$2
for part in $(seq "$parts"); do
    cat -- "$output.parts/$part.sbs" || exit
done | subband sb-import -o "$output"
rm -r -- "$output.parts"
