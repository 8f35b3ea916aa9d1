//! What is special about the classes and methods of JDK 17.

use atoll_classfile::ClassFile;
use atoll_core::binding::Binding;
use atoll_core::class::code::Recipe;
use atoll_core::class::{ClassRef, FieldRef, MethodRef, Origin, Polymorphic, Strength};
use atoll_core::interpreter::shortcut::Shortcut;
use atoll_core::library::{BuiltInLoader, CacheArea, Conventions, Intrinsic};

use crate::{caches, call_sites, injected, intrinsics, java, shortcuts};

pub struct JdkConventions;

impl Conventions for JdkConventions {
    fn injected_fields(&self, class: &str) -> &'static [(&'static str, &'static str)] {
        injected::injected_fields(class)
    }

    fn strength(&self, class: &str) -> Option<Strength> {
        let strengths = [
            (java::SoftReference, Strength::Soft),
            (java::WeakReference, Strength::Weak),
            (java::FinalReference, Strength::Final),
            (java::PhantomReference, Strength::Phantom),
        ];
        strengths.into_iter().find(|(named, _)| named.name() == class).map(|(_, strength)| strength)
    }

    fn is_referent(&self, class: &str, field: &str) -> bool {
        java::Reference::referent.name().is(class, field)
    }

    fn polymorphic_role(&self, method: &str) -> Polymorphic {
        match method {
            "invokeBasic" => Polymorphic::InvokeBasic,
            "linkToStatic" | "linkToSpecial" => Polymorphic::LinkToDirect,
            "linkToVirtual" | "linkToInterface" => Polymorphic::LinkToVirtual,
            _ => Polymorphic::Linked,
        }
    }

    fn built_in_loader(&self, class: ClassRef) -> Option<BuiltInLoader> {
        if class.is(java::PlatformClassLoader) {
            Some(BuiltInLoader::Platform)
        } else if class.is(java::AppClassLoader) {
            Some(BuiltInLoader::Application)
        } else {
            None
        }
    }

    fn is_no_heap_thread(&self, class: ClassRef) -> bool {
        class.is(java::NoHeapRealtimeThread)
    }

    fn is_hidden(&self, method: MethodRef) -> bool {
        has_library_annotation(method, "Ljdk/internal/vm/annotation/Hidden;")
    }

    fn is_call_plumbing(&self, method: MethodRef) -> bool {
        is_call_plumbing(method)
    }

    /// `waitForNextPeriod` was an instance method in RTSJ 1.0.
    fn became_static(&self, method: MethodRef) -> bool {
        method.is(java::RealtimeThread::waitForNextPeriod) && method.class().origin == Origin::Library
    }

    fn cache_area(&self, method: MethodRef) -> Option<CacheArea> {
        caches::cache_area(method)
    }

    fn fills_lazy_fields(&self, method: MethodRef) -> bool {
        caches::fills_lazy_fields(method)
    }

    fn call_in_receivers_area(&self, method: MethodRef) -> Option<&'static str> {
        caches::call_in_receivers_area(method)
    }

    fn runs_in_scope(&self, method: MethodRef) -> bool {
        method.class().is_from_library() && method.is(java::Vm::runInScope)
    }

    fn checks_arguments_first(&self, method: MethodRef) -> bool {
        caches::checks_arguments_first(method)
    }

    fn field_as_local(&self, method: MethodRef) -> Option<&'static str> {
        caches::field_as_local(method)
    }

    fn ignored_field(&self, method: MethodRef) -> Option<&'static str> {
        caches::ignored_field(method)
    }

    fn shortcut(&self, method: MethodRef) -> Option<Shortcut> {
        shortcuts::shortcut(method)
    }

    fn intrinsic(&self, method: MethodRef) -> Option<Intrinsic> {
        intrinsics::intrinsic(method)
    }

    fn is_initialized_at_boot(&self, class: ClassRef) -> bool {
        intrinsics::is_initialized_at_boot(class)
    }

    fn fixed_static(&self, field: FieldRef) -> Option<u64> {
        intrinsics::fixed_static(field)
    }

    fn has_stable_fields(&self, class: ClassRef) -> bool {
        class.is_trusted() && class.package() == "java/lang/invoke"
    }

    fn concatenation(&self, file: &ClassFile, index: u16) -> Option<Recipe> {
        call_sites::recipe_of(file, index)
    }
}

/// Only a trusted class's annotations count. An application may use the same ones, and they then mean nothing.
fn has_library_annotation(method: MethodRef, descriptor: &str) -> bool {
    method.class().is_trusted() && method.info().attributes().has_annotation(descriptor)
}

pub fn is_caller_sensitive(method: MethodRef) -> bool {
    has_library_annotation(method, "Ljdk/internal/reflect/CallerSensitive;")
}

pub fn is_call_plumbing(method: MethodRef) -> bool {
    let class = method.class();
    method.is(java::ReflectedMethod::invoke)
        || (class.origin != Origin::Application && class.descends_from(java::MethodAccessorImpl))
        || has_library_annotation(method, "Ljava/lang/invoke/LambdaForm$Compiled;")
}
