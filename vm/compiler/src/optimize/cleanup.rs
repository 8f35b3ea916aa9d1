//! Removes what other passes leave behind: parameters that always have one value, nodes that nothing uses, and jumps
//! between blocks that could be one. Afterwards nothing refers to a replaced node.

use crate::graph::{BlockId, End, Graph, StateId, Value};
use crate::shape::Shape;

pub fn clean_up(graph: &mut Graph) {
    let shape = graph.shape();
    while replace_constant_parameters(graph, &shape) {}
    let is_used = mark_used(graph, &shape);
    remove_unused(graph, &shape, &is_used);
    merge_blocks(graph, &shape);
}

/// Replaces each parameter that gets only one value, or itself. Returns whether there was any.
fn replace_constant_parameters(graph: &mut Graph, shape: &Shape) -> bool {
    let mut has_changed = false;
    for &block in &shape.order {
        for (index, parameter) in graph[BlockId::at(block)].parameters.clone().into_iter().enumerate() {
            if graph.resolve(parameter) != parameter {
                continue;
            }
            let argument = |&from: &usize| graph.resolve(graph[BlockId::at(from)].end.inputs()[index]);
            let mut others = shape.predecessors[block].iter().map(argument).filter(|&value| value != parameter);
            if let Some(first) = others.next()
                && others.all(|value| value == first)
            {
                graph.replace(parameter, first);
                has_changed = true;
            }
        }
    }
    has_changed
}

/// Finds the values that effects and ends depend on, and resolves the uses of each on the way.
fn mark_used(graph: &mut Graph, shape: &Shape) -> Vec<bool> {
    let mut work: Vec<Value> = Vec::new();
    for block in shape.order.iter().copied().map(BlockId::at) {
        let mut end = std::mem::take(&mut graph[block].end);
        for input in end.inputs_mut() {
            *input = graph.resolve(*input);
        }
        // An argument is used only if its parameter is.
        if !matches!(end, End::Jump(..)) {
            work.extend(end.inputs());
        }
        graph[block].end = end;
        let is_needed = |&&value: &&Value| graph.resolve(value) == value && !graph[value].op.is_removable();
        work.extend(graph[block].nodes.iter().filter(is_needed));
    }

    let mut is_used = vec![false; graph.node_count()];
    let mut is_state_used = vec![false; graph.state_count()];
    while let Some(value) = work.pop() {
        if std::mem::replace(&mut is_used[value.index()], true) {
            continue;
        }
        graph.resolve_inputs(value);
        work.extend(&graph[value].inputs);

        let mut state = graph[value].state;
        while let Some(frame) = state
            && !std::mem::replace(&mut is_state_used[frame.index()], true)
        {
            resolve_state(graph, frame);
            work.extend(graph[frame].values());
            state = graph[frame].caller;
        }

        if let Some(block) = graph[value].block
            && let Some(index) = graph[block].parameters.iter().position(|&parameter| parameter == value)
        {
            work.extend(
                shape.predecessors[block.index()].iter().map(|&from| graph[BlockId::at(from)].end.inputs()[index]),
            );
        }
    }
    is_used
}

fn resolve_state(graph: &mut Graph, state: StateId) {
    let resolved: Vec<Value> = graph[state].values().map(|value| graph.resolve(value)).collect();
    for (value, resolved) in graph[state].values_mut().zip(resolved) {
        *value = resolved;
    }
}

fn remove_unused(graph: &mut Graph, shape: &Shape, is_used: &[bool]) {
    for &index in &shape.order {
        let block = BlockId::at(index);
        graph[block].nodes.retain(|value| is_used[value.index()]);

        let parameters = std::mem::take(&mut graph[block].parameters);
        if parameters.is_empty() {
            continue;
        }
        for &from in &shape.predecessors[index] {
            let mut parameters = parameters.iter();
            let arguments = graph[BlockId::at(from)].end.arguments_mut();
            arguments.retain(|_| parameters.next().is_some_and(|parameter| is_used[parameter.index()]));
        }
        graph[block].parameters = parameters.into_iter().filter(|parameter| is_used[parameter.index()]).collect();
    }
}

fn merge_blocks(graph: &mut Graph, shape: &Shape) {
    for block in shape.order.iter().copied().map(BlockId::at) {
        while let End::Jump(next, _) = graph[block].end
            && shape.predecessors[next.index()].len() == 1
        {
            for value in std::mem::take(&mut graph[next].nodes) {
                graph.place(block, value);
            }
            graph[block].end = std::mem::take(&mut graph[next].end);
        }
    }
}
