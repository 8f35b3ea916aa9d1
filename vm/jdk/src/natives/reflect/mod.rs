//! `java.lang.reflect`.

pub mod array;
pub mod call;
mod constant_pool;
mod inflation;
pub mod members;

pub use self::members::is_trusted_final;
use super::Registry;

pub fn register(registry: &mut Registry) {
    array::register(registry);
    call::register(registry);
    constant_pool::register(registry);
    members::register(registry);
}
