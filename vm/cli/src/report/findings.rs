//! The report of `atoll check`: refused stores as a compiler would show them, then scopes and immortal growth.

use std::path::PathBuf;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use atoll_vm::{Findings, Provenance, ScopeUse, Site, Violation};
use serde_json::{Value, json};

use super::table::Align::{Left, Right};
use super::table::Table;
use crate::supervisor::Run;
use crate::text;

/// The most sites of immortal growth that the text shows for one application.
const IMMORTAL_SITES: usize = 10;

pub struct Check<'a> {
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
    let fields = [json!({ "application": application }), site_json(Some(site)), details];
    Value::Object(fields.into_iter().filter_map(|part| part.as_object().cloned()).flatten().collect())
}

impl<'a> Check<'a> {
    pub fn of(runs: &'a [Run], source_roots: &'a [PathBuf]) -> Self {
        let runs = runs.iter().filter_map(|run| Some((run.name.as_str(), &*run.outcome.as_ref()?.findings)));
        Self { runs: runs.collect(), source_roots }
    }

    fn each<T>(&self, pick: fn(&Findings) -> &Vec<T>) -> impl Iterator<Item = (&'a str, &'a T)>
    where
        T: 'a,
    {
        self.runs.iter().flat_map(move |&(name, findings)| pick(findings).iter().map(move |item| (name, item)))
    }

    pub fn refused_stores(&self) -> u64 {
        self.each(|findings| &findings.violations).map(|(_, violation)| violation.count).sum()
    }

    pub fn json(&self) -> Value {
        let violation = |(name, it): (_, &Violation)| {
            let details = json!({
                "kind": it.rule.error(), "count": it.count, "message": it.message, "hint": it.hint,
                "holder": it.holder.as_ref().map(provenance_json), "value": provenance_json(&it.value),
                "scope_stack": Vec::from_iter(it.scope_stack.iter().map(provenance_json)),
                "library_frames": Vec::from_iter(it.library_frames.iter().map(|site| site_json(Some(site)))),
            });
            entry_json(name, &it.site, details)
        };
        let scope = |(name, it): (_, &ScopeUse)| {
            let details = json!({
                "count": it.count, "size": it.size, "peak": it.peak, "overflowed": overflowed(it),
                "suggested_size": suggested_size(it),
            });
            entry_json(name, &it.site, details)
        };
        let immortal = self.each(|findings| &findings.immortal);
        let immortal =
            immortal.map(|(name, it)| entry_json(name, &it.site, json!({ "objects": it.objects, "bytes": it.bytes })));
        json!({
            "violations": Vec::from_iter(self.each(|findings| &findings.violations).map(violation)),
            "scopes": Vec::from_iter(self.each(|findings| &findings.scopes).map(scope)),
            "immortal": Vec::from_iter(immortal),
        })
    }

    pub fn text(&self) -> String {
        let mut parts: Vec<_> =
            self.each(|findings| &findings.violations).map(|(name, it)| self.violation(name, it)).collect();
        let sites = parts.len();
        parts.extend([self.scopes(), self.immortal()].into_iter().flatten());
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
        for (name, scope) in self.each(|findings| &findings.scopes) {
            let [count, size, peak, suggested] =
                [scope.count, scope.size, scope.peak, suggested_size(scope)].map(|it| it.to_string());
            let remark = if overflowed(scope) { "overflowed: check again with the new size" } else { "" };
            table.row([self.named(name, &describe(&scope.site)), count, size, peak, suggested, remark.to_owned()]);
        }
        self.each(|findings| &findings.scopes).next().map(|_| table.to_string())
    }

    fn immortal(&self) -> Option<String> {
        let mut table = Table::new([("immortal memory allocated in", Left), ("objects", Right), ("bytes", Right)]);
        for (name, findings) in &self.runs {
            let mut sites = Vec::from_iter(&findings.immortal);
            sites.sort_by_key(|site| std::cmp::Reverse(site.bytes));
            for used in sites.into_iter().take(IMMORTAL_SITES) {
                table.row([self.named(name, &describe(&used.site)), used.objects.to_string(), used.bytes.to_string()]);
            }
        }
        self.each(|findings| &findings.immortal).next().map(|_| table.to_string())
    }

    fn excerpt(&self, site: &Site, label: String) -> Option<Excerpt> {
        let source = site.source.as_deref()?;
        let line = site.line? as usize;
        // A class file can name anything as its source, and the report must not show other files.
        let names = [source, file_name(site)?]
            .into_iter()
            .filter(|name| name.ends_with(".java") && !name.contains("..") && !name.starts_with('/'));
        let path = names
            .flat_map(|name| self.source_roots.iter().map(move |root| root.join(name)))
            .find(|path| path.is_file());
        let text = path
            .as_ref()
            .and_then(|path| text::read(path).ok())
            .filter(|text| (1..=text.lines().count()).contains(&line));
        let path = path.map_or(source.to_owned(), |path| path.strip_prefix(".").unwrap_or(&path).display().to_string());
        Some(Excerpt { path, line, text, label })
    }

    fn violation(&self, application: &str, violation: &Violation) -> String {
        let times = if violation.count == 1 { String::new() } else { format!(" {} times", violation.count) };
        let mut notes = Vec::new();
        let mut excerpts = Vec::from_iter(self.excerpt(&violation.site, format!("refused here{times}")));
        if excerpts.first().is_none_or(|excerpt| excerpt.text.is_none()) {
            notes.push(format!("refused{times} in {}", describe(&violation.site)));
        }
        let objects = violation.holder.iter().map(|it| ("the holder", it)).chain([("the value", &violation.value)]);
        let objects = objects.map(|(role, it)| (format!("{role}, {}, was allocated", it.description), it));
        let scopes = violation.scope_stack.iter().map(|it| (format!("{} was entered", it.description), it));
        for (event, site) in objects.chain(scopes).filter_map(|(event, it)| Some((event, it.site.as_ref()?))) {
            match self.excerpt(site, format!("{event} here")).filter(|excerpt| excerpt.text.is_some()) {
                Some(excerpt) => excerpts.push(excerpt),
                None => notes.push(format!("{event} in {}", describe(site))),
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
        render(
            Group::with_title(Level::ERROR.primary_title(&title).id(violation.rule.error())),
            &excerpts,
            &notes,
            &violation.hint,
        )
    }
}

/// The first excerpt is the store's. Those of one file are shown together, in the order of their lines.
fn render<'a>(mut group: Group<'a>, excerpts: &'a [Excerpt], notes: &'a [String], hint: &'a str) -> String {
    for (position, excerpt) in excerpts.iter().enumerate() {
        let same_file = || excerpts.iter().enumerate().filter(|(_, it)| it.path == excerpt.path && it.text.is_some());
        match &excerpt.text {
            None => group = group.element(Origin::path(&excerpt.path).line(excerpt.line)),
            Some(text) if same_file().next().is_some_and(|(first, _)| first == position) => {
                let annotations = same_file().map(|(index, it)| {
                    let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                    kind.span(span_of_line(text, it.line)).label(&it.label)
                });
                group = group.element(Snippet::source(text).path(&excerpt.path).annotations(annotations));
            }
            Some(_) => {}
        }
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
    let start = before + line.trim_end().len() - line.trim().len();
    start..start + line.trim().len()
}
