//! Finds the code in a library method that fills a field on its first use.
//!
//! ```java
//! if (names == null) {
//!     names = new HashMap<>();    // the fill
//! }
//! ```
//!
//! Whoever comes first runs the *fill*, perhaps from a scope that the field's holder outlives. So it is run in the
//! holder's area, and the field gets the same object whoever that was. Its stores are checked like all others.
//!
//! A fill begins where a test has found the field null, and ends with the store to that field, or with a later store in
//! the same branch. It must have one way in and, exceptions apart, one way out. A method that fills a cache in any
//! other way has to be [listed](crate::library::Conventions::cache_area).

use atoll_classfile::ClassFile;
use atoll_classfile::bytecode::{Condition, Instruction as Bytecode, StackOp, decode};
use atoll_classfile::descriptor::Kind;

use super::Result;
use crate::class::MethodRef;

#[derive(Clone, Copy)]
pub(super) struct Fill {
    /// Its first bytecode, and its last.
    pub first: u32,
    pub last: u32,
    /// The local that has the field's holder; `None` for a static field.
    pub holder: Option<u16>,
}

/// A field, by its pool index, with the local that has its holder.
#[derive(Clone, Copy)]
struct Variable {
    field: u16,
    holder: Option<u16>,
}

/// A method's bytecodes, each with its position. The functions here count them by their index in this list.
struct Listing {
    method: MethodRef,
    file: &'static ClassFile,
    bytecodes: Vec<(u32, Bytecode<'static>)>,
}

/// The fills of `method`, in order. No two overlap.
pub(super) fn find_fills(method: MethodRef, bytes: &'static [u8]) -> Result<Vec<Fill>> {
    let conventions = method.class().conventions();
    let listed_call = conventions.call_in_receivers_area(method);
    if listed_call.is_none() && !(may_test_and_store(bytes) && conventions.fills_lazy_fields(method)) {
        return Ok(Vec::new());
    }

    let mut listing = Listing { method, file: method.info().class(), bytecodes: Vec::new() };
    let mut bci = 0;
    while (bci as usize) < bytes.len() {
        let (bytecode, next) = decode(bytes, bci)?;
        listing.bytecodes.push((bci, bytecode));
        bci = next;
    }

    if let Some(name) = listed_call {
        return Ok(listing.calls_of(name));
    }
    let mut fills: Vec<Fill> = Vec::new();
    for test in 0..listing.bytecodes.len() {
        if let Some(fill) = listing.fill_after(test)
            && fills.last().is_none_or(|earlier| earlier.last < fill.first)
        {
            fills.push(fill);
        }
    }
    Ok(fills)
}

/// A quick test, which most methods fail: whether the code has the bytes of a test for null and of a store.
fn may_test_and_store(bytes: &[u8]) -> bool {
    const IFNULL_AND_IFNONNULL: [u8; 2] = [198, 199];
    const PUTSTATIC_AND_PUTFIELD: [u8; 2] = [179, 181];
    let has_any = |opcodes: [u8; 2]| opcodes.iter().any(|opcode| bytes.contains(opcode));
    has_any(IFNULL_AND_IFNONNULL) && has_any(PUTSTATIC_AND_PUTFIELD)
}

impl Listing {
    /// Each call of a method of this name, as a fill of the receiver.
    fn calls_of(&self, name: &str) -> Vec<Fill> {
        let mut fills = Vec::new();
        for &(bci, bytecode) in &self.bytecodes {
            if let Bytecode::Invoke(_, index) = bytecode
                && self.file.member_ref(index).is_some_and(|callee| callee.name == name)
            {
                fills.push(Fill { first: bci, last: bci, holder: Some(0) });
            }
        }
        fills
    }

    /// The bytecode that comes `distance` before the one at `index`.
    fn before(&self, index: usize, distance: usize) -> Option<Bytecode<'static>> {
        Some(self.bytecodes[index.checked_sub(distance)?].1)
    }

    fn index_of(&self, bci: u32) -> usize {
        self.bytecodes.partition_point(|&(other, _)| other < bci)
    }

