//! Writes the Fortran module's procedures for each rank of array, from `fortran/templates`.
//!
//! A template is one procedure, after a line that names its generic and lists the ranks to make:
//!
//! ```text
//! !generic remap_t%field: old new = 11 12 21 22
//! ```
//!
//! Each group of digits gives a rank to each variable. Without `TYPE%`, the generic is an interface.
//!
//! | In the template | With `old` 1 and `new` 2 |
//! |---|---|
//! | `{ranks}`, which ends the procedure's name | `12` |
//! | `{new}`, `{new+1}` | `:, :` and `:, :, :` |
//! | `{new of at}` | `at(1), at(2)` |
//! | `{new=2:text}`, `{new=3:text}` | `text`, and nothing; a line that is left empty is dropped |

use std::collections::BTreeMap;
use std::path::Path;

const NOTICE: &str = "! Generated from fortran/templates by `make header`; do not edit.\n";

/// The longest line that Fortran 2008 allows.
const LINE_LIMIT: usize = 132;

/// The path and text of each generated file.
pub fn generate(root: &Path) -> BTreeMap<String, String> {
    let folder = std::fs::read_dir(root.join("fortran/templates")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "in"));
    paths.sort();

    let mut files = BTreeMap::new();
    for path in paths {
        for template in std::fs::read_to_string(path).unwrap().split("\n!generic ").skip(1) {
            for (part, text) in expand(template) {
                *files.entry(format!("fortran/parts/{part}.inc")).or_insert_with(|| NOTICE.to_string()) +=
                    &text;
            }
        }
    }
    files
}

/// What a template adds to each part of the module.
fn expand(template: &str) -> Vec<(String, String)> {
    let (heading, procedure) = template.split_once('\n').expect("a procedure after !generic");
    let (generic, list) = heading.split_once(": ").expect("!generic NAME: VARIABLES = RANKS");
    let (variables, groups) = list.split_once(" = ").expect("!generic NAME: VARIABLES = RANKS");
    let (opening, _) = procedure.split_once("{ranks}").expect("a name that ends in {ranks}");
    let stem = opening.rsplit(' ').next().unwrap();

    let mut parts = Vec::new();
    let mut names = Vec::new();
    for digits in groups.split(' ') {
        let ranks = Ranks { variables: variables.split(' ').collect(), digits };
        assert_eq!(ranks.variables.len(), digits.len(), "{heading}: one digit for each variable");
        parts.push(("ranks".into(), format!("\n{}", ranks.fill(procedure))));
        names.push(format!("{stem}{digits}"));
    }
    for name in names {
        parts.push(match generic.split_once('%') {
            Some((owner, generic)) => (
                format!("ranks_{owner}"),
                format!("procedure, private :: {name}\ngeneric :: {generic} => {name}\n"),
            ),
            None => (
                "ranks_interfaces".into(),
                format!("interface {generic}\n  module procedure {name}\nend interface\n"),
            ),
        });
    }
    parts
}

/// A rank for each variable of a template.
struct Ranks<'a> {
    variables: Vec<&'a str>,
    digits: &'a str,
}

impl Ranks<'_> {
    fn of(&self, variable: &str) -> usize {
        let place = self.variables.iter().position(|&known| known == variable);
        let place = place.unwrap_or_else(|| panic!("no variable `{variable}` among {:?}", self.variables));
        self.digits[place..=place].parse().expect("a digit")
    }

    fn fill(&self, procedure: &str) -> String {
        let lines = procedure.lines().map(|line| self.fill_line(line));
        lines.filter(|line| !line.trim().is_empty()).map(|line| line + "\n").collect()
    }

    fn fill_line(&self, line: &str) -> String {
        let Some((before, rest)) = line.rsplit_once('{') else {
            assert!(line.len() <= LINE_LIMIT, "too long for Fortran: {line}");
            return line.into();
        };
        let (placeholder, after) = rest.split_once('}').expect("a closing brace");
        self.fill_line(&format!("{before}{}{after}", self.text_for(placeholder)))
    }

    fn text_for(&self, placeholder: &str) -> String {
        if placeholder == "ranks" {
            return self.digits.into();
        }
        if let Some((condition, text)) = placeholder.split_once(':') {
            let (variable, rank) = condition.split_once('=').expect("{VARIABLE=RANK:text}");
            return if self.of(variable).to_string() == rank { text.into() } else { String::new() };
        }
        if let Some((variable, list)) = placeholder.split_once(" of ") {
            let subscripts: Vec<_> = (1..=self.of(variable)).map(|axis| format!("{list}({axis})")).collect();
            return subscripts.join(", ");
        }
        let rank = match placeholder.strip_suffix("+1") {
            Some(variable) => self.of(variable) + 1,
            None => self.of(placeholder),
        };
        vec![":"; rank].join(", ")
    }
}

#[test]
fn placeholders_follow_the_ranks() {
    let ranks = Ranks { variables: vec!["old", "new"], digits: "12" };
    let template = "f_{ranks}(a({old}), b({new+1}){new=2:, c({new of at})})\n  {new=3:z = 0}\nend\n";
    assert_eq!(ranks.fill(template), "f_12(a(:), b(:, :, :), c(at(1), at(2)))\nend\n");
}
