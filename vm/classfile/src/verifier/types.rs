//! The types that the verifier gives to slots, with class names interned so that they compare in one step.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

use crate::ClassFile;
use crate::budget::Budget;
use crate::descriptor::{self, BasicType, Kind};
use crate::error::Result;

/// A class name or an array descriptor.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Name(u32);

impl Name {
    pub const OBJECT: Self = Self(0);
    pub const THROWABLE: Self = Self(1);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    /// Unusable.
    Top,
    Int,
    Float,
    /// Always followed by [`Type::Upper`].
    Long,
    /// Always followed by [`Type::Upper`].
    Double,
    /// The second slot of a `long` or `double`.
    Upper,
    Null,
    Reference(Name),
    /// Any of several classes, or any of several arrays of references. It stands for their common superclass, which
    /// could not be found without loading them.
    Union(u32),
    /// The receiver of a constructor that has not yet called another.
    UninitializedThis,
    /// The result of the `new` at this offset, before its constructor is called.
    Uninitialized(u16),
    /// What a `jsr` pushes. [`crate::flow`] keeps track of which address it is.
    ReturnAddress,
}

impl Type {
    pub const OBJECT: Self = Self::Reference(Name::OBJECT);
    pub const THROWABLE: Self = Self::Reference(Name::THROWABLE);

    /// The most general type of a kind.
    pub fn of(kind: Kind) -> Self {
        match kind {
            Kind::Int => Self::Int,
            Kind::Long => Self::Long,
            Kind::Float => Self::Float,
            Kind::Double => Self::Double,
            Kind::Reference => Self::OBJECT,
        }
    }

    pub fn is_wide(self) -> bool {
        matches!(self, Self::Long | Self::Double)
    }

    /// Whether this is null or an object whose constructor has been called.
    pub fn is_initialized(self) -> bool {
        matches!(self, Self::Null | Self::Reference(_) | Self::Union(_))
    }

    pub fn is_uninitialized(self) -> bool {
        matches!(self, Self::UninitializedThis | Self::Uninitialized(_))
    }

    /// The one or two slots that a value of this type fills.
    pub fn slots(self) -> impl Iterator<Item = Self> {
        [self].into_iter().chain(self.is_wide().then_some(Self::Upper))
    }
}

/// The names and unions of one class.
pub(super) struct Types {
    texts: Vec<Arc<str>>,
    names: HashMap<Arc<str>, Name>,
    unions: Vec<Rc<[Name]>>,
    union_ids: HashMap<Rc<[Name]>, u32>,
    /// The class being verified.
    pub this: Name,
    /// Pays for all that lasts as long as the class's verification.
    pub budget: Budget,
}

impl Types {
    pub fn new(class: &ClassFile) -> Result<Self> {
        let mut types = Self {
            texts: Vec::new(),
            names: HashMap::default(),
            unions: Vec::new(),
            union_ids: HashMap::default(),
            this: Name::OBJECT,
            budget: Budget::for_class(class),
        };
        // In this order, they become `Name::OBJECT` and `Name::THROWABLE`.
        types.name("java/lang/Object")?;
        types.name("java/lang/Throwable")?;
        types.this = types.name(class.name())?;
        Ok(types)
    }

    pub fn name(&mut self, text: &str) -> Result<Name> {
        self.budget.spend(text.len())?;
        if let Some(&name) = self.names.get(text) {
            return Ok(name);
        }
        self.budget.allocate::<u8>(text.len() + 64)?;
        let name = Name(self.texts.len() as u32);
        let text = Arc::<str>::from(text);
        self.texts.push(Arc::clone(&text));
        self.names.insert(text, name);
        Ok(name)
    }

    pub fn text(&self, name: Name) -> &Arc<str> {
        &self.texts[name.0 as usize]
    }

    pub fn reference(&mut self, text: &str) -> Result<Type> {
        self.name(text).map(Type::Reference)
    }

    /// The type of a value that a field descriptor describes.
    pub fn of_descriptor(&mut self, descriptor: &str) -> Result<Type> {
        match descriptor::class_name(descriptor) {
            Some(class) => self.reference(class),
            None => Ok(BasicType::of(descriptor).kind().map_or(Type::Top, Type::of)),
        }
    }

    /// The element type, if `name` is an array.
    pub fn element_type(&self, name: Name) -> Option<BasicType> {
        self.text(name).strip_prefix('[').map(BasicType::of)
    }

    /// The class of the elements, if `name` is an array of references.
    pub fn component(&mut self, name: Name) -> Result<Option<Name>> {
        let text = Arc::clone(self.text(name));
        match text.strip_prefix('[').and_then(descriptor::class_name) {
            Some(component) => Ok(Some(self.name(component)?)),
            None => Ok(None),
        }
    }

    /// Every class that a value may be declared as: none for null, and for what is not an initialised object.
    pub fn alternatives(&mut self, value: Type) -> Result<SmallVec<[Name; 4]>> {
        let names: SmallVec<_> = match value {
            Type::Reference(name) => smallvec![name],
            Type::Union(id) => self.unions[id as usize][..].into(),
            _ => SmallVec::new(),
        };
        self.budget.spend(8 * names.len())?;
        Ok(names)
    }

    /// The most precise type that covers both.
    pub fn merge(&mut self, a: Type, b: Type) -> Result<Type> {
        if a == b {
            return Ok(a);
        }
        if !a.is_initialized() || !b.is_initialized() {
            return Ok(Type::Top);
        }
        let mut names = self.alternatives(a)?;
        names.extend(self.alternatives(b)?);
        self.union(names)
    }

    /// The type of a value that may be declared as any of `names`.
    pub fn union(&mut self, mut names: SmallVec<[Name; 4]>) -> Result<Type> {
        names.sort_unstable();
        names.dedup();
        let all_have = |element| names.iter().all(|&name| self.element_type(name) == element);
        match names[..] {
            [] => return Ok(Type::Null),
            [name] => return Ok(Type::Reference(name)),
            // `Object` sorts first, and covers all the rest.
            [Name::OBJECT, ..] => return Ok(Type::OBJECT),
            // A union holds only classes, or only arrays of references.
            _ if !all_have(None) && !all_have(Some(BasicType::Reference)) => return Ok(Type::OBJECT),
            _ => {}
        }

        if let Some(&id) = self.union_ids.get(&names[..]) {
            return Ok(Type::Union(id));
        }
        self.budget.allocate::<Name>(names.len() + 16)?;
        let id = self.unions.len() as u32;
        let names = Rc::<[Name]>::from(&names[..]);
        self.unions.push(Rc::clone(&names));
        self.union_ids.insert(names, id);
        Ok(Type::Union(id))
    }

    /// The type as messages show it.
    pub fn describe(&self, value: Type) -> String {
        match value {
            Type::Top => "an unusable value".into(),
            Type::Int => "int".into(),
            Type::Float => "float".into(),
            Type::Long => "long".into(),
            Type::Double => "double".into(),
            Type::Upper => "half of a long or double".into(),
            Type::Null => "null".into(),
            Type::Reference(name) => format!("'{}'", self.text(name)),
            Type::Union(id) => format!("'{}' or another class", self.text(self.unions[id as usize][0])),
            Type::UninitializedThis => "uninitialized this".into(),
            Type::Uninitialized(bci) => format!("the uninitialized object from offset {bci}"),
            Type::ReturnAddress => "a return address".into(),
        }
    }
}
