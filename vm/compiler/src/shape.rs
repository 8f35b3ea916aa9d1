//! The shape of a control-flow graph: an order of its blocks, and its loops. Blocks are numbers.
//!
//! A depth-first search gives both. A block is a loop's *header* if one of its descendants in the search leads back to
//! it, and the loop is all the descendants that do. Loops then nest, and each cycle passes the header of one. In an
//! *irreducible* graph, a loop can also be entered elsewhere.

use smallvec::SmallVec;

pub type Edges = SmallVec<[usize; 2]>;

pub struct Shape {
    /// The blocks that can be reached, in reverse postorder: each comes after all that lead to it, but for those that
    /// close a loop.
    pub order: Vec<usize>,
    pub predecessors: Vec<Edges>,
    /// A loop comes before those that it contains.
    pub loops: Vec<Loop>,
    /// For each block, the index of the innermost loop around it.
    pub innermost: Vec<Option<usize>>,
}

pub struct Loop {
    pub header: usize,
    /// Its blocks in their order, the header first.
    pub blocks: Vec<usize>,
    /// The blocks that lead back to the header.
    pub latches: Edges,
    pub parent: Option<usize>,
    pub depth: usize,
    pub is_innermost: bool,
}

/// When the search came to a block, and when it left it.
#[derive(Clone, Copy, Default)]
struct Visit {
    start: usize,
    end: usize,
}

impl Shape {
    pub fn new(blocks: usize, entry: usize, successors: impl Fn(usize) -> Edges) -> Self {
        let mut shape = Self {
            order: Vec::new(),
            predecessors: vec![Edges::new(); blocks],
            loops: Vec::new(),
            innermost: vec![None; blocks],
        };
        let visits = shape.search(entry, successors);
        for index in 0..shape.order.len() {
            shape.find_loop(shape.order[index], &visits);
        }
        shape
    }

    /// Fills in the order and the predecessors.
    fn search(&mut self, entry: usize, successors: impl Fn(usize) -> Edges) -> Vec<Visit> {
        let mut visits = vec![Visit::default(); self.predecessors.len()];
        let mut clock = 1;
        visits[entry].start = clock;

        // Each block on the path from the entry, with the successors that it has yet to try. The last is tried first,
        // and so comes last in the order.
        let mut path = vec![(entry, successors(entry))];
        while let Some((block, untried)) = path.last_mut() {
            clock += 1;
            let Some(next) = untried.pop() else {
                visits[*block].end = clock;
                self.order.push(*block);
                path.pop();
                continue;
            };
            self.predecessors[next].push(*block);
            if visits[next].start == 0 {
                visits[next].start = clock;
                path.push((next, successors(next)));
            }
        }
        self.order.reverse();
        visits
    }

    /// Adds the loop that `header` opens, if it opens any. The loops around it have been added.
    fn find_loop(&mut self, header: usize, visits: &[Visit]) {
        let is_descendant = |block: &usize| (visits[header].start..visits[header].end).contains(&visits[*block].start);
        let latches: Edges = self.predecessors[header].iter().copied().filter(is_descendant).collect();
        if latches.is_empty() {
            return;
        }

        let index = Some(self.loops.len());
        let parent = std::mem::replace(&mut self.innermost[header], index);
        let mut blocks = vec![header];
        let mut work = latches.to_vec();
        while let Some(block) = work.pop() {
            if std::mem::replace(&mut self.innermost[block], index) != index {
                blocks.push(block);
                work.extend(self.predecessors[block].iter().copied().filter(is_descendant));
            }
        }
        blocks.sort_by_key(|&block| std::cmp::Reverse(visits[block].end));

        let mut depth = 0;
        if let Some(parent) = parent {
            self.loops[parent].is_innermost = false;
            depth = self.loops[parent].depth + 1;
        }
        self.loops.push(Loop { header, blocks, latches, parent, depth, is_innermost: true });
    }

    /// The indices of the loops around `block`, from the innermost.
    pub fn loops_around(&self, block: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.innermost[block], |&index| self.loops[index].parent)
    }

    pub fn contains(&self, index: usize, block: usize) -> bool {
        self.loops_around(block).any(|around| around == index)
    }

    /// The index of the loop whose header `block` is.
    pub fn loop_at(&self, block: usize) -> Option<usize> {
        self.innermost[block].filter(|&index| self.loops[index].header == block)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn loops_of(edges: &[&[usize]]) -> Vec<(Vec<usize>, Option<usize>)> {
        let shape = Shape::new(edges.len(), 0, |block| edges[block].into());
        shape.loops.into_iter().map(|found| (found.blocks, found.parent)).collect()
    }

    #[test]
    fn loops_nest() {
        let edges: [&[usize]; 5] = [&[1], &[2], &[2, 3], &[1, 4], &[]];
        assert_eq!(loops_of(&edges), [(vec![1, 2, 3], None), (vec![2], Some(0))]);
    }

    #[test]
    fn a_loop_with_two_entries_has_one_header() {
        let edges: [&[usize]; 4] = [&[1, 2], &[2], &[1, 3], &[]];
        assert_eq!(loops_of(&edges), [(vec![2, 1], None)]);
    }
}
