//! Loading, linking and initialising (JVMS chapter 5): each isolate's own view of the shared classes.
//!
//! A class goes through these steps in each isolate that uses it:
//!
//! 1. `load` asks a loader for a name, and records the answer. A loader that has found the bytes calls `define`, which
//!    reuses another isolate's class if that has the same bytes and supertypes.
//! 2. `mirror` gives the class its `Class` object and its statics.
//! 3. `initialize` verifies it, and runs its static initialiser.
//! 4. As its code runs, `resolve` turns symbolic references into classes, fields and methods, subject to `access`,
//!    `modules` and the loader `constraints`. `constants` and `call_sites` link those that need objects.
//!
//! Code is shared too, so `divergence` deals with a name that means different classes to different isolates.
//!
//! Whatever is allocated here acts as immortal, and never comes from the caller's scope.

mod access;
pub mod call_sites;
mod concat;
mod constants;
mod constraints;
mod define;
mod divergence;
mod failures;
mod initialize;
mod load;
mod loaders;
mod member_names;
mod mirror;
mod modules;
mod resolve;

pub use self::access::nest_host;
pub use self::call_sites::{Linked, link_call_site};
pub use self::concat::concatenate;
pub(crate) use self::concat::concatenate_quickly;
pub use self::constants::{link_call, load_constant};
pub use self::define::{Hidden, Request, define_class};
pub use self::divergence::{
    follow_divergences, leave_shared_code, may_bind, private_code, translate_method, use_private_code,
};
pub use self::initialize::{initialize, verify};
pub use self::load::{library_class, load_class, resolve_name};
pub use self::loaders::{loader_id, loader_of};
pub use self::member_names::{
    bound_method, field_of_member, key_of_field, key_of_method, method_of_member, throw_unbound,
};
pub use self::mirror::{class_in, mirror_of, new_class_array};
pub use self::modules::{describe_loader, is_prohibited, module_version, throw_class_cast};
pub use self::resolve::{
    check_static, declared_type, field_type, find_method, pool_index, resolve_class, resolve_field, resolve_from,
    resolve_method, running_bytecode, throw_bad_constant, type_in,
};
