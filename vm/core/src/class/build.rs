//! Makes classes: lays out their fields, and builds their vtables and itables.
//!
//! A class starts as an *outline*, which has an id and all that it inherits: its superclass's layout and vtable, and an
//! empty itable for each interface. Its own fields then extend the layout. Each of its virtual methods takes the vtable
//! slots of the methods that it overrides, or else a new one. Last it is *published*, and can be found by its id.

use std::sync::OnceLock;

use atoll_classfile::descriptor::{BasicType, MethodDescriptor};
use atoll_classfile::{ClassFile, access};
use atoll_memory_areas::{ArrayShape, Element, ObjectShape};
use foldhash::HashMap;

use super::code::Entry;
use super::member::argument_kinds;
use super::{
    AtomicRef, Class, ClassKind, ClassRef, Dispatch, Domain, Field, FieldLocation, Itable, Method, MethodRef, Origin,
    Polymorphic, erase, package_of,
};

/// A class's direct supertypes, as its loader resolved them.
pub struct Supertypes {
    pub superclass: Option<ClassRef>,
    pub interfaces: Box<[ClassRef]>,
}

impl Supertypes {
    pub fn iter(&self) -> impl Iterator<Item = ClassRef> {
        self.superclass.into_iter().chain(self.interfaces.iter().copied())
    }

    /// Every interface among them and above them, each once.
    fn all_interfaces(&self) -> Vec<ClassRef> {
        let mut interfaces = Vec::new();
        for supertype in self.iter() {
            if supertype.is_interface() && !interfaces.contains(&supertype) {
                interfaces.push(supertype);
            }
            for itable in &supertype.itables {
                if !interfaces.contains(&itable.interface) {
                    interfaces.push(itable.interface);
                }
            }
        }
        interfaces
    }
}

impl Itable {
    /// An itable in which no method is selected yet. That of an abstract class has no entries at all.
    fn new(interface: ClassRef, is_class_abstract: bool) -> Self {
        let length = if is_class_abstract { 0 } else { interface.methods.len() };
        Self { interface, methods: (0..length).map(|_| AtomicRef::default()).collect() }
    }
}

/// A checked class file, and all else that its class is made from.
pub struct Definition {
    pub file: ClassFile,
    pub supertypes: Supertypes,
    pub origin: Origin,
    /// The name of a hidden class, which no loader knows.
    pub hidden_name: Option<String>,
    pub namespace: &'static Domain,
}

/// The size of a field or element of this type.
pub fn scalar_bytes(basic: BasicType) -> u32 {
    match basic {
        BasicType::Boolean | BasicType::Byte => 1,
        BasicType::Char | BasicType::Short => 2,
        BasicType::Long | BasicType::Double => 8,
        _ => 4,
    }
}

impl Domain {
    /// A class without members, which the callers fill in. `None` if the VM has run out of ids.
    fn outline(
        &'static self,
        name: &'static str,
        sort: ClassKind,
        flags: u16,
        supertypes: Supertypes,
    ) -> Option<Class> {
        let id = self.table.reserve()?;
        let is_abstract = flags & access::ABSTRACT != 0;
        let itables =
            supertypes.all_interfaces().into_iter().map(|interface| Itable::new(interface, is_abstract)).collect();
        let Supertypes { superclass, interfaces } = supertypes;
        let shape = match superclass {
            Some(superclass) => superclass.shape.extend(id, self.is_collectable),
            None => ObjectShape::new(id),
        };

        Some(Class {
            id,
            ancestors: superclass.iter().flat_map(|superclass| &superclass.ancestors).copied().chain([id]).collect(),
            vtable: superclass.map(|superclass| superclass.vtable.clone()).unwrap_or_default(),
            itables,
            shape,
            dispatch: Dispatch::default(),
            name,
            sort,
            flags,
            origin: Origin::Library,
            is_hidden: false,
            namespace: self,
            owner: self,
            superclass,
            interfaces,
            fields: &[],
            methods: &[],
            static_references: 0,
            static_scalars: 0,
            has_finalizer: false,
            strength: None,
            array: AtomicRef::default(),
            constant_slots: OnceLock::new(),
            instance_fields: OnceLock::new(),
            assumptions: OnceLock::new(),
            lambdas: Default::default(),
        })
    }

    /// Gives a finished class its final address, points its members back at it, and enters it in the class table.
    fn publish(&self, mut class: Class) -> ClassRef {
        class.dispatch = Dispatch::of(&class);
        let class = self.keep(class);
        for field in class.fields {
            field.class.set(Some(class));
        }
        for method in class.methods {
            method.class.set(Some(class));
        }
        self.class_ids.lock().push(class.id);
        self.table.insert(class);
        class
    }

