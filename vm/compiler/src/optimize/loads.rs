//! Load elimination: a variable that has been loaded or stored is not loaded again until it may have changed.
//!
//! Other threads and the collector run only at safepoints, and all is forgotten at those. So even a volatile field
//! needs no care, and no reference is kept that the collector does not know of. The one exception is an object that is
//! *unpublished*: it is new, and has not been stored or passed to where other code could find it.

use atoll_classfile::descriptor::BasicType;
use smallvec::SmallVec;

use crate::graph::{Graph, Node, Op, Value, Variable};

/// The most that is remembered of anything, which bounds the time for each node.
const MAX_ENTRIES: usize = 48;

/// A variable as one node reaches it.
#[derive(Clone, Copy, PartialEq)]
pub struct Access {
    variable: Variable,
    /// The same for all types that one variable is accessed as.
    basic: BasicType,
    holder: Option<Value>,
    index: Option<Value>,
}

impl Access {
    pub fn of(node: &Node) -> Option<Self> {
        let (variable, basic) = node.op.variable()?;
        let basic = match basic {
            BasicType::Boolean => BasicType::Byte,
            BasicType::Char => BasicType::Short,
            _ => basic,
        };
        let address = &node.inputs[..node.inputs.len() - usize::from(node.op.is_store())];
        Some(Self { variable, basic, holder: address.first().copied(), index: address.get(1).copied() })
    }

    /// Whether the two may be the same variable, or overlap.
    pub fn may_alias(self, other: Self, graph: &Graph) -> bool {
        use Variable::*;
        let differ = |left: Option<Value>, right: Option<Value>, is_unique: fn(Op) -> bool| {
            left != right && [left, right].iter().all(|value| value.is_some_and(|value| is_unique(graph[value].op)))
        };
        if differ(self.holder, other.holder, |op| matches!(op, Op::New(_) | Op::NewArray(_))) {
            return false;
        }

        let may_be_same =
            self.basic == other.basic && !differ(self.index, other.index, |op| matches!(op, Op::Constant(_)));
        match (self.variable, other.variable) {
            (Field(own), Field(offset)) => own == offset && may_be_same,
            (Element(_), Element(_)) => may_be_same,
            (Static(own, _), Static(class, _)) => own == class && may_be_same,
            (Bytes, Bytes | Element(_)) | (Element(_), Bytes) => {
                self.basic != BasicType::Reference && other.basic != BasicType::Reference
            }
            _ => false,
        }
    }
}

/// What is known of memory on one path.
#[derive(Clone, Default)]
pub struct KnownMemory {
    /// A narrow variable holds only the low bits of its value.
    values: Vec<(Access, Value)>,
    unpublished: SmallVec<[Value; 4]>,
    /// Each unpublished object that has been stored in another, after that other.
    contents: SmallVec<[(Value, Value); 2]>,
    /// The objects that are new in the current area.
    in_current_area: SmallVec<[Value; 4]>,
}

impl KnownMemory {
    /// What the load `node` would give, before it is narrowed.
    pub fn find(&self, node: &Node) -> Option<Value> {
        let access = Access::of(node)?;
        self.values.iter().find(|&&(known, _)| known == access).map(|&(_, value)| value)
    }

    /// Whether two objects are known to lie in one area, so that either may refer to the other.
    pub fn share_area(&self, holder: Value, value: Value) -> bool {
        self.in_current_area.contains(&holder) && self.in_current_area.contains(&value)
    }

    /// Takes account of a node that has been put at the end of the path.
    pub fn note(&mut self, graph: &Graph, value: Value) {
        let node = &graph[value];
        if let Some(access) = Access::of(node) {
            return self.note_access(graph, value, access);
        }
        if !node.op.is_pure() || matches!(node.op, Op::Select | Op::Boxed(_)) {
            self.publish_all(&node.inputs);
        }

        if node.op.clobbers_memory() {
            let unpublished = &self.unpublished;
            self.values.retain(|(access, _)| access.holder.is_some_and(|holder| unpublished.contains(&holder)));
        }
        match node.op {
            Op::New(_) | Op::NewArray(_) => {
                if self.unpublished.len() == MAX_ENTRIES {
                    self.publish(self.unpublished[0]);
                }
                self.unpublished.push(value);
                self.in_current_area.truncate(MAX_ENTRIES);
                self.in_current_area.insert(0, value);
            }
            // A call leaves each area that it enters, but it may be the one that enters or leaves for its caller.
            op if op.clobbers_memory() => self.in_current_area.clear(),
            _ => {}
        }
    }

    fn note_access(&mut self, graph: &Graph, value: Value, access: Access) {
        let node = &graph[value];
        let mut content = value;
        if node.op.is_store() {
            content = node.inputs[node.inputs.len() - 1];
            self.values.retain(|&(known, _)| !known.may_alias(access, graph));
            match access.holder {
                Some(holder) if self.unpublished.contains(&holder) && self.unpublished.contains(&content) => {
                    self.contents.push((holder, content));
                }
                _ => self.publish(content),
            }
        } else if let (BasicType::Reference, Some(holder)) = (access.basic, access.holder) {
            // The result may be one of the holder's contents, under another name.
            self.publish_contents(holder);
        }

        // A store that gives its outcome may not have been made.
        let is_certain = node.state.is_some() || !matches!(node.op, Op::StoreReference { .. });
        if is_certain && !access.variable.is_volatile() {
            if self.values.len() == MAX_ENTRIES {
                self.values.remove(0);
            }
            self.values.push((access, content));
        }
    }

    /// Notes that code which is not followed here may get at `values`.
    pub fn publish_all(&mut self, values: &[Value]) {
        for &value in values {
            self.publish(value);
        }
    }

    fn publish(&mut self, object: Value) {
        if let Some(index) = self.unpublished.iter().position(|&other| other == object) {
            self.unpublished.remove(index);
            self.publish_contents(object);
        }
    }

    fn publish_contents(&mut self, holder: Value) {
        while let Some(index) = self.contents.iter().position(|&(other, _)| other == holder) {
            let (_, content) = self.contents.swap_remove(index);
            self.publish(content);
        }
    }

    /// Keeps only what also holds on the `other` path.
    pub fn intersect(&mut self, other: &Self) {
        self.values.retain(|entry| other.values.contains(entry));
        self.in_current_area.retain(|object| other.in_current_area.contains(object));

        // An object that only one path has, or has kept to itself, takes its contents with it.
        for pair in &other.contents {
            if !self.contents.contains(pair) {
                self.contents.push(*pair);
            }
        }
        let all: SmallVec<[Value; 8]> = self.unpublished.iter().chain(&other.unpublished).copied().collect();
        for object in all {
            if !self.unpublished.contains(&object) || !other.unpublished.contains(&object) {
                self.publish(object);
                self.publish_contents(object);
            }
        }
    }
}
