//! The report of `atoll check`: refused stores as a compiler would show them, then scopes and immortal growth.

use std::path::PathBuf;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use atoll_vm::{Findings, ImmortalUse, Provenance, ScopeUse, Site, Violation};
use serde_json::{Map, Value, json};

use super::table::Align::{Left, Right};
use super::table::Table;
use crate::supervisor::Run;
use crate::text;

/// The most sites of immortal growth that the text shows for one application.
const MAX_IMMORTAL_SITES: usize = 10;

pub struct Check<'a> {
    /// The name and the findings of each run that was started.
    runs: Vec<(&'a str, &'a Findings)>,
    /// The folders in which sources are looked for.
    source_roots: &'a [PathBuf],
}

/// A line of source with what it is to be marked with.
struct Excerpt {
    path: String,
    line: usize,
    /// The whole file; `None` if it was not found, or lacks the line.
    text: Option<String>,
    label: String,
}

fn file_name(site: &Site) -> Option<&str> {
    site.source.as_deref()?.rsplit('/').next()
}

/// A site as a stack trace writes it.
fn describe(site: &Site) -> String {
    let line = site.line.map(|line| format!(":{line}")).unwrap_or_default();
    format!("{}({}{line})", site.method, file_name(site).unwrap_or("Unknown Source"))
}

fn overflowed(scope: &ScopeUse) -> bool {
    scope.needed > scope.size
}

/// What a scope was asked to hold and a quarter more, in whole KiB. One that overflowed may have wanted
/// much more, so it gets twice as much.
fn suggested_size(scope: &ScopeUse) -> u64 {
    let room = if overflowed(scope) { scope.needed } else { scope.needed / 4 };
    (scope.needed + room).max(1).next_multiple_of(1024)
}

fn site_json(site: Option<&Site>) -> Value {
    site.map_or(Value::Null, |site| json!({ "method": site.method, "file": file_name(site), "line": site.line }))
}

fn provenance_json(provenance: &Provenance) -> Value {
    json!({ "description": provenance.description, "site": site_json(provenance.site.as_ref()) })
}

/// An entry that tells its application and its site, and then `details`.
fn entry_json(application: &str, site: &Site, details: Value) -> Value {
    let mut fields = Map::new();
    for part in [json!({ "application": application }), site_json(Some(site)), details] {
        if let Value::Object(part) = part {
            fields.extend(part);
        }
    }
    Value::Object(fields)
}

fn violation_json((application, violation): (&str, &Violation)) -> Value {
    let details = json!({
        "kind": violation.rule.error(),
        "count": violation.count,
        "message": violation.message,
        "hint": violation.hint,
        "holder": violation.holder.as_ref().map(provenance_json),
        "value": provenance_json(&violation.value),
        "scope_stack": Vec::from_iter(violation.scope_stack.iter().map(provenance_json)),
        "library_frames": Vec::from_iter(violation.library_frames.iter().map(|site| site_json(Some(site)))),
    });
    entry_json(application, &violation.site, details)
}

fn scope_json((application, scope): (&str, &ScopeUse)) -> Value {
    let details = json!({
        "count": scope.count,
        "size": scope.size,
        "peak": scope.peak,
        "overflowed": overflowed(scope),
        "suggested_size": suggested_size(scope),
    });
    entry_json(application, &scope.site, details)
}

fn immortal_json((application, used): (&str, &ImmortalUse)) -> Value {
    entry_json(application, &used.site, json!({ "objects": used.objects, "bytes": used.bytes }))
}

impl<'a> Check<'a> {
    pub fn of(runs: &'a [Run], source_roots: &'a [PathBuf]) -> Self {
        let runs = runs.iter().filter_map(|run| Some((run.name.as_str(), &*run.outcome.as_ref()?.findings)));
        Self { runs: runs.collect(), source_roots }
    }

