//! From folders, patterns and names to the files of a batch.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use farkas_api::{Error, Format, printable};
use walkdir::WalkDir;

const EVIDENCE: [&str; 9] = ["cert", "vipr", "alethe", "lrat", "drat", "drup", "frat", "sol", "model"];

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Problem,
    Evidence,
}

/// The file's name without any `.gz`.
pub fn plain_name(path: &Path) -> &[u8] {
    let packed = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    if packed { path.file_stem() } else { path.file_name() }.unwrap_or_default().as_encoded_bytes()
}

impl Role {
    pub fn of(path: &Path) -> Option<Role> {
        let name = String::from_utf8_lossy(plain_name(path));
        let extension = name.rsplit_once('.')?.1;
        if EVIDENCE.iter().any(|known| extension.eq_ignore_ascii_case(known)) {
            return Some(Role::Evidence);
        }
        Format::from_name(&name).map(|_| Role::Problem)
    }
}

/// Problems and evidence, in the order of their names.
pub struct Files {
    pub chosen: Vec<PathBuf>,
    /// Those that lie beside a file that was named. They are looked at only as its partners.
    pub beside: Vec<PathBuf>,
}

pub fn find(paths: &[PathBuf]) -> Result<Files, Error> {
    let (mut chosen, mut folders) = (BTreeSet::<OsString>::new(), BTreeSet::new());
    for given in paths {
        let mut any = false;
        for path in expand(given)? {
            let is_folder = path.is_dir();
            let found = if is_folder { list(&path, usize::MAX)? } else { vec![tidy(&path)] };
            for file in found.into_iter().filter(|file| Role::of(file).is_some()) {
                folders.extend(file.parent().filter(|_| !is_folder).map(Path::to_owned));
                chosen.insert(file.into());
                any = true;
            }
        }
        // A shell's `*` also names files such as a README, which are no error unless there is nothing else.
        if !any && (!given.is_file() || paths.iter().all(|path| path.is_file() && Role::of(path).is_none())) {
            return Err(nothing_in(given));
        }
    }
    let mut beside = Vec::new();
    for folder in folders {
        let files = list(&Path::new(".").join(folder), 1).unwrap_or_default();
        beside.extend(files.into_iter().filter(|file| Role::of(file).is_some() && !chosen.contains(file.as_os_str())));
    }
    beside.sort();
    Ok(Files { chosen: chosen.into_iter().map(PathBuf::from).collect(), beside })
}

fn nothing_in(given: &Path) -> Error {
    let (name, kinds) = (printable(&given.to_string_lossy()), EVIDENCE.join(", ."));
    Error::Usage(format!(
        "{name} matches no problem and no evidence (.{kinds}); to list files of other names, use --manifest FILE"
    ))
}

/// What exists is taken as it stands, whatever characters its name has.
fn expand(given: &Path) -> Result<Vec<PathBuf>, Error> {
    let Some(pattern) = given.to_str().filter(|_| given.symlink_metadata().is_err()) else {
        return Ok(vec![given.to_owned()]);
    };
    let fail = |error: &dyn std::error::Error| Error::Usage(printable(&format!("{pattern}: {error}")));
    let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
    let matches = glob::glob_with(pattern, options).map_err(|error| fail(&error))?;
    matches.map(|path| path.map_err(|error| fail(&error))).collect()
}

/// Hidden files and folders are left out. A link that leads nowhere is listed, and then fails as a file.
fn list(folder: &Path, depth: usize) -> Result<Vec<PathBuf>, Error> {
    let walk = WalkDir::new(folder).follow_links(true).min_depth(1).max_depth(depth).into_iter();
    let mut files = Vec::new();
    for entry in walk.filter_entry(|entry| !entry.file_name().as_encoded_bytes().starts_with(b".")) {
        match entry {
            Ok(entry) => files.extend((!entry.file_type().is_dir()).then(|| tidy(entry.path()))),
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) => match error.path().filter(|path| !path.is_dir()) {
                Some(path) => files.push(tidy(path)),
                None => return Err(Error::Usage(printable(&error.to_string()))),
            },
        }
    }
    Ok(files)
}

/// One spelling for `a/b`, `./a/b` and `a//b`.
pub fn tidy(path: &Path) -> PathBuf {
    path.components().filter(|part| *part != Component::CurDir).collect()
}
