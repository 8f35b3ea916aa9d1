//! Carries a field from one turn of a loop to the next in a parameter, if each turn loads it and then stores it. Such
//! is the position of a buffer or an iterator. The store stays, but the next turn need not wait for it.

use atoll_classfile::descriptor::BasicType;

use super::loads::Access;
use super::loops::Loop;
use crate::graph::{BlockId, Graph, Op, Value, Variable};

/// `load` is on the spine, and [would be hoisted](super::hoist) if the loop did not store there. `back_edges` are the
/// blocks that jump to the header for another turn.
pub fn carry(graph: &mut Graph, found: &Loop, load: Value, back_edges: &[BlockId]) {
    let Some(stored) = only_stored_value(graph, found, load) else { return };
    let first = graph.append(found.preheader, graph[load].clone());
    graph[found.preheader].end.arguments_mut().push(first);
    for &edge in back_edges {
        graph[edge].end.arguments_mut().push(stored);
    }
    let parameter = graph.add_parameter(found.header, graph[load].ty);
    graph.replace(load, parameter);
}

/// What every whole turn stores after `load`, if nothing else in the loop may change that field.
fn only_stored_value(graph: &Graph, found: &Loop, load: Value) -> Option<Value> {
    let Op::Load(variable @ Variable::Field(_), basic @ (BasicType::Int | BasicType::Long)) = graph[load].op else {
        return None;
    };
    let access = Access::of(&graph[load])?;
    let stores = found.nodes(graph).filter(|node| node.op.is_store()).filter_map(Access::of);
    if stores.filter(|store| store.may_alias(access, graph)).count() != 1 {
        return None;
    }

    let spine = found.spine.iter().flat_map(|&block| &graph[block].nodes);
    let mut later = spine.skip_while(|&&value| value != load).map(|&value| &graph[value]);
    let store = later.find(|node| node.op == Op::Store(variable, basic) && Access::of(node) == Some(access))?;
    store.inputs.last().copied()
}
