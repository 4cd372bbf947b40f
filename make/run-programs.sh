#!/bin/sh
# Runs self-checking programs, each in its own folder, and shows the output of those that fail.
# RUNNER is a command to run them under.

passed=0
failed=0
for program in "$@"; do
    # Another job may be running the same program without a runner.
    log=$program${RUNNER:+.${RUNNER%% *}}.log
    if (cd "$(dirname "$program")" && ${RUNNER:-} "./$(basename "$program")") >"$log" 2>&1; then
        passed=$((passed + 1))
        echo "ok      $program"
    else
        echo "FAILED  $program (exit status $?)"
        failed=$((failed + 1))
        sed 's/^/        /' "$log"
    fi
done
echo "$passed passed, $failed failed"
[ "$failed" -eq 0 ]
