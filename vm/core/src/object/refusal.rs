//! The errors for refused stores, and the words that they use.

use atoll_memory_areas::{Area, Kind, Ref};

use super::Variable;
use super::variable::Position;
use crate::class::{ClassRef, FieldRef};
use crate::loaders::slots::Slot;
use crate::thread::{Thread, Thrown};
use crate::{Rule, java};

/// Applies the space rule and the assignment rule. The caller goes on at once to write through the collector's barrier.
#[inline]
pub(super) fn check_store(thread: &mut Thread, variable: Variable, value: Ref) -> Result<(), Thrown> {
    let is_allowed = thread.state.allows(&thread.stack, &thread.scopes, variable.holder, value);
    if is_allowed { Ok(()) } else { Err(refuse(thread, variable, value)) }
}

/// Throws the error for storing `value` in `variable`.
#[cold]
fn refuse(thread: &mut Thread, variable: Variable, value: Ref) -> Thrown {
    let holder = variable.holder;
    let static_field = static_field_at(thread, variable);
    let target = match static_field {
        Some(field) => format!("static field {}.{}", field.class(), field.name),
        None => describe_position(thread.class_of(holder), variable.position),
    };
    let area = thread.scene().describe_area(thread.state.memory().area_of(holder));
    let attempt = format!("{target} in {area} cannot refer to {}", describe_object(thread, value));

    let rule = if holder.kind() == Kind::Common { Rule::Space } else { Rule::Assignment };
    // The array that holds a class's statics is no object of the program's.
    let visible_holder = if static_field.is_some() { None } else { Some(holder) };
    throw_refusal(thread, rule, &attempt, visible_holder, value)
}

/// The words for a reference at `position` in an instance of `class`.
fn describe_position(class: ClassRef, position: Position) -> String {
    match position {
        Position::Element(byte) => format!("element {} of {}", byte / 4, class.source_name()),
        Position::Referent => format!("the referent of {class}"),
        Position::Field(offset) => match class.instance_fields().iter().find(|field| field.in_object() == offset) {
            Some(field) => format!("field {}.{}", field.class(), field.name),
            None => class.to_string(),
        },
    }
}

/// The static field that `variable` is, if it is one. A class's static references are the elements of an array, which
/// does not know its class, so all classes are searched.
fn static_field_at(thread: &Thread, variable: Variable) -> Option<FieldRef> {
    let Position::Element(byte) = variable.position else { return None };
    if !matches!(thread.state.memory().area_of(variable.holder), Area::Lasting | Area::Immortal) {
        return None;
    }

    let mut class_ids = 0..thread.vm.classes.bound();
    let class_id = class_ids.find(|&id| Slot::References.get(&thread.range, id) == variable.holder)?;
    let class = thread.present_class(class_id)?;
    class.fields.iter().find(|field| field.is_static() && field.is_reference() && u64::from(field.offset()) == byte / 4)
}

/// Counts, tracks and throws a refusal to let `holder`, or something that is no object, refer to `value`.
pub fn throw_refusal(thread: &mut Thread, rule: Rule, attempt: &str, holder: Option<Ref>, value: Ref) -> Thrown {
    let (class, reason) = match rule {
        Rule::Space => (java::SpaceViolationError, "the common space may refer only to itself"),
        Rule::Assignment => {
            (java::IllegalAssignmentError, "a scoped object may be stored only in its own scope or one nested in it")
        }
    };
    let message = format!("{attempt}: {reason}");
    thread.state.count_refusal(rule);
    thread.track(|tracker, scene| tracker.note_violation(scene, rule, &message, holder, value));
    thread.throw(class, message)
}

/// Refuses, ahead of the store itself, a scoped `element` that `collection` may not refer to.
pub fn require_storable(thread: &mut Thread, collection: Ref, element: Ref) -> Result<(), Thrown> {
    if collection.kind() == Kind::Common || thread.state.memory().may_refer(collection, element) {
        return Ok(());
    }
    let attempt =
        format!("{} cannot refer to {}", describe_object(thread, collection), describe_object(thread, element));
    Err(throw_refusal(thread, Rule::Assignment, &attempt, Some(collection), element))
}

/// Throws unless `object` is on the heap or immortal. `role` says, for the message, what it was to be used as.
pub fn require_unscoped(thread: &mut Thread, object: Ref, role: &str) -> Result<(), Thrown> {
    let rule = match object.kind() {
        Kind::Heap | Kind::Immortal => return Ok(()),
        Kind::Scoped => Rule::Assignment,
        Kind::Common => Rule::Space,
    };
    let attempt = format!("{} cannot be {role}", describe_object(thread, object));
    Err(throw_refusal(thread, rule, &attempt, None, object))
}

pub fn describe_object(thread: &Thread, object: Ref) -> String {
    thread.scene().describe_object(object)
}
