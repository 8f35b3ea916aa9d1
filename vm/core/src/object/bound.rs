//! Reading, writing and calling the library's members through their [bindings](crate::binding).

use atoll_memory_areas::Ref;

use super::Variable;
use crate::binding::{
    Arguments, Binding, Constructor, Field, LibraryClass, Member, Method, Signature, StaticField, StaticMethod,
};
use crate::class::{ClassRef, FieldRef, MethodRef};
use crate::loaders::slots::Slot;
use crate::thread::{Result, Thread, Value};
use crate::{java, link};

impl Thread {
    /// Reads a field. It fails if `object` is null, or of a class that has no such field.
    #[inline]
    pub fn field<T: Value>(&mut self, object: Ref, field: Field<T>) -> Result<T> {
        let variable = instance_variable(self, object, &field)?;
        Ok(T::from_register(self.load(variable)))
    }

    /// Whether `object` is an instance of the class that declares `field`.
    pub fn has_field<T: Value>(&self, object: Ref, field: Field<T>) -> bool {
        !object.is_null() && self.class_of(object).descends_from(field.name().class)
    }

    /// The text of a `String` field; empty for null.
    pub fn text_field(&mut self, object: Ref, field: Field<Ref>) -> Result<String> {
        let string = self.field(object, field)?;
        Ok(self.text(string))
    }

    #[inline]
    pub fn set_field<T: Value>(
        &mut self,
        object: Ref,
        field: Field<T>,
        value: impl Value<Java = T::Java>,
    ) -> Result<()> {
        let variable = instance_variable(self, object, &field)?;
        self.store(variable, value.to_register())
    }

    /// Reads a static field, whose class is initialised first.
    pub fn static_field<T: Value>(&mut self, field: StaticField<T>) -> Result<T> {
        let variable = static_variable(self, &field)?;
        Ok(T::from_register(self.load(variable)))
    }

    pub fn set_static_field<T: Value>(
        &mut self,
        field: StaticField<T>,
        value: impl Value<Java = T::Java>,
    ) -> Result<()> {
        let variable = static_variable(self, &field)?;
        self.store(variable, value.to_register())
    }

    /// Calls a static method, whose class is initialised first.
    pub fn call_static<S: Signature>(
        &mut self,
        method: StaticMethod<S>,
        arguments: impl Arguments<Java = S::Parameters>,
    ) -> Result<S::Result> {
        let method = method_of_initialized_class(self, &method)?;
        self.call(method, None, arguments)
    }

    /// Calls a method as `receiver` overrides it.
    pub fn call_virtual<S: Signature>(
        &mut self,
        receiver: Ref,
        method: Method<S>,
        arguments: impl Arguments<Java = S::Parameters>,
    ) -> Result<S::Result> {
        let resolved = resolve_method(self, &method)?;
        let selected = self.select(receiver, resolved)?;
        self.call(selected, Some(receiver), arguments)
    }

    /// Makes an object in the current area.
    pub fn construct<S: Signature>(
        &mut self,
        constructor: Constructor<S>,
        arguments: impl Arguments<Java = S::Parameters>,
    ) -> Result<Ref> {
        let constructor = method_of_initialized_class(self, &constructor)?;
        let object = self.allocate(constructor.class())?;
        self.call::<()>(constructor, Some(object), arguments)?;
        Ok(object)
    }

    /// A library class, initialised.
    pub fn initialized(&mut self, class: impl Into<LibraryClass>) -> Result<ClassRef> {
        let class = link::library_class(self, class)?;
        link::initialize(self, class)?;
        Ok(class)
    }
}

fn instance_variable(thread: &mut Thread, object: Ref, binding: &dyn Binding) -> Result<Variable> {
    thread.non_null(object)?;
    let class = thread.class_of(object);
    let field = match thread.vm.resolutions.get(binding.name()) {
        Some(Member::Field(field)) if class.is_subtype_of(field.class()) => field,
        _ => find_instance_field(thread, class, binding)?,
    };
    Ok(Variable::of_field(&thread.range, object, field))
}

/// Finds a field by looking for its class among the superclasses of `class`. That loads nothing, and also finds the
/// classes of the platform loader.
#[cold]
fn find_instance_field(thread: &mut Thread, class: ClassRef, binding: &dyn Binding) -> Result<FieldRef> {
    let name = binding.name();
    let declaring = class.lineage().find(|class| class.is(name.class) && class.is_from_library());
    if let Some(declaring) = declaring
        && let Some(Member::Field(field)) = resolve_in(thread, declaring, binding)
    {
        return Ok(field);
    }
    Err(thread.throw(java::NoSuchFieldError, format!("{class}.{}", name.text)))
}

fn static_variable(thread: &mut Thread, binding: &dyn Binding) -> Result<Variable> {
    let Some(Member::Field(field)) = resolve(thread, binding)? else {
        return Err(thread.throw(java::NoSuchFieldError, binding.name().to_string()));
    };
    initialize(thread, field.class(), binding)?;
    Ok(Variable::of_field(&thread.range, Ref::NULL, field))
}

/// The method that a binding names.
pub fn resolve_method(thread: &mut Thread, binding: &dyn Binding) -> Result<MethodRef> {
    match resolve(thread, binding)? {
        Some(Member::Method(method)) => Ok(method),
        _ => Err(thread.throw(java::NoSuchMethodError, binding.name().to_string())),
    }
}

fn method_of_initialized_class(thread: &mut Thread, binding: &dyn Binding) -> Result<MethodRef> {
    let method = resolve_method(thread, binding)?;
    initialize(thread, method.class(), binding)?;
    Ok(method)
}

/// Initialises the class of a resolved binding. It goes by the class's name: another isolate may have resolved the
/// binding, so this one's boot loader may still have to be asked for the class.
fn initialize(thread: &mut Thread, class: ClassRef, binding: &dyn Binding) -> Result<()> {
    if !Slot::is_ready(&thread.range, class.id) {
        thread.initialized(binding.name().class)?;
    }
    Ok(())
}

/// Resolves a binding to a class of the boot loader.
fn resolve(thread: &mut Thread, binding: &dyn Binding) -> Result<Option<Member>> {
    if let Some(member) = thread.vm.resolutions.get(binding.name()) {
        return Ok(Some(member));
    }
    let class = link::library_class(thread, binding.name().class)?;
    Ok(resolve_in(thread, class, binding))
}

fn resolve_in(thread: &Thread, class: ClassRef, binding: &dyn Binding) -> Option<Member> {
    thread.vm.resolutions.resolve(binding, class, thread.vm.boot.domain.can_hold(class))
}
