//! The library methods whose bytecode Atoll replaces, and why.

use atoll_core::concurrency::priorities::MAX_PLAIN_PRIORITY;
use atoll_core::concurrency::start;
use atoll_core::object::{allocate, refusal};
use atoll_core::thread::{Result, Thread, Value};
use atoll_core::{interpreter, link};
use atoll_memory_areas::{Kind, Ref};

use super::Registry;
use crate::java;

/// The JDK's C libraries whose natives the VM has itself.
const BUILT_IN_LIBRARIES: [&str; 12] = [
    "java",
    "net",
    "nio",
    "zip",
    "jimage",
    "extnet",
    "prefs",
    "jaas",
    "management",
    "management_ext",
    "management_agent",
    "rmi",
];

pub fn register(registry: &mut Registry) {
    // The library stores a thread in its group, which cannot refer to a scoped one, and refuses priorities over 10.
    registry
        .class("java/lang/Thread")
        .add("<init>", construct_thread)
        .add("start", start)
        .add("activeCount", active_count)
        .add("setPriority", set_priority);

    // The original keeps a string of the caller's area in the buffer, only to save allocating it again.
    registry.class("java/lang/StringBuffer").add("toString", |thread: &mut Thread, this: Ref| -> Result<Ref> {
        thread.call_virtual(this, java::StringBuffer::substring, (0,))
    });

    // Only its random generator is a cache: the list's methods must run in the caller's area.
    registry.class("java/util/Collections").add("shuffle", shuffle);

    // The cache gets the array, and the caller a copy.
    registry.class("java/lang/Class").add("getInterfaces", interfaces);

    // An accessor refers to the method that it is kept in, which is scoped if it is a record's accessor.
    registry.class("java/lang/reflect/Method").add("acquireMethodAccessor", acquire_method_accessor);

    // A call site's context serves only HotSpot's compiler, and would put the site on the cleaner's static list.
    registry.class("java/lang/invoke/MethodHandleNatives$CallSiteContext").constant("make", Ref::NULL);

    // A hot handle's own class helps only HotSpot's compiler, and could not refer to a scoped handle.
    registry.class("java/lang/invoke/MethodHandle").nothing(&["maybeCustomize"]);

    // The library's generated accessors would fill caches, so the VM writes its own. They cannot be verified either, so
    // no system property may bring them back.
    registry
        .class("jdk/internal/reflect/ReflectionFactory")
        .constant("inflationThreshold", i32::MAX)
        .add("checkInitted", read_reflection_properties)
        .add("generateConstructor", serialization_constructor);

    // A property can select the sockets of JDK 12, which differ only in their natives. JDK 18 has dropped them too.
    registry.class("java/net/SocketImpl").constant("usePlainSocketImpl", false);
    registry.class("java/net/DatagramSocket").constant("usePlainDatagramSocketImpl", false);

    // C libraries keep process-wide state, and could reach any isolate's memory.
    registry.class("jdk/internal/loader/BootLoader").add("loadLibrary", load_boot_library);
    registry.class("java/lang/ClassLoader").add("loadLibrary", load_library_for);
}

/// A thread that is given no group, and whose creator has none, gets the main group.
#[expect(clippy::too_many_arguments, reason = "they are the constructor's")]
fn construct_thread(
    thread: &mut Thread,
    this: Ref,
    group: Option<Ref>,
    _target: Option<Ref>,
    _name: Option<Ref>,
    _stack_size: i64,
    context: Option<Ref>,
    _inherits_locals: bool,
) -> Result<()> {
    // The stack size before it takes two registers.
    const CONTEXT_REGISTER: u16 = 6;

    let is_realtime = thread.is_instance(this, thread.vm.known.realtime_thread);
    if this.kind() == Kind::Scoped && !is_realtime {
        refusal::require_unscoped(thread, this, "a plain thread, which its group refers to")?;
    }

    if group.is_none() && thread.field(thread.object(), java::Thread::group)?.is_null() {
        set_first_argument(thread, thread.state.main_group());
    }

    // A thread's access-control context is often handed on to the threads that it makes, wherever those lie. So it is
    // made outside all scopes. If it must refer to a scoped one, that fails, and is left to the original.
    if is_realtime && context.is_none() {
        let made = thread.in_lasting_area(|thread| thread.call_static(java::AccessController::getContext, ()));
        if let Ok(context) = thread.catch(made)? {
            thread.stack.set(CONTEXT_REGISTER, context.to_register());
        }
    }

    // No program can keep off the heap all that is inherited: the class loader, the context and the thread locals. So
    // the no-heap rule is lifted while they are copied.
    let was_no_heap = thread.allowance.as_mut().is_some_and(|allowance| std::mem::take(&mut allowance.is_no_heap));
    let outcome = interpreter::call_original(thread);
    if let Some(allowance) = &mut thread.allowance {
        allowance.is_no_heap = was_no_heap;
    }
    outcome?;
    Ok(())
}

/// Changes what the running instance method's original gets as the argument after its receiver.
fn set_first_argument(thread: &mut Thread, value: impl Value) {
    thread.stack.set(1, value.to_register());
}

