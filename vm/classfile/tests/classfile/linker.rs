//! As much of a class loader as checking assumptions takes.

use std::collections::HashMap;
use std::rc::Rc;

use atoll_classfile::{ClassError, ClassFile, ErrorKind, Hierarchy, flow, verify};

use crate::jdk::Jdk;

/// Links classes against the JDK, as if one loader defined them all.
pub struct Linker<'a> {
    jdk: &'a Jdk,
    classes: HashMap<String, Class>,
    current: Option<Class>,
    /// The classes that assumptions have asked for.
    pub requests: Vec<String>,
}

#[derive(Clone)]
pub struct Class(Rc<(ClassFile, Option<Class>)>);

impl PartialEq for Class {
    fn eq(&self, other: &Self) -> bool {
        self.0.0.name() == other.0.0.name()
    }
}

impl<'a> Linker<'a> {
    pub fn new(jdk: &'a Jdk) -> Self {
        Self { jdk, classes: HashMap::new(), current: None, requests: Vec::new() }
    }

    /// Does all that the VM does before it runs a class's code.
    pub fn link(&mut self, file: ClassFile) -> Result<(), ClassError> {
        let assumptions = verify(&file)?;
        for method in file.methods().filter(|method| method.code().is_some()) {
            flow::blocks(method).expect("verified code has blocks");
        }
        self.current = Some(self.define(file)?);
        assumptions.iter().try_for_each(|assumption| assumption.check(self))
    }

    fn define(&mut self, file: ClassFile) -> Result<Class, ClassError> {
        let superclass = file.super_name().map(|name| self.find(name)).transpose()?;
        Ok(Class(Rc::new((file, superclass))))
    }

    fn find(&mut self, name: &str) -> Result<Class, ClassError> {
        if !self.classes.contains_key(name) {
            let missing = || ClassError { kind: ErrorKind::NoClassDefFound, message: name.into() };
            let class = self.define(self.jdk.class(name).ok_or_else(missing)?)?;
            self.classes.insert(name.into(), class);
        }
        Ok(self.classes[name].clone())
    }
}

impl Hierarchy for Linker<'_> {
    type Class = Class;
    type Error = ClassError;

    fn current(&self) -> Class {
        self.current.clone().unwrap()
    }

    fn load(&mut self, name: &str) -> Result<Class, ClassError> {
        self.requests.push(name.into());
        self.find(name)
    }

    fn superclass(&self, class: &Class) -> Option<Class> {
        class.0.1.clone()
    }

    fn class_file<'a>(&'a self, class: &'a Class) -> &'a ClassFile {
        &class.0.0
    }

    fn is_in_current_package(&self, class: &Class) -> bool {
        let package = |class: &Class| class.0.0.name().rsplit_once('/').map(|(package, _)| package.to_owned());
        package(class) == package(&self.current())
    }
}