    /// The fill that the bytecode at `test` leads to, if that is a test of a field for null.
    fn fill_after(&self, test: usize) -> Option<Fill> {
        let Bytecode::IfNull(condition, target) = self.bytecodes[test].1 else { return None };
        let variable = self.source_of(test)?;
        let target = self.index_of(target);
        // A constructor's object is new, and may not be used before it has called its superclass's.
        if target <= test || (variable.holder.is_some() && self.method.is_constructor()) {
            return None;
        }

        // The bytecodes that run if the field is null.
        let falls_into_fill = condition == Condition::Ne;
        let mut branch = if falls_into_fill { test + 1..target } else { target..self.bytecodes.len() };
        let first = branch.start;
        let store = branch.find(|&index| self.stored_field(index) == Some(variable.field))?;

        let mut lasts = vec![store];
        if falls_into_fill {
            lasts.extend(branch.filter(|&index| self.stored_field(index).is_some()));
        }
        let last = lasts.into_iter().rfind(|&last| self.is_closed(first, last))?;

        let keeps_holder = variable
            .holder
            .is_none_or(|holder| self.keeps_local(holder, test, store) && !self.stores_in_another(store, holder));
        if !keeps_holder || !self.may_allocate(first, store) {
            return None;
        }
        Some(Fill { first: self.bytecodes[first].0, last: self.bytecodes[last].0, holder: variable.holder })
    }

    /// The field whose value the bytecode at `index` finds on top of the stack, perhaps by way of a local.
    fn source_of(&self, index: usize) -> Option<Variable> {
        let mut reader = index;
        loop {
            match self.before(reader, 1)? {
                Bytecode::GetStatic(field) => return Some(Variable { field, holder: None }),
                Bytecode::GetField(field) => {
                    let Bytecode::Load(Kind::Reference, local) = self.before(reader, 2)? else { return None };
                    return Some(Variable { field, holder: Some(local) });
                }
                Bytecode::Store(..) if matches!(self.before(reader, 2)?, Bytecode::Stack(StackOp::Dup)) => reader -= 2,
                Bytecode::Stack(StackOp::Dup) => reader -= 1,
                Bytecode::Load(Kind::Reference, local) => {
                    reader = (0..reader).rfind(|&earlier| self.stores_local(earlier, local))?;
                }
                _ => return None,
            }
        }
    }

    fn stores_local(&self, index: usize, local: u16) -> bool {
        matches!(self.bytecodes[index].1, Bytecode::Store(_, stored) if stored == local)
    }

    /// Whether `local` is read after `from` and before `to`, and is not changed. It then holds a reference throughout.
    fn keeps_local(&self, local: u16, from: usize, to: usize) -> bool {
        let reads =
            |index: usize| matches!(self.bytecodes[index].1, Bytecode::Load(Kind::Reference, read) if read == local);
        (from..to).any(reads) && !(from..to).any(|index| self.stores_local(index, local))
    }

    /// Whether the `putfield` at `index` plainly stores in the object of another local than `holder`, as a copy's does.
    fn stores_in_another(&self, index: usize, holder: u16) -> bool {
        let value_length = match self.before(index, 1) {
            Some(Bytecode::Load(..)) => 1,
            Some(Bytecode::GetField(_)) if matches!(self.before(index, 2), Some(Bytecode::Load(..))) => 2,
            _ => return false,
        };
        matches!(self.before(index, value_length + 1), Some(Bytecode::Load(_, local)) if local != holder)
    }

    /// The reference field that the bytecode at `index` stores to.
    fn stored_field(&self, index: usize) -> Option<u16> {
        let (Bytecode::PutStatic(field) | Bytecode::PutField(field)) = self.bytecodes[index].1 else { return None };
        self.file.member_ref(field)?.descriptor.starts_with(['L', '[']).then_some(field)
    }

    fn may_allocate(&self, first: usize, last: usize) -> bool {
        use Bytecode::{ANewArray, Invoke, MultiANewArray, New, NewArray};
        let mut bytecodes = self.bytecodes[first..last].iter();
        bytecodes.any(|(_, bytecode)| {
            matches!(bytecode, Invoke(..) | New(_) | NewArray(_) | ANewArray(_) | MultiANewArray(..))
        })
    }

    /// Whether the bytecodes from `first` to `last` are entered only at the first, and left only after the last or by
    /// an exception.
    fn is_closed(&self, first: usize, last: usize) -> bool {
        let start = self.bytecodes[first].0;
        let whole = start..=self.bytecodes[last].0;
        let is_past_start = |bci: u32| bci != start && whole.contains(&bci);

        for &(bci, bytecode) in &self.bytecodes {
            let is_inside = whole.contains(&bci);
            let returns = matches!(bytecode, Bytecode::Return(_));
            if (is_inside && returns) || bytecode.targets().any(|target| is_past_start(target) != is_inside) {
                return false;
            }
        }

        let mut handlers = self.method.info().code().into_iter().flat_map(|code| code.handlers());
        handlers.all(|handler| {
            let covers_only_inside = start <= handler.start.into() && u32::from(handler.end) <= *whole.end();
            !whole.contains(&handler.handler.into()) || covers_only_inside
        })
    }
}
