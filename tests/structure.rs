//! The rules of docs/architecture.md: which module may use which, no cycles, and one meaning for a type's name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module knows only those before it.
const LAYERS: [&str; 16] = [
    "base",
    "arrays",
    "geometry",
    "mesh",
    "tiling",
    "cell_loop",
    "overlap",
    "reconstruct",
    "transfer",
    "flux",
    "swept",
    "hydro",
    "rezone",
    "soroban",
    "api",
    "ffi",
];

/// Hosts spell the public types of these modules with the module's name, as in `soroban::Grid`.
const NAMESPACES: [&str; 2] = ["rezone", "soroban"];

/// A module's path from the crate's root.
type Module = Vec<String>;

/// The code of each module, without comments and unit tests.
struct Source(BTreeMap<Module, String>);

impl Source {
    fn of_crate() -> Self {
        let mut files = Vec::new();
        read_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "", &mut files);
        Self::of(files.iter().map(|(name, text)| (name.as_str(), text.as_str())))
    }

    fn of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let read = |(name, text): (&str, &str)| {
            let parts = name.trim_end_matches(".rs").split('/').filter(|part| !["mod", "lib"].contains(part));
            let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
            let code: Vec<_> = lines.map(|line| line.split("//").next().unwrap_or("")).collect();
            (parts.map(String::from).collect(), code.join("\n"))
        };
        Self(files.into_iter().map(read).collect())
    }

    /// Each pair of a module and another that it names.
    fn uses(&self) -> BTreeSet<(&Module, Module)> {
        let mut uses = BTreeSet::new();
        for (module, code) in self.0.iter().filter(|(module, _)| !module.is_empty()) {
            // A folder may export its files' items without depending on them.
            let statements = code.split(';').filter(|statement| !exports_a_child(statement));
            let paths =
                statements.flat_map(|text| text.split(|c: char| !(c.is_alphanumeric() || "_:".contains(c))));
            uses.extend(paths.filter_map(|path| self.resolve(module, path)).map(|used| (module, used)));
        }
        uses
    }

    fn resolve(&self, from: &Module, path: &str) -> Option<Module> {
        let (first, rest) = path.split_once("::")?;
        let mut module = match first {
            "crate" => Vec::new(),
            "super" => from[..from.len() - 1].to_vec(),
            "self" => from.clone(),
            child => Some([&from[..], &[child.into()]].concat()).filter(|it| self.0.contains_key(it))?,
        };
        for part in rest.split("::") {
            let child = [&module[..], &[part.into()]].concat();
            match part {
                "super" => drop(module.pop()),
                _ if self.0.contains_key(&child) => module = child,
                _ => break,
            }
        }
        Some(module)
    }

    fn layer_faults(&self) -> Vec<String> {
        let layer = |module: &Module| LAYERS.iter().position(|layer| *layer == module[0]);
        let mut faults = Vec::new();
        for (user, used) in self.uses() {
            // What the root exports is the public interface, which only its last two layers may name.
            let is_allowed = match (user[0].as_str(), used.first().map(String::as_str)) {
                ("ffi", top) => matches!(top, None | Some("api" | "ffi")),
                (top, None) => top == "api",
                _ => layer(user).is_some() && layer(&used).is_some() && layer(&used) <= layer(user),
            };
            if !is_allowed {
                faults.push(format!("{} uses crate::{}", user.join("::"), used.join("::")));
            }
        }
        faults
    }

    /// Within a folder, its `mod.rs`, each other file and each subfolder is one vertex.
    fn cycles(&self) -> Vec<String> {
        let mut edges = BTreeSet::new();
        for (user, used) in self.uses() {
            let shared = user.iter().zip(&used).take_while(|(a, b)| a == b).count();
            if shared > 0 && *user != used {
                let vertex = |module: &Module| module[..module.len().min(shared + 1)].join("::");
                edges.insert((vertex(user), vertex(&used)));
            }
        }
        // An edge is on no cycle if nothing leads to its start, or nothing goes on from its end.
        loop {
            let before = edges.clone();
            edges.retain(|(from, to)| {
                before.iter().any(|edge| edge.1 == *from) && before.iter().any(|edge| edge.0 == *to)
            });
            if edges.len() == before.len() {
                return edges.iter().map(|(from, to)| format!("{from} uses {to}")).collect();
            }
        }
    }

    /// A name is defined once in the crate, and besides may be public once in each of the [`NAMESPACES`].
    fn repeated_names(&self) -> Vec<String> {
        let mut homes = BTreeMap::<_, Vec<String>>::new();
        for (module, code) in &self.0 {
            let namespace = module.first().filter(|top| NAMESPACES.contains(&top.as_str()));
            for line in code.lines() {
                if let Some(name) = defined_type(line) {
                    let namespace = namespace.filter(|_| line.starts_with("pub "));
                    homes.entry((name, namespace)).or_default().push(module.join("::"));
                }
            }
        }
        homes.retain(|_, homes| homes.len() > 1);
        homes.iter().map(|((name, _), homes)| format!("{name}: {}", homes.join(", "))).collect()
    }
}

