//! The optimisations, one to a file, and the order in which they run.
//!
//! | Module | Does | Runs |
//! |---|---|---|
//! | [`fold`] | Constant folding | As each node is placed, by [`simplify`] |
//! | [`facts`] | Removes null checks and type tests | The same |
//! | [`numbering`] | Removes repeated computations and tests | The same |
//! | [`loads`] | Removes repeated loads, and checks of stores between new objects | The same |
//! | [`escape`] | Removes allocations, and the locks of their objects | After parsing |
//! | [`hoist`] | Moves invariant code out of loops | For each of the [`loops`] |
//! | [`carry`] | Keeps a field that each turn updates in a register | The same |
//! | [`strips`] | Removes the bounds checks and polls of counted loops | The same |
//! | [`unroll`] | Unrolls small counted loops | The same |
//! | [`vectorize`] | Runs simple counted loops on vectors | The same |

mod carry;
mod cleanup;
mod escape;
pub mod facts;
pub mod fold;
mod hoist;
pub mod loads;
mod loops;
mod numbering;
pub mod simplify;
mod strips;
mod unroll;
mod vectorize;

use self::cleanup::clean_up;
use self::escape::EscapeAnalysis;
use self::simplify::simplify;
use crate::graph::Graph;
use crate::job::{Job, Tier};
use crate::options::Optimization;

/// Each round of escape analysis reaches one level deeper into objects that hold objects.
const MAX_ESCAPE_ROUNDS: usize = 4;

pub fn optimize(graph: &mut Graph, job: &Job) {
    clean_up(graph);
    job.print("parsing", graph);

    if job.tier == Tier::Quick {
        return;
    }

    if let Some(assumption) = job.on_heap
        && job.options.has(Optimization::Escape)
    {
        let outlives_function = |class| job.outlives(class, job.target.code);
        let mut analysis = EscapeAnalysis { assumption, outlives_function: &outlives_function, fields: 0 };
        for _ in 0..MAX_ESCAPE_ROUNDS {
            if !analysis.run(graph) {
                break;
            }
            tidy(graph, job, "escape analysis");
        }
    }

    if loops::optimize_loops(graph, job.options, job.target.setbacks() == 0) {
        tidy(graph, job, "loop optimisations");
    }
}

/// Makes use of what a pass has brought to light.
fn tidy(graph: &mut Graph, job: &Job, pass: &str) {
    clean_up(graph);
    simplify(graph, job.options);
    clean_up(graph);
    job.print(pass, graph);
}
