//! Verifies, links and initialises a class in one isolate.

use atoll_classfile::{ClassError, ClassFile, Hierarchy, access, verify};
use atoll_memory_areas::Ref;

use crate::class::ClassRef;
use crate::loaders::slots::{Slot, Stage};
use crate::loaders::{self, LoaderId, Summary};
use crate::object::{Variable, narrow};
use crate::thread::{Result, Status, Thread, Thrown};

const IN_INITIALIZER: &str = "java/lang/ExceptionInInitializerError";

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
        self.thread.resolve_name(self.loader, name).map_err(Failure::Loading)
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

impl Thread {
    /// Links `class` and its supertypes. Its code is verified once per VM, and what that assumed of
    /// other classes is checked in each isolate.
    pub fn verify(&mut self, class: ClassRef) -> Result<()> {
        // What passes for the library's generated code may come from a program that has abused `Unsafe`.
        let Some(file) = class.file().filter(|_| !class.is_from_library()) else { return Ok(()) };
        let loader = self.loader_of(class)?;
        if Slot::stage(&self.range, class.id) >= Stage::Linked {
            return Ok(());
        }
        self.check_native_stack()?;
        class.superclass.iter().chain(&class.interfaces).try_for_each(|&supertype| self.verify(supertype))?;
        let assumptions =
            class.assumptions.get_or_init(|| verify(file)).as_ref().map_err(|error| self.throw_class_error(error))?;
        let mut view = View { thread: self, class, loader };
        assumptions.iter().try_for_each(|assumption| assumption.check(&mut view)).map_err(|failure| match failure {
            Failure::Verification(error) => self.throw_class_error(&error),
            Failure::Loading(thrown) => thrown,
        })?;
        self.constrain_overrides(class)?;
        Slot::set_stage(&self.range, class.id, Slot::stage(&self.range, class.id).max(Stage::Linked));
        Ok(())
    }

    /// Returns once `class` is initialised, or is being initialised by this thread.
    #[inline]
    pub fn initialize(&mut self, class: ClassRef) -> Result<()> {
        if Slot::is_ready(&self.range, class.id) || self.initializer_of(class) == Some(self.index) {
            return Ok(());
        }
        self.check_native_stack()?;
        self.with_native_headroom(|thread| thread.briefly(|thread| thread.lastingly(|it| it.initialize_slowly(class))))
    }

    /// The index of the thread that is initialising `class`, if one is.
    #[inline]
    fn initializer_of(&self, class: ClassRef) -> Option<u16> {
        (Slot::stage(&self.range, class.id) == Stage::Initializing)
            .then(|| self.range.load(Slot::initializer(class.id)))
    }

    #[cold]
    fn initialize_slowly(&mut self, class: ClassRef) -> Result<()> {
        self.mirror(class)?;
        self.verify(class)?;
        // Verification runs loaders, which may have begun to initialise the class on this very thread.
        let is_free = |thread: &mut Self| {
            let is_busy = thread.initializer_of(class).is_some_and(|index| index != thread.index);
            if is_busy {
                let runner = thread.state.runner().clone();
                thread.state.loaders.awaiting_initialization.push(runner);
            }
            !is_busy
        };
        if !is_free(self) {
            self.wait_until(Status::Runnable, None, is_free)?;
        }
        match Slot::stage(&self.range, class.id) {
            Stage::Ready | Stage::Initializing => return Ok(()),
            Stage::Failed => return Err(self.throw_failed(class)),
            Stage::Loaded | Stage::Linked => {}
        }
        Slot::set_stage(&self.range, class.id, Stage::Initializing);
        self.range.store(Slot::initializer(class.id), self.index);
        let outcome = self.run_initializers(class);
        Slot::set_stage(&self.range, class.id, if outcome.is_ok() { Stage::Ready } else { Stage::Failed });
        self.state.loaders.awaiting_initialization.drain(..).for_each(|runner| runner.wake());
        if let Err(exception) = self.catch(outcome)? {
            let description = self.describe_exception(exception);
            let name = self.name();
            self.state.loaders.notes.entry(class.id).or_default().initializer_failure =
                Some(format!("Exception {description} [in thread \"{name}\"]"));
            let is_error = self.is_instance(exception, self.vm.known.error);
            return Err(if is_error {
                self.throw_object(exception)
            } else {
                self.throw_wrapped(IN_INITIALIZER, exception)
            });
        }
        Slot::ReadyReferences.set(&self.range, class.id, Slot::References.get(&self.range, class.id));
        Slot::ReadyScalars.set(&self.range, class.id, Slot::Scalars.get(&self.range, class.id));
        Ok(())
    }

    fn run_initializers(&mut self, class: ClassRef) -> Result<()> {
        let Some(file) = class.file() else { return Ok(()) };
        for (info, field) in file.fields().zip(class.fields).filter(|(_, field)| field.is_static()) {
            if let Some(index) = info.constant_value_index() {
                let value = self.load_constant(class, index)?;
                self.store(Variable::of_field(&self.range, Ref::NULL, field), narrow(value, field.basic_type))?;
            }
        }
        if !class.is_interface() {
            class.superclass.map_or(Ok(()), |superclass| self.initialize(superclass))?;
            self.initialize_interfaces(class)?;
        }
        let initializer = class.declared_method("<clinit>", "()V").filter(|method| method.is_static());
        initializer.map_or(Ok(()), |initializer| self.call(initializer, None, ()))
    }

    /// Initialises the superinterfaces that have default methods, each after its own.
    fn initialize_interfaces(&mut self, class: ClassRef) -> Result<()> {
        let (mut work, mut seen): (Vec<_>, _) =
            (class.interfaces.iter().rev().map(|&it| (it, false)).collect(), Vec::new());
        while let Some((interface, is_expanded)) = work.pop() {
            if is_expanded && interface.methods.iter().any(|method| !method.has(access::ABSTRACT | access::STATIC)) {
                self.initialize(interface)?;
            } else if !seen.contains(&interface) {
                seen.push(interface);
                work.push((interface, true));
                work.extend(interface.interfaces.iter().rev().map(|&it| (it, false)));
            }
        }
        Ok(())
    }

    fn throw_failed(&mut self, class: ClassRef) -> Thrown {
        let first = self.state.loaders.notes.get(&class.id).and_then(|notes| notes.initializer_failure.clone());
        let message = Some(format!("Could not initialize class {class}"));
        self.throw_again(&loaders::Failure {
            error: Summary { class: "java/lang/NoClassDefFoundError", message },
            cause: Some(Summary { class: IN_INITIALIZER, message: first }),
        })
    }
}
