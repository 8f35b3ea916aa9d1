//! Holds the runtime's modules to the order that `docs/architecture.md` gives them.

use std::fs;
use std::path::Path;

use atoll_tests::repository;

/// The code of a file or a folder, without comments and unit tests.
fn code_in(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code_in(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let lines = text.lines().take_while(|line| *line != "mod tests {");
    lines.filter(|line| !line.trim_start().starts_with("//")).flat_map(|line| [line, "\n"]).collect()
}

/// Each module with its code, the highest first.
fn modules() -> Vec<(String, String)> {
    let manual = fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let rows = manual.lines().skip_while(|line| !line.starts_with("| In `vm/runtime/src`")).skip(2);
    let names = rows.map_while(|row| row.split('|').nth(1)).flat_map(|cell| cell.split('`').skip(1).step_by(2));
    let code = |name: &str| {
        let folder = repository("vm/runtime/src").join(name);
        code_in(&if folder.is_dir() { folder } else { folder.with_extension("rs") })
    };
    names.map(|name| (name.to_owned(), code(name))).collect()
}

/// The blocks of `code` that give `Thread` methods.
fn thread_blocks(code: &str) -> impl Iterator<Item = &str> {
    code.split(" Thread {\n").skip(1).filter_map(|rest| rest.split("\n}\n").next())
}

#[test]
fn the_manual_lists_every_module() {
    let root = code_in(&repository("vm/runtime/src/lib.rs"));
    let declared: Vec<_> = root.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    let mut listed: Vec<_> = modules().into_iter().map(|(name, _)| name).collect();
    listed.sort();
    assert_eq!(listed, declared);
}

#[test]
fn no_module_uses_one_above_it() {
    let modules = modules();
    for (place, (upper, upper_code)) in modules.iter().enumerate() {
        // A method needs no import, so the compiler would let any module call it.
        let headings = thread_blocks(upper_code).flat_map(|block| block.split("pub fn ").skip(1));
        let methods: Vec<_> = headings.filter_map(|heading| heading.split(['(', '<']).next()).collect();
        for (lower, code) in &modules[place + 1..] {
            assert!(!code.contains(&format!("crate::{upper}::")), "`{lower}` imports from `{upper}`");
            for method in &methods {
                let is_called = code.contains(&format!("thread.{method}("))
                    || thread_blocks(code).any(|block| block.contains(&format!("self.{method}(")));
                assert!(!is_called, "`{lower}` calls `Thread::{method}` of `{upper}`");
            }
        }
    }
}
