//! A checked run: it remembers where each object was allocated and each scope entered, to explain
//! refused stores and to size scopes.
//!
//! It keeps every allocation off the fast path, so an unchecked run pays nothing for it. Sites are
//! kept by address, and an entry is overwritten when its address is used again.

mod scene;

use atoll_memory_areas::{Area, Ref, ScopeId};
use foldhash::HashMap;

pub use self::scene::Scene;
use crate::class::Origin;
use crate::stack::{Location, Stack};
use crate::{Findings, ImmortalUse, Provenance, Rule, ScopeUse, Site, Violation};

/// The most library frames that a violation shows.
const LIBRARY_FRAMES: usize = 24;

/// An index into the tracker's sites.
type SiteId = usize;

/// The findings so far, and the maps that give the index of the finding that each new event adds to.
#[derive(Default)]
pub struct Tracker {
    pub findings: Findings,
    sites: Vec<Site>,
    /// By the [key](Location::key) of their location.
    site_ids: HashMap<u64, SiteId>,
    allocated_at: HashMap<Ref, SiteId>,
    /// By the scope's number.
    scopes: HashMap<u32, TrackedScope>,
    /// Indices into `findings.scopes`, by the site that made the scope and its size.
    scope_uses: HashMap<(SiteId, u64), usize>,
    /// Indices into `findings.immortal`, by the site that allocates.
    immortal_uses: HashMap<SiteId, usize>,
    /// Indices into `findings.violations`, by rule, the application's site, and the site of the store itself.
    violations: HashMap<(Rule, SiteId, SiteId), usize>,
}

struct TrackedScope {
    /// Its index in `findings.scopes`.
    finding: usize,
    /// Where it was last entered.
    entered_at: Option<SiteId>,
}

/// The position in `list` that `positions` has for `key`. If it has none, what `new` makes is appended.
fn find_or_push<K: std::hash::Hash + Eq, T>(
    positions: &mut HashMap<K, usize>,
    key: K,
    list: &mut Vec<T>,
    new: impl FnOnce() -> T,
) -> usize {
    *positions.entry(key).or_insert_with(|| {
        list.push(new());
        list.len() - 1
    })
}

fn is_in_application(location: &Location) -> bool {
    location.method.class().origin == Origin::Application
}

impl Tracker {
    fn site_id(&mut self, location: Location) -> SiteId {
        find_or_push(&mut self.site_ids, location.key(), &mut self.sites, || location.into())
    }

    fn site(&self, id: Option<SiteId>) -> Option<Site> {
        id.map(|id| self.sites[id].clone())
    }

    /// The site of the application's innermost frame, or else of the library's.
    fn site_in(&mut self, stack: &Stack) -> Option<SiteId> {
        let location = stack.trace().find(is_in_application).or_else(|| stack.trace().next())?;
        Some(self.site_id(location))
    }

    /// Notes an allocation of `bytes`, which failed if there is no `object`.
    pub fn note_allocation(&mut self, scene: Scene<'_>, object: Option<Ref>, area: Area, bytes: u64) {
        let Some(site) = self.site_in(scene.stack) else { return };
        if let Some(object) = object {
            self.allocated_at.insert(object, site);
        }

        match area {
            Area::Scoped(scope) => {
                let Some(tracked) = self.scopes.get(&scope.number()) else { return };
                let finding = &mut self.findings.scopes[tracked.finding];
                let consumed = scene.memory.usage(area).consumed;
                let refused = if object.is_none() { bytes } else { 0 };
                finding.peak = finding.peak.max(consumed);
                finding.needed = finding.needed.max(consumed + refused);
            }
            Area::Immortal | Area::Physical(_) if object.is_some() => {
                let new = || ImmortalUse { site: self.sites[site].clone(), objects: 0, bytes: 0 };
                let finding = find_or_push(&mut self.immortal_uses, site, &mut self.findings.immortal, new);
                self.findings.immortal[finding].objects += 1;
                self.findings.immortal[finding].bytes += bytes;
            }
            _ => {}
        }
    }

    pub fn note_new_scope(&mut self, scene: Scene<'_>, scope: ScopeId) {
        let size = scene.memory.usage(Area::Scoped(scope)).limit;
        let Some(site) = self.site_in(scene.stack) else { return };

        let new = || ScopeUse { site: self.sites[site].clone(), count: 0, size, peak: 0, needed: 0 };
        let finding = find_or_push(&mut self.scope_uses, (site, size), &mut self.findings.scopes, new);
        self.findings.scopes[finding].count += 1;
        self.scopes.insert(scope.number(), TrackedScope { finding, entered_at: None });
    }

    pub fn note_entry(&mut self, scene: Scene<'_>, scope: ScopeId) {
        if let Some(site) = self.site_in(scene.stack)
            && let Some(tracked) = self.scopes.get_mut(&scope.number())
        {
            tracked.entered_at = Some(site);
        }
    }

    /// Counts a refused store. Only the first one at each site is explained.
    pub fn note_violation(&mut self, scene: Scene<'_>, rule: Rule, message: &str, holder: Option<Ref>, value: Ref) {
        let Some(site) = self.site_in(scene.stack) else { return };
        let Some(store_location) = scene.stack.trace().next() else { return };
        let key = (rule, site, self.site_id(store_location));

        if !self.violations.contains_key(&key) {
            let violation = self.explain(scene, rule, site, message, holder, value);
            self.violations.insert(key, self.findings.violations.len());
            self.findings.violations.push(violation);
        }
        let finding = self.violations[&key];
        self.findings.violations[finding].count += 1;
    }

    fn object_provenance(&self, scene: Scene<'_>, object: Ref) -> Provenance {
        let allocated_at = self.allocated_at.get(&object).copied();
        Provenance { description: scene.describe_object(object), site: self.site(allocated_at) }
    }

    fn area_provenance(&self, scene: Scene<'_>, area: Area) -> Provenance {
        let entered_at = match area {
            Area::Scoped(scope) => self.scopes.get(&scope.number()).and_then(|tracked| tracked.entered_at),
            _ => None,
        };
        Provenance { description: scene.describe_area(area), site: self.site(entered_at) }
    }

    fn explain(
        &self,
        scene: Scene<'_>,
        rule: Rule,
        site: SiteId,
        message: &str,
        holder: Option<Ref>,
        value: Ref,
    ) -> Violation {
        let library_frames = scene.stack.trace().take_while(|location| !is_in_application(location));
        Violation {
            rule,
            message: message.to_owned(),
            count: 0,
            site: self.sites[site].clone(),
            library_frames: library_frames.take(LIBRARY_FRAMES).map(Site::from).collect(),
            holder: holder.map(|holder| self.object_provenance(scene, holder)),
            value: self.object_provenance(scene, value),
            scope_stack: scene.scopes.visible().map(|area| self.area_provenance(scene, area)).collect(),
            hint: scene.hint(rule, holder, value),
        }
    }
}
