//! Verifies, links and initialises a class in one isolate.
//!
//! Initialisation follows JVMS 5.5. The class's [`Stage`] says how far it has come, and the run token takes the place
//! of the initialisation lock. The first thread to find the class uninitialised runs its initialisers. That thread may
//! use the class meanwhile, and all others wait. If it fails, each later use throws `NoClassDefFoundError`.

use atoll_classfile::{ClassError, ClassFile, Hierarchy, access};
use atoll_memory_areas::Ref;

use super::constants::load_constant;
use super::constraints::constrain_overrides;
use super::failures::throw_again;
use super::load::resolve_name;
use super::loaders::loader_of;
use super::mirror::mirror_of;
use crate::class::ClassRef;
use crate::java;
use crate::loaders::slots::{Slot, Stage};
use crate::loaders::{Failure, LoaderId, Summary};
use crate::object::{Variable, narrow, throw};
use crate::thread::{Result, Status, Thread, Thrown};

/// The classes that one isolate's loader gives, for checking what verification assumed.
struct LoaderHierarchy<'a> {
    thread: &'a mut Thread,
    class: ClassRef,
    loader: LoaderId,
}

/// Why an assumption of the verifier could not be confirmed.
enum AssumptionError {
    Verification(ClassError),
    Loading(Thrown),
}

impl From<ClassError> for AssumptionError {
    fn from(error: ClassError) -> Self {
        Self::Verification(error)
    }
}

impl Hierarchy for LoaderHierarchy<'_> {
    type Class = ClassRef;
    type Error = AssumptionError;

    fn current(&self) -> ClassRef {
        self.class
    }

    fn load(&mut self, name: &str) -> std::result::Result<ClassRef, AssumptionError> {
        if self.class.file().is_some_and(|file| file.name() == name) {
            return Ok(self.class);
        }
        resolve_name(self.thread, self.loader, name).map_err(AssumptionError::Loading)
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
    let Some(file) = class.file() else { return Ok(()) };
    // Only the installed library is exempt. What passes for its generated code may come from a program that has abused
    // `Unsafe`.
    if class.is_from_library() {
        return Ok(());
    }
    let loader = loader_of(thread, class)?;
    if Slot::stage(&thread.range, class.id) >= Stage::Linked {
        return Ok(());
    }

    thread.check_native_stack()?;
    for &supertype in class.superclass.iter().chain(&class.interfaces) {
        verify(thread, supertype)?;
    }

    // This also waits, if another isolate is verifying the class.
    let assumptions = match thread.preemptibly(|| class.assumptions.get_or_init(|| atoll_classfile::verify(file))) {
        Ok(assumptions) => assumptions,
        Err(error) => return Err(throw::class_error(thread, error)),
    };
    for assumption in assumptions {
        match assumption.check(&mut LoaderHierarchy { thread, class, loader }) {
            Ok(()) => thread.poll()?,
            Err(AssumptionError::Verification(error)) => return Err(throw::class_error(thread, &error)),
            Err(AssumptionError::Loading(thrown)) => return Err(thrown),
        }
    }
    constrain_overrides(thread, class)?;

    // Loaders have run meanwhile, so the class may have come further already.
    let stage = Slot::stage(&thread.range, class.id).max(Stage::Linked);
    Slot::set_stage(&thread.range, class.id, stage);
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
        thread.with_handle_scope(|thread| thread.in_lasting_area(|thread| initialize_slowly(thread, class)))
    })
}

/// The index of the thread that is initialising `class`, if one is.
#[inline]
fn initializer_of(thread: &Thread, class: ClassRef) -> Option<u16> {
    match Slot::stage(&thread.range, class.id) {
        Stage::Initializing => Some(thread.range.load(Slot::initializer(class.id))),
        _ => None,
    }
}

#[cold]
fn initialize_slowly(thread: &mut Thread, class: ClassRef) -> Result<()> {
    let mirror = mirror_of(thread, class)?;
    verify(thread, class)?;
    wait_for_other_initializer(thread, class, mirror)?;
    match Slot::stage(&thread.range, class.id) {
        // Verification runs loaders, which may have begun to initialise the class on this very thread.
        Stage::Ready | Stage::Initializing => return Ok(()),
        Stage::Failed => return Err(throw_failed(thread, class)),
        Stage::Loaded | Stage::Linked => {}
    }

    Slot::set_stage(&thread.range, class.id, Stage::Initializing);
    thread.range.store(Slot::initializer(class.id), thread.index);
    let outcome = run_initializers(thread, class);
    Slot::set_stage(&thread.range, class.id, if outcome.is_ok() { Stage::Ready } else { Stage::Failed });

    wake_next_waiter(thread, mirror);
    thread.state.monitors_mut().set_lock_holder(mirror, None);

    if let Err(exception) = thread.catch(outcome)? {
        return Err(record_and_throw(thread, class, exception));
    }

    Slot::ReadyReferences.set(&thread.range, class.id, Slot::References.get(&thread.range, class.id));
    Slot::ReadyScalars.set(&thread.range, class.id, Slot::Scalars.get(&thread.range, class.id));
    Ok(())
}

