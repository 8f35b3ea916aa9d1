//! A view of a method's `Code` attribute.

use std::ops::Range;

use super::{AttributeKind, Attributes, ClassFile};
use crate::reader::{Span, rows};

pub(super) struct CodeIndex {
    pub max_stack: u16,
    pub max_locals: u16,
    pub bytecode: Span,
    pub handlers: Span,
    pub attributes: Range<u32>,
}

/// A method's bytecode and the tables about it.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    pub(super) class: &'a ClassFile,
    pub(super) index: &'a CodeIndex,
}

/// A row of the exception table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExceptionHandler {
    /// The first offset covered.
    pub start: u16,
    /// The offset after the last one covered.
    pub end: u16,
    /// Where the handler starts.
    pub handler: u16,
    /// The pool index of the class caught, or 0 for all.
    pub catch_type: u16,
}

impl ExceptionHandler {
    /// Whether the handler covers the instruction at `bci`.
    pub fn covers(self, bci: u32) -> bool {
        (self.start.into()..self.end.into()).contains(&bci)
    }
}

impl<'a> Code<'a> {
    /// The most slots the operand stack may hold.
    pub fn max_stack(self) -> u16 {
        self.index.max_stack
    }

    /// The number of local variable slots, parameters included.
    pub fn max_locals(self) -> u16 {
        self.index.max_locals
    }

    /// The bytecode: 1 to 65,535 bytes.
    pub fn bytes(self) -> &'a [u8] {
        self.index.bytecode.of(&self.class.bytes)
    }

    /// The exception table, in the order it is searched.
    pub fn handlers(self) -> impl ExactSizeIterator<Item = ExceptionHandler> + Clone + 'a {
        rows(self.index.handlers.of(&self.class.bytes)).map(|[start, end, handler, catch_type]| ExceptionHandler {
            start,
            end,
            handler,
            catch_type,
        })
    }

    /// The source line of the instruction at `bci`.
    pub fn line_of(self, bci: u32) -> Option<u16> {
        // The table need not be sorted. Of several rows for one offset, HotSpot takes the first if that offset is
        // `bci` itself, and otherwise the last.
        let lines = || self.rows(AttributeKind::LineNumberTable);
        if let Some([_, line]) = lines().find(|&[start, _]| u32::from(start) == bci) {
            return Some(line);
        }
        let [_, line] = lines().filter(|&[start, _]| u32::from(start) < bci).max_by_key(|&[start, _]| start)?;
        Some(line)
    }

    /// The source name of the variable in local `slot` at `bci`.
    pub fn local_name(self, slot: u16, bci: u32) -> Option<&'a str> {
        let [_, _, name, ..] = self.rows(AttributeKind::LocalVariableTable).find(|&[start, length, _, _, local]| {
            local == slot && bci.checked_sub(start.into()).is_some_and(|distance| distance < length.into())
        })?;
        self.class.utf8(name)
    }

    pub(crate) fn attributes(self) -> Attributes<'a> {
        Attributes::new(self.class, &self.index.attributes)
    }

    /// The rows of all tables of one kind.
    pub(crate) fn rows<const N: usize>(self, kind: AttributeKind) -> impl Iterator<Item = [u16; N]> + 'a {
        self.attributes().all(kind).flat_map(|body| rows(&body[2..]))
    }
}
