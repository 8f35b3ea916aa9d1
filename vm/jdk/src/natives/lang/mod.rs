//! `java.lang`.

mod class;
mod class_loader;
mod math;
mod modules;
mod object;
mod properties;
mod stack;
mod system;
mod thread;
pub mod trace_elements;

use super::Registry;

pub fn register(registry: &mut Registry) {
    let classes = [
        class::register,
        class_loader::register,
        math::register,
        object::register,
        properties::register,
        stack::register,
        system::register,
        thread::register,
    ];
    classes.into_iter().for_each(|register| register(registry));
}