    /// One kind of finding from all runs, each with its application's name.
    fn all<T>(&self, pick: fn(&Findings) -> &Vec<T>) -> impl Iterator<Item = (&'a str, &'a T)>
    where
        T: 'a,
    {
        self.runs.iter().flat_map(move |&(name, findings)| pick(findings).iter().map(move |item| (name, item)))
    }

    pub fn refused_stores(&self) -> u64 {
        self.all(|findings| &findings.violations).map(|(_, violation)| violation.count).sum()
    }

    pub fn json(&self) -> Value {
        json!({
            "violations": Vec::from_iter(self.all(|findings| &findings.violations).map(violation_json)),
            "scopes": Vec::from_iter(self.all(|findings| &findings.scopes).map(scope_json)),
            "immortal": Vec::from_iter(self.all(|findings| &findings.immortal).map(immortal_json)),
        })
    }

    pub fn text(&self) -> String {
        let mut parts = Vec::new();
        for (application, violation) in self.all(|findings| &findings.violations) {
            parts.push(self.violation(application, violation));
        }
        let sites = parts.len();

        parts.extend(self.scopes());
        parts.extend(self.immortal());
        parts.push(match self.refused_stores() {
            0 => "No store was refused.\n".to_owned(),
            1 => "1 store was refused.\n".to_owned(),
            stores => format!("{stores} stores were refused, at {sites} site{}.\n", if sites == 1 { "" } else { "s" }),
        });
        parts.iter().map(|part| format!("\n{part}")).collect()
    }

    /// The application's name in front of `text`, if there are several.
    fn named(&self, application: &str, text: &str) -> String {
        if self.runs.len() > 1 { format!("[{application}] {text}") } else { text.to_owned() }
    }

    /// The table of scopes, unless there was none.
    fn scopes(&self) -> Option<String> {
        let columns = [
            ("scope made in", Left),
            ("scopes", Right),
            ("size", Right),
            ("peak", Right),
            ("would do", Right),
            ("", Left),
        ];
        let mut table = Table::new(columns);
        for (name, scope) in self.all(|findings| &findings.scopes) {
            let [count, size, peak, suggested] =
                [scope.count, scope.size, scope.peak, suggested_size(scope)].map(|number| number.to_string());
            let remark = if overflowed(scope) { "overflowed: check again with the new size" } else { "" };
            table.row([self.named(name, &describe(&scope.site)), count, size, peak, suggested, remark.to_owned()]);
        }
        if table.is_empty() { None } else { Some(table.to_string()) }
    }

    /// The table of the sites that allocated most immortal memory, unless there was none.
    fn immortal(&self) -> Option<String> {
        let mut table = Table::new([("immortal memory allocated in", Left), ("objects", Right), ("bytes", Right)]);
        for (name, findings) in &self.runs {
            let mut sites = Vec::from_iter(&findings.immortal);
            sites.sort_by_key(|site| std::cmp::Reverse(site.bytes));
            for used in sites.into_iter().take(MAX_IMMORTAL_SITES) {
                table.row([self.named(name, &describe(&used.site)), used.objects.to_string(), used.bytes.to_string()]);
            }
        }
        if table.is_empty() { None } else { Some(table.to_string()) }
    }

    /// The source at `site`; `None` if its class names no file or no line.
    fn excerpt(&self, site: &Site, label: String) -> Option<Excerpt> {
        let source = site.source.as_deref()?;
        let line = site.line? as usize;
        let Some(path) = self.find_source([source, file_name(site)?]) else {
            return Some(Excerpt { path: source.to_owned(), line, text: None, label });
        };

        let text = text::read(&path).ok().filter(|text| (1..=text.lines().count()).contains(&line));
        let path = path.strip_prefix(".").unwrap_or(&path).display().to_string();
        Some(Excerpt { path, line, text, label })
    }

