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
        self.load(name)
            .map_err(|error| Error::Library(error.message))?
            .ok_or_else(|| Error::Library(format!("{name} is missing")))
    }

    pub fn load(&self, name: &str) -> Result<Option<ClassRef>, LinkError> {
        self.load_under(name, &mut Vec::new())
    }

    /// Loads `name` as a supertype of each of `subtypes`.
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
        let mut supertype = |name: &str| {
            self.load_under(name, subtypes)?.ok_or_else(|| LinkError::new(java::NoClassDefFoundError, name))
        };
        let interfaces = file.interfaces().map(&mut supertype).collect::<Result<_, _>>()?;
        let supertypes = Supertypes { superclass: file.super_name().map(supertype).transpose()?, interfaces };
        subtypes.pop();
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
