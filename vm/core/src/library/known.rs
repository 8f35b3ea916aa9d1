//! The library classes and fields that the core reads and writes itself. They are found once, when a VM is made.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{AddressRange, Field, Ref};

use super::BootClasses;
use crate::binding::LibraryClass;
use crate::class::{ClassRef, MethodRef, Supertypes};
use crate::text::Text;
use crate::{Error, java};

/// The id of `boolean[]`, which `bastore` tells from `byte[]`: it follows the three supertypes of
/// arrays, and `boolean`.
pub const BOOLEAN_ARRAY_ID: u32 = 5;

/// No class, member, file or host has a name this long. So a longer string is no more valid as one if it is cut here.
pub const MAX_NAME_UNITS: usize = 1 << 16;

#[derive(Clone, Copy)]
pub struct Primitive {
    pub class: ClassRef,
    pub boxed: ClassRef,
    /// The box's field and its `valueOf`; `None` for `void`.
    pub value: Option<Field>,
    pub value_of: Option<MethodRef>,
}

pub struct Known {
    /// In the order of [`BasicType`].
    pub primitives: Vec<Primitive>,

    pub object: ClassRef,
    pub cloneable: ClassRef,
    pub serializable: ClassRef,
    pub string: ClassRef,
    pub class: ClassRef,
    pub thread: ClassRef,
    pub error: ClassRef,
    /// The class of the objects by which method handles name fields and methods.
    pub member_name: ClassRef,
    pub method_handle: ClassRef,
    pub realtime_thread: ClassRef,

    /// A string's `byte[]`, and a byte that is 1 if that holds UTF-16 and 0 for Latin-1.
    pub string_value: Field,
    pub string_coder: Field,
    pub string_hash: Field,
    /// The next string in its bucket of the intern table, which this does not keep alive.
    pub next_interned: Field,

    /// A mirror's [class id](crate::class::Class::id).
    pub class_id: Field,
    pub class_loader: Field,
    pub class_module: Field,
    /// The mirrors of its component type, and of its array type.
    pub class_component: Field,
    pub class_array: Field,
    /// The arrays of its static references, its static scalars and its resolved constants.
    pub class_references: Field,
    pub class_scalars: Field,
    pub class_constants: Field,
    pub class_nest_host: Field,
    pub class_protection_domain: Field,
    /// What a hidden class was defined with.
    pub class_data: Field,

    /// A `ClassLoader`'s [id](crate::loaders::LoaderId), or 0 until it has one.
    pub loader_index: Field,
    /// The list of objects that live as long as it does.
    pub loader_kept: Field,
    /// Not null if it can load classes in parallel, and so needs no lock.
    pub loader_parallel_locks: Field,
    pub loader_unnamed_module: Field,
    /// The `String` that names it in messages.
    pub loader_description: Field,
    pub module_name: Field,

    /// A `Thread`'s [status](crate::thread::Status).
    pub thread_status: Field,
    /// A `long` that is not 0 while it is alive.
    pub thread_is_alive: Field,
    pub thread_interrupted: Field,
    /// Its place in the thread table, or 0.
    pub thread_index: Field,
    pub thread_id: Field,
    pub thread_name: Field,
    pub thread_is_daemon: Field,
    pub thread_priority: Field,
    pub thread_stack_size: Field,

    /// A `Throwable`'s [trace](crate::object::backtrace), and the number of its frames.
    pub backtrace: Field,
    pub backtrace_depth: Field,
    pub throwable_message: Field,
    pub throwable_cause: Field,

    /// A `Reference`'s referent, and its links in the pending list and in the collector's list of its strength.
    pub referent: Field,
    pub next_pending: Field,
    pub next_reference: Field,

    /// The mirror of the class whose member a member name stands for, and that member's
    /// [key](crate::link::key_of_method).
    pub member_holder: Field,
    pub member_key: Field,
    /// The way from a method handle, through its form, to the member name of the code that runs it.
    pub handle_form: Field,
    pub form_entry: Field,

