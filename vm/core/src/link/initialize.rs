//! Verifies, links and initialises a class in one isolate.

use atoll_classfile::{ClassError, ClassFile, Hierarchy, access};
use atoll_memory_areas::Ref;

use super::constants::load_constant;
use super::constraints::constrain_overrides;
use super::load::resolve_name;
use super::loaders::loader_of;
use super::mirror::mirror_of;
use super::resolve::throw_again;
use crate::class::ClassRef;
use crate::java;
use crate::loaders::slots::{Slot, Stage};
use crate::loaders::{
    LoaderId, Summary, {self},
};
use crate::object::{Variable, narrow, throw};
use crate::thread::{Result, Status, Thread, Thrown};

/// The classes that one isolate's loader gives, for checking what verification assumed.
struct View<'a> {
    thread: &'a mut Thread,
    class: ClassRef,
    loader: LoaderId,
}

enum Failure {
    Verification(ClassError),
    Loading(Thrown),
}

impl From<ClassError> for Failure {
    fn from(error: ClassError) -> Self {
        Self::Verification(error)
    }
}

impl Hierarchy for View<'_> {
    type Class = ClassRef;
    type Error = Failure;

    fn current(&self) -> ClassRef {
        self.class
    }

    fn load(&mut self, name: &str) -> std::result::Result<ClassRef, Failure> {
        if self.class.file().is_some_and(|file| file.name() == name) {
            return Ok(self.class);
        }
        resolve_name(self.thread, self.loader, name).map_err(Failure::Loading)
    }

    fn superclass(&self, class: &ClassRef) -> Option<ClassRef> {
        class.superclass
    }

    fn class_file<'a>(&'a self, class: &'a ClassRef) -> &'a ClassFile {
        class.file().expect("assumptions are about classes, not arrays")
    }

    fn is_in_current_package(&self, class: &ClassRef) -> bool {
        self.class.shares_package_with(class)
    }
}

/// Links `class` and its supertypes. Its code is verified once per VM, and what that assumed of
/// other classes is checked in each isolate.
pub fn verify(thread: &mut Thread, class: ClassRef) -> Result<()> {
    // What passes for the library's generated code may come from a program that has abused `Unsafe`.
    let Some(file) = class.file().filter(|_| !class.is_from_library()) else { return Ok(()) };
    let loader = loader_of(thread, class)?;
    if Slot::stage(&thread.range, class.id) >= Stage::Linked {
        return Ok(());
    }
    thread.check_native_stack()?;
    class.superclass.iter().chain(&class.interfaces).try_for_each(|&supertype| verify(thread, supertype))?;
    let assumptions = class
        .assumptions
        .get_or_init(|| atoll_classfile::verify(file))
        .as_ref()
        .map_err(|error| throw::class_error(thread, error))?;
    let mut view = View { thread, class, loader };
    assumptions.iter().try_for_each(|assumption| assumption.check(&mut view)).map_err(|failure| match failure {
        Failure::Verification(error) => throw::class_error(thread, &error),
        Failure::Loading(thrown) => thrown,
    })?;
    constrain_overrides(thread, class)?;
    Slot::set_stage(&thread.range, class.id, Slot::stage(&thread.range, class.id).max(Stage::Linked));
    Ok(())
}

/// Returns once `class` is initialised, or is being initialised by this thread.
#[inline]
pub fn initialize(thread: &mut Thread, class: ClassRef) -> Result<()> {
    if Slot::is_ready(&thread.range, class.id) || initializer_of(thread, class) == Some(thread.index) {
        return Ok(());
    }
    thread.check_native_stack()?;
    thread.with_native_headroom(|thread| {
        thread.with_handle_scope(|thread| thread.in_lasting_area(|it| initialize_slowly(it, class)))
    })
}

/// The index of the thread that is initialising `class`, if one is.
#[inline]
fn initializer_of(thread: &Thread, class: ClassRef) -> Option<u16> {
    (Slot::stage(&thread.range, class.id) == Stage::Initializing)
        .then(|| thread.range.load(Slot::initializer(class.id)))
}

