//! Certificates of each format version, which every later release must accept. Files may be added, and never changed.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

/// Each problem, its certificate, and the verdict, whose lines are joined by semicolons.
fn frozen() -> Vec<(PathBuf, String, String)> {
    ["v1", "v2"].into_iter().flat_map(of_version).collect()
}

fn of_version(name: &str) -> Vec<(PathBuf, String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen").join(name);
    let index = fs::read_to_string(folder.join("index.tsv")).unwrap();
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2 * index.lines().count() + 1, "the index misses a file");
    let entry = |line: &str| {
        let (name, verdict) = line.split_once('\t').unwrap();
        let problem = folder.join(name);
        (problem.clone(), fs::read_to_string(problem.with_extension("cert")).unwrap(), verdict.to_owned())
    };
    index.lines().map(entry).collect()
}

#[test]
fn each_certificate_has_its_verdict() {
    for (problem, certificate, expected) in frozen() {
        let verdict = farkas::Problem::read(&problem).unwrap().check(certificate.as_bytes()).to_string();
        let expected = expected.replace("; ", "\n");
        assert_eq!(verdict, expected, "{}", problem.display());
    }
}

#[test]
fn version_2_has_all_of_version_1_and_not_the_reverse() {
    for (problem, certificate, expected) in frozen() {
        let (header, steps) = certificate.split_once('\n').unwrap();
        let mut header: Value = serde_json::from_str(header).unwrap();
        let is_old = header["farkas"] == 1;
        header["farkas"] = if is_old { 2 } else { 1 }.into();
        let other = format!("{header}\n{steps}");
        let verdict = farkas::Problem::read(&problem).unwrap().check(other.as_bytes()).to_string();
        let is_right =
            if is_old { verdict == expected.replace("; ", "\n") } else { verdict.contains("needs format version 2") };
        assert!(is_right, "{}: {verdict}", problem.display());
    }
}

/// Shows each key of the value to `visit`, with what it holds.
fn walk(value: &Value, visit: &mut impl FnMut(&str, &Value)) {
    value.as_array().into_iter().flatten().for_each(|item| walk(item, visit));
    for (key, field) in value.as_object().into_iter().flatten() {
        visit(key, field);
        walk(field, visit);
    }
}

fn keys(value: &Value) -> impl Iterator<Item = String> {
    value.as_object().into_iter().flat_map(|fields| fields.keys().cloned())
}

#[test]
fn together_they_use_every_rule_claim_and_field() {
    let (mut rules, mut claims, mut words) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for (_, certificate, _) in frozen() {
        for (number, line) in certificate.lines().enumerate() {
            let line: Value = serde_json::from_str(line).unwrap();
            rules.extend(keys(&line).filter(|_| number > 0));
            claims.extend(keys(&line["claim"]));
            walk(&line, &mut |key, field| words.extend([key].into_iter().chain(field.as_str()).map(String::from)));
        }
    }
    let schema: Value = serde_json::from_str(include_str!("../../spec/certificate.schema.json")).unwrap();
    assert_eq!(rules, keys(&schema["$defs"]["step"]["properties"]).collect());
    assert_eq!(claims, keys(&schema["$defs"]["claim"]["properties"]).collect());
    let mut defined = BTreeSet::new();
    walk(&schema, &mut |key, field| {
        defined.extend(keys(field).filter(|_| key == "properties"));
        let choices = field["enum"].as_array().into_iter().flatten();
        defined.extend(choices.filter_map(Value::as_str).map(String::from));
    });
    assert_eq!(defined.difference(&words).collect::<Vec<_>>(), Vec::<&String>::new());
}
