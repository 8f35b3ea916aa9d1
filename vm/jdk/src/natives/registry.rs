//! How a Rust function becomes a native method.
//!
//! A native takes the thread, the receiver if there is one, and the arguments as Rust [`Value`]s. A
//! `Ref` argument is never null, since null throws `NullPointerException` first; an `Option<Ref>` may
//! be. The function's types also choose among overloads, so no descriptor is written out.

use atoll_classfile::descriptor::{BasicType, Kind};
use atoll_core::binding::Binding;
use atoll_core::class::{Method, erase};
use atoll_core::object::limits;
use atoll_core::thread::{Result, Thread, Value};
use foldhash::HashMap;

type Body = dyn Fn(&mut Thread) -> Result<u64> + Send + Sync;

pub struct Native {
    name: &'static str,
    /// The kinds of its arguments, as the fingerprint that [`erase`] gives, or `None` if it takes any.
    erased: Option<u64>,
    result: Option<Kind>,
    /// The one overload that it is for, where the kinds do not tell them apart.
    descriptor: Option<&'static str>,
    body: Box<Body>,
}

impl Native {
    fn new<R: Value>(
        name: &'static str,
        erased: Option<u64>,
        function: impl Fn(&mut Thread) -> Result<R> + Send + Sync + 'static,
    ) -> Self {
        let body = move |thread: &mut Thread| {
            let value = function(thread)?.to_register();
            if R::KIND == Some(Kind::Reference) {
                limits::check_load(thread, Value::from_register(value))?;
            }
            Ok(value)
        };
        Self { name, erased, result: R::KIND, descriptor: None, body: Box::new(body) }
    }

    fn implements(&self, method: &Method) -> bool {
        self.name == method.name
            && self.descriptor.is_none_or(|descriptor| descriptor == method.descriptor)
            && self.erased.is_none_or(|erased| erased == method.erased)
            && self.result == BasicType::kind(method.signature().return_type())
    }
}

/// A function that can be a native method, with `Arguments` as a tuple.
pub trait Function<Arguments>: Send + Sync + 'static {
    fn into_native(self, name: &'static str) -> Native;
}

/// Reads the argument at `register`, and moves `register` on to the next.
#[inline(always)]
fn argument<T: Value>(thread: &mut Thread, register: &mut u16) -> Result<T> {
    let bits = thread.stack.get(*register);
    *register += T::KIND.map_or(0, Kind::slots) as u16;
    if T::IS_OBJECT {
        thread.non_null(Value::from_register(bits))?;
    }
    Ok(T::from_register(bits))
}

macro_rules! functions {
    ($(($($name:ident: $type:ident),*))*) => {$(
        impl<Body, R: Value, $($type: Value),*> Function<($($type,)*)> for Body
        where
            Body: Fn(&mut Thread, $($type),*) -> Result<R> + Send + Sync + 'static,
        {
            fn into_native(self, name: &'static str) -> Native {
                let body = move |thread: &mut Thread| {
                    let _register = &mut 0_u16;
                    $(let $name = argument::<$type>(thread, _register)?;)*
                    self(thread, $($name),*)
                };
                let kinds: &[Option<Kind>] = &[$($type::KIND),*];
                let erased = Some(erase(kinds.iter().copied().flatten()));
                Native::new(name, erased, body)
            }
        }
    )*};
}

/// Gives the macro `$implement` each list of arguments that a native may have.
macro_rules! with_argument_lists {
    ($implement:ident) => {
        $implement! {
            ()
            (a: A)
            (a: A, b: B)
            (a: A, b: B, c: C)
            (a: A, b: B, c: C, d: D)
            (a: A, b: B, c: C, d: D, e: E)
            (a: A, b: B, c: C, d: D, e: E, f: F)
            (a: A, b: B, c: C, d: D, e: E, f: F, g: G)
            (a: A, b: B, c: C, d: D, e: E, f: F, g: G, h: H)
            (a: A, b: B, c: C, d: D, e: E, f: F, g: G, h: H, i: I)
            (a: A, b: B, c: C, d: D, e: E, f: F, g: G, h: H, i: I, j: J)
        }
    };
}
pub(super) use with_argument_lists;

with_argument_lists!(functions);

/// The natives of one library class.
#[derive(Default)]
pub struct ClassNatives(Vec<Native>);

impl ClassNatives {
    /// Implements the method `name`. If that has bytecode, this replaces it.
    pub fn add<Arguments>(&mut self, name: &'static str, function: impl Function<Arguments>) -> &mut Self {
        self.0.push(function.into_native(name));
        self
    }

    /// Implements the method `name`, whatever its arguments are. `body` finds them in the running frame.
    pub fn add_raw<R: Value>(
        &mut self,
        name: &'static str,
        body: impl Fn(&mut Thread) -> Result<R> + Send + Sync + 'static,
    ) -> &mut Self {
        self.0.push(Native::new(name, None, body));
        self
    }

    /// Implements a method whose answer on this VM never changes.
    pub fn constant<R: Value + Send + Sync>(&mut self, name: &'static str, value: R) -> &mut Self {
        self.add_raw(name, move |_| Ok(value))
    }

    /// Implements `void` methods that have nothing to do on this VM, such as those that cache JNI handles.
    pub fn nothing(&mut self, names: &[&'static str]) -> &mut Self {
        for name in names {
            self.constant(name, ());
        }
        self
    }
}

#[derive(Default)]
pub struct Registry {
    classes: HashMap<&'static str, ClassNatives>,
}

impl Registry {
    pub fn class(&mut self, name: &'static str) -> &mut ClassNatives {
        self.classes.entry(name).or_default()
    }

    /// Replaces the one overload that a binding names.
    pub fn replace<Arguments>(&mut self, method: impl Binding, function: impl Function<Arguments>) {
        let member = method.name();
        let (name, descriptor) = member.text.split_at(member.text.find('(').expect("a method has a descriptor"));
        let native = Native { descriptor: Some(descriptor), ..function.into_native(name) };
        self.class(member.class.name()).0.push(native);
    }

    /// The natives that have the name of one of `class`'s methods, but the types of none.
    #[cfg(test)]
    pub fn misfits(&self, class: &atoll_core::class::Class) -> Vec<&'static str> {
        let natives = self.classes.get(class.name).map_or(&[][..], |natives| &natives.0);
        let is_served = |name| class.methods.iter().any(|method| method.name == name && self.find(method).is_some());
        let is_declared = |name| class.methods.iter().any(|method| method.name == name);
        natives.iter().map(|native| native.name).filter(|&name| is_declared(name) && !is_served(name)).collect()
    }

    pub fn find(&self, method: &Method) -> Option<&Body> {
        let natives = self.classes.get(method.class().name)?;
        natives.0.iter().find(|native| native.implements(method)).map(|native| &*native.body)
    }
}
