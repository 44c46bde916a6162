//! The solver's modules import only from the layers below, and never one another in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 6] = ["base", "engines", "theories", "searches", "strategy", "worked"];

/// A layer, and a file or folder in it.
type Module = (usize, String);

fn files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

fn module(layer: &str, name: &str) -> Module {
    let rank = LAYERS.iter().position(|&known| known == layer);
    (rank.unwrap_or_else(|| panic!("`{layer}` is no layer; import an item from its own module")), name.to_owned())
}

/// The paths that start at `crate` or `super`, from the root on, with one for each name in braces.
fn paths(code: &str, own: &[&str]) -> Vec<Vec<String>> {
    let mut found = Vec::new();
    for (start, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
        let rest = &code[start..];
        let (head, tail) = rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).unwrap());
        let names = tail.strip_prefix('{').map_or("", |tail| &tail[..tail.find('}').unwrap()]);
        for name in names.split(',') {
            let mut path: Vec<String> = own.iter().map(|&part| part.to_owned()).collect();
            for part in format!("{head}{}", name.trim()).split("::") {
                match part {
                    "crate" => path.clear(),
                    "super" => drop(path.pop()),
                    _ => path.push(part.to_owned()),
                }
            }
            found.push(path);
        }
    }
    found
}

/// For each module, those that it imports. A hook counts as a part of the module that mounts it.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let (root, mut graph) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), BTreeMap::<_, BTreeSet<_>>::new());
    for file in files(&root) {
        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let own: Vec<&str> = relative.iter().map(|part| part.to_str().unwrap()).filter(|&part| part != "mod").collect();
        if own == ["lib"] || own.contains(&"tests") || own.contains(&"hooks") {
            continue;
        }
        let mut text = fs::read_to_string(&file).unwrap().split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned();
        if let Some((_, mounted)) = text.split_once("#[path = \"") {
            text += &fs::read_to_string(file.with_file_name(mounted.split('"').next().unwrap())).unwrap();
        }
        let code: String = text.lines().map(|line| line.split("//").next().unwrap().to_owned() + "\n").collect();
        let from = module(own[0], own.get(1).unwrap_or(&""));
        let targets = paths(&code, &own).into_iter().map(|path| module(&path[0], &path[1]));
        graph.entry(from.clone()).or_default().extend(targets.filter(|to| *to != from));
    }
    graph
}

#[test]
fn no_module_imports_from_a_layer_above() {
    let graph = imports();
    assert!(graph[&module("searches", "cdcl_t")].contains(&module("engines", "cdcl")));
    for (from, to) in graph.iter().flat_map(|(from, targets)| targets.iter().map(move |to| (from, to))) {
        assert!(to.0 <= from.0, "{}::{} imports {}::{}", LAYERS[from.0], from.1, LAYERS[to.0], to.1);
    }
}

#[test]
fn no_modules_import_one_another() {
    let mut graph = imports();
    while let Some(leaf) = graph.keys().find(|&from| graph[from].iter().all(|to| !graph.contains_key(to))).cloned() {
        graph.remove(&leaf);
    }
    assert!(graph.is_empty(), "these modules are in a circle, or import from one: {:?}", graph.keys());
}
