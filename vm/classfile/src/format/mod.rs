//! The format checks that parsing leaves out: names, descriptors, flags, duplicates and debugging tables.

mod flags;
mod names;

use foldhash::HashSet;

use self::names::Names;
use crate::budget::Budget;
use crate::class::AttributeKind;
use crate::descriptor::BasicType;
use crate::error::{Result, ensure_format, format_error};
use crate::reader::rows;
use crate::{ClassError, ClassFile, Code, Constant, ErrorKind, HandleKind, Method, access};

/// The most slots that a method's parameters may take, with its receiver.
const MAX_ARGUMENT_SLOTS: usize = 255;

/// Applies the format checks that HotSpot applies to an untrusted class of this version. The verdict is remembered.
pub fn check_format(class: &ClassFile) -> Result<()> {
    let check = || {
        let major = class.version().major;
        let mut checker = Checker { class, major, names: Names { major }, budget: Budget::for_class(class) };
        checker.all().map_err(|error| error.within(format_args!("class file {}", class.name())))
    };
    class.format.get_or_init(check).clone()
}

impl ClassFile {
    /// Makes this a hidden class named `Name.suffix`, after checking its format.
    ///
    /// Only the constant by which the class names itself takes the new name. Any other mention of `Name`, as in a
    /// descriptor, still means the loader's class of that name. No class file can spell a name with a dot, so the
    /// verifier cannot be led to take one class for the other.
    pub fn into_hidden(mut self, suffix: &str) -> Result<Self> {
        check_format(&self)?;
        self.hidden_name = Some(format!("{}.{suffix}", self.name()));
        Ok(self)
    }
}

struct Checker<'a> {
    class: &'a ClassFile,
    major: u16,
    names: Names,
    budget: Budget,
}

impl<'a> Checker<'a> {
    fn all(&mut self) -> Result<()> {
        for index in 1..self.class.constant_count() {
            self.constant(index)?;
        }
        self.header()?;
        self.fields()?;
        self.methods()?;
        self.inner_classes()?;
        self.class_attributes()
    }

    /// Charges for reading text, since any number of entries can share one long name.
    fn charge_for_text(&mut self, bytes: usize) -> Result<()> {
        self.budget.spend(bytes).map_err(|error| ClassError { kind: ErrorKind::ClassFormat, ..error })
    }

