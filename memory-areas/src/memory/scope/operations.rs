//! What a user of a [`Memory`] can do with a scope, apart from entering and leaving it.

use super::{Scope, ScopeError, ScopeId, blocks_holding};
use crate::reference::bytes;
use crate::{Kind, Memory, Ref, Usage};

impl Memory {
    /// Makes a scope of `initial` bytes that may grow to `maximum`. It lives until `area_object`,
    /// which is not null, is collected or emptied away.
    pub fn create_scope(&mut self, area_object: Ref, initial: u64, maximum: u64) -> Result<ScopeId, ScopeError> {
        self.create_scope_with_slack(area_object, initial, maximum, 0)
    }

    pub(crate) fn create_scope_with_slack(
        &mut self,
        area_object: Ref,
        initial: u64,
        maximum: u64,
        slack: u32,
    ) -> Result<ScopeId, ScopeError> {
        let max_bytes = self.backing_store().limit;
        let scopes = &mut self.scopes;
        let committed = blocks_holding(initial).into();
        if initial > max_bytes || !scopes.charge.add(committed) {
            return Err(ScopeError::NoBackingStore);
        }

        let limit = maximum.clamp(initial, max_bytes);
        let id = scopes.scopes.insert(Scope { size: initial, limit, area_object, ..Scope::default() });
        if scopes.add_segment(id, blocks_holding(initial) + slack).is_none() {
            scopes.scopes.remove(id);
            scopes.charge.remove(committed);
            return Err(ScopeError::NoBackingStore);
        }

        if area_object.kind() == Kind::Scoped
            && let Some(home) = scopes.scopes.get_mut(ScopeId::of(&self.range, area_object))
        {
            home.residents.push(id);
        }
        Ok(id)
    }

    /// Gives `scope` the parent that it will have under `holder`, an unstarted thread: the holder's own
    /// scope, or else the primordial one. That lasts until [`Self::unpin_scope`], or the holder is gone.
    pub fn pin_scope(&mut self, scope: ScopeId, holder: Ref) -> Result<(), ScopeError> {
        let parent = (holder.kind() == Kind::Scoped).then(|| ScopeId::of(&self.range, holder));
        self.scopes.scopes.get(scope).ok_or(ScopeError::Destroyed)?.check_parent(parent)?;
        let pinned = &mut self.scopes.scopes[scope];
        pinned.parent = parent;
        pinned.pins.push(holder);
        if let Some(parent) = parent.and_then(|parent| self.scopes.scopes.get_mut(parent)) {
            parent.pinned.push(scope);
        }
        Ok(())
    }

    /// Undoes [`Self::pin_scope`].
    pub fn unpin_scope(&mut self, scope: ScopeId, holder: Ref) {
        self.scopes.unpin(&self.range, scope, |pin| pin == holder);
    }

    /// Makes the pin of `holder`, if it has one, count as a use of `scope`, or no longer.
    pub fn hold_scope(&mut self, scope: ScopeId, holder: Ref, holds: bool) {
        let Some(held) = self.scopes.scopes.get_mut(scope) else { return };
        if !held.pins.contains(&holder) {
            return;
        }
        if !holds {
            self.scopes.drop_holds(&self.range, scope, |other| other == holder);
        } else if !held.holds.contains(&holder) {
            held.holds.push(holder);
            held.count += 1;
            let area_object = held.area_object;
            self.shade(area_object);
        }
    }

    /// Does a part of emptying `scope` ahead of time, and returns whether there was any. The scopes that were made or
    /// pinned in it are released one at a call, so that leaving it takes a bounded step. Its last user calls this.
    pub fn shed_dependent(&mut self, scope: ScopeId) -> bool {
        self.scopes.scopes.contains_key(scope) && self.scopes.shed_dependent(&self.range, scope)
    }

