//! Moves what is the same in each turn of a loop to before that loop: pure nodes, guards, and the loads of a loop that
//! [restarts](super::loops).
//!
//! Only nodes of the spine are moved, in their order. A hoisted guard may fail although the loop would have ended
//! before it. The interpreter then runs the loop, and if that happens often, the loop's guards stay where they are.
//!
//! A load or a division is safe only after the tests that came before it, and a test of its inputs is as invariant as
//! they are. So once an invariant test has stayed in the loop, only nodes that are safe on any input are moved.

use atoll_classfile::bytecode::Operator;
use atoll_core::class::code::{Assumption, Speculation};

use super::loads::Access;
use super::loops::Loop;
use crate::graph::{End, Graph, Op, Value};

/// Returns the loads that stay only because the loop stores where they read.
pub fn hoist(graph: &mut Graph, found: &Loop, is_first_version: bool) -> Vec<Value> {
    let hoisting = graph[found.entry_state].assumption(Speculation::Hoisting);
    let stores: Vec<Access> = found.nodes(graph).filter(|node| node.op.is_store()).filter_map(Access::of).collect();
    let mut is_behind_test = false;
    let mut overwritten = Vec::new();

    for (index, &block) in found.spine.iter().enumerate() {
        for value in std::mem::take(&mut graph[block].nodes) {
            let node = &graph[value];
            let has_invariant_inputs = node.inputs.iter().all(|&input| found.is_invariant(graph, input));
            let is_hoisted = has_invariant_inputs
                && match node.op {
                    op if is_safe_anywhere(op) => true,
                    _ if is_behind_test => false,
                    Op::Guard(_) => {
                        is_behind_test = hoisting.has_failed();
                        !is_behind_test
                    }
                    Op::Load(variable, _) => {
                        let is_stored = |access: Access| stores.iter().any(|store| store.may_alias(access, graph));
                        let is_movable = found.restarts && !variable.is_volatile();
                        let is_overwritten = is_movable && Access::of(node).is_some_and(is_stored);
                        if is_overwritten {
                            overwritten.push(value);
                        }
                        is_movable && !is_overwritten
                    }
                    op => op.is_pure(),
                };

            if is_hoisted && matches!(node.op, Op::Guard(_)) {
                move_guard(graph, found, value, (hoisting, is_first_version));
            }
            graph.place(if is_hoisted { found.preheader } else { block }, value);
        }

        // Nothing follows from a test whose ways meet again before the spine goes on.
        let end = &graph[block].end;
        if let (End::Branch(input, _) | End::Switch(input, ..), Some(next)) = (end, found.spine.get(index + 1)) {
            is_behind_test |= found.is_invariant(graph, *input) && end.successors().contains(next);
        }
    }
    overwritten
}

fn is_safe_anywhere(op: Op) -> bool {
    match op {
        Op::Binary(operator) => !matches!(operator, Operator::Div | Operator::Rem),
        _ => matches!(
            op,
            Op::Unary(_) | Op::Convert(_) | Op::Reinterpret | Op::Compare(_) | Op::Length | Op::ContiguousLength
        ),
    }
}

/// Has a guard deoptimise at the loop's start, and says what is to blame if it does.
fn move_guard(graph: &mut Graph, found: &Loop, guard: Value, (hoisting, is_first_version): (Assumption, bool)) {
    let node = &mut graph[guard];
    node.state = Some(found.entry_state);
    node.assumption = match node.assumption {
        // The profile gets one chance to catch up.
        None if is_first_version => None,
        // These fail wherever they are tested.
        Some(own) if matches!(own.speculation, Speculation::Sample | Speculation::HeapAllocation) => Some(own),
        _ => Some(hoisting),
    };
}
