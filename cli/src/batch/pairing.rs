//! Which problem a piece of evidence is about, by their names. Nothing is left out in silence: a file without a partner
//! becomes a case that fails.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use farkas_api::Format;

use super::Case;
use super::files::{Files, Role, plain_name};

/// Problems by their names, with and without the extension.
struct Problems<'a> {
    anywhere: HashMap<&'a [u8], Vec<&'a Path>>,
    /// For the many folders that each hold a problem of the same name.
    in_folder: HashMap<(Option<&'a Path>, &'a [u8]), Vec<&'a Path>>,
}

/// The name less one extension, less two, and so on.
fn stems(path: &Path) -> impl Iterator<Item = &[u8]> {
    let name = plain_name(path);
    (1..name.len()).rev().filter(|&end| name[end] == b'.').map(|end| &name[..end])
}

impl<'a> Problems<'a> {
    fn new(paths: impl Iterator<Item = &'a Path>) -> Problems<'a> {
        let mut problems = Problems { anywhere: HashMap::new(), in_folder: HashMap::new() };
        for path in paths {
            for name in stems(path).take(1).chain([plain_name(path)]) {
                problems.anywhere.entry(name).or_default().push(path);
                problems.in_folder.entry((path.parent(), name)).or_default().push(path);
            }
        }
        problems
    }

    /// Those with the longest name that fits: in the same folder, or else in the folder whose path ends most alike, or
    /// else in the nearest.
    fn of(&self, evidence: &'a Path) -> Vec<&'a Path> {
        let Some((name, named)) = stems(evidence).find_map(|name| Some((name, self.anywhere.get(name)?))) else {
            return Vec::new();
        };
        if let Some(beside) = self.in_folder.get(&(evidence.parent(), name)) {
            return beside.clone();
        }
        let likeness = |problem: &Path| {
            let (ours, theirs) = (evidence.components(), problem.components());
            let ends = ours.clone().rev().zip(theirs.clone().rev()).skip(1).take_while(|(a, b)| a == b).count();
            (ends, ours.zip(theirs).take_while(|(a, b)| a == b).count())
        };
        let best = named.iter().map(|problem| likeness(problem)).max();
        named.iter().copied().filter(|problem| Some(likeness(problem)) == best).collect()
    }
}

fn having(role: Role, paths: &[impl AsRef<Path>]) -> impl Iterator<Item = &Path> {
    paths.iter().map(AsRef::as_ref).filter(move |path| Role::of(path) == Some(role))
}

pub fn pair(Files { chosen, beside }: &Files) -> Vec<Case> {
    let problems = Problems::new(having(Role::Problem, chosen).chain(having(Role::Problem, beside)));
    let mut bare: HashSet<&Path> = having(Role::Problem, chosen).collect();
    let mut cases = Vec::new();
    for evidence in having(Role::Evidence, chosen) {
        let mut found = problems.of(evidence);
        if found.len() > 1 && found.iter().any(|problem| is_among(problem, chosen)) {
            found.retain(|problem| is_among(problem, chosen));
        }
        found.iter().for_each(|problem| _ = bare.remove(problem));
        cases.push(case(evidence, &found));
    }
    let wanting = bare.clone();
    for evidence in having(Role::Evidence, beside) {
        let found = problems.of(evidence);
        if found.iter().any(|problem| wanting.contains(problem)) {
            found.iter().for_each(|problem| _ = bare.remove(problem));
            cases.push(case(evidence, &found));
        }
    }
    cases.extend(bare.into_iter().map(|problem| Case {
        problem: Some(problem.to_owned()),
        fault: Some("there is no evidence with this problem's name".to_owned()),
        ..Case::default()
    }));
    cases
}

fn is_among(path: &Path, sorted: &[impl AsRef<Path>]) -> bool {
    sorted.binary_search_by(|other| other.as_ref().as_os_str().cmp(path.as_os_str())).is_ok()
}

fn case(evidence: &Path, problems: &[&Path]) -> Case {
    let (problem, fault) = match problems {
        [problem] => (Some(problem.to_path_buf()), None),
        [] if Format::from_name(&evidence.to_string_lossy()) == Some(Format::Vipr) => (None, None),
        [] => (None, Some("there is no problem with this file's name".to_owned())),
        [first, second, ..] => {
            let (first, second) = (first.display(), second.display());
            (None, Some(format!("both {first} and {second} fit this file's name; rename it, or use --manifest")))
        }
    };
    Case { problem, evidence: Some(evidence.to_owned()), fault, ..Case::default() }
}
