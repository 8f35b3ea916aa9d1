//! Expands the `StackMapTable` attribute, in which each frame is given as a change to the one before.

use std::rc::Rc;

use super::Verifier;
use super::frame::Frame;
use super::operands::Listing;
use super::types::Type;
use crate::class::AttributeKind;
use crate::error::{Result, ensure_format, ensure_verify, format_error};
use crate::reader::Reader;

// The frame types of JVMS 4.7.4. Those below `RESERVED` hold the offset delta in their low six bits.
const SAME_LOCALS_ONE_STACK_ITEM: u8 = 64;
const RESERVED: u8 = 128;
const SAME_LOCALS_ONE_STACK_ITEM_EXTENDED: u8 = 247;
const CHOP_THREE: u8 = 248;
const CHOP_ONE: u8 = 250;
/// A type's distance from this one is the number of locals that it chops or appends.
const SAME_EXTENDED: u8 = 251;
const APPEND_ONE: u8 = 252;
const APPEND_THREE: u8 = 254;
const FULL: u8 = 255;

/// The frame that the class file declares at one offset.
pub(super) struct StackMap {
    pub bci: u32,
    /// Shared with the map before, if they are the same.
    pub locals: Rc<[Type]>,
    pub stack: Vec<Type>,
    pub this_uninitialized: bool,
}

impl Verifier<'_, '_> {
    /// The method's stack maps, by rising offset.
    pub(super) fn stack_maps(&mut self, entry: &Frame, listing: &Listing<'_>) -> Result<Vec<StackMap>> {
        let Some(table) = self.code.attributes().find(AttributeKind::StackMapTable) else { return Ok(Vec::new()) };
        let input = &mut Reader::new(table);
        let mut maps = Vec::<StackMap>::new();
        let mut locals: Rc<[Type]> = entry.locals[..].into();
        let mut this_uninitialized = entry.this_uninitialized;
        for _ in 0..input.u16()? {
            let tag = input.u8()?;
            let delta = match tag {
                0..RESERVED => u16::from(tag % 64),
                RESERVED..SAME_LOCALS_ONE_STACK_ITEM_EXTENDED => {
                    return Err(format_error!("Reserved stack map frame type {tag}"));
                }
                SAME_LOCALS_ONE_STACK_ITEM_EXTENDED.. => input.u16()?,
            };

            let new_locals = match tag {
                CHOP_THREE..=CHOP_ONE => Some(chop(&locals, SAME_EXTENDED - tag)?.to_vec()),
                APPEND_ONE..=APPEND_THREE => {
                    let appended = self.map_types(input, (tag - SAME_EXTENDED).into(), listing)?;
                    Some([&locals[..], &appended].concat())
                }
                FULL => {
                    let count = input.u16()?;
                    Some(self.map_types(input, count, listing)?)
                }
                _ => None,
            };
            if let Some(new_locals) = new_locals {
                ensure_format!(new_locals.len() <= self.code.max_locals().into(), "Stack map with too many locals");
                self.budget.allocate::<Type>(new_locals.len())?;
                this_uninitialized = new_locals.contains(&Type::UninitializedThis);
                locals = new_locals.into();
            }

            let stack_count = match tag {
                SAME_LOCALS_ONE_STACK_ITEM..RESERVED | SAME_LOCALS_ONE_STACK_ITEM_EXTENDED => 1,
                FULL => input.u16()?,
                _ => 0,
            };
            let stack = self.map_types(input, stack_count, listing)?;
            ensure_format!(stack.len() <= self.code.max_stack().into(), "Stack map with too deep a stack");
            self.budget.allocate::<Type>(stack.len())?;
            this_uninitialized |= stack.contains(&Type::UninitializedThis);

            let bci = maps.last().map_or(0, |previous| previous.bci + 1) + u32::from(delta);
            ensure_verify!(listing.is_start(bci as usize), "Stack map for offset {bci}, where no instruction starts");
            maps.push(StackMap { bci, locals: Rc::clone(&locals), stack, this_uninitialized });
        }
        ensure_format!(input.is_empty(), "Wrong StackMapTable attribute length");
        Ok(maps)
    }

    /// Reads `count` types, and gives the slots they fill.
    fn map_types(&mut self, input: &mut Reader<'_>, count: u16, listing: &Listing<'_>) -> Result<Vec<Type>> {
        let mut slots = Vec::new();
        for _ in 0..count {
            let value = match input.u8()? {
                0 => Type::Top,
                1 => Type::Int,
                2 => Type::Float,
                3 => Type::Double,
                4 => Type::Long,
                5 => Type::Null,
                6 => Type::UninitializedThis,
                7 => {
                    let class = self.class.class_name(input.u16()?);
                    self.types.reference(class.ok_or_else(|| format_error!("Bad class index in a stack map"))?)?
                }
                8 => {
                    let bci = input.u16()?;
                    let is_new = listing.is_start(bci.into()) && self.new_operand(bci).is_some();
                    ensure_format!(is_new, "Stack map refers to offset {bci}, which holds no new instruction");
                    Type::Uninitialized(bci)
                }
                tag => return Err(format_error!("Bad type {tag} in a stack map")),
            };
            slots.extend(value.slots());
        }
        Ok(slots)
    }
}

/// Drops the last `count` values.
fn chop(mut locals: &[Type], count: u8) -> Result<&[Type]> {
    for _ in 0..count {
        locals = match locals {
            [rest @ .., _, Type::Upper] | [rest @ .., _] => rest,
            [] => return Err(format_error!("Stack map drops more locals than there are")),
        };
    }
    Ok(locals)
}