    pub fn make_primitive(&'static self, basic: BasicType) -> Option<ClassRef> {
        let flags = access::PUBLIC | access::FINAL | access::ABSTRACT;
        let supertypes = Supertypes { superclass: None, interfaces: Box::default() };
        let class = self.outline(basic.keyword()?, ClassKind::Primitive(basic), flags, supertypes)?;
        Some(self.publish(class))
    }

    /// Makes a class that this domain owns. `None` if the VM has run out of ids.
    pub fn make_class(&'static self, definition: Definition) -> Option<ClassRef> {
        let Definition { file, supertypes, origin, hidden_name, namespace } = definition;
        let file = self.keep(file);
        let is_hidden = hidden_name.is_some();
        let name = match hidden_name {
            Some(name) => self.keep(name).as_str(),
            None => file.name(),
        };
        let mut class = self.outline(name, ClassKind::Instance(file), file.flags(), supertypes)?;
        class.origin = origin;
        class.is_hidden = is_hidden;
        class.namespace = namespace;

        let mut fields = declare_fields(&class, file);
        lay_out_fields(&mut class, &mut fields);
        class.fields = self.keep(fields);

        // The vtable can point at the methods only once they are kept, and they cannot change after that.
        let mut methods: Vec<_> =
            file.methods().enumerate().map(|(index, info)| declare_method(&class, index, info)).collect();
        let assignments = assign_vtable_slots(&class, &mut methods);
        class.methods = self.keep(methods);
        let mut vtable = class.vtable.into_vec();
        for (slot, index) in assignments {
            let method = &class.methods[index];
            if slot < vtable.len() {
                vtable[slot] = method;
            } else {
                vtable.push(method);
            }
        }
        class.vtable = vtable.into();

        class.has_finalizer = has_finalizer(&class, file);
        let inherited_strength = class.superclass.and_then(|superclass| superclass.strength);
        class.strength = class.conventions().strength(name).or(inherited_strength);
        Some(self.publish(class))
    }
}

impl Class {
    /// The class of arrays of this class. `supertypes` is called only if that has yet to be made. `None` if the VM has
    /// run out of ids.
    pub fn array_class(&'static self, supertypes: impl FnOnce() -> Supertypes) -> Option<ClassRef> {
        if let Some(array) = self.array.get() {
            return Some(array);
        }

        // Only one thread may make it. Any lock of the class would do, and this one saves it having another.
        let _guard = self.lambdas.lock();
        if self.array.get().is_none() {
            let element = match self.basic_type() {
                BasicType::Reference => Element::Reference,
                basic => Element::Scalar(scalar_bytes(basic) as u8),
            };
            let name = self.owner.keep(format!("[{}", self.descriptor()));
            let flags = (self.flags & access::PUBLIC) | access::FINAL | access::ABSTRACT;

            // The array's kind needs its id, so the outline has the component's kind at first.
            let mut array = self.owner.outline(name, self.sort, flags, supertypes())?;
            let shape = ArrayShape { type_id: array.id, element, keeps_type_alive: self.owner.is_collectable };
            array.sort = ClassKind::Array { component: self, shape };
            array.namespace = self.namespace;
            self.array.set(Some(self.owner.publish(array)));
        }
        self.array.get()
    }
}

/// The fields that `file` declares, and then those that the VM injects. They have no location yet.
fn declare_fields(class: &Class, file: &'static ClassFile) -> Vec<Field> {
    let conventions = class.conventions();
    let declared = file.fields().map(|field| (field.name(), field.descriptor(), field.flags(), false));
    let injected = if class.origin == Origin::Library { conventions.injected_fields(class.name) } else { &[] };
    let injected = injected.iter().map(|&(name, descriptor)| (name, descriptor, access::PRIVATE, true));

    let new_field = |(index, (name, descriptor, flags, is_injected))| Field {
        class: AtomicRef::default(),
        index: index as u16,
        name,
        descriptor,
        flags,
        basic_type: BasicType::of(descriptor),
        home: FieldLocation::Static(0),
        is_injected,
        is_referent: conventions.is_referent(class.name, name),
        declared_type: AtomicRef::default(),
    };
    declared.chain(injected).enumerate().map(new_field).collect()
}

