//! The runs of `atoll compare --sweep`: one parameter of a built-in workload varies, while the others stay.

use atoll_vm::Main;

use crate::application::{Application, Program, Settings};

const WORKLOAD: &str = "atoll.internal.Sweep";
/// The workload's arguments, in the order of [`Parameter`]. Each run replaces one of them.
const DEFAULT_ARGS: [f64; 3] = [0.25, 0.01, 4.0];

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
        match self {
            Self::Scoped => "s",
            Self::CrossSpace => "v",
            Self::Depth => "n",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Scoped => "s, the share of scoped values",
            Self::CrossSpace => "v, the share of stores across spaces",
            Self::Depth => "n, the depth of scopes",
        }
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

/// One application for each of the [`points`], in their order.
pub fn applications(settings: &Settings) -> impl Iterator<Item = Application> {
    points().map(|(parameter, value)| {
        let mut args = DEFAULT_ARGS;
        args[parameter as usize] = value;
        let name = format!("{}={value}", parameter.letter());
        let program = Program::Compiled(Main::Class(WORKLOAD.to_owned()));
        Application::new(name, program, args.map(|arg| arg.to_string()).into(), settings.clone())
    })
}
