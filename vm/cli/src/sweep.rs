//! The runs of `atoll compare --sweep`: one parameter of a built-in workload varies, while the others stay.

use atoll_vm::Main;

use crate::application::{Application, Program, Settings};

const WORKLOAD: &str = "atoll.internal.Sweep";
/// What the two parameters that do not vary are.
const USUAL: [f64; 3] = [0.25, 0.01, 4.0];

/// One of the paper's parameters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    Scoped,
    CrossSpace,
    Depth,
}

impl Parameter {
    pub const ALL: [Self; 3] = [Self::Scoped, Self::CrossSpace, Self::Depth];

    pub fn letter(self) -> &'static str {
        ["s", "v", "n"][self as usize]
    }

    pub fn meaning(self) -> &'static str {
        ["s, the share of scoped values", "v, the share of stores across spaces", "n, the depth of scopes"]
            [self as usize]
    }

    fn values(self) -> &'static [f64] {
        match self {
            Self::Scoped => &[0.0, 0.1, 0.25, 0.5, 0.75, 1.0],
            Self::CrossSpace => &[0.0, 0.1, 0.25, 0.5, 0.75, 0.9],
            Self::Depth => &[1.0, 2.0, 4.0, 8.0, 16.0, 24.0, 30.0, 31.0],
        }
    }
}

/// Each run's parameter and its value.
pub fn points() -> impl Iterator<Item = (Parameter, f64)> {
    Parameter::ALL.into_iter().flat_map(|parameter| parameter.values().iter().map(move |&value| (parameter, value)))
}

pub fn applications(settings: &Settings) -> impl Iterator<Item = Application> {
    points().map(|(parameter, value)| {
        let mut args = USUAL;
        args[parameter as usize] = value;
        let (name, program) =
            (format!("{}={value}", parameter.letter()), Program::Compiled(Main::Class(WORKLOAD.to_owned())));
        Application::new(name, program, args.map(|arg| arg.to_string()).into(), settings.clone())
    })
}
