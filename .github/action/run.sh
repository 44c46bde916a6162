#!/usr/bin/env bash
# The working step of action.yml: turns its inputs into one command, whose output is also the job's summary.
set -o pipefail

read -r -d '' -a arguments <<< "$INPUT_OPTIONS"
option() { if [[ -n $2 ]]; then arguments+=("--$1=$2"); fi; }
# Any value but these is passed on, for farkas to refuse.
flag() { case $2 in '' | false) ;; true) arguments+=("--$1") ;; *) option "$@" ;; esac; }
option manifest "$INPUT_MANIFEST"
option expect "$INPUT_EXPECT"
option loosen "$INPUT_LOOSEN"
flag optimal "$INPUT_OPTIMAL"
option gap "$INPUT_GAP"
flag prove "$INPUT_PROVE"
option shard "$INPUT_SHARD"
option jsonl "$INPUT_JSONL"
option junit "$INPUT_JUNIT"

# Split at line ends only. The shell expands the pattern of a merge, and farkas those of a batch.
IFS=$'\n'
if [[ -n $INPUT_MERGE ]]; then command=merge; else command='batch'; set -o noglob; fi
# shellcheck disable=SC2206
arguments+=(-- $INPUT_MERGE $INPUT_PATHS)

# A file's name must pass neither for a command to the runner nor for Markdown.
token=$(od -An -N16 -tx1 /dev/urandom | tr -d ' ')
log=$(mktemp)
echo "::stop-commands::$token"
farkas "$command" "${arguments[@]}" 2>&1 | tee "$log"
status=$?
echo "::$token::"
tail -n 500 "$log" | sed 's/^/    /' >> "$GITHUB_STEP_SUMMARY"
rm "$log"
exit "$status"
