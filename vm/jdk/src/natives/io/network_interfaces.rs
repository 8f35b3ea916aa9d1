//! `java.net.NetworkInterface`. As in the JDK, only an interface that has an address is seen.

use std::net::{IpAddr, SocketAddrV6};

use atoll_core::binding::LibraryClass;
use atoll_core::link;
use atoll_core::thread::{Result, Thread};
use atoll_memory_areas::Ref;
use atoll_os::Errno;
use atoll_os::interfaces::{self, Binding, Interface};

use super::failure::{Natives, Outcome, socket_exception};
use super::{inet_addresses, transfer};
use crate::java;
use crate::natives::Registry;

pub fn register(registry: &mut Registry) {
    let mut natives = Natives::of(registry, "java/net/NetworkInterface", socket_exception);
    for (name, flags) in [
        ("isUp0", libc::IFF_UP | libc::IFF_RUNNING),
        ("isLoopback0", libc::IFF_LOOPBACK),
        ("isP2P0", libc::IFF_POINTOPOINT),
        ("supportsMulticast0", libc::IFF_MULTICAST),
    ] {
        natives.add(name, move |thread: &mut Thread, name: Ref, _index: i32| {
            Ok(named(thread, name)?.flags as i32 & flags == flags)
        });
    }
    natives
        .nothing(&["init"])
        .add("getAll", all)
        .add("getByName0", |thread: &mut Thread, name: Ref| {
            let name = thread.text(name);
            find(thread, |interface| interface.name == name)
        })
        .add("getByIndex0", |thread: &mut Thread, index: u32| {
            find(thread, |interface| interface.index == index && !is_alias(interface))
        })
        .add("getByInetAddress0", by_address)
        .add("boundInetAddress0", |thread: &mut Thread, host: Ref| Ok(by_address(thread, host)?.is_some()))
        .add("getMacAddr0", hardware_address)
        .add("getMTU0", |thread: &mut Thread, name: Ref, _index: i32| {
            Ok(interfaces::transmission_unit(&thread.text(name))?)
        });
}

fn is_alias(interface: &Interface) -> bool {
    interface.name.contains(':')
}

fn is_alias_of(alias: &Interface, parent: &Interface) -> bool {
    alias.name.split_once(':').is_some_and(|(name, _)| name == parent.name)
}

/// The interfaces and addresses that the application can use, latest first.
fn usable(thread: &mut Thread) -> Outcome<Vec<Interface>> {
    let mut all = transfer::call(thread, interfaces::all)?;
    let has_version_6 = inet_addresses::uses_version_6(thread)?;
    for interface in &mut all {
        interface.bindings.retain(|binding| has_version_6 || binding.address.is_ipv4());
        interface.bindings.reverse();
    }
    Ok(all.into_iter().rev().filter(|interface| !interface.bindings.is_empty()).collect())
}

fn named(thread: &mut Thread, name: Ref) -> Outcome<Interface> {
    let name = thread.text(name);
    let all = transfer::call(thread, interfaces::all)?;
    let interface = all.into_iter().find(|interface| interface.name == name);
    Ok(interface.ok_or(Errno::NODEV)?)
}

fn all(thread: &mut Thread) -> Outcome<Option<Ref>> {
    let all = usable(thread)?;
    let mut objects = Vec::new();
    for interface in &all {
        // An alias is listed only as a child of its parent.
        if !is_alias(interface) {
            objects.push(to_java(thread, interface, &all)?);
        }
    }
    if objects.is_empty() {
        return Ok(None);
    }
    Ok(Some(array(thread, java::NetworkInterface, objects)?))
}

fn find(thread: &mut Thread, is_wanted: impl Fn(&Interface) -> bool) -> Outcome<Option<Ref>> {
    let all = usable(thread)?;
    let Some(interface) = all.iter().find(|interface| is_wanted(interface)) else { return Ok(None) };
    Ok(Some(to_java(thread, interface, &all)?))
}

fn by_address(thread: &mut Thread, host: Ref) -> Outcome<Option<Ref>> {
    let address = inet_addresses::from_java(thread, host, 0)?.ip();
    find(thread, |interface| interface.bindings.iter().any(|binding| binding.address == address))
}

fn hardware_address(thread: &mut Thread, _address: Option<Ref>, name: Ref, _index: i32) -> Outcome<Option<Ref>> {
    let address = named(thread, name)?.hardware_address;
    if address.iter().all(|&byte| byte == 0) {
        return Ok(None);
    }
    Ok(Some(thread.new_byte_array(&address)?))
}

fn array(thread: &mut Thread, class: LibraryClass, elements: Vec<Ref>) -> Outcome<Ref> {
    let class = link::library_class(thread, class)?;
    Ok(thread.array_from(class, elements, |_, element| Ok(element))?)
}

fn to_java(thread: &mut Thread, interface: &Interface, all: &[Interface]) -> Outcome<Ref> {
    let object = thread.construct(java::NetworkInterface::new, ())?;
    let name = thread.new_string(&interface.name)?;
    thread.set_field(object, java::NetworkInterface::index, interface.index)?;
    thread.set_field(object, java::NetworkInterface::r#virtual, is_alias(interface))?;

    // An interface has its aliases' addresses as well as its own.
    let mut hosts = Vec::new();
    let mut bindings = Vec::new();
    let aliases = all.iter().filter(|alias| is_alias_of(alias, interface));
    for binding in aliases.clone().chain([interface]).flat_map(|interface| &interface.bindings) {
        let host = host_to_java(thread, binding.address, interface.index, object)?;
        bindings.push(binding_to_java(thread, binding, host)?);
        hosts.push(host);
    }

    let mut children = Vec::new();
    for alias in aliases {
        let child = to_java(thread, alias, all)?;
        thread.set_field(child, java::NetworkInterface::parent, object)?;
        children.push(child);
    }

    let fields = [
        (java::NetworkInterface::name, name),
        (java::NetworkInterface::displayName, name),
        (java::NetworkInterface::addrs, array(thread, java::InetAddress, hosts)?),
        (java::NetworkInterface::bindings, array(thread, java::InterfaceAddress, bindings)?),
        (java::NetworkInterface::childs, array(thread, java::NetworkInterface, children)?),
    ];
    for (field, value) in fields {
        thread.set_field(object, field, value)?;
    }
    Ok(object)
}

/// An IPv6 address has its interface as its scope.
fn host_to_java(thread: &mut Thread, address: IpAddr, index: u32, interface: Ref) -> Result<Ref> {
    let IpAddr::V6(address) = address else { return inet_addresses::to_java(thread, (address, 0).into(), None) };
    let host = inet_addresses::to_java(thread, SocketAddrV6::new(address, 0, 0, index).into(), None)?;
    let holder: Ref = thread.field(host, java::Inet6Address::holder6)?;
    thread.set_field(holder, java::Inet6AddressHolder::scope_ifname, interface)?;
    thread.set_field(holder, java::Inet6AddressHolder::scope_ifname_set, true)?;
    Ok(host)
}

fn binding_to_java(thread: &mut Thread, binding: &Binding, host: Ref) -> Outcome<Ref> {
    let object = thread.construct(java::InterfaceAddress::new, ())?;
    let broadcast = match binding.broadcast {
        Some(address) => Some(inet_addresses::to_java(thread, (address, 0).into(), None)?),
        None => None,
    };
    thread.set_field(object, java::InterfaceAddress::address, host)?;
    thread.set_field(object, java::InterfaceAddress::broadcast, broadcast)?;
    thread.set_field(object, java::InterfaceAddress::maskLength, binding.prefix_length as i16)?;
    Ok(object)
}
