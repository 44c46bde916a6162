//! Certificates that were stored under a reading which has since been corrected.

use crate::scratch::Scratch;

#[test]
fn each_checks_with_its_option_and_names_that_option_without_it() {
    let scratch = Scratch::new();
    let index = scratch.sh(r#"cp "$REPOSITORY"/tests/frozen/readings/* . && cat index.tsv"#).exits(0).out;
    for line in index.lines() {
        let [problem, options, verdict] = line.split('\t').collect::<Vec<&str>>()[..] else { panic!("{line}") };
        let files = format!("{problem} {}.cert", problem.split('.').next().unwrap());
        for program in ["farkas-check", "farkas check"] {
            assert_eq!(scratch.sh(&format!("{program} {files} {options}")).exits(0).first_line(), verdict, "{line}");
            let run = scratch.sh(&format!("{program} {files}"));
            let said = if run.status == 3 { &run.out } else { &run.err };
            assert!(matches!(run.status, 2 | 3) && said.contains(options), "{line}: {run:?}");
        }
    }
}

#[test]
fn a_certificate_that_is_wrong_under_both_readings_stays_invalid() {
    let scratch = Scratch::new();
    scratch.sh(r#"cp "$REPOSITORY"/tests/frozen/readings/pulp-sense.* ."#).exits(0);
    scratch.sh("farkas-check pulp-sense.mps - < pulp-sense.cert").exits(3);
    let run = scratch.sh("head -n -1 pulp-sense.cert | farkas-check pulp-sense.mps -").exits(1);
    assert_eq!(run.first_line(), "invalid");
}
