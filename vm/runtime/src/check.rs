//! A checked run: it remembers where each object was allocated and each scope entered, to explain
//! refused stores and to size scopes.
//!
//! It keeps every allocation off the fast path, so an unchecked run pays nothing for it. Sites are
//! kept by address, and an entry is overwritten when its address is used again.

use atoll_memory_areas::{Area, Ref, ScopeId};
use foldhash::HashMap;

use crate::class::Origin;
use crate::object::Location;
use crate::thread::Thread;
use crate::{Findings, ImmortalUse, Provenance, Rule, ScopeUse, Site, Violation};

/// The most library frames that a violation shows.
const LIBRARY_FRAMES: usize = 24;

type SiteId = usize;

#[derive(Default)]
pub struct Tracker {
    pub findings: Findings,
    sites: Vec<Site>,
    site_ids: HashMap<u64, SiteId>,
    allocated_at: HashMap<Ref, SiteId>,
    /// For each scope, by its number: its place among the findings, and where it was last entered.
    scopes: HashMap<u32, (usize, Option<SiteId>)>,
    scope_uses: HashMap<(SiteId, u64), usize>,
    immortal_uses: HashMap<SiteId, usize>,
    /// By rule, the application's site, and the site of the store itself.
    violations: HashMap<(Rule, SiteId, SiteId), usize>,
}

impl From<Location> for Site {
    fn from(location: Location) -> Self {
        let class = location.method.class();
        let line = location.line().try_into().ok();
        let folder = if class.package().is_empty() { String::new() } else { format!("{}/", class.package()) };
        let source = class.file().and_then(|file| file.source_file()).map(|file| folder + file);
        Self { method: format!("{class}.{}", location.method.name), source, line }
    }
}

impl Tracker {
    fn site_id(&mut self, location: Location) -> SiteId {
        *self.site_ids.entry(location.encode()).or_insert_with(|| {
            self.sites.push(location.into());
            self.sites.len() - 1
        })
    }

    fn site(&self, id: Option<SiteId>) -> Option<Site> {
        id.map(|id| self.sites[id].clone())
    }
}

/// The entry that `index` has for `key` in `list`, which `new` makes if there is none.
fn entry<K: std::hash::Hash + Eq, T>(
    index: &mut HashMap<K, usize>,
    key: K,
    list: &mut Vec<T>,
    new: impl FnOnce() -> T,
) -> usize {
    *index.entry(key).or_insert_with(|| {
        list.push(new());
        list.len() - 1
    })
}

fn is_own(location: &Location) -> bool {
    location.method.class().origin == Origin::Application
}

impl Thread {
    /// The tracker of a checked run, and the application's innermost frame, or else the library's.
    fn tracking(&mut self) -> Option<(&mut Tracker, SiteId)> {
        let tracker = self.state.tracker.as_deref_mut()?;
        let site = tracker.site_id(self.stack.trace().find(is_own).or_else(|| self.stack.trace().next())?);
        Some((tracker, site))
    }

    /// Notes an allocation of `bytes`, which failed if there is no `object`.
    pub fn track_allocation(&mut self, object: Option<Ref>, area: Area, bytes: u64) {
        let consumed = self.state.memory.usage(area).consumed;
        let Some((tracker, site)) = self.tracking() else { return };
        tracker.allocated_at.extend(object.map(|object| (object, site)));
        match area {
            Area::Scoped(scope) => {
                if let Some(used) = tracker.scopes.get(&scope.number()).map(|&(at, _)| &mut tracker.findings.scopes[at])
                {
                    used.peak = used.peak.max(consumed);
                    used.needed = used.needed.max(consumed + if object.is_none() { bytes } else { 0 });
                }
            }
            Area::Immortal | Area::Physical(_) if object.is_some() => {
                let new = || ImmortalUse { site: tracker.sites[site].clone(), objects: 0, bytes: 0 };
                let at = entry(&mut tracker.immortal_uses, site, &mut tracker.findings.immortal, new);
                tracker.findings.immortal[at].objects += 1;
                tracker.findings.immortal[at].bytes += bytes;
            }
            _ => {}
        }
    }

    pub fn track_new_scope(&mut self, scope: ScopeId) {
        let size = self.state.memory.usage(Area::Scoped(scope)).limit;
        let Some((tracker, site)) = self.tracking() else { return };
        let new = || ScopeUse { site: tracker.sites[site].clone(), count: 0, size, peak: 0, needed: 0 };
        let at = entry(&mut tracker.scope_uses, (site, size), &mut tracker.findings.scopes, new);
        tracker.findings.scopes[at].count += 1;
        tracker.scopes.insert(scope.number(), (at, None));
    }

    pub fn track_entry(&mut self, area: Area) {
        if let (Area::Scoped(scope), Some((tracker, site))) = (area, self.tracking()) {
            tracker.scopes.entry(scope.number()).and_modify(|(_, entered_at)| *entered_at = Some(site));
        }
    }

    pub fn track_violation(&mut self, rule: Rule, message: &str, holder: Option<Ref>, value: Ref) {
        let top = self.stack.trace().next();
        let Some(((tracker, site), top)) = self.tracking().zip(top) else { return };
        let key = (rule, site, tracker.site_id(top));
        let Some(mut tracker) = self.state.tracker.take() else { return };
        let new = (!tracker.violations.contains_key(&key)).then(|| self.explain(&tracker, key, message, holder, value));
        let at = *tracker.violations.entry(key).or_insert(tracker.findings.violations.len());
        tracker.findings.violations.extend(new);
        tracker.findings.violations[at].count += 1;
        self.state.tracker = Some(tracker);
    }

    fn explain(
        &self,
        tracker: &Tracker,
        (rule, site, _): (Rule, SiteId, SiteId),
        message: &str,
        holder: Option<Ref>,
        value: Ref,
    ) -> Violation {
        let object = |object: Ref| Provenance {
            description: self.describe_object(object),
            site: tracker.site(tracker.allocated_at.get(&object).copied()),
        };
        let entered_at =
            |area| if let Area::Scoped(scope) = area { tracker.scopes.get(&scope.number())?.1 } else { None };
        let area = |area| Provenance { description: self.describe_area(area), site: tracker.site(entered_at(area)) };
        Violation {
            rule,
            message: message.to_owned(),
            count: 0,
            site: tracker.sites[site].clone(),
            library_frames: self
                .stack
                .trace()
                .take_while(|it| !is_own(it))
                .take(LIBRARY_FRAMES)
                .map(Site::from)
                .collect(),
            holder: holder.map(object),
            value: object(value),
            scope_stack: self.scopes.visible().map(area).collect(),
            hint: self.hint(rule, holder, value),
        }
    }

    fn hint(&self, rule: Rule, holder: Option<Ref>, value: Ref) -> String {
        let home = holder.map_or(Area::Immortal, |holder| self.state.memory.area_of(holder));
        let way = match home {
            _ if rule == Rule::Space && self.class_of(value) == self.vm.known.string => {
                return "a string literal is a protected object too; store `CommonMemory.instance().copyOf(text)`"
                    .to_owned();
            }
            _ if rule == Rule::Space => {
                return "make the value inside `CommonMemory.instance().allocate(...)`".to_owned();
            }
            Area::Heap => "`HeapMemory.instance().executeInArea(...)`",
            Area::Lasting | Area::Immortal => "`ImmortalMemory.instance().executeInArea(...)`",
            _ => "`MemoryArea.getMemoryArea(holder).executeInArea(...)`",
        };
        format!("the value would be gone before what refers to it; make it inside {way}, or copy its data out")
    }
}
