//! The commands and options that programs rely on. One may be added here, and none may go.

use std::collections::BTreeSet;

use crate::scratch::Scratch;

const PROMISED: [(&str, &str); 13] = [
    ("farkas solve", "-o --output --method --timeout --expect --solution --iis --json --loosen --gap"),
    ("farkas check", "--tolerance --optimal --timeout --expect --json --loosen --gap --prove"),
    ("farkas convert", "-o --output --tolerance --optimal --timeout --expect --json --loosen --gap --prove"),
    (
        "farkas explain",
        "-o --output --format --timeout --method --order --eliminate --branch --phase --basic --at --full --json \
         --style --rule --layout",
    ),
    ("farkas project", "-o --output --format --timeout --keep --json"),
    ("farkas polyhedron", "-o --output --format --timeout --steps --json --method"),
    ("farkas audit", "-o --output --timeout --basic --at --json --style --rule --rounded"),
    (
        "farkas batch",
        "-j --jobs --manifest --expect --tolerance --optimal --timeout --memory --shard --jsonl --junit --json \
         --loosen --gap --prove",
    ),
    ("farkas print", "--normal --loosen"),
    ("farkas merge", "--jsonl --junit --json"),
    ("farkas completions", ""),
    ("farkas man", ""),
    ("farkas-check", "-V --version --expect --json --loosen"),
];

#[test]
fn each_command_has_the_options_that_are_promised_and_no_others() {
    for (command, options) in PROMISED {
        let help = Scratch::new().sh(&format!("{command} -h")).exits(0).out;
        let listed = help.lines().flat_map(|line| line.split_whitespace().take_while(|word| word.starts_with('-')));
        let listed: BTreeSet<&str> = listed.map(|option| option.trim_end_matches(',')).collect();
        let everywhere = ["-h", "--help", "--limit", "--sense", "--dialect"];
        assert_eq!(listed, options.split_whitespace().chain(everywhere).collect(), "{command}");
    }
}
