name: farkas
description: Check certificates, proofs and solutions with `farkas batch`, or merge the reports of its shards

inputs:
  paths:
    description: Folders, files or patterns, one on each line
  manifest:
    description: A CSV or TSV file of problem, evidence and expected claim, in place of `paths`
  merge:
    description: A pattern that matches the JSON Lines reports of all shards, in place of `paths`
  expect:
    description: The claim that each file must prove
  loosen:
    description: For solution files, move each limit b outward by this times max(1, |b|), such as 1e-6
  optimal:
    description: "`true` to prove as well that no point is better than that of a solution file"
  gap:
    description: Bounds that differ by at most this times max(1, |value|) count as the optimum, such as 1e-4
  prove:
    description: "`true` to have farkas prove an answer that comes with no usable evidence"
  shard:
    description: K/N, to check only part K of N
  jsonl:
    description: Where to write the JSON Lines report
  junit:
    description: Where to write the JUnit XML report
  options:
    description: Further options of `farkas batch`, such as `--timeout 60 --memory 2048`

runs:
  using: composite
  steps:
    - name: Install farkas, unless it is on the PATH
      shell: bash
      run: command -v farkas || cargo install --locked --path "$GITHUB_ACTION_PATH"
    # Inputs go through the environment, so that none is ever read as shell code.
    - name: Check
      shell: bash
      run: bash "$GITHUB_ACTION_PATH/.github/action/run.sh"
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_MANIFEST: ${{ inputs.manifest }}
        INPUT_MERGE: ${{ inputs.merge }}
        INPUT_EXPECT: ${{ inputs.expect }}
        INPUT_LOOSEN: ${{ inputs.loosen }}
        INPUT_OPTIMAL: ${{ inputs.optimal }}
        INPUT_GAP: ${{ inputs.gap }}
        INPUT_PROVE: ${{ inputs.prove }}
        INPUT_SHARD: ${{ inputs.shard }}
        INPUT_JSONL: ${{ inputs.jsonl }}
        INPUT_JUNIT: ${{ inputs.junit }}
        INPUT_OPTIONS: ${{ inputs.options }}
