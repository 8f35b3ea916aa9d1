//! Points in methods, as traces and reports show them.

use std::fmt;
use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use super::{Frame, Stack};
use crate::Site;
use crate::class::MethodRef;

/// `StackTraceElement`'s line number for a native method.
const NATIVE_LINE: i32 = -2;
/// The same for a method that has no line numbers.
const UNKNOWN_LINE: i32 = -1;

/// A point in a method.
#[derive(Clone, Copy)]
pub struct Location {
    pub method: MethodRef,
    pub bci: u32,
}

impl From<Frame> for Location {
    fn from(frame: Frame) -> Self {
        Self { method: frame.method(), bci: frame.bci() }
    }
}

impl Location {
    /// The location as one word.
    pub fn encode(self) -> u64 {
        u64::from(self.method.class_id) << 32 | u64::from(self.method.index) << 16 | u64::from(self.bci)
    }

    /// A number that tells it from other locations for a whole run. A class that can be unloaded may leave its id to
    /// another, so such a location is hashed by its names.
    pub fn key(self) -> u64 {
        const BY_NAME: u64 = 1 << 63;
        let Self { method, bci } = self;
        if method.class().owner.is_collectable {
            FixedState::default().hash_one((method.class().name, method.name, method.descriptor, bci)) | BY_NAME
        } else {
            self.encode()
        }
    }

    pub fn line(self) -> i32 {
        match self.method.info().code() {
            Some(code) => code.line_of(self.bci).map_or(UNKNOWN_LINE, i32::from),
            None => NATIVE_LINE,
        }
    }
}

/// The location as a line of a stack trace.
impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.method.class(), self.method.name)?;
        match (self.method.info().class().source_file(), self.line()) {
            (_, NATIVE_LINE) => f.write_str("(Native Method)"),
            (None, _) => f.write_str("(Unknown Source)"),
            (Some(file), UNKNOWN_LINE) => write!(f, "({file})"),
            (Some(file), line) => write!(f, "({file}:{line})"),
        }
    }
}

impl From<Location> for Site {
    fn from(location: Location) -> Self {
        let class = location.method.class();
        let line = location.line().try_into().ok();
        let folder = if class.package().is_empty() { String::new() } else { format!("{}/", class.package()) };
        let source = class.file().and_then(|file| file.source_file()).map(|file| folder + file);
        Self { method: format!("{class}.{}", location.method.name), source, line }
    }
}

impl Stack {
    /// Whether the frame at `index` is a native replacement that has called its method's own bytecode. Such a method
    /// has two frames, of which the native one is shown to no one.
    pub fn is_wrapper(&self, index: usize) -> bool {
        let Some(frame) = self.frame(index) else { return false };
        frame.code().native.is_some() && self.frame(index + 1).is_some_and(|callee| callee.method() == frame.method())
    }

    /// The frames as a program counts them, the running one first.
    pub fn java_frames(&self) -> impl Iterator<Item = Frame> {
        (0..self.depth()).rev().filter(|&index| !self.is_wrapper(index)).filter_map(|index| self.frame(index))
    }

    /// The frames that a trace shows, each with its index.
    pub fn shown_frames(&self) -> impl Iterator<Item = (usize, Frame)> {
        let frames = (0..self.depth()).rev().zip(self.frames());
        frames.filter(|&(index, frame)| !frame.code().is_hidden && !self.is_wrapper(index))
    }

    pub fn trace(&self) -> impl Iterator<Item = Location> {
        self.shown_frames().map(|(_, frame)| frame.into())
    }
}