/// Returns once no other thread is initialising `class`. Meanwhile that thread inherits this one's priority, for which
/// the class's mirror stands as a lock.
fn wait_for_other_initializer(thread: &mut Thread, class: ClassRef, mirror: Ref) -> Result<()> {
    let Some(initializer) = initializer_of(thread, class).filter(|&index| index != thread.index) else { return Ok(()) };
    let holder = thread.state.threads().get(initializer).map(|record| record.runner.clone());
    let runner = thread.state.runner().clone();
    thread.state.monitors_mut().await_lock(mirror, &runner);
    thread.state.monitors_mut().set_lock_holder(mirror, holder.as_ref());

    thread.wait_until(Status::Runnable, None, |thread| initializer_of(thread, class).is_none())?;
    thread.state.monitors_mut().withdraw(&runner);
    wake_next_waiter(thread, mirror);
    Ok(())
}

/// Each waiter wakes the next, so that no one step has to wake them all.
fn wake_next_waiter(thread: &Thread, mirror: Ref) {
    if let Some(waiter) = thread.state.monitors().first_awaiting(mirror) {
        waiter.wake();
    }
}

/// Records for [`throw_failed`] what the initialiser of `class` threw, and throws that: wrapped, unless it is an error.
fn record_and_throw(thread: &mut Thread, class: ClassRef, exception: Ref) -> Thrown {
    let description = throw::describe_exception(thread, exception);
    let name = thread.name();
    let message = format!("Exception {description} [in thread \"{name}\"]");
    thread.state.loaders_mut().notes.entry(class.id).or_default().initializer_failure = Some(message);

    if thread.is_instance(exception, thread.vm.known.error) {
        thread.throw_object(exception)
    } else {
        thread.throw_wrapped(java::ExceptionInInitializerError::new, exception)
    }
}

/// Sets the statics that have a `ConstantValue`, initialises the supertypes, and runs `<clinit>`.
fn run_initializers(thread: &mut Thread, class: ClassRef) -> Result<()> {
    let Some(file) = class.file() else { return Ok(()) };
    for (info, field) in file.fields().zip(class.fields) {
        if field.is_static()
            && let Some(index) = info.constant_value_index()
        {
            let value = load_constant(thread, class, index)?;
            thread.store(Variable::of_field(&thread.range, Ref::NULL, field), narrow(value, field.basic_type))?;
        }
    }

    if !class.is_interface() {
        if let Some(superclass) = class.superclass {
            initialize(thread, superclass)?;
        }
        initialize_interfaces(thread, class)?;
    }

    match class.declared_method("<clinit>", "()V") {
        Some(initializer) if initializer.is_static() => thread.call(initializer, None, ()),
        _ => Ok(()),
    }
}

/// Initialises the superinterfaces that have default methods, each after its own superinterfaces.
///
/// This is a depth-first walk in post-order. An interface is popped once to push its superinterfaces, and once more,
/// marked as expanded, when those are done.
fn initialize_interfaces(thread: &mut Thread, class: ClassRef) -> Result<()> {
    let mut stack: Vec<_> = class.interfaces.iter().rev().map(|&interface| (interface, false)).collect();
    let mut seen = Vec::new();
    while let Some((interface, is_expanded)) = stack.pop() {
        if is_expanded {
            let has_defaults = interface.methods.iter().any(|method| !method.has(access::ABSTRACT | access::STATIC));
            if has_defaults {
                initialize(thread, interface)?;
            }
        } else if !seen.contains(&interface) {
            seen.push(interface);
            stack.push((interface, true));
            stack.extend(interface.interfaces.iter().rev().map(|&superinterface| (superinterface, false)));
        }
    }
    Ok(())
}

/// Throws the error for a use of `class` after its initialisation has failed.
fn throw_failed(thread: &mut Thread, class: ClassRef) -> Thrown {
    let original = thread.state.loaders().notes.get(&class.id).and_then(|notes| notes.initializer_failure.clone());
    let message = Some(format!("Could not initialize class {class}"));
    let error = Summary { class: java::NoClassDefFoundError.into(), message };
    let cause = Summary { class: java::ExceptionInInitializerError, message: original };
    throw_again(thread, &Failure { error, cause: Some(cause) })
}
