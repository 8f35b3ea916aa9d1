//! The standard streams that a host gives an application.

use std::fs::File;
use std::io::{self, Write};
use std::sync::Arc;

use crate::{Descriptor, Streams};

/// An application's standard input.
#[derive(Debug)]
#[non_exhaustive]
pub enum Input {
    /// The host's own.
    Inherit,
    /// Nothing: the first read finds the end.
    Empty,
    /// An open file or pipe.
    File(File),
}

/// An application's standard output or standard error.
#[non_exhaustive]
pub enum Output {
    /// The host's own.
    Inherit,
    /// An open file or pipe.
    File(File),
    /// A writer, which is dropped when the application has ended.
    Writer(Box<dyn Write + Send>),
}

pub fn streams(stdin: Input, stdout: Output, stderr: Output) -> io::Result<Streams> {
    let streams = [
        Descriptor::of_input(stdin)?,
        Descriptor::of_output(stdout, rustix::stdio::stdout())?,
        Descriptor::of_output(stderr, rustix::stdio::stderr())?,
    ];
    Ok(streams.map(Arc::new))
}

pub fn no_streams() -> Streams {
    std::array::from_fn(|_| Descriptor::null().into())
}
