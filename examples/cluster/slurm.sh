#!/usr/bin/env bash
# Submits a pipeline as a Slurm array job, with a join that runs when every part has succeeded.
# Prints the join's job number.
# usage: slurm.sh PARTS 'PIPELINE' OUTPUT [OPTION OF SBATCH]...
set -euo pipefail

(($# >= 3)) || {
    sed -n 's/^# \(usage.*\)/\1/p' "$0" >&2
    exit 2
}
parts=$1 pipeline=$2 output=$3
shift 3
mkdir -p "$output.parts"

array=$(
    sbatch --parsable --job-name subband --array "1-$parts" --requeue "$@" \
        --output "$output.parts/%a.log" /dev/stdin "$parts" "$pipeline" "$output" <<'EOF'
#!/bin/sh
exec subband run --threads "${SLURM_CPUS_PER_TASK:-1}" --part "$SLURM_ARRAY_TASK_ID/$1" \
    -o "$3.parts/$SLURM_ARRAY_TASK_ID.sbs" -- "$2"
EOF
)
sbatch --parsable --job-name subband-join --dependency "afterok:${array%%;*}" \
    --kill-on-invalid-dep yes "$@" --output "$output.log" "$(dirname "$0")/join.sh" "$parts" "$output"
