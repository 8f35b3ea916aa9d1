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

impl Tracker {
    fn site_id(&mut self, location: Location) -> SiteId {
        *self.site_ids.entry(location.key()).or_insert_with(|| {
            self.sites.push(location.into());
            self.sites.len() - 1
        })
    }

    fn site(&self, id: Option<SiteId>) -> Option<Site> {
        id.map(|id| self.sites[id].clone())
    }

    /// The application's innermost frame, or else the library's.
    fn site_in(&mut self, stack: &Stack) -> Option<SiteId> {
        Some(self.site_id(stack.trace().find(is_own).or_else(|| stack.trace().next())?))
    }

    /// ClassNotes an allocation of `bytes`, which failed if there is no `object`.
    pub fn note_allocation(&mut self, scene: Scene<'_>, object: Option<Ref>, area: Area, bytes: u64) {
        let Some(site) = self.site_in(scene.stack) else { return };
        self.allocated_at.extend(object.map(|object| (object, site)));
        match area {
            Area::Scoped(scope) => {
                if let Some(used) = self.scopes.get(&scope.number()).map(|&(at, _)| &mut self.findings.scopes[at]) {
                    let consumed = scene.memory.usage(area).consumed;
                    used.peak = used.peak.max(consumed);
                    used.needed = used.needed.max(consumed + if object.is_none() { bytes } else { 0 });
                }
            }
            Area::Immortal | Area::Physical(_) if object.is_some() => {
                let new = || ImmortalUse { site: self.sites[site].clone(), objects: 0, bytes: 0 };
                let at = entry(&mut self.immortal_uses, site, &mut self.findings.immortal, new);
                self.findings.immortal[at].objects += 1;
                self.findings.immortal[at].bytes += bytes;
            }
            _ => {}
        }
    }

    pub fn note_new_scope(&mut self, scene: Scene<'_>, scope: ScopeId) {
        let size = scene.memory.usage(Area::Scoped(scope)).limit;
        let Some(site) = self.site_in(scene.stack) else { return };
        let new = || ScopeUse { site: self.sites[site].clone(), count: 0, size, peak: 0, needed: 0 };
        let at = entry(&mut self.scope_uses, (site, size), &mut self.findings.scopes, new);
        self.findings.scopes[at].count += 1;
        self.scopes.insert(scope.number(), (at, None));
    }

    pub fn note_entry(&mut self, scene: Scene<'_>, scope: ScopeId) {
        let site = self.site_in(scene.stack);
        self.scopes.entry(scope.number()).and_modify(|(_, entered_at)| *entered_at = site.or(*entered_at));
    }

    pub fn note_violation(&mut self, scene: Scene<'_>, rule: Rule, message: &str, holder: Option<Ref>, value: Ref) {
        let Some((site, top)) = self.site_in(scene.stack).zip(scene.stack.trace().next()) else { return };
        let key = (rule, site, self.site_id(top));
        let new = (!self.violations.contains_key(&key)).then(|| self.explain(scene, key, message, holder, value));
        let at = *self.violations.entry(key).or_insert(self.findings.violations.len());
        self.findings.violations.extend(new);
        self.findings.violations[at].count += 1;
    }

    fn explain(
        &self,
        scene: Scene<'_>,
        (rule, site, _): (Rule, SiteId, SiteId),
        message: &str,
        holder: Option<Ref>,
        value: Ref,
    ) -> Violation {
        let object = |object: Ref| Provenance {
            description: scene.describe_object(object),
            site: self.site(self.allocated_at.get(&object).copied()),
        };
        let entered_at = |area| if let Area::Scoped(scope) = area { self.scopes.get(&scope.number())?.1 } else { None };
        let area = |area| Provenance { description: scene.describe_area(area), site: self.site(entered_at(area)) };
        Violation {
            rule,
            message: message.to_owned(),
            count: 0,
            site: self.sites[site].clone(),
            library_frames: scene
                .stack
                .trace()
                .take_while(|it| !is_own(it))
                .take(LIBRARY_FRAMES)
                .map(Site::from)
                .collect(),
            holder: holder.map(object),
            value: object(value),
            scope_stack: scene.scopes.visible().map(area).collect(),
            hint: scene.hint(rule, holder, value),
        }
    }
}
