//! Soft, weak, final and phantom references.
//!
//! The collector does not follow `Reference.referent`. Instead each reference joins a list for its
//! strength when its referent is set, and each cycle walks the lists, one reference a step. The links
//! lie in the references and keep nothing alive; the last one points to itself.

use std::time::Instant;

use atoll_isolates::Runner;
use atoll_memory_areas::{Kind, Place, Ref};

use super::State;
use crate::class::Strength;

/// What a walk does with each reference.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Visit {
    /// Keeps its referent alive, if it has been reached itself.
    Keep,
    /// Clears it if its referent is condemned. A final reference keeps its referent.
    Clear,
    /// As `Clear`, and drops it if it is condemned itself. Nothing may be revived after this.
    Prune,
}

#[derive(Clone, Copy)]
struct Walk {
    strength: Strength,
    /// The last reference that stays in the list; null if there is none before the next.
    previous: Ref,
}

/// References chained through `Reference.discovered`, which the collector follows.
#[derive(Clone, Copy, Default)]
struct Chain {
    first: Ref,
    last: Ref,
}

#[derive(Default)]
pub struct References {
    /// The first reference of each strength.
    lists: [Ref; 4],
    walk: Option<Walk>,
    /// Found in this cycle. They are handed over at its sweep, when what they revive is all marked.
    found: Chain,
    /// The found reference whose referent is revived next.
    reviving: Ref,
    /// Waiting for the library's reference handler.
    pub pending: Ref,
    /// The thread that waits for those.
    pub handler: Option<Runner>,
    pub has_been_needed: bool,
    /// When a cycle last settled which objects are reachable.
    pub last_published: Option<Instant>,
}

impl References {
    pub(super) fn roots(&self) -> [Ref; 2] {
        [self.found.first, self.pending]
    }
}

impl State {
    fn link_of(&self, reference: Ref) -> Place<Ref> {
        self.range().field(reference, self.vm.known.next_reference)
    }

    fn referent_of(&self, reference: Ref) -> Place<Ref> {
        self.range().field(reference, self.vm.known.referent)
    }

    /// ClassNotes that the referent of `reference` has been set.
    pub fn register_reference(&mut self, reference: Ref) {
        let link = self.link_of(reference);
        if self.range().load(self.referent_of(reference)).kind() != Kind::Heap || !self.range().load(link).is_null() {
            return;
        }
        // No list may lead into a scope, so a scoped reference is strong for the little time that it lives.
        let strength = self.vm.class_of(self.range(), reference).strength.filter(|_| reference.kind() != Kind::Scoped);
        let Some(strength) = strength else { return self.memory.follow(reference, self.vm.known.referent) };
        let references = &mut self.references;
        let next = std::mem::replace(&mut references.lists[strength as usize], reference);
        if let Some(walk) = references.walk.as_mut().filter(|walk| walk.strength == strength && walk.previous.is_null())
        {
            walk.previous = reference;
        }
        self.memory.write_weak(link, next.non_null().unwrap_or(reference));
    }

    fn after(&self, reference: Ref) -> Option<Ref> {
        Some(self.range().load(self.link_of(reference))).filter(|&next| next != reference)
    }

    /// Visits the next reference of one strength. Returns false once the list is done.
    pub(super) fn walk_references(&mut self, strength: Strength, visit: Visit) -> bool {
        let previous = self.references.walk.map_or(Ref::NULL, |walk| walk.previous);
        let first = self.references.lists[strength as usize].non_null();
        let Some(reference) = previous.non_null().map_or(first, |previous| self.after(previous)) else {
            self.references.walk = None;
            return false;
        };
        let stays = self.visit_reference(reference, strength, visit);
        if !stays {
            let (next, link) = (self.after(reference), self.link_of(reference));
            match previous.non_null().map(|previous| self.link_of(previous)) {
                Some(link) => self.memory.write_weak(link, next.unwrap_or(previous)),
                None => self.references.lists[strength as usize] = next.unwrap_or_default(),
            }
            self.memory.write_weak(link, Ref::NULL);
        }
        self.references.walk = Some(Walk { strength, previous: if stays { reference } else { previous } });
        true
    }

    /// Returns whether `reference` stays in its list.
    fn visit_reference(&mut self, reference: Ref, strength: Strength, visit: Visit) -> bool {
        let place = self.referent_of(reference);
        let referent = self.range().load(place);
        let memory = &mut self.memory;
        let is_dead = memory.is_condemned(reference);
        if visit == Visit::Keep {
            if !memory.is_unreached(reference) {
                memory.shade(referent);
            }
        } else if memory.is_condemned(referent) {
            if strength != Strength::Final || is_dead {
                memory.write_weak(place, Ref::NULL);
            }
            if !is_dead {
                self.add_found(reference);
            }
            return false;
        }
        !(referent.is_null() || (is_dead && visit == Visit::Prune))
    }

    fn chain(&mut self, reference: Ref, next: Ref) {
        let place = self.range().field(reference, self.vm.known.next_pending);
        self.memory.write_reference(place, next);
    }

    fn add_found(&mut self, reference: Ref) {
        let Chain { first, last } = self.references.found;
        self.chain(reference, first);
        self.references.found = Chain { first: reference, last: last.non_null().unwrap_or(reference) };
        self.references.reviving = reference;
    }

    /// Revives the referent of one found final reference. Returns false once all are. This comes after
    /// they are all found, so that objects which reach each other are finalized in the same cycle.
    pub(super) fn revive_next(&mut self) -> bool {
        let Some(reference) = self.references.reviving.non_null() else { return false };
        let referent = self.range().load(self.referent_of(reference));
        if !referent.is_null() && self.vm.class_of(self.range(), reference).strength == Some(Strength::Final) {
            self.memory.follow(reference, self.vm.known.referent);
            let place = self.referent_of(reference);
            self.memory.write_reference(place, referent);
        }
        self.references.reviving = self.range().load(self.range().field(reference, self.vm.known.next_pending));
        true
    }

    /// Hands what this cycle has found to the library's reference handler, and says whether that was anything.
    pub fn publish_references(&mut self) -> bool {
        let references = &mut self.references;
        let (Chain { first, last }, pending) = (std::mem::take(&mut references.found), references.pending);
        references.reviving = Ref::NULL;
        references.last_published = Some(Instant::now());
        if !first.is_null() {
            (references.pending, references.has_been_needed) = (first, true);
            self.chain(last, pending);
            self.references.handler.iter().for_each(|handler| handler.wake());
        }
        !first.is_null()
    }
}