    /// A `MemoryArea`'s [encoded](crate::thread::encode_area) area.
    pub area_number: Field,

    /// A `RealtimeThread`'s first scope stack, as a `long[]` of encoded areas.
    pub inherited_areas: Field,
    /// Its memory parameters, in bytes and bytes a second, and what it has used of the second.
    pub area_limit: Field,
    pub immortal_limit: Field,
    pub heap_rate: Field,
    pub immortal_used: Field,
    /// A copy of what it has allocated in its initial area, for other threads to read.
    pub area_used: Field,
    /// The nanoseconds for which its earlier launches have held the run token.
    pub cpu_time: Field,
    pub is_no_heap: Field,
    pub is_carrier: Field,
    pub is_held_back: Field,
}

fn array_supertypes(object: ClassRef, interfaces: [ClassRef; 2]) -> Supertypes {
    Supertypes { superclass: Some(object), interfaces: interfaces.into() }
}

impl Primitive {
    /// Makes the primitive types, given the class of each one's boxes and the name of its field.
    ///
    /// No class may have been loaded before, since `boolean[]` must get its [id](BOOLEAN_ARRAY_ID).
    pub fn make_all(
        boot: &BootClasses,
        boxes: [(BasicType, LibraryClass); 9],
        value_field: &str,
    ) -> Result<Vec<Self>, Error> {
        let object = boot.require(java::Object)?;
        let interfaces = [boot.require(java::Cloneable)?, boot.require(java::Serializable)?];

        let mut primitives = Vec::new();
        for (basic, boxed) in boxes {
            let class = boot.domain.erased().make_primitive(basic).expect("a new VM has ids to spare");
            if basic == BasicType::Boolean {
                let array = class.array_class(|| array_supertypes(object, interfaces));
                assert_eq!(array.map(|array| array.id), Some(BOOLEAN_ARRAY_ID));
            }

            let boxed = boot.require(boxed)?;
            let value = boxed.fields.iter().find(|field| field.name == value_field).map(|field| field.in_object());
            let value_of = boxed.declared_method("valueOf", &format!("({}){}", basic.letter(), boxed.descriptor()));
            primitives.push(Self { class, boxed, value, value_of });
        }
        Ok(primitives)
    }
}

impl Known {
    /// The primitive type `basic`, which must not be `Reference`.
    pub fn primitive(&self, basic: BasicType) -> Primitive {
        self.primitives[(basic as usize).min(self.primitives.len() - 1)]
    }

    /// The class of arrays of `component`; `None` if the VM has run out of ids.
    #[inline]
    pub fn array_of(&self, component: ClassRef) -> Option<ClassRef> {
        component.array_class(|| array_supertypes(self.object, [self.cloneable, self.serializable]))
    }

    /// The primitive type that the class named `name` boxes.
    pub fn boxed_type(&self, name: &str) -> Option<BasicType> {
        let primitive = self.primitives.iter().find(|primitive| primitive.boxed.name == name)?;
        match primitive.class.basic_type() {
            BasicType::Void => None,
            basic => Some(basic),
        }
    }

    /// The array of `string`, and whether it is UTF-16.
    #[inline]
    pub fn string_parts(&self, range: &AddressRange, string: Ref) -> (Ref, bool) {
        let array = range.load(range.field(string, self.string_value));
        (array, range.load::<u8>(range.field(string, self.string_coder)) != 0)
    }

    /// The contents of `string`, or its first [`MAX_NAME_UNITS`], read in one step; empty for null.
    pub fn contents(&self, range: &AddressRange, string: Ref) -> Text {
        let (array, is_wide) = self.string_parts(range, string);
        let max_bytes = MAX_NAME_UNITS << usize::from(is_wide);
        Text::read(range, (array, is_wide), 0, max_bytes.min(range.length(array) as usize))
    }
}
