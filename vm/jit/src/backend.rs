//! From a finished function to machine code.

use std::sync::Arc;

use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};

use crate::storage::Storage;
use crate::{Builder, Error, MachineCode};

fn cranelift_error(error: impl std::fmt::Debug) -> Error {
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
        // Cranelift's own optimisations take a quarter of its time, and move computations back into the loops that its
        // user has taken them out of.
        for (name, value) in [("opt_level", "none"), ("enable_verifier", &verifies), ("unwind_info", "false")] {
            flags.set(name, value).map_err(cranelift_error)?;
        }

        let isa_builder = cranelift_native::builder().map_err(cranelift_error)?;
        let isa = isa_builder.finish(settings::Flags::new(flags)).map_err(cranelift_error)?;
        Ok(Self { isa, context: Context::new(), storage: Arc::new(Storage::new(bytes)?) })
    }

    /// Compiles a function whose blocks are all ended.
    pub fn compile(&mut self, builder: Builder) -> Result<MachineCode, Error> {
        self.context.clear();
        self.context.func = builder.function;
        let code = self
            .context
            .compile(&*self.isa, &mut ControlPlane::default())
            .map_err(|error| cranelift_error(error.inner))?;

        // The code is copied as it is, with no linking, so it must need no relocation.
        let relocations = code.buffer.relocs();
        if !relocations.is_empty() {
            return Err(cranelift_error(relocations));
        }
        self.storage.place(code.code_buffer())
    }
}
