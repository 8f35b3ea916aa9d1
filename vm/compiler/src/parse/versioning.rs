//! Loop versioning: a loop that calls methods of one object throughout is parsed once for each class that the object
//! has had. Each version then has direct calls in place of inline caches, and can hoist what their bodies load.

use atoll_core::class::ClassRef;
use atoll_core::class::code::{Code, Op};

use super::Parser;
use crate::flow::Flow;
use crate::graph::{Type, Value};
use crate::job::Tier;
use crate::options::Optimization;

/// The most instructions of such a loop, and the most versions.
const MAX_SIZE: usize = 60;
const MAX_VERSIONS: usize = 3;

impl Parser<'_> {
    /// Parses the flow's loop at `index` in versions, if that is worth it, and returns whether it has.
    pub(super) fn parse_versions(&mut self, flow: &Flow, index: usize) -> bool {
        let Some((receiver, classes)) = self.versioned_receiver(flow, index) else { return false };
        let blocks = &flow.shape.loops[index].blocks;
        let size = self.size;
        for (version, &class) in classes.iter().enumerate() {
            self.enter_block(flow, blocks[0]);
            let has_class = self.has_class(receiver, class);
            let mut other = None;
            if version + 1 == classes.len() {
                self.speculate(has_class, None);
            } else {
                other = Some(self.split(has_class, [false, false]));
            }

            // Only one version runs at a time, so each gets the whole budget for inlining.
            self.size = size;
            self.parse_block(flow, blocks[0]);
            for &block in &blocks[1..] {
                if self.gather_paths(flow, block) {
                    self.parse_block(flow, block);
                }
            }
            self.active_mut().headers[index] = None;
            if let Some(other) = other {
                self.path = other;
            }
        }
        true
    }

    /// An invariant receiver of a call in the loop, with the classes that it has had, if those are a few.
    fn versioned_receiver(&self, flow: &Flow, index: usize) -> Option<(Value, Vec<ClassRef>)> {
        let found = &flow.shape.loops[index];
        let positions = || found.blocks.iter().flat_map(|&block| flow.blocks[block].positions.clone());
        let is_wanted = self.job.tier == Tier::Full
            && self.job.options.has(Optimization::Versioning)
            && self.may_assume_receivers();
        if !is_wanted || !found.is_innermost || positions().count() > MAX_SIZE {
            return None;
        }

        let code = self.active().code;
        positions().find_map(|position| {
            let call = &code.instructions[position];
            if !matches!(call.op(), Op::InvokeVirtual | Op::InvokeInterface) {
                return None;
            }
            let local = usize::from(source_of_receiver(code, position)?);
            let receiver = self.path.registers[local].filter(|_| !flow.writes[index].contains(local))?;
            let (ids, has_all_ids) = code.profile.site(call)?.receivers();
            let classes: Vec<_> = ids.iter().map(|&id| self.job.leased_class(id)).collect::<Option<_>>()?;
            let is_open = self.graph[receiver].ty == Type::Reference && !self.facts(receiver).is_exact;
            (is_open && has_all_ids && (2..=MAX_VERSIONS).contains(&classes.len())).then_some((receiver, classes))
        })
    }
}

/// The register from which the receiver of the call at `position` was last copied. It is only a guess.
fn source_of_receiver(code: &Code, position: usize) -> Option<u16> {
    let register = code.instructions[position].a;
    let writes_it = |&earlier: &usize| code.forms[earlier].written(&code.instructions[earlier]).contains(&register);
    let copy = &code.instructions[(0..position).rev().find(writes_it)?];
    (copy.op() == Op::Move).then_some(copy.b)
}
