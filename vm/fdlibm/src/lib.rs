//! The floating-point functions of StrictMath, bit for bit.
