//! The errors for refused stores, and the words that they use.

use atoll_memory_areas::{Area, Kind, Ref};

use super::Variable;
use super::variable::Position;
use crate::Rule;
use crate::class::FieldRef;
use crate::loaders::slots::Slot;
use crate::thread::{Thread, Thrown};

impl Thread {
    /// The two rules, for a caller that goes on to write through the collector's barrier at once.
    #[inline]
    pub(super) fn check_store(&mut self, variable: Variable, value: Ref) -> Result<(), Thrown> {
        let is_allowed = self.state.allows(&self.stack, &self.scopes, variable.holder, value);
        if is_allowed { Ok(()) } else { Err(self.refuse(variable, value)) }
    }

    /// Throws the error for storing `value` in `variable`.
    #[cold]
    fn refuse(&mut self, variable: Variable, value: Ref) -> Thrown {
        let (holder, class) = (variable.holder, self.class_of(variable.holder));
        let static_field = self.static_field_at(variable);
        let target = match (variable.position, static_field) {
            (_, Some(field)) => format!("static field {}.{}", field.class(), field.name),
            (Position::Element(byte), _) => format!("element {} of {}", byte / 4, class.source_name()),
            (Position::Referent, _) => format!("the referent of {class}"),
            (Position::Field(offset), _) => {
                let field = class.instance_fields().iter().find(|field| field.in_object() == offset);
                field.map_or_else(|| class.to_string(), |field| format!("field {}.{}", field.class(), field.name))
            }
        };
        let area = self.scene().describe_area(self.state.memory.area_of(holder));
        let attempt = format!("{target} in {area} cannot refer to {}", self.describe_object(value));
        let rule = if holder.kind() == Kind::Common { Rule::Space } else { Rule::Assignment };
        self.throw_refusal(rule, &attempt, static_field.is_none().then_some(holder), value)
    }

    /// The static field that `variable` is, if it is in a class's array of them.
    fn static_field_at(&self, variable: Variable) -> Option<FieldRef> {
        let Position::Element(byte) = variable.position else { return None };
        let could_be = matches!(self.state.memory.area_of(variable.holder), Area::Lasting | Area::Immortal);
        let mut ids = 0..if could_be { self.vm.classes.bound() } else { 0 };
        let class = self.present_class(ids.find(|&id| Slot::References.get(&self.range, id) == variable.holder)?)?;
        class
            .fields
            .iter()
            .find(|field| field.is_static() && field.is_reference() && u64::from(field.offset()) == byte / 4)
    }

    /// Counts, tracks and throws a refusal to let `holder`, or something that is no object, refer to `value`.
    pub fn throw_refusal(&mut self, rule: Rule, attempt: &str, holder: Option<Ref>, value: Ref) -> Thrown {
        let (class, reason) = match rule {
            Rule::Space => ("atoll/spaces/SpaceViolationError", "the common space may refer only to itself"),
            Rule::Assignment => (
                "javax/realtime/IllegalAssignmentError",
                "a scoped object may be stored only in its own scope or one nested in it",
            ),
        };
        let message = format!("{attempt}: {reason}");
        self.state.barriers.census.count_refusal(rule);
        self.track(|tracker, scene| tracker.note_violation(scene, rule, &message, holder, value));
        self.throw(class, message)
    }

    /// Throws unless `object` is on the heap or immortal, as a `role` must be that outlives all scopes.
    pub fn require_unscoped(&mut self, object: Ref, role: &str) -> Result<(), Thrown> {
        let rule = match object.kind() {
            Kind::Heap | Kind::Immortal => return Ok(()),
            Kind::Scoped => Rule::Assignment,
            Kind::Common => Rule::Space,
        };
        Err(self.throw_refusal(rule, &format!("{} cannot be {role}", self.describe_object(object)), None, object))
    }

    pub fn describe_object(&self, object: Ref) -> String {
        self.scene().describe_object(object)
    }
}
