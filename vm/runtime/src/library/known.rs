//! The library classes and fields that the VM uses on hot paths, found once when it starts.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{AddressRange, Field, Ref};

use super::BootClasses;
use crate::Error;
use crate::class::{ClassRef, MethodRef, Supertypes};
use crate::text::Text;

/// Every primitive type, in the order of [`BasicType`], with the class of its boxes.
const PRIMITIVES: [(BasicType, &str); 9] = [
    (BasicType::Boolean, "java/lang/Boolean"),
    (BasicType::Byte, "java/lang/Byte"),
    (BasicType::Char, "java/lang/Character"),
    (BasicType::Short, "java/lang/Short"),
    (BasicType::Int, "java/lang/Integer"),
    (BasicType::Long, "java/lang/Long"),
    (BasicType::Float, "java/lang/Float"),
    (BasicType::Double, "java/lang/Double"),
    (BasicType::Void, "java/lang/Void"),
];

/// The id of `boolean[]`, which `bastore` tells from `byte[]`: it follows the three supertypes of
/// arrays, and `boolean`.
pub const BOOLEAN_ARRAY_ID: u32 = 5;

#[derive(Clone, Copy)]
pub struct Primitive {
    pub class: ClassRef,
    pub boxed: ClassRef,
    /// The box's `valueOf`; `None` for `void`.
    pub value_of: Option<MethodRef>,
}

macro_rules! known {
    (classes { $($class:ident = $name:literal,)* } fields { $($owner:literal { $($field:ident = $field_name:literal),* })* }) => {
        pub struct Known {
            pub primitives: Vec<Primitive>,
            $(pub $class: ClassRef,)*
            $($(pub $field: Field,)*)*
        }

        impl Known {
            pub fn load(boot: &BootClasses) -> Result<Self, Error> {
                Ok(Self {
                    primitives: load_primitives(boot)?,
                    $($class: boot.require($name)?,)*
                    $($($field: field(boot.require($owner)?, $field_name)?,)*)*
                })
            }
        }
    };
}

known! {
    classes {
        object = "java/lang/Object",
        cloneable = "java/lang/Cloneable",
        serializable = "java/io/Serializable",
        string = "java/lang/String",
        class = "java/lang/Class",
        thread = "java/lang/Thread",
        error = "java/lang/Error",
        member_name = "java/lang/invoke/MemberName",
        method_handle = "java/lang/invoke/MethodHandle",
        realtime_thread = "javax/realtime/RealtimeThread",
    }
    fields {
        "java/lang/String" {
            string_value = "value", string_coder = "coder", string_hash = "hash", next_interned = "vmNextInterned"
        }
        "java/lang/Class" {
            class_id = "vmId", class_loader = "classLoader", class_module = "module", class_component = "componentType",
            class_references = "vmReferences", class_scalars = "vmScalars", class_constants = "vmConstants",
            class_array = "vmArray"
        }
        "java/lang/ClassLoader" { loader_index = "vmIndex", loader_kept = "vmKept" }
        "java/lang/Thread" {
            thread_status = "threadStatus", thread_interrupted = "interrupted", thread_index = "vmIndex",
            thread_id = "tid", thread_name = "name"
        }
        "java/lang/Throwable" { backtrace = "backtrace", backtrace_depth = "depth" }
        "java/lang/ref/Reference" { referent = "referent", next_pending = "discovered", next_reference = "vmNext" }
        "java/lang/invoke/MemberName" { member_holder = "vmHolder", member_index = "vmIndex" }
        "java/lang/invoke/MethodHandle" { handle_form = "form" }
        "java/lang/invoke/LambdaForm" { form_entry = "vmentry" }
        "javax/realtime/MemoryArea" { area_number = "vmArea" }
        "javax/realtime/RealtimeThread" {
            inherited_areas = "vmAreas", area_limit = "vmAreaLimit", immortal_limit = "vmImmortalLimit",
            heap_rate = "vmHeapRate", immortal_used = "vmImmortalUsed", cpu_time = "vmCpuTime",
            is_no_heap = "vmNoHeap", is_carrier = "vmCarrier", is_held_back = "vmHeldBack"
        }
    }
}

fn field(class: ClassRef, name: &str) -> Result<Field, Error> {
    let field = class.field_named(name).ok_or_else(|| Error::Library(format!("{class} has no field {name}")))?;
    Ok(field.in_object())
}

fn array_supertypes(object: ClassRef, interfaces: [ClassRef; 2]) -> Supertypes {
    Supertypes { superclass: Some(object), interfaces: interfaces.into() }
}

fn load_primitives(boot: &BootClasses) -> Result<Vec<Primitive>, Error> {
    let object = boot.require("java/lang/Object")?;
    let interfaces = [boot.require("java/lang/Cloneable")?, boot.require("java/io/Serializable")?];
    let primitive = |(basic, boxed)| {
        let class = boot.domain.erased().make_primitive(basic).expect("a new VM has ids to spare");
        if basic == BasicType::Boolean {
            let array = class.array_class(|| array_supertypes(object, interfaces));
            assert_eq!(array.map(|array| array.id), Some(BOOLEAN_ARRAY_ID));
        }
        let boxed = boot.require(boxed)?;
        let value_of = boxed.declared_method("valueOf", &format!("({}){}", basic.letter(), boxed.descriptor()));
        Ok(Primitive { class, boxed, value_of })
    };
    PRIMITIVES.into_iter().map(primitive).collect()
}

impl Known {
    /// `basic` is not `Reference`.
    pub fn primitive(&self, basic: BasicType) -> Primitive {
        self.primitives[(basic as usize).min(PRIMITIVES.len() - 1)]
    }

    /// The class of arrays of `component`; `None` if the VM has run out of ids.
    #[inline]
    pub fn array_of(&self, component: ClassRef) -> Option<ClassRef> {
        component.array_class(|| array_supertypes(self.object, [self.cloneable, self.serializable]))
    }

    /// The primitive type that the class named `name` boxes.
    pub fn boxed_type(&self, name: &str) -> Option<BasicType> {
        let primitive = self.primitives.iter().find(|primitive| primitive.boxed.name == name)?;
        Some(primitive.class.basic_type()).filter(|&basic| basic != BasicType::Void)
    }

    /// The array of `string`, and whether it is UTF-16.
    #[inline]
    pub fn string_parts(&self, range: &AddressRange, string: Ref) -> (Ref, bool) {
        let array = range.load(range.field(string, self.string_value));
        (array, range.load::<u8>(range.field(string, self.string_coder)) != 0)
    }

    /// The contents of `string`, read in one step; empty for null.
    pub fn contents(&self, range: &AddressRange, string: Ref) -> Text {
        let parts = self.string_parts(range, string);
        Text::read(range, parts, 0, range.length(parts.0) as usize)
    }
}