    fn constant(&mut self, index: u16) -> Result<()> {
        self.charge_for_text(self.class.text_length(index))?;
        // Every name and type is checked as a constant in its own right. An entry that refers to one only needs
        // it to be of the right sort: a field's or a method's.
        let expect_sort = |name: &str, descriptor: &str, is_method: bool| {
            ensure_format!(
                descriptor.starts_with('(') == is_method,
                "\"{name}\" has illegal signature \"{descriptor}\""
            );
            Ok(())
        };
        match self.class.constant(index) {
            Some(Constant::Class(name)) => self.names.class(name),
            Some(Constant::MethodType(descriptor)) => {
                self.names.method_type(descriptor)?;
                Ok(())
            }
            Some(Constant::NameAndType { name, descriptor }) if descriptor.starts_with('(') => {
                self.names.method(name, descriptor)?;
                Ok(())
            }
            Some(Constant::NameAndType { name, descriptor }) => self.names.field(name, descriptor),
            Some(Constant::Field(field)) => expect_sort(field.name, field.descriptor, false),
            Some(Constant::Method(method)) if method.name == "<clinit>" => Err(format_error!("Reference to <clinit>")),
            Some(Constant::Method(method) | Constant::InterfaceMethod(method)) => {
                expect_sort(method.name, method.descriptor, true)
            }
            Some(Constant::Dynamic(constant)) => expect_sort(constant.name, constant.descriptor, false),
            Some(Constant::InvokeDynamic(site)) => expect_sort(site.name, site.descriptor, true),
            Some(Constant::MethodHandle { kind, reference }) => {
                self.charge_for_text(self.class.text_length(reference))?;
                let is_constructor = self.class.member_ref(reference).is_some_and(|member| member.name == "<init>");
                let is_call = kind as u8 >= HandleKind::InvokeVirtual as u8;
                // Of the handles that call, `NewInvokeSpecial` must name a constructor and the others must not.
                let suits = !is_call || is_constructor == (kind == HandleKind::NewInvokeSpecial);
                ensure_format!(suits, "Bad method name for the {kind:?} method handle at constant pool index {index}");
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn header(&mut self) -> Result<()> {
        let class = self.class;
        ensure_format!(
            flags::are_legal_for_class(class.flags(), self.major),
            "Illegal class modifiers {:#X}",
            class.flags()
        );
        for name in [class.name()].into_iter().chain(class.super_name()).chain(class.interfaces()) {
            self.charge_for_text(name.len())?;
            ensure_format!(!name.starts_with('['), "Array type {name} as the class or one of its supertypes");
        }
        let extends_object = class.super_name() == Some("java/lang/Object");
        ensure_format!(extends_object || !class.is_interface(), "Interfaces must have java.lang.Object as superclass");
        let mut seen = HashSet::default();
        for name in class.interfaces() {
            ensure_format!(seen.insert(name), "Duplicate interface name \"{name}\"");
        }
        Ok(())
    }

    fn fields(&mut self) -> Result<()> {
        let mut seen = HashSet::default();
        for field in self.class.fields() {
            let name = field.name();
            let descriptor = field.descriptor();
            let flags = field.flags();
            self.charge_for_text(name.len() + descriptor.len())?;
            self.names.field(name, descriptor)?;
            let legal = flags::are_legal_for_field(flags, self.class.is_interface(), self.major);
            ensure_format!(legal, "Field {name} has illegal modifiers {flags:#X}");
            ensure_format!(
                seen.insert((name, descriptor)),
                "Duplicate field \"{name}\" with signature \"{descriptor}\""
            );
        }
        Ok(())
    }

    fn methods(&mut self) -> Result<()> {
        let mut seen = HashSet::default();
        for method in self.class.methods() {
            let name = method.name();
            let descriptor = method.descriptor();
            self.charge_for_text(name.len() + descriptor.len())?;
            self.method(method).map_err(|error| error.within(format_args!("method {name}")))?;
            ensure_format!(
                seen.insert((name, descriptor)),
                "Duplicate method \"{name}\" with signature \"{descriptor}\""
            );
        }
        Ok(())
    }

    fn method(&mut self, method: Method<'a>) -> Result<()> {
        let name = method.name();
        let flags = method.flags();
        let legal = match (name, self.class.is_interface()) {
            ("<clinit>", _) => true,
            ("<init>", true) => return Err(format_error!("Interface with a constructor")),
            (_, true) => flags::are_legal_for_interface_method(flags, self.major),
            (_, false) => flags::are_legal_for_class_method(flags, name == "<init>", self.major),
        };
        ensure_format!(legal, "Illegal modifiers {flags:#X}");

        let descriptor = self.names.method(name, method.descriptor())?;
        let slots = descriptor.parameter_slots() + usize::from(!method.is_static());
        ensure_format!(slots <= MAX_ARGUMENT_SLOTS, "Too many arguments");

        let Some(code) = method.code() else { return Ok(()) };
        ensure_format!(slots <= code.max_locals().into(), "Arguments do not fit into the locals");
        for [start, _line] in code.rows(AttributeKind::LineNumberTable) {
            ensure_format!(usize::from(start) < code.bytes().len(), "Invalid offset {start} in LineNumberTable");
        }
        self.local_variables(code)
    }

    fn local_variables(&mut self, code: Code<'a>) -> Result<()> {
        let mut variables = HashSet::default();
        for row @ [start, length, name, _, slot] in code.rows(AttributeKind::LocalVariableTable) {
            let text = self.local_variable(code, row, AttributeKind::LocalVariableTable)?;
            let is_new = variables.insert([start, length, name, slot]);
            ensure_format!(is_new || self.major < 49, "Duplicate LocalVariableTable entry '{text}'");
        }
        // Each generic signature belongs to one variable, unless no variable is described at all.
        let described = !variables.is_empty();
        for row @ [start, length, name, _, slot] in code.rows(AttributeKind::LocalVariableTypeTable) {
            let text = self.local_variable(code, row, AttributeKind::LocalVariableTypeTable)?;
            let matched = !described || variables.remove(&[start, length, name, slot]);
            ensure_format!(matched, "Duplicate or unmatched LocalVariableTypeTable entry '{text}'");
        }
        Ok(())
    }

    /// Checks one row, and gives the variable's name.
    fn local_variable(&mut self, code: Code<'a>, row: [u16; 5], table: AttributeKind) -> Result<&'a str> {
        let [start, length, _, _, slot] = row.map(usize::from);
        let within = start < code.bytes().len() && start + length <= code.bytes().len();
        ensure_format!(within, "Invalid range of {length} bytes from {start} in {table:?}");

        let [_, _, name_index, descriptor_index, _] = row;
        let texts = self.class.utf8(name_index).zip(self.class.utf8(descriptor_index));
        let (name, descriptor) = texts.ok_or_else(|| format_error!("Invalid constant pool index in {table:?}"))?;
        self.charge_for_text(name.len() + descriptor.len())?;

        let slots = if table == AttributeKind::LocalVariableTable {
            self.names.field(name, descriptor)?;
            BasicType::of(descriptor).slots()
        } else {
            // The type table holds a generic signature in place of the descriptor, and that is not checked.
            self.names.field_name(name)?;
            1
        };
        ensure_format!(slot + slots <= code.max_locals().into(), "Invalid local {slot} in {table:?}");
        Ok(name)
    }

    fn inner_classes(&mut self) -> Result<()> {
        let table = self.class.attributes().table(AttributeKind::InnerClasses).unwrap_or_default();
        let mut seen = HashSet::default();
        for (entry, [inner, outer, simple_name, _]) in self.class.inner_classes().zip(rows(table)) {
            self.charge_for_text([inner, outer, simple_name].map(|index| self.class.text_length(index)).iter().sum())?;
            let name = entry.inner;
            let flags = entry.flags;
            if flags & access::MODULE != 0 {
                return Err(ClassError::new(ErrorKind::NoClassDefFound, format_args!("{name} is marked as a module")));
            }
            ensure_format!(inner != outer, "Class {name} is both outer and inner class");
            ensure_format!(
                !entry.outer.is_some_and(|outer| outer.starts_with('[')),
                "Outer class of {name} is an array"
            );
            ensure_format!(
                flags::are_legal_for_class(flags, self.major),
                "Inner class {name} has illegal modifiers {flags:#X}"
            );
            let is_new = seen.insert([inner, outer, simple_name, flags]);
            ensure_format!(is_new || self.major < 49, "Duplicate InnerClasses entry for {name}");
        }
        Ok(())
    }

    fn class_attributes(&mut self) -> Result<()> {
        let class = self.class;
        let has = |kind| class.attributes().find(kind).is_some();
        let conflict = has(AttributeKind::NestHost) && has(AttributeKind::NestMembers);
        ensure_format!(!conflict, "Conflicting NestHost and NestMembers attributes");
        let is_final = class.flags() & access::FINAL != 0;
        ensure_format!(!is_final || !has(AttributeKind::PermittedSubclasses), "Final class with permitted subclasses");
        for component in class.record_components().into_iter().flatten() {
            self.charge_for_text(component.name().len() + component.descriptor().len())?;
            self.names.field(component.name(), component.descriptor())?;
        }
        Ok(())
    }
}
