//! Common and protected spaces, and the run token.
