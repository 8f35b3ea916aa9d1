//! The [bindings](atoll_core::binding) to the class library of JDK 17, and to Atoll's Java API.
//!
//! A field whose name begins with `vm` is one that the VM adds to the class.

mod errors;
mod in_scopes;
mod invoke;
mod io;
mod lang;
mod launcher;
mod management;
mod net;
mod realtime;
mod reflect;
mod security;
mod util;

pub use atoll_core::java::errors::*;

pub use self::errors::*;
pub use self::in_scopes::*;
pub use self::invoke::*;
pub use self::io::*;
pub use self::lang::*;
pub use self::launcher::*;
pub use self::management::*;
pub use self::net::*;
pub use self::realtime::*;
pub use self::reflect::*;
pub use self::security::*;
pub use self::util::*;

#[cfg(test)]
mod tests {
    use atoll_core::VmConfig;
    use atoll_core::binding::ClassBindings;

    use super::*;
    use crate::Jdk;

    fn problems(lists: &[&[ClassBindings]]) -> Vec<std::string::String> {
        let vm = crate::new_vm(Jdk::find(None).unwrap(), VmConfig::default(), None).unwrap();
        ClassBindings::problems(lists, |name| vm.boot.load(name).ok()?)
    }

    #[test]
    fn every_binding_resolves_in_the_jdk_in_use() {
        let own = [
            errors::BINDINGS,
            in_scopes::BINDINGS,
            invoke::BINDINGS,
            io::BINDINGS,
            lang::BINDINGS,
            launcher::BINDINGS,
            management::BINDINGS,
            net::BINDINGS,
            realtime::BINDINGS,
            reflect::BINDINGS,
            security::BINDINGS,
            util::BINDINGS,
        ];
        // They share one table in a VM, so their keys are compared with each other too.
        assert_eq!(problems(&[&atoll_core::java::LISTS[..], &own].concat()), [""; 0]);
    }

    mod wrong {
        atoll_core::bindings! {
            exception Absent = "java/lang/Absent";

            class Thread = "java/lang/Thread" {
                daemon: Field<i32>,
                priority: StaticField<i32>,
                absent: OptionalField<i32>,
                run: Method<fn(i32)> = "run()V",
                isAlive: Method<fn()> = "isAlive()Z",
            }
        }
    }

    #[test]
    fn the_core_names_few_classes() {
        assert!(atoll_core::java::LISTS.iter().map(|list| list.len()).sum::<usize>() <= 60);
    }

    #[test]
    fn a_wrong_binding_is_found() {
        let expected = [
            "java/lang/Absent is missing",
            "java.lang.Thread.daemon is missing, or has other types",
            "java.lang.Thread.priority is missing, or has other types",
            "java.lang.Thread.run()V is missing, or has other types",
            "java.lang.Thread.isAlive()Z is missing, or has other types",
        ];
        assert_eq!(problems(&[wrong::BINDINGS]), expected);
    }
}
