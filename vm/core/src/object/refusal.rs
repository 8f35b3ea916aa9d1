//! The errors for refused stores, and the words that they use.

use atoll_memory_areas::{Area, Kind, Ref};

use super::Variable;
use super::variable::Position;
use crate::class::FieldRef;
use crate::loaders::slots::Slot;
use crate::thread::{Thread, Thrown};
use crate::{Rule, java};

/// The two rules, for a caller that goes on to write through the collector's barrier at once.
#[inline]
pub(super) fn check_store(thread: &mut Thread, variable: Variable, value: Ref) -> Result<(), Thrown> {
    let is_allowed = thread.state.allows(&thread.stack, &thread.scopes, variable.holder, value);
    if is_allowed { Ok(()) } else { Err(refuse(thread, variable, value)) }
}

/// Throws the error for storing `value` in `variable`.
#[cold]
fn refuse(thread: &mut Thread, variable: Variable, value: Ref) -> Thrown {
    let (holder, class) = (variable.holder, thread.class_of(variable.holder));
    let static_field = static_field_at(thread, variable);
    let target = match (variable.position, static_field) {
        (_, Some(field)) => format!("static field {}.{}", field.class(), field.name),
        (Position::Element(byte), _) => format!("element {} of {}", byte / 4, class.source_name()),
        (Position::Referent, _) => format!("the referent of {class}"),
        (Position::Field(offset), _) => {
            let field = class.instance_fields().iter().find(|field| field.in_object() == offset);
            field.map_or_else(|| class.to_string(), |field| format!("field {}.{}", field.class(), field.name))
        }
    };
    let area = thread.scene().describe_area(thread.state.memory().area_of(holder));
    let attempt = format!("{target} in {area} cannot refer to {}", describe_object(thread, value));
    let rule = if holder.kind() == Kind::Common { Rule::Space } else { Rule::Assignment };
    throw_refusal(thread, rule, &attempt, static_field.is_none().then_some(holder), value)
}

/// The static field that `variable` is, if it is in a class's array of them.
fn static_field_at(thread: &Thread, variable: Variable) -> Option<FieldRef> {
    let Position::Element(byte) = variable.position else { return None };
    let could_be = matches!(thread.state.memory().area_of(variable.holder), Area::Lasting | Area::Immortal);
    let mut ids = 0..if could_be { thread.vm.classes.bound() } else { 0 };
    let class = thread.present_class(ids.find(|&id| Slot::References.get(&thread.range, id) == variable.holder)?)?;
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

/// Throws unless `object` is on the heap or immortal, as a `role` must be that outlives all scopes.
pub fn require_unscoped(thread: &mut Thread, object: Ref, role: &str) -> Result<(), Thrown> {
    let rule = match object.kind() {
        Kind::Heap | Kind::Immortal => return Ok(()),
        Kind::Scoped => Rule::Assignment,
        Kind::Common => Rule::Space,
    };
    Err(throw_refusal(thread, rule, &format!("{} cannot be {role}", describe_object(thread, object)), None, object))
}

pub fn describe_object(thread: &Thread, object: Ref) -> String {
    thread.scene().describe_object(object)
}
