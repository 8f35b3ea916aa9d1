//! The loaders that must agree on what a name means.

use foldhash::HashMap;

use super::LoaderId;

/// For each name, the groups of loaders that must agree on it.
#[derive(Clone, Default)]
pub struct Constraints(HashMap<Box<str>, Vec<Vec<LoaderId>>>);

impl Constraints {
    /// The loaders that must agree with `loader` on `name`, itself included.
    pub fn group(&self, name: &str, loader: LoaderId) -> Vec<LoaderId> {
        let group = self.0.get(name).and_then(|groups| groups.iter().find(|group| group.contains(&loader)));
        group.cloned().unwrap_or_else(|| vec![loader])
    }

    /// Makes one group of `members`, which are those of two others.
    pub fn merge(&mut self, name: &str, members: Vec<LoaderId>) {
        let groups = self.0.entry(name.into()).or_default();
        groups.retain(|group| !group.iter().any(|loader| members.contains(loader)));
        groups.push(members);
    }

    /// Takes an unloaded loader out of all groups. A group of one constrains nothing, and is dropped.
    pub fn forget(&mut self, loader: LoaderId) {
        self.0.retain(|_, groups| {
            for group in groups.iter_mut() {
                group.retain(|&member| member != loader);
            }
            groups.retain(|group| group.len() > 1);
            !groups.is_empty()
        });
    }
}