/// The name of the type that a line defines at the top level of its file, if any.
fn defined_type(line: &str) -> Option<&str> {
    let mut words = line.split(|c: char| !(c.is_alphanumeric() || c == '_')).filter(|word| !word.is_empty());
    words.find(|word| ["struct", "enum", "trait", "type"].contains(word))?;
    words.next().filter(|_| !line.starts_with(' '))
}

fn exports_a_child(statement: &str) -> bool {
    let statement = statement.trim_start();
    statement.starts_with("pub") && statement.contains(" use self::")
}

fn read_folder(folder: &Path, prefix: &str, files: &mut Vec<(String, String)>) {
    for entry in folder.read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            read_folder(&entry.path(), &format!("{name}/"), files);
        } else if name.ends_with(".rs") {
            files.push((name, std::fs::read_to_string(entry.path()).unwrap()));
        }
    }
}

#[track_caller]
fn assert_none(faults: Vec<String>) {
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn a_module_knows_only_those_to_its_left() {
    assert_none(Source::of_crate().layer_faults());
}

#[test]
fn no_file_uses_a_sibling_that_uses_it() {
    assert_none(Source::of_crate().cycles());
}

#[test]
fn a_type_name_has_one_meaning() {
    assert_none(Source::of_crate().repeated_names());
}

#[test]
fn each_rule_catches_a_breach() {
    let source = Source::of([
        ("mesh/mod.rs", "mod a;\nmod b;\nmod c;\nuse self::c::C;\npub(crate) use self::a::A;"),
        ("mesh/a.rs", "use super::b::B;\npub(crate) struct Twice;"),
        ("mesh/b.rs", "fn f() { crate::mesh::a::g(); crate::api::h() } // crate::ffi::x"),
        ("mesh/c.rs", "use super::Parent;\nenum Twice {}"),
        ("api/mod.rs", "use crate::mesh::a::A;"),
        ("ffi/mod.rs", "use crate::api::h;\nuse crate::mesh::c::C;"),
    ]);
    assert_eq!(source.layer_faults(), ["ffi uses crate::mesh::c", "mesh::b uses crate::api"]);
    let cycles = ["mesh uses mesh::c", "mesh::a uses mesh::b", "mesh::b uses mesh::a", "mesh::c uses mesh"];
    assert_eq!(source.cycles(), cycles);
    assert_eq!(source.repeated_names(), ["Twice: mesh::a, mesh::c"]);
}

#[test]
fn only_a_public_name_in_a_namespace_may_be_used_again() {
    let source = Source::of([
        ("mesh/a.rs", "pub(crate) struct Grid;\nstruct Step;\nstruct Point;\npub struct Form;"),
        ("api/a.rs", "struct Point;\npub struct Form;"),
        ("rezone/a.rs", "pub struct Grid;\npub(super) struct Step;"),
        ("soroban/a.rs", "pub struct Grid;\npub struct Point;\npub struct Line;"),
        ("soroban/b.rs", "pub struct Line;"),
    ]);
    let repeated = [
        "Form: api::a, mesh::a",
        "Line: soroban::a, soroban::b",
        "Point: api::a, mesh::a",
        "Step: mesh::a, rezone::a",
    ];
    assert_eq!(source.repeated_names(), repeated);
}