/// The original adds the thread to its group, so a thread without a group is started here.
fn start(thread: &mut Thread, this: Ref) -> Result<()> {
    let is_new = thread.field(this, java::Thread::threadStatus)? == 0;
    if is_new && thread.field(this, java::Thread::group)?.is_null() {
        return start::start_thread(thread, this);
    }
    interpreter::call_original(thread)?;
    Ok(())
}

fn active_count(thread: &mut Thread) -> Result<i32> {
    let has_group = !thread.field(thread.object(), java::Thread::group)?.is_null();
    if has_group { interpreter::call_original(thread).map(i32::from_register) } else { Ok(1) }
}

fn set_priority(thread: &mut Thread, this: Ref, priority: i32) -> Result<()> {
    if thread.is_instance(this, thread.vm.known.realtime_thread) {
        return thread.call_virtual(this, java::RealtimeThread::changePriority, (priority,));
    }

    // The constructor passes on its creator's priority. A real-time creator gives the most that the group allows.
    let caller = thread.stack.frames().nth(1).map(|frame| frame.method());
    let is_new = caller.is_some_and(|caller| caller.is_constructor() && caller.class() == thread.vm.known.thread);
    if is_new && thread.allowance.is_some() {
        set_first_argument(thread, MAX_PLAIN_PRIORITY);
    }
    interpreter::call_original(thread)?;
    Ok(())
}

fn interfaces(thread: &mut Thread, _class: Ref, wants_copy: bool) -> Result<Ref> {
    // The original is asked for the cached array itself.
    set_first_argument(thread, false);
    let bits = thread.in_lasting_area(interpreter::call_original)?;
    let cached = thread.hold(Ref::from_register(bits));
    if wants_copy { allocate::clone_object(thread, cached) } else { Ok(cached) }
}

/// A copy of a `Method` shares the accessor of its root, so the accessor is made in the root's area.
fn acquire_method_accessor(thread: &mut Thread, this: Ref) -> Result<Ref> {
    let root = thread.field(this, java::ReflectedMethod::root)?.non_null().unwrap_or(this);
    thread.in_area(thread.area_for(root), interpreter::call_original).map(Ref::from_register)
}

fn read_reflection_properties(thread: &mut Thread) -> Result<()> {
    if !thread.static_field(java::ReflectionFactory::initted)? {
        thread.on_heap(interpreter::call_original)?;
    }
    thread.set_static_field(java::ReflectionFactory::noInflation, false)
}

/// A constructor of a superclass of `class` that makes instances of `class`.
fn serialization_constructor(thread: &mut Thread, _factory: Ref, class: Ref, inherited: Ref) -> Result<Ref> {
    let constructor = allocate::clone_object(thread, inherited)?;
    let accessor = thread.construct(java::NativeConstructorAccessorImpl::new, (constructor,))?;
    thread.set_field(constructor, java::ReflectedConstructor::root, Ref::NULL)?;
    thread.set_field(constructor, java::ReflectedConstructor::constructorAccessor, accessor)?;
    thread.set_field(constructor, java::ReflectedConstructor::vmInstantiates, class)?;
    thread.set_field(constructor, java::AccessibleObject::r#override, true)?;
    Ok(constructor)
}

fn shuffle(thread: &mut Thread, _list: Option<Ref>) -> Result<()> {
    if thread.static_field(java::Collections::r)?.is_null() {
        let random = thread.in_lasting_area(|thread| thread.construct(java::Random::new, ()))?;
        thread.set_static_field(java::Collections::r, random)?;
    }
    interpreter::call_original(thread)?;
    Ok(())
}

fn load_boot_library(thread: &mut Thread, name: Ref) -> Result<()> {
    load_library(thread, true, name)?;
    Ok(())
}

/// Both overloads, of which one takes a file and the other a name. `Runtime` has checked the argument and the caller's
/// permission.
fn load_library_for(thread: &mut Thread, caller: Option<Ref>, library: Ref) -> Result<Ref> {
    if thread.class_of(library) != thread.vm.known.string {
        let path = thread.field(library, java::File::path)?;
        return load_library(thread, false, path);
    }
    let is_for_library = match caller {
        Some(caller) => link::class_in(thread, caller)?.is_trusted(),
        None => false,
    };
    load_library(thread, is_for_library, library)
}

/// Accepts a built-in library if the class library asks for it, and refuses all else. The result is the
/// `NativeLibrary`, which the callers ignore, so it is null.
fn load_library(thread: &mut Thread, is_for_library: bool, name: Ref) -> Result<Ref> {
    let name = thread.text(name);
    if is_for_library && BUILT_IN_LIBRARIES.contains(&name.as_str()) {
        return Ok(Ref::NULL);
    }
    let missing = if is_for_library && name.starts_with("awt") { "AWT" } else { "JNI libraries" };
    Err(thread.throw(java::UnsatisfiedLinkError, format!("cannot load {name}: Atoll does not support {missing}")))
}
