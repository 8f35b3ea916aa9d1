//! Declaring bindings, and checking the declarations against a library.

use foldhash::HashMap;

use super::{Binding, LibraryClass};
use crate::class::ClassRef;

/// Declares bindings, and a list `BINDINGS` of them all.
///
/// A class becomes a constant, and a module of the same name with a constant for each member. Members keep Java's
/// spelling, so that one search finds both sides. A member's text is its name, unless one is given after `=`.
#[macro_export]
macro_rules! bindings {
    (
        $(exception $exception:ident = $exception_name:literal;)*
        $(
            $(#[$class_doc:meta])*
            class $class:ident = $class_name:literal {
                $($(#[$doc:meta])* $member:ident: $type:ty $(= $text:literal)?,)*
            }
        )*
    ) => {
        $(
            #[allow(non_upper_case_globals)]
            pub const $exception: $crate::binding::Exception = {
                use $crate::binding::{Constructor, Exception, LibraryClass, MemberName};
                const CLASS: LibraryClass = LibraryClass::new($exception_name);
                Exception(Constructor::new(&MemberName::new(CLASS, Exception::FROM_MESSAGE)))
            };
        )*

        $(
            $(#[$class_doc])*
            #[allow(non_upper_case_globals)]
            pub const $class: $crate::binding::LibraryClass = $crate::binding::LibraryClass::new($class_name);

            #[allow(non_snake_case, non_upper_case_globals, unused_imports, clippy::type_complexity)]
            pub mod $class {
                use atoll_memory_areas::Ref;
                use $crate::binding::{Constructor, Field, MemberName, Method, OptionalField, StaticField, StaticMethod};

                $(
                    $(#[$doc])*
                    pub const $member: $type = {
                        // The first element is the given text if there is one, and else the member's name.
                        const TEXT: &str = [$($text,)? stringify!($member)][0];
                        <$type>::new(&MemberName::new(super::$class, TEXT))
                    };
                )*
            }
        )*

        /// All of the above, for the test that resolves them. A list that the test leaves out is dead code there.
        #[cfg_attr(not(test), allow(dead_code, reason = "only tests read it"))]
        pub(super) const BINDINGS: &[$crate::binding::ClassBindings] = &[
            $($crate::binding::ClassBindings { class: $exception.class(), members: &[&$exception.0] },)*
            $($crate::binding::ClassBindings { class: $class, members: &[$(&$class::$member),*] },)*
        ];
    };
}

/// A class, with all that one list declares of it.
pub struct ClassBindings {
    pub class: LibraryClass,
    pub members: &'static [&'static dyn Binding],
}

impl ClassBindings {
    /// Resolves all of `lists` in the classes that `load` gives, and returns a line for each that does not fit.
    pub fn problems(lists: &[&[Self]], load: impl Fn(&str) -> Option<ClassRef>) -> Vec<String> {
        let mut problems = Vec::new();
        let mut names_by_key = HashMap::default();
        for Self { class, members } in lists.iter().copied().flatten() {
            let Some(loaded) = load(class.name()) else {
                problems.push(format!("{} is missing", class.name()));
                continue;
            };
            for binding in *members {
                let name = binding.name();
                if binding.find_in(loaded).is_none() && !binding.is_optional() {
                    problems.push(format!("{name} is missing, or has other types"));
                }

                // `Resolutions` tells members apart by their keys alone, so no two may have the same.
                let first = *names_by_key.entry(name.key).or_insert(name);
                if (first.class, first.text) != (name.class, name.text) {
                    problems.push(format!("{name} has the key of {first}"));
                }
            }
        }
        problems
    }
}
