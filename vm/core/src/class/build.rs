//! Makes classes: lays out their fields, and builds their vtables and itables.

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
        let mut interfaces: Vec<ClassRef> = Vec::new();
        for supertype in supertypes.iter() {
            let inherited = supertype.itables.iter().map(|itable| itable.interface);
            for interface in supertype.is_interface().then_some(supertype).into_iter().chain(inherited) {
                if !interfaces.contains(&interface) {
                    interfaces.push(interface);
                }
            }
        }
        let selections = |interface: ClassRef| if flags & access::ABSTRACT == 0 { interface.methods.len() } else { 0 };
        let itable = |interface| Itable {
            interface,
            methods: (0..selections(interface)).map(|_| AtomicRef::default()).collect(),
        };
        let Supertypes { superclass, interfaces: direct } = supertypes;
        Some(Class {
            id,
            ancestors: superclass.iter().flat_map(|superclass| &superclass.ancestors).copied().chain([id]).collect(),
            vtable: superclass.map(|superclass| superclass.vtable.clone()).unwrap_or_default(),
            itables: interfaces.into_iter().map(itable).collect(),
            shape: superclass
                .map_or(ObjectShape::new(id), |superclass| superclass.shape.extend(id, self.is_collectable)),
            dispatch: Dispatch::default(),
            name,
            sort,
            flags,
            origin: Origin::Library,
            is_hidden: false,
            namespace: self,
            owner: self,
            superclass,
            interfaces: direct,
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

    fn publish(&self, mut class: Class) -> ClassRef {
        class.dispatch = Dispatch::of(&class);
        let class = self.keep(class);
        class.fields.iter().for_each(|field| field.class.set(Some(class)));
        class.methods.iter().for_each(|method| method.class.set(Some(class)));
        self.class_ids.lock().push(class.id);
        self.table.insert(class);
        class
    }

    pub fn make_primitive(&'static self, basic: BasicType) -> Option<ClassRef> {
        let flags = access::PUBLIC | access::FINAL | access::ABSTRACT;
        let supertypes = Supertypes { superclass: None, interfaces: Box::default() };
        Some(self.publish(self.outline(basic.keyword()?, ClassKind::Primitive(basic), flags, supertypes)?))
    }

    /// Makes a class that this domain owns. `None` if the VM has run out of ids.
    pub fn make_class(&'static self, definition: Definition) -> Option<ClassRef> {
        let Definition { file, supertypes, origin, hidden_name, namespace } = definition;
        let file = self.keep(file);
        let is_hidden = hidden_name.is_some();
        let name = hidden_name.map_or(file.name(), |name| self.keep(name).as_str());
        let mut class = self.outline(name, ClassKind::Instance(file), file.flags(), supertypes)?;
        (class.origin, class.is_hidden, class.namespace) = (origin, is_hidden, namespace);
        class.fields = self.keep(lay_out_fields(&mut class, file));
        let (methods, overrides) = declare_methods(&class, file);
        class.methods = self.keep(methods);
        let mut vtable = class.vtable.into_vec();
        for (slot, index) in overrides {
            let method = &class.methods[index];
            if slot < vtable.len() { vtable[slot] = method } else { vtable.push(method) }
        }
        class.vtable = vtable.into();
        class.has_finalizer = has_finalizer(&class, file);
        class.strength =
            class.conventions().strength(name).or(class.superclass.and_then(|superclass| superclass.strength));
        Some(self.publish(class))
    }
}

impl Class {
    /// The class of arrays of this class, whose supertypes `bare` gives.
    pub fn array_class(&'static self, bare: impl FnOnce() -> Supertypes) -> Option<ClassRef> {
        if let Some(array) = self.array.get() {
            return Some(array);
        }
        // Any lock of the class would do, and this one saves it having another.
        let _one_maker = self.lambdas.lock();
        if self.array.get().is_none() {
            let element = match self.basic_type() {
                BasicType::Reference => Element::Reference,
                basic => Element::Scalar(scalar_bytes(basic) as u8),
            };
            let name = self.owner.keep(format!("[{}", self.descriptor()));
            let flags = self.flags & access::PUBLIC | access::FINAL | access::ABSTRACT;
            let mut array = self.owner.outline(name, self.sort, flags, bare())?;
            let shape = ArrayShape { type_id: array.id, element, keeps_type_alive: self.owner.is_collectable };
            (array.sort, array.namespace) = (ClassKind::Array { component: self, shape }, self.namespace);
            self.array.set(Some(self.owner.publish(array)));
        }
        self.array.get()
    }
}

fn lay_out_fields(class: &mut Class, file: &'static ClassFile) -> Vec<Field> {
    let conventions = class.conventions();
    let declared = file.fields().map(|field| (field.name(), field.descriptor(), field.flags(), false));
    let injected = if class.origin == Origin::Library { conventions.injected_fields(class.name) } else { &[] };
    let injected = injected.iter().map(|&(name, descriptor)| (name, descriptor, access::PRIVATE, true));
    let field = |(index, (name, descriptor, flags, is_injected))| Field {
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
    let mut fields: Vec<Field> = declared.chain(injected).enumerate().map(field).collect();
    let mut left = fields.iter().filter(|field| !field.is_static()).count();
    for field in &mut fields {
        let is_reference = field.basic_type == BasicType::Reference;
        if field.is_static() {
            let count = if is_reference { &mut class.static_references } else { &mut class.static_scalars };
            field.home = FieldLocation::Static(std::mem::replace(count, *count + 1));
            continue;
        }
        left -= 1;
        let very_last = left == 0 && class.has(access::FINAL);
        let is_followed = is_reference && !field.is_referent;
        field.home = FieldLocation::Instance(if is_followed {
            class.shape.add_reference(very_last)
        } else {
            class.shape.add_scalar(scalar_bytes(field.basic_type), very_last)
        });
    }
    fields
}

/// Whether a method of a class with this name and namespace would override `inherited`.
pub(super) fn can_override(name: &str, namespace: &Domain, inherited: MethodRef) -> bool {
    let owner = inherited.class();
    inherited.has(access::PUBLIC | access::PROTECTED)
        || (std::ptr::eq(namespace, owner.namespace) && package_of(name) == owner.package())
}

/// The class's methods, and which of them goes into which slot of its vtable.
fn declare_methods(class: &Class, file: &'static ClassFile) -> (Vec<Method>, Vec<(usize, usize)>) {
    let mut methods: Vec<Method> =
        file.methods().enumerate().map(|(index, info)| declare(class, index, info)).collect();
    let is_virtual = |method: &Method| !method.has(access::STATIC | access::PRIVATE) && !method.name.starts_with('<');
    let mut overrides = Vec::new();
    if class.is_interface() {
        return (methods, overrides);
    }
    let by_name: HashMap<_, _> = methods
        .iter()
        .filter(|method| is_virtual(method))
        .map(|it| ((it.name, it.descriptor), usize::from(it.index)))
        .collect();
    for (slot, &inherited) in class.vtable.iter().enumerate() {
        if let Some(&index) = by_name.get(&(inherited.name, inherited.descriptor))
            && can_override(class.name, class.namespace, inherited)
        {
            methods[index].vtable_index = Some(slot as u32);
            overrides.push((slot, index));
        }
    }
    let new = methods.iter_mut().filter(|method| is_virtual(method) && method.vtable_index.is_none());
    for (slot, method) in (class.vtable.len()..).zip(new) {
        method.vtable_index = Some(slot as u32);
        overrides.push((slot, method.index.into()));
    }
    (methods, overrides)
}

fn declare(class: &Class, index: usize, info: atoll_classfile::Method<'static>) -> Method {
    let signature = MethodDescriptor::parse(info.descriptor());
    Method {
        code: AtomicRef::default(),
        entries: [class.owner.table.first_entry; 2].map(Entry::new),
        references: AtomicRef::default(),
        class: AtomicRef::default(),
        class_id: class.id,
        index: index as u16,
        vtable_index: None,
        name: info.name(),
        descriptor: info.descriptor(),
        flags: info.flags(),
        argument_slots: signature.map_or(0, |it| it.parameter_slots() as u16) + u16::from(!info.is_static()),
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
    match file
        .methods()
        .find(|method| (method.name(), method.descriptor()) == ("finalize", "()V") && !method.is_static())
    {
        Some(finalize) => finalize.code().is_none_or(|code| code.bytes().len() > 1),
        None => class.superclass.is_some_and(|superclass| superclass.has_finalizer),
    }
}
