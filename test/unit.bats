#!/usr/bin/env bats
# Runs each C test of test/unit.

load helpers

@test "the C tests pass" {
    local source ran=0
    for source in "$ROOT"/test/unit/*.c; do
        echo "$source"
        "$SUBBAND_BUILD/test/unit/$(basename "$source" .c)"
        ran=$((ran + 1))
    done
    ((ran > 0))
}
