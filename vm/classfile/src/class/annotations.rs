//! Just enough of the annotation format to list an element's annotations.

use smallvec::{SmallVec, smallvec};

use crate::reader::Reader;

/// The pool index of each annotation's type. Malformed data ends the list, as it does not make the class invalid.
pub(super) fn types(body: &[u8]) -> impl Iterator<Item = u16> {
    let mut input = Reader::new(body);
    let count = input.u16().unwrap_or(0);
    (0..count).map_while(move |_| {
        let annotation_type = input.u16().ok()?;
        skip_elements(&mut input)?;
        Some(annotation_type)
    })
}

/// Skips an annotation's element-value pairs (JVMS 4.7.16).
///
/// Values nest as deeply as the file likes, so this keeps its own stack.
fn skip_elements(input: &mut Reader<'_>) -> Option<()> {
    // For each open annotation or array: how many values are left, and whether a name comes before each.
    let mut open: SmallVec<[(u16, bool); 8]> = smallvec![(input.u16().ok()?, true)];
    while let Some((left, named)) = open.pop() {
        let Some(left) = left.checked_sub(1) else { continue };
        open.push((left, named));
        if named {
            input.u16().ok()?;
        }
        let tag = input.u8().ok()?;
        let operand = input.u16().ok()?;
        match tag {
            b'B' | b'C' | b'D' | b'F' | b'I' | b'J' | b'S' | b'Z' | b's' | b'c' => {}
            // An enum constant: the operand was its type, and its name follows.
            b'e' => {
                input.u16().ok()?;
            }
            // A nested annotation: the operand was its type, and its count of pairs follows.
            b'@' => open.push((input.u16().ok()?, true)),
            // An array: the operand was its length.
            b'[' => open.push((operand, false)),
            _ => return None,
        }
    }
    Some(())
}
