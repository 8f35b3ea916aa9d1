//! The command's own output. `println!` would panic on a closed pipe.

use std::io::{self, ErrorKind, Write};

use crate::failure::Failure;

/// One of the process's two output streams.
#[derive(Clone, Copy, Debug)]
pub enum Console {
    Stdout,
    Stderr,
}

impl Write for Console {
    /// Writes all of `bytes` with nothing in between, even if both streams lead to one pipe.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut stdout = io::stdout().lock();
        let mut stderr = io::stderr().lock();
        match self {
            Self::Stdout => stdout.write_all(bytes).and_then(|()| stdout.flush())?,
            Self::Stderr => stderr.write_all(bytes)?,
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a result to standard output. A reader that has gone, like `head`, is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    match Console::Stdout.write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Launch(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a message to standard error. If that fails, there is nowhere left to say so.
pub fn tell(text: &str) {
    let _ = Console::Stderr.write_all(text.as_bytes());
}
