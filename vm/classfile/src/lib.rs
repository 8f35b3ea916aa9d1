//! Class file parser, verifier and stack maps.
