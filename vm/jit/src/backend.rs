//! From a finished function to machine code.

use std::sync::Arc;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};

use crate::storage::Storage;
use crate::{Builder, Error, MachineCode};

fn refusal(error: impl std::fmt::Debug) -> Error {
    Error::Cranelift(format!("{error:?}"))
}

/// A compiler for this processor, with the memory for its code.
pub struct Backend {
    isa: OwnedTargetIsa,
    context: Context,
    storage: Arc<Storage>,
}

impl Backend {
    /// A back end with room for `bytes` of code. If it `verifies`, it checks each function's form first.
    pub fn new(bytes: usize, verifies: bool) -> Result<Self, Error> {
        let mut flags = settings::builder();
        let verifies = verifies.to_string();
        for (name, value) in [("opt_level", "speed"), ("enable_verifier", &verifies), ("unwind_info", "false")] {
            flags.set(name, value).map_err(refusal)?;
        }
        let isa = cranelift_native::builder().map_err(refusal)?.finish(settings::Flags::new(flags)).map_err(refusal)?;
        Ok(Self { isa, context: Context::new(), storage: Arc::new(Storage::new(bytes)?) })
    }

    /// Compiles a function whose blocks are all ended.
    pub fn compile(&mut self, builder: Builder) -> Result<MachineCode, Error> {
        self.context.clear();
        self.context.func = builder.function;
        let code = self.context.compile(&*self.isa, &mut ControlPlane::default()).map_err(|it| refusal(it.inner))?;
        match code.buffer.relocs() {
            [] => self.storage.place(code.code_buffer()),
            unresolved => Err(refusal(unresolved)),
        }
    }
}
