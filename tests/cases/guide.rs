//! The guide to scopes shows the code of its examples, and what they really print.

use std::fs::{self, File};
use std::path::Path;

use atoll_tests::{assert_same_text, atoll, repository, sources_in};

const EXAMPLES: &str = "docs/examples/scopes";

/// The contents of the guide's fenced blocks in one language.
fn blocks(language: &str) -> Vec<String> {
    let guide = fs::read_to_string(repository("docs/scopes.md")).unwrap();
    let fenced = guide.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).map(str::to_owned).collect()
}

/// A word of a command, with the file that it names placed in the examples or in the scratch folder.
fn located(word: &str, scratch: &Path) -> String {
    match word.split_once('=') {
        Some((region, file)) => format!("{region}={}", scratch.join(file).display()),
        None if word.ends_with(".java") => repository(EXAMPLES).join(word).display().to_string(),
        None => word.to_owned(),
    }
}

fn replay(command: &str, shown: &str, scratch: &Path) {
    match command.split(' ').collect::<Vec<_>>()[..] {
        ["truncate", "-s", size, file] => {
            File::create(scratch.join(file)).unwrap().set_len(size.parse().unwrap()).unwrap();
        }
        ["atoll", verb, ref words @ ..] => {
            let run = atoll().arg(verb).args(words.iter().map(|word| located(word, scratch))).finish();
            // The guide checks only a program that has a refused store.
            let run = run.exited_with(i32::from(verb == "check"));
            let printed = run.stdout.replace(&format!("{}/", repository(EXAMPLES).display()), "");
            assert!(run.stderr.is_empty(), "{run}");
            assert_same_text(shown, &printed);
        }
        _ => panic!("cannot replay `{command}`"),
    }
}

#[test]
fn commands_print_what_is_shown() {
    let scratch = tempfile::tempdir().unwrap();
    for block in blocks("console") {
        for step in block.split("$ ").skip(1) {
            let (command, shown) = step.split_once('\n').unwrap();
            replay(command, shown, scratch.path());
        }
    }
}

#[test]
fn every_example_is_run_and_all_code_is_from_one() {
    let unindented = |text: &str| text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    let commands = blocks("console").concat();
    let mut sources = Vec::new();
    for example in sources_in(&repository(EXAMPLES)) {
        let name = example.file_name().unwrap().to_str().unwrap();
        assert!(commands.contains(&format!(" {name}\n")), "the guide does not run {name}");
        sources.push(unindented(&fs::read_to_string(&example).unwrap()));
    }
    for code in blocks("java") {
        assert!(sources.iter().any(|source| source.contains(&unindented(&code))), "no example has\n{code}");
    }
}