    /// The first of `names` that is a file under one of the source roots.
    fn find_source(&self, names: [&str; 2]) -> Option<PathBuf> {
        for name in names {
            // A class file can name anything as its source, and the report must not show other files.
            if !name.ends_with(".java") || name.contains("..") || name.starts_with('/') {
                continue;
            }
            for root in self.source_roots {
                let path = root.join(name);
                if path.is_file() {
                    return Some(path);
                }
            }
        }
        None
    }

    /// One refused store as a diagnostic. Each site in it is marked in its source, or else named in a note.
    fn violation(&self, application: &str, violation: &Violation) -> String {
        let times = if violation.count == 1 { String::new() } else { format!(" {} times", violation.count) };
        let mut notes = Vec::new();
        let mut excerpts = Vec::from_iter(self.excerpt(&violation.site, format!("refused here{times}")));
        if excerpts.first().is_none_or(|excerpt| excerpt.text.is_none()) {
            notes.push(format!("refused{times} in {}", describe(&violation.site)));
        }

        for (event, provenance) in history(violation) {
            let Some(site) = &provenance.site else { continue };
            match self.excerpt(site, format!("{event} here")) {
                Some(excerpt) if excerpt.text.is_some() => excerpts.push(excerpt),
                _ => notes.push(format!("{event} in {}", describe(site))),
            }
        }

        if !violation.library_frames.is_empty() {
            let frames: String =
                violation.library_frames.iter().map(|frame| format!("\n  {}", describe(frame))).collect();
            notes.push(format!("the library made the store, in{frames}"));
        }
        let areas: Vec<_> = violation.scope_stack.iter().rev().map(|area| area.description.as_str()).collect();
        notes.push(format!("the scope stack is: {}", areas.join(" > ")));

        let title = self.named(application, &violation.message);
        let group = Group::with_title(Level::ERROR.primary_title(&title).id(violation.rule.error()));
        render(group, &excerpts, &notes, &violation.hint)
    }
}

/// What led to a refused store, in words: the allocation of its holder and of its value, and the entry of each area.
fn history(violation: &Violation) -> Vec<(String, &Provenance)> {
    let mut events = Vec::new();
    if let Some(holder) = &violation.holder {
        events.push((format!("the holder, {}, was allocated", holder.description), holder));
    }
    events.push((format!("the value, {}, was allocated", violation.value.description), &violation.value));
    for area in &violation.scope_stack {
        events.push((format!("{} was entered", area.description), area));
    }
    events
}

/// The first excerpt is the store's. Those of one file are shown together, in the order of their lines.
fn render<'a>(mut group: Group<'a>, excerpts: &'a [Excerpt], notes: &'a [String], hint: &'a str) -> String {
    for (position, excerpt) in excerpts.iter().enumerate() {
        let Some(text) = &excerpt.text else {
            group = group.element(Origin::path(&excerpt.path).line(excerpt.line));
            continue;
        };

        // The first excerpt of a file brings all the others of that file with it.
        let is_in_file = |other: &Excerpt| other.path == excerpt.path && other.text.is_some();
        if excerpts[..position].iter().any(is_in_file) {
            continue;
        }
        let annotations = excerpts.iter().enumerate().filter(|(_, other)| is_in_file(other)).map(|(index, other)| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(span_of_line(text, other.line)).label(&other.label)
        });
        group = group.element(Snippet::source(text).path(&excerpt.path).annotations(annotations));
    }

    let group = group.elements(notes.iter().map(|note| Level::NOTE.message(note))).element(Level::HELP.message(hint));
    let renderer = if crate::console::takes_colour() { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group]) + "\n"
}

/// The bytes of a line, counted from 1, without the white space around it.
fn span_of_line(text: &str, line: usize) -> std::ops::Range<usize> {
    let mut lines = text.split_inclusive('\n');
    let before = lines.by_ref().take(line - 1).map(str::len).sum::<usize>();
    let line = lines.next().unwrap_or_default();
    let indent = line.trim_end().len() - line.trim().len();
    let start = before + indent;
    start..start + line.trim().len()
}
