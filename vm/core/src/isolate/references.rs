//! Soft, weak, final and phantom references.
//!
//! The collector does not follow `Reference.referent`. Instead each reference joins a list for its
//! strength when its referent is set, and each cycle walks the lists, one reference a step. The links
//! lie in the references and keep nothing alive; the last one points to itself, so a null link means that a
//! reference is in no list.
//!
//! A reference that is alive while its referent is condemned leaves its list for the chain of those *found* in this
//! cycle. When the sweep begins, that chain is *published*: it joins the pending chain, which the library's reference
//! handler takes. [`roots`](super::roots) has the order of the walks.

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

/// How far the walk of one list has got.
#[derive(Clone, Copy)]
struct Walk {
    strength: Strength,
    /// The reference before the one that is visited next; null if that one is the first of the list.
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
    /// Whether any reference has ever been pending. Until then the library's service threads stay dormant.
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
    /// Where `reference` keeps the next one in its list.
    fn link_of(&self, reference: Ref) -> Place<Ref> {
        self.range().field(reference, self.vm.known.next_reference)
    }

    fn referent_of(&self, reference: Ref) -> Place<Ref> {
        self.range().field(reference, self.vm.known.referent)
    }

    /// Notes that the referent of `reference` has been set. Only a referent on the heap puts it in a list.
    pub fn register_reference(&mut self, reference: Ref) {
        let link = self.link_of(reference);
        let referent = self.range().load(self.referent_of(reference));
        if referent.kind() != Kind::Heap || !self.range().load(link).is_null() {
            return;
        }

        let strength = match self.vm.class_of(self.range(), reference).strength {
            Some(strength) if reference.kind() != Kind::Scoped => strength,
            // No list may lead into a scope, so a scoped reference is strong for the little time that it lives.
            _ => {
                self.memory.follow(reference, self.vm.known.referent);
                return;
            }
        };

        let references = &mut self.references;
        let former_first = std::mem::replace(&mut references.lists[strength as usize], reference);
        // A walk that stands at the front of this list goes on behind the new reference.
        if let Some(walk) = &mut references.walk
            && walk.strength == strength
            && walk.previous.is_null()
        {
            walk.previous = reference;
        }
        self.memory.write_weak(link, former_first.non_null().unwrap_or(reference));
    }

    fn next_in_list(&self, reference: Ref) -> Option<Ref> {
        let next = self.range().load(self.link_of(reference));
        if next == reference { None } else { Some(next) }
    }

    /// Visits the next reference of one strength. Returns false once the list is done.
    pub(super) fn walk_references(&mut self, strength: Strength, visit: Visit) -> bool {
        let mut previous = self.references.walk.map_or(Ref::NULL, |walk| walk.previous);
        let next = match previous.non_null() {
            Some(previous) => self.next_in_list(previous),
            None => self.references.lists[strength as usize].non_null(),
        };
        let Some(reference) = next else {
            self.references.walk = None;
            return false;
        };

        if self.visit_reference(reference, strength, visit) {
            previous = reference;
        } else {
            self.unlink_reference(reference, previous, strength);
        }
        self.references.walk = Some(Walk { strength, previous });
        true
    }

    /// Takes `reference` out of its list, in which it follows `previous`, or is the first if that is null.
    fn unlink_reference(&mut self, reference: Ref, previous: Ref, strength: Strength) {
        let next = self.next_in_list(reference);
        let own_link = self.link_of(reference);
        if previous.is_null() {
            self.references.lists[strength as usize] = next.unwrap_or_default();
        } else {
            let previous_link = self.link_of(previous);
            self.memory.write_weak(previous_link, next.unwrap_or(previous));
        }
        self.memory.write_weak(own_link, Ref::NULL);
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
            // A live final reference keeps its referent, which `revive_next` revives for its finalizer.
            if strength != Strength::Final || is_dead {
                memory.write_weak(place, Ref::NULL);
            }
            if !is_dead {
                self.add_found(reference);
            }
            return false;
        }

        let is_pruned = is_dead && visit == Visit::Prune;
        !referent.is_null() && !is_pruned
    }

    fn set_next_pending(&mut self, reference: Ref, next: Ref) {
        let place = self.range().field(reference, self.vm.known.next_pending);
        self.memory.write_reference(place, next);
    }

    /// Puts `reference` at the front of the found chain, which is also where reviving starts.
    fn add_found(&mut self, reference: Ref) {
        let Chain { first, last } = self.references.found;
        self.set_next_pending(reference, first);
        self.references.found = Chain { first: reference, last: last.non_null().unwrap_or(reference) };
        self.references.reviving = reference;
    }

    /// Revives the referent of one found final reference. Returns false once all are. This comes after
    /// they are all found, so that objects which reach each other are finalized in the same cycle.
    pub(super) fn revive_next(&mut self) -> bool {
        let Some(reference) = self.references.reviving.non_null() else { return false };
        let referent = self.range().load(self.referent_of(reference));
        if !referent.is_null() && self.vm.class_of(self.range(), reference).strength == Some(Strength::Final) {
            // The field becomes strong, and storing the referent again takes it through the collector's barrier.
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
        let found = std::mem::take(&mut references.found);
        references.reviving = Ref::NULL;
        references.last_published = Some(Instant::now());
        if found.first.is_null() {
            return false;
        }

        let already_pending = std::mem::replace(&mut references.pending, found.first);
        references.has_been_needed = true;
        self.set_next_pending(found.last, already_pending);
        if let Some(handler) = &self.references.handler {
            handler.wake();
        }
        true
    }
}