/// Numbers the static fields, and adds the others to the class's shape.
fn lay_out_fields(class: &mut Class, fields: &mut [Field]) {
    let mut instance_fields_left = fields.iter().filter(|field| !field.is_static()).count();
    for field in fields {
        if field.is_static() {
            let count = if field.is_reference() { &mut class.static_references } else { &mut class.static_scalars };
            field.home = FieldLocation::Static(*count);
            *count += 1;
            continue;
        }

        instance_fields_left -= 1;
        // No subclass can add a field after the last one of a final class.
        let is_very_last = instance_fields_left == 0 && class.has(access::FINAL);
        // A referent is laid out as a scalar, so that the collector does not follow it.
        let location = if field.is_reference() && !field.is_referent {
            class.shape.add_reference(is_very_last)
        } else {
            class.shape.add_scalar(scalar_bytes(field.basic_type), is_very_last)
        };
        field.home = FieldLocation::Instance(location);
    }
}

/// Whether a method of a class with this name and namespace would override `inherited`.
pub(super) fn can_override(name: &str, namespace: &Domain, inherited: MethodRef) -> bool {
    let owner = inherited.class();
    inherited.has(access::PUBLIC | access::PROTECTED)
        || (std::ptr::eq(namespace, owner.namespace) && package_of(name) == owner.package())
}

/// Sets the `vtable_index` of each virtual method. Returns the slots that change or are new, in order, each with the
/// index of its method. One method may override several slots.
fn assign_vtable_slots(class: &Class, methods: &mut [Method]) -> Vec<(usize, usize)> {
    let mut assignments = Vec::new();
    if class.is_interface() {
        return assignments;
    }
    let is_virtual = |method: &Method| !method.has(access::STATIC | access::PRIVATE) && !method.name.starts_with('<');
    let by_name: HashMap<_, _> = methods
        .iter()
        .filter(|method| is_virtual(method))
        .map(|method| ((method.name, method.descriptor), usize::from(method.index)))
        .collect();

    for (slot, &inherited) in class.vtable.iter().enumerate() {
        if let Some(&index) = by_name.get(&(inherited.name, inherited.descriptor))
            && can_override(class.name, class.namespace, inherited)
        {
            methods[index].vtable_index = Some(slot as u32);
            assignments.push((slot, index));
        }
    }

    let overriding_nothing = methods.iter_mut().filter(|method| is_virtual(method) && method.vtable_index.is_none());
    for (slot, method) in (class.vtable.len()..).zip(overriding_nothing) {
        method.vtable_index = Some(slot as u32);
        assignments.push((slot, method.index.into()));
    }
    assignments
}

fn declare_method(class: &Class, index: usize, info: atoll_classfile::Method<'static>) -> Method {
    let signature = MethodDescriptor::parse(info.descriptor());
    let parameter_slots = signature.map_or(0, |signature| signature.parameter_slots() as u16);
    let receiver_slots = u16::from(!info.is_static());
    Method {
        code: AtomicRef::default(),
        original: AtomicRef::default(),
        entries: [class.owner.table.first_entry; 2].map(Entry::new),
        references: AtomicRef::default(),
        class: AtomicRef::default(),
        class_id: class.id,
        index: index as u16,
        vtable_index: None,
        name: info.name(),
        descriptor: info.descriptor(),
        flags: info.flags(),
        argument_slots: parameter_slots + receiver_slots,
        polymorphic: polymorphic_role(class, info),
        erased: erase(argument_kinds(info.is_static(), signature)),
    }
}

/// What a method does if it is signature-polymorphic, as JVMS 2.9.3 defines that.
fn polymorphic_role(class: &Class, info: atoll_classfile::Method<'_>) -> Option<Polymorphic> {
    const FLAGS: u16 = access::NATIVE | access::VARARGS;
    let is_polymorphic =
        info.flags() & FLAGS == FLAGS && class.origin == Origin::Library && Polymorphic::may_be_in(class.name);
    is_polymorphic.then(|| class.conventions().polymorphic_role(info.name()))
}

/// Whether `finalize` does anything. An empty one is the usual way to switch finalization off.
fn has_finalizer(class: &Class, file: &ClassFile) -> bool {
    let declared = file
        .methods()
        .find(|method| method.name() == "finalize" && method.descriptor() == "()V" && !method.is_static());
    match declared {
        // An empty method is one byte: its `return`.
        Some(finalize) => finalize.code().is_none_or(|code| code.bytes().len() > 1),
        None => class.superclass.is_some_and(|superclass| superclass.has_finalizer),
    }
}
