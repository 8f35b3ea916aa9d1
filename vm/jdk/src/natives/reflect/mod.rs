//! `java.lang.reflect`.

pub mod array;
pub mod call;
mod constant_pool;
pub mod members;

pub use self::members::is_trusted_final;
use super::Registry;

pub fn register(registry: &mut Registry) {
    [array::register, call::register, constant_pool::register, members::register]
        .into_iter()
        .for_each(|register| register(registry));
}
