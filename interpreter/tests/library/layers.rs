//! The library's modules import one way, in the layers that `lib.rs` lists.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const ROOT: &str = include_str!("../../src/lib.rs");

fn words(text: &str) -> impl Iterator<Item = &str> {
    (text.split(|c: char| !c.is_alphanumeric() && c != '_')).filter(|word| !word.is_empty())
}

fn source(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(folder) => folder.map(|entry| source(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path.with_extension("rs")).unwrap_or_default(),
    }
}

/// The first word of each path that follows a `crate::`, comments aside.
fn named_from_root(code: &str) -> Vec<String> {
    let lines = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let code: String = lines.collect();
    let paths = code.split("crate::").skip(1).flat_map(|after| {
        let list = after
            .strip_prefix('{')
            .and_then(|list| list.split_once(';'));
        list.map_or_else(|| vec![after], |(list, _)| list.split(',').collect())
    });
    paths
        .filter_map(|path| words(path).next().map(str::to_owned))
        .collect()
}

#[test]
fn no_import_points_up_or_goes_round() {
    let root = ROOT.replace('\r', "");
    let (mut layers, mut homes) = (BTreeMap::new(), BTreeMap::new());
    for (layer, group) in root.split("\n\n").enumerate() {
        for line in group.lines() {
            match words(line).collect::<Vec<_>>()[..] {
                ["mod", module] => {
                    layers.insert(module, layer);
                    homes.insert(module, module);
                }
                ["pub", "use", module, ref names @ ..] => {
                    homes.extend(names.iter().map(|&it| (it, module)));
                }
                _ => {}
            }
        }
    }
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut imports: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for &module in layers.keys() {
        let named = named_from_root(&source(&folder.join(module)));
        let used = named.iter().filter_map(|name| homes.get(&**name).copied());
        imports.insert(module, used.filter(|&used| used != module).collect());
        for used in &imports[module] {
            assert!(
                layers[used] <= layers[module],
                "`{module}` imports `{used}`, of a later layer"
            );
        }
    }
    assert!(
        imports["machine"].contains("program"),
        "no imports were found"
    );

    while let Some((&free, _)) = imports.iter().find(|(_, used)| used.is_empty()) {
        imports.remove(free);
        for used in imports.values_mut() {
            used.remove(free);
        }
    }
    assert!(imports.is_empty(), "there is a circle among {imports:#?}");
}
