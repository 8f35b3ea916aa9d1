//! Which combinations of access flags are legal. Older versions get the leniency that their compilers needed.

use crate::access::*;

/// `flags` if the rule about them applies, and otherwise none.
fn when(applies: bool, flags: u16) -> u16 {
    if applies { flags } else { 0 }
}

fn has_all(flags: u16, wanted: u16) -> bool {
    flags & wanted == wanted
}

/// Whether at most one visibility is set. None means package access.
fn has_one_visibility(flags: u16) -> bool {
    (flags & (PUBLIC | PRIVATE | PROTECTED)).count_ones() <= 1
}

pub(super) fn are_legal_for_class(flags: u16, major: u16) -> bool {
    if flags & INTERFACE != 0 {
        let forbidden = FINAL | when(major >= 49, SUPER | ENUM);
        flags & ABSTRACT != 0 && flags & forbidden == 0
    } else {
        let forbidden = when(major >= 49, ANNOTATION);
        !has_all(flags, ABSTRACT | FINAL) && flags & forbidden == 0
    }
}

pub(super) fn are_legal_for_field(flags: u16, in_interface: bool, major: u16) -> bool {
    if in_interface {
        let optional = SYNTHETIC | when(major < 49, ENUM);
        flags & !optional == PUBLIC | STATIC | FINAL
    } else {
        has_one_visibility(flags) && !has_all(flags, FINAL | VOLATILE)
    }
}

pub(super) fn are_legal_for_class_method(flags: u16, is_constructor: bool, major: u16) -> bool {
    let forbidden = if is_constructor {
        STATIC | FINAL | SYNCHRONIZED | NATIVE | ABSTRACT | when(major >= 49, BRIDGE)
    } else {
        when(flags & ABSTRACT != 0, forbidden_if_abstract(major))
    };
    has_one_visibility(flags) && flags & forbidden == 0
}

pub(super) fn are_legal_for_interface_method(flags: u16, major: u16) -> bool {
    if major >= 52 {
        let forbidden =
            PROTECTED | FINAL | SYNCHRONIZED | NATIVE | when(flags & ABSTRACT != 0, forbidden_if_abstract(major));
        (flags & (PUBLIC | PRIVATE)).count_ones() == 1 && flags & forbidden == 0
    } else {
        let forbidden = STATIC | FINAL | NATIVE | when(major >= 49, PRIVATE | PROTECTED | SYNCHRONIZED | STRICT);
        has_all(flags, PUBLIC | ABSTRACT) && flags & forbidden == 0
    }
}

fn forbidden_if_abstract(major: u16) -> u16 {
    FINAL | NATIVE | PRIVATE | STATIC | when(major >= 49, SYNCHRONIZED) | when((49..61).contains(&major), STRICT)
}
