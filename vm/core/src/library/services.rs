//! What the core has the library do. Each of these may run Java code.

use atoll_memory_areas::Ref;

use crate::class::MethodRef;
use crate::thread::{Result, Thread};

/// The body of a native method. It finds its arguments in the running frame, and returns its result as a register.
pub type Native = &'static (dyn Fn(&mut Thread) -> Result<u64> + Send + Sync);

pub trait Services: Sync {
    /// What implements or replaces `method`; `None` if its own bytecode runs. It fails for a native that is missing.
    fn find_native(&self, thread: &mut Thread, method: MethodRef) -> Result<Option<Native>>;

    /// A static method that does all that the `invokedynamic` at `bci` of `method` would, such as making a lambda.
    /// Without one, the site's bootstrap method is run.
    fn replace_call_site(
        &self,
        thread: &mut Thread,
        method: MethodRef,
        bci: u32,
        index: u16,
    ) -> Result<Option<MethodRef>>;

    /// The `MethodType` for a `Class` and a `Class[]`.
    fn method_type(&self, thread: &mut Thread, result: Ref, parameters: Ref) -> Result<Ref>;

    /// The `MethodHandle` for a constant.
    fn method_handle(&self, thread: &mut Thread, member: MemberReference) -> Result<Ref>;

    /// Links a call of a signature-polymorphic method.
    fn link_polymorphic_call(&self, thread: &mut Thread, member: MemberReference) -> Result<Invoker>;

    /// Runs the bootstrap method of an `invokedynamic`.
    fn link_call_site(&self, thread: &mut Thread, bootstrap: Bootstrap) -> Result<Invoker>;

    /// Runs the bootstrap method of a dynamic constant. A primitive value is returned boxed.
    fn dynamic_constant(&self, thread: &mut Thread, bootstrap: Bootstrap) -> Result<Ref>;

    /// Has the finalizer of a heap object run once that is unreachable.
    fn register_finalizer(&self, thread: &mut Thread, object: Ref) -> Result<()>;

    /// Releases what a cleaner's scoped entry stands for, as its scope is emptied.
    fn clean(&self, thread: &mut Thread, cleanable: Ref) -> Result<()>;

    /// What the running instruction is to store in place of `value`, which `holder` may not refer to. That is `value`
    /// itself, unless the library only keeps it for its own purposes. The store is checked either way.
    fn substitute_to_store(&self, thread: &mut Thread, holder: Ref, value: Ref) -> Result<Ref>;

    /// Likewise, what the running instruction of a no-heap thread is to load in place of the heap object `value`.
    fn substitute_to_load(&self, thread: &mut Thread, value: Ref) -> Result<Ref>;

    /// Whether a `java.lang.Thread` only ever waits for the collector, and so need not start until there is work.
    fn is_service_thread(&self, thread: &mut Thread, java_thread: Ref) -> Result<bool>;

    /// The work of a new thread: its `run` method, and for a real-time thread its first and last release too.
    fn run_thread(&self, thread: &mut Thread) -> Result<()>;

    /// Gives an exception that has ended the thread's work to its handler.
    fn dispatch_uncaught(&self, thread: &mut Thread, exception: Ref) -> Result<()>;

    /// Lets the library tidy up after the thread, which is about to end.
    fn exit_thread(&self, thread: &mut Thread) -> Result<()>;
}

/// A symbolic reference to a field or a method, with each part resolved to an object.
pub struct MemberReference {
    /// The `Class` whose constant it is.
    pub caller: Ref,
    /// A method handle's reference kind, from 1 to 9.
    pub kind: i32,
    pub class: Ref,
    pub name: Ref,
    /// A `MethodType`, or for a field a `Class`.
    pub member_type: Ref,
}

/// All that a bootstrap method is run with.
pub struct Bootstrap {
    /// The `Class` whose call site or constant it is, and that one's pool index.
    pub caller: Ref,
    pub index: u16,
    /// The bootstrap method's `MethodHandle`.
    pub handle: Ref,
    pub name: Ref,
    /// A `MethodType`, or for a constant a `Class`.
    pub site_type: Ref,
    /// An `Object[]`.
    pub static_arguments: Ref,
}

/// What a linked call runs.
pub struct Invoker {
    /// The `MemberName` of a static method, which takes the call's own arguments.
    pub member: Ref,
    /// One more argument for it, or null.
    pub appendix: Ref,
}
