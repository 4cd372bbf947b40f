#!/bin/sh
# Builds one test binary, and prints its path: build-test.sh CARGO_RUSTC_ARGUMENT...
#
# Unlike a profile, flags after `--` apply to that binary alone, so it shares the builds of all that it depends on.
set -eu

report=$(${CARGO:-cargo} rustc --message-format=json-render-diagnostics "$@")
printf '%s\n' "$report" | sed -n 's/.*"executable":"\([^"]*\)".*/\1/p'
