//! `java.lang`.

mod class;
mod class_loader;
mod math;
mod modules;
mod object;
mod parking;
mod properties;
mod stack;
mod system;
mod thread;
pub mod trace_elements;

use super::Registry;

pub fn register(registry: &mut Registry) {
    class::register(registry);
    class_loader::register(registry);
    math::register(registry);
    object::register(registry);
    parking::register(registry);
    properties::register(registry);
    stack::register(registry);
    system::register(registry);
    thread::register(registry);
}
