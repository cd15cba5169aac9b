#!/usr/bin/env bash
# run-test.sh COMMAND...: ctest runs each test program through this. The exit status is 1 if a case failed or
# ThreadSanitizer reported anything, else 77 if any case was skipped, else 0.
# cmocka and node both exit with 0 after a skip. ctest's own SKIP_REGULAR_EXPRESSION would not do, because it
# also hides a failure in a program that skipped another case.
set -euo pipefail

work=$(mktemp -d -t inkrail-run.XXXXXX)
trap 'rm -rf "$work"' EXIT

# Reports go to files, so that one from a child process counts even if the test kills that process or never
# reads its output. Some tests run the gateway as another user, who must be able to use this folder too.
chmod 1777 "$work"
cp "$(dirname "$0")/thread-sanitizer.supp" "$work/suppressions"
export TSAN_OPTIONS="second_deadlock_stack=1 suppressions=$work/suppressions ${TSAN_OPTIONS-} log_path=$work/race"

status=0
"$@" 2>&1 | tee "$work/output" || status=$?

shopt -s nullglob
reports=("$work"/race.*)
if ((${#reports[@]})); then
    cat "${reports[@]}"
    exit 1
fi
if ((status != 0)); then
    echo "$1 exited with status $status"
    exit 1
fi

cmocka_skip='^\[  SKIPPED \]'
node_skip='^ *ok [0-9]+ .* # SKIP'
if grep -aqE "$cmocka_skip|$node_skip" "$work/output"; then
    exit 77
fi
