//! A model of picoJava-II's write barrier and of an associative scope-stack unit.
//!
//! A VM describes each reference store to a [`Checker`], together with its own software check. Under a
//! hardware [`Barrier`] that check is the trap handler: it runs only if the modelled [`Core`] traps, so a
//! wrong model lets an illegal store through. The checker keeps a [`Tally`] of what it all cost.
//!
//! ```
//! use atoll_barrier_hw_model::{Barrier, Checker, Location, Store, Verdict};
//!
//! let outer = Location::Scoped { space: 1, scope: 7 };
//! let inner = Location::Scoped { space: 1, scope: 8 };
//! let mut checker = Checker::new(Barrier::ScopeUnit);
//! checker.load_scope_stack(&[7, 8]);
//!
//! assert!(checker.check(&Store { target: inner, value: Some(outer) }, || unreachable!("the unit passes it")));
//! let walk = || Verdict { allowed: false, scope_steps: 2 };
//! assert!(!checker.check(&Store { target: outer, value: Some(inner) }, walk));
//! assert_eq!((checker.tally().traps, checker.tally().refused), (1, 1));
//! ```

#![forbid(unsafe_code)]

mod barrier;
mod checker;
mod costs;
mod header;
mod mix;
mod processor;
mod reference;
mod registers;
mod scope_unit;
mod store;
mod tally;

pub use barrier::{Barrier, UnknownBarrier};
pub use checker::Checker;
pub use costs::Costs;
pub use header::Header;
pub use mix::{BreakEven, Mix};
pub use processor::{Core, Trap};
pub use reference::{CarShift, Layout, MAX_PROTECTED_SPACES, Reference};
pub use registers::{GcConfig, Psr};
pub use scope_unit::ScopeUnit;
pub use store::{Location, Store, Verdict};
pub use tally::{Tally, TrapCauses};
