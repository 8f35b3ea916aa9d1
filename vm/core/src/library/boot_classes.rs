//! The boot loader's classes, which are loaded once for all isolates and without running Java code.

use std::sync::Arc;

use super::ClassSource;
use crate::binding::LibraryClass;
use crate::class::{
    ClassRef, ClassTable, Definition, Domain, LinkError, MAX_HIERARCHY_DEPTH, Supertypes, check_supertypes, parse_class,
};
use crate::{Error, java};

pub struct BootClasses {
    pub source: Box<dyn ClassSource>,
    pub domain: Arc<Domain>,
}

impl BootClasses {
    pub fn new(source: Box<dyn ClassSource>, table: &Arc<ClassTable>) -> Self {
        // SAFETY: the VM holds its boot classes, and every isolate and compiler thread holds the VM.
        #[allow(unsafe_code)]
        let domain = unsafe { Domain::shared(table, None) };
        Self { source, domain }
    }

    /// Whether it could load a class of this name.
    pub fn has(&self, name: &str) -> bool {
        matches!(self.source.find(name), Ok(Some(_)))
    }

    /// A class that the VM cannot do without.
    pub fn require(&self, class: LibraryClass) -> Result<ClassRef, Error> {
        let name = class.name();
        match self.load(name) {
            Ok(Some(class)) => Ok(class),
            Ok(None) => Err(Error::Library(format!("{name} is missing"))),
            Err(error) => Err(Error::Library(error.message)),
        }
    }

    /// Loads the class `name` and its supertypes; `None` if the source has no such class.
    pub fn load(&self, name: &str) -> Result<Option<ClassRef>, LinkError> {
        self.load_under(name, &mut Vec::new())
    }

    /// Loads `name` for `subtypes`: the chain of classes that are being loaded and wait for it.
    fn load_under(&self, name: &str, subtypes: &mut Vec<String>) -> Result<Option<ClassRef>, LinkError> {
        if let Some(&class) = self.domain.defined().get(name) {
            return Ok(Some(class));
        }
        if subtypes.iter().any(|subtype| subtype == name) || subtypes.len() > MAX_HIERARCHY_DEPTH {
            return Err(LinkError::new(java::ClassCircularityError, name));
        }

        let found = self.source.find(name).map_err(|problem| LinkError::new(java::ClassFormatError, problem))?;
        let Some((bytes, origin)) = found else { return Ok(None) };
        let file = parse_class(bytes, Some(name), origin)?;

        subtypes.push(name.to_owned());
        let mut load_supertype = |name: &str| {
            self.load_under(name, subtypes)?.ok_or_else(|| LinkError::new(java::NoClassDefFoundError, name))
        };
        let interfaces = file.interfaces().map(&mut load_supertype).collect::<Result<_, _>>()?;
        let superclass = match file.super_name() {
            Some(name) => Some(load_supertype(name)?),
            None => None,
        };
        let supertypes = Supertypes { superclass, interfaces };
        subtypes.pop();

        // The lock was not held meanwhile, so another isolate may have been first.
        let namespace = self.domain.erased();
        let mut defined = self.domain.defined();
        if let Some(&class) = defined.get(name) {
            return Ok(Some(class));
        }
        let definition = Definition { file, supertypes, origin, hidden_name: None, namespace };
        check_supertypes(&definition)?;
        let class = namespace.make_class(definition).ok_or_else(LinkError::out_of_class_ids)?;
        defined.insert(class.name, class);
        Ok(Some(class))
    }
}
