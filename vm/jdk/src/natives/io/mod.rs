//! Natives that reach the operating system.
//!
//! The first six modules are what the natives share: how they fail, what they may reach, how they
//! name descriptors and hosts, how they wait, and how they move bytes.

mod buffer;
mod failure;
mod gate;
mod handles;
mod inet_addresses;
mod transfer;

mod channels;
mod console;
mod datagrams;
mod environment;
mod file_streams;
mod file_system;
mod hosts;
mod inherited_channel;
mod mapped_files;
mod mounts;
mod network_interfaces;
mod process_handles;
mod processes;
mod selectors;
mod socket_options;
mod sockets;
mod unix_attributes;
mod unix_files;
mod unix_sockets;
mod user;
mod watch_service;
mod zip;

use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    channels::register(registry);
    console::register(registry);
    datagrams::register(registry);
    environment::register(registry);
    file_streams::register(registry);
    file_system::register(registry);
    hosts::register(registry);
    inherited_channel::register(registry);
    mapped_files::register(registry);
    mounts::register(registry);
    network_interfaces::register(registry);
    process_handles::register(registry);
    processes::register(registry);
    selectors::register(registry);
    socket_options::register(registry);
    sockets::register(registry);
    unix_attributes::register(registry);
    unix_files::register(registry);
    unix_sockets::register(registry);
    user::register(registry);
    watch_service::register(registry);
    zip::register(registry);
}
