//! Which combinations of access flags are legal. Older versions get the leniency that their compilers needed.

use crate::access::*;

/// `flags` if the rule about them applies to this version.
fn when(applies: bool, flags: u16) -> u16 {
    if applies { flags } else { 0 }
}

fn has_one_visibility(flags: u16) -> bool {
    (flags & (PUBLIC | PRIVATE | PROTECTED)).count_ones() <= 1
}

pub(super) fn suit_class(flags: u16, major: u16) -> bool {
    if flags & INTERFACE != 0 {
        flags & ABSTRACT != 0 && flags & (FINAL | when(major >= 49, SUPER | ENUM)) == 0
    } else {
        flags & (ABSTRACT | FINAL) != ABSTRACT | FINAL && flags & when(major >= 49, ANNOTATION) == 0
    }
}

pub(super) fn suit_field(flags: u16, in_interface: bool, major: u16) -> bool {
    if in_interface {
        flags & !(SYNTHETIC | when(major < 49, ENUM)) == PUBLIC | STATIC | FINAL
    } else {
        has_one_visibility(flags) && flags & (FINAL | VOLATILE) != FINAL | VOLATILE
    }
}

pub(super) fn suit_class_method(flags: u16, is_constructor: bool, major: u16) -> bool {
    let forbidden = if is_constructor {
        STATIC | FINAL | SYNCHRONIZED | NATIVE | ABSTRACT | when(major >= 49, BRIDGE)
    } else {
        when(flags & ABSTRACT != 0, forbidden_if_abstract(major))
    };
    has_one_visibility(flags) && flags & forbidden == 0
}

pub(super) fn suit_interface_method(flags: u16, major: u16) -> bool {
    if major >= 52 {
        let forbidden =
            PROTECTED | FINAL | SYNCHRONIZED | NATIVE | when(flags & ABSTRACT != 0, forbidden_if_abstract(major));
        (flags & (PUBLIC | PRIVATE)).count_ones() == 1 && flags & forbidden == 0
    } else {
        let forbidden = STATIC | FINAL | NATIVE | when(major >= 49, PRIVATE | PROTECTED | SYNCHRONIZED | STRICT);
        flags & (PUBLIC | ABSTRACT | forbidden) == PUBLIC | ABSTRACT
    }
}

fn forbidden_if_abstract(major: u16) -> u16 {
    FINAL | NATIVE | PRIVATE | STATIC | when(major >= 49, SYNCHRONIZED) | when((49..61).contains(&major), STRICT)
}