    /// Whether emptying `scope` would finalize nothing and release no other scope.
    #[inline]
    pub fn has_no_dependents(&self, scope: ScopeId) -> bool {
        self.scopes.scopes.get(scope).is_some_and(|scope| {
            scope.finalizable.is_empty() && scope.cleanable.is_empty() && !scope.has_dependent_scopes()
        })
    }

    /// How often `scope` has been emptied.
    pub fn times_emptied(&self, scope: ScopeId) -> u64 {
        self.scopes.scopes.get(scope).map_or(0, |scope| scope.times_emptied)
    }

    /// Notes that a scoped `object` has a finalizer.
    pub fn add_finalizable(&mut self, object: Ref) {
        if let Some(scope) = self.scopes.scopes.get_mut(ScopeId::of(&self.range, object)) {
            scope.finalizable.push_back(object);
        }
    }

    /// As [`Self::add_finalizable`], for an object whose turn comes after all finalizers.
    pub fn add_cleanable(&mut self, object: Ref) {
        if let Some(scope) = self.scopes.scopes.get_mut(ScopeId::of(&self.range, object)) {
            scope.cleanable.push(object);
        }
    }

    /// The oldest object of `scope` whose finalizer has not been handed out, or else the newest cleanable one.
    pub fn take_finalizable(&mut self, scope: ScopeId) -> Option<Ref> {
        let scope = self.scopes.scopes.get_mut(scope)?;
        scope.finalizable.pop_front().or_else(|| scope.cleanable.pop())
    }

    /// Whether emptying `scope` would destroy `object`.
    pub fn lies_within(&self, object: Ref, scope: ScopeId) -> bool {
        object.kind() == Kind::Scoped && self.scopes.encloses(scope, ScopeId::of(&self.range, object))
    }

    /// The number of scope stacks that `scope` is on, and of its [holds](Self::hold_scope).
    pub fn reference_count(&self, scope: ScopeId) -> u32 {
        self.scopes.scopes.get(scope).map_or(0, |scope| scope.count)
    }

    /// The scope's portal; null until one is set, and again once the scope is emptied.
    pub fn portal(&self, scope: ScopeId) -> Ref {
        self.scopes.scopes.get(scope).map_or(Ref::NULL, |scope| scope.portal)
    }

    /// Makes a scoped `object` the portal of its own scope.
    pub fn set_portal(&mut self, object: Ref) {
        if let Some(scope) = self.scopes.scopes.get_mut(ScopeId::of(&self.range, object)) {
            scope.portal = object;
        }
    }

    /// The assignment rule, by its definition: a scoped value may go only into its own scope or a
    /// descendant of it.
    pub fn may_refer(&self, holder: Ref, value: Ref) -> bool {
        value.kind() != Kind::Scoped || self.lies_within(holder, ScopeId::of(&self.range, value))
    }

    /// Makes each scope list its ancestors, for [`Self::display_allows`]. No scope may be in use. Entering an
    /// unused one then takes time in proportion to its depth.
    pub fn keep_displays(&mut self) {
        self.scopes.keeps_displays = true;
    }

    /// The display barrier: [`Self::may_refer`] in constant time. An ancestor can be only at its own depth.
    #[inline]
    pub fn display_allows(&self, holder: Ref, value: Ref) -> bool {
        if value.kind() != Kind::Scoped || holder.kind() != Kind::Scoped {
            return value.kind() != Kind::Scoped;
        }
        let [holder, value] = [holder, value].map(|object| ScopeId::of(&self.range, object));
        let display = |scope| self.scopes.scopes.get(scope).map_or(&[][..], |scope| &scope.display);
        display(holder).get(display(value).len().wrapping_sub(1)) == Some(&value)
    }

    /// The bytes that the scopes' sizes add up to, and their limit.
    pub fn backing_store(&self) -> Usage {
        let charge = &self.scopes.charge;
        let [consumed, limit] = [charge.amount(), charge.quota().limit()].map(|blocks| bytes(blocks as u32));
        Usage { consumed, size: limit, limit }
    }
}