#[cold]
fn initialize_slowly(thread: &mut Thread, class: ClassRef) -> Result<()> {
    mirror_of(thread, class)?;
    verify(thread, class)?;
    // Verification runs loaders, which may have begun to initialise the class on this very thread.
    let is_free = |thread: &mut Thread| {
        let is_busy = initializer_of(thread, class).is_some_and(|index| index != thread.index);
        if is_busy {
            let runner = thread.state.runner().clone();
            thread.state.loaders_mut().awaiting_initialization.push(runner);
        }
        !is_busy
    };
    if !is_free(thread) {
        thread.wait_until(Status::Runnable, None, is_free)?;
    }
    match Slot::stage(&thread.range, class.id) {
        Stage::Ready | Stage::Initializing => return Ok(()),
        Stage::Failed => return Err(throw_failed(thread, class)),
        Stage::Loaded | Stage::Linked => {}
    }
    Slot::set_stage(&thread.range, class.id, Stage::Initializing);
    thread.range.store(Slot::initializer(class.id), thread.index);
    let outcome = run_initializers(thread, class);
    Slot::set_stage(&thread.range, class.id, if outcome.is_ok() { Stage::Ready } else { Stage::Failed });
    thread.state.loaders_mut().awaiting_initialization.drain(..).for_each(|runner| runner.wake());
    if let Err(exception) = thread.catch(outcome)? {
        let description = throw::describe_exception(thread, exception);
        let name = thread.name();
        thread.state.loaders_mut().notes.entry(class.id).or_default().initializer_failure =
            Some(format!("Exception {description} [in thread \"{name}\"]"));
        let is_error = thread.is_instance(exception, thread.vm.known.error);
        return Err(if is_error {
            thread.throw_object(exception)
        } else {
            thread.throw_wrapped(java::ExceptionInInitializerError::new, exception)
        });
    }
    Slot::ReadyReferences.set(&thread.range, class.id, Slot::References.get(&thread.range, class.id));
    Slot::ReadyScalars.set(&thread.range, class.id, Slot::Scalars.get(&thread.range, class.id));
    Ok(())
}

fn run_initializers(thread: &mut Thread, class: ClassRef) -> Result<()> {
    let Some(file) = class.file() else { return Ok(()) };
    for (info, field) in file.fields().zip(class.fields).filter(|(_, field)| field.is_static()) {
        if let Some(index) = info.constant_value_index() {
            let value = load_constant(thread, class, index)?;
            thread.store(Variable::of_field(&thread.range, Ref::NULL, field), narrow(value, field.basic_type))?;
        }
    }
    if !class.is_interface() {
        class.superclass.map_or(Ok(()), |superclass| initialize(thread, superclass))?;
        initialize_interfaces(thread, class)?;
    }
    let initializer = class.declared_method("<clinit>", "()V").filter(|method| method.is_static());
    initializer.map_or(Ok(()), |initializer| thread.call(initializer, None, ()))
}

/// Initialises the superinterfaces that have default methods, each after its own.
fn initialize_interfaces(thread: &mut Thread, class: ClassRef) -> Result<()> {
    let (mut work, mut seen): (Vec<_>, _) =
        (class.interfaces.iter().rev().map(|&it| (it, false)).collect(), Vec::new());
    while let Some((interface, is_expanded)) = work.pop() {
        if is_expanded && interface.methods.iter().any(|method| !method.has(access::ABSTRACT | access::STATIC)) {
            initialize(thread, interface)?;
        } else if !seen.contains(&interface) {
            seen.push(interface);
            work.push((interface, true));
            work.extend(interface.interfaces.iter().rev().map(|&it| (it, false)));
        }
    }
    Ok(())
}

fn throw_failed(thread: &mut Thread, class: ClassRef) -> Thrown {
    let first = thread.state.loaders().notes.get(&class.id).and_then(|notes| notes.initializer_failure.clone());
    let message = Some(format!("Could not initialize class {class}"));
    let error = Summary { class: java::NoClassDefFoundError.into(), message };
    let cause = Summary { class: java::ExceptionInInitializerError, message: first };
    throw_again(thread, &loaders::Failure { error, cause: Some(cause) })
}
