//! Writes an operand as the source expression that computed it.

use super::origins::{Frame, Origins};
use crate::bytecode::{Instruction, InvokeKind, Kind, decode};
use crate::descriptor::{BasicType, MethodDescriptor, class_name, dimensions};
use crate::{MemberRef, Method};

/// The most steps of a path such as `a.b[i].c` that are shown, counting from its end.
const MAX_PATH_STEPS: usize = 5;
/// Indexes nest without limit, so an expression has only this much room. What does not fit is elided.
const ROOM: usize = 1 << 20;
/// The room that a part takes besides its names, which keeps the recursion within 256 levels.
const ROOM_PER_PART: usize = ROOM / 256;

pub(super) struct ExpressionWriter<'a> {
    method: Method<'a>,
    origins: &'a Origins,
    room: usize,
}

impl<'a> ExpressionWriter<'a> {
    pub fn new(method: Method<'a>, origins: &'a Origins) -> Self {
        Self { method, origins, room: ROOM }
    }

    /// The clause that blames the operand of `bci` with `depth` slots above it.
    pub fn reason(mut self, bci: u32, depth: usize) -> Option<String> {
        let (_, source) = self.source(bci, depth)?;
        let is_call = matches!(source, Instruction::Invoke(..));
        let Some(text) = self.operand(bci, depth, MAX_PATH_STEPS) else {
            // HotSpot has no text for a dynamic call site, and breaks off in mid-sentence.
            return if is_call { Some(" because \"".into()) } else { None };
        };
        let prefix = if is_call { "the return value of " } else { "" };
        Some(format!(" because {prefix}\"{text}\" is null"))
    }

    /// The instruction that pushed the operand of `bci` with `depth` slots above it, after its offset.
    fn source(&self, bci: u32, depth: usize) -> Option<(u32, Instruction<'a>)> {
        let origin = self.origins.before(bci)?.origin(depth)?;
        let (instruction, _) = decode(self.method.code()?.bytes(), origin).ok()?;
        Some((origin, instruction))
    }

    /// The text of the operand of `bci` with `depth` slots above it, as a path of at most `steps` steps.
    fn operand(&mut self, bci: u32, depth: usize, steps: usize) -> Option<String> {
        use Instruction::*;
        let further = steps.checked_sub(1)?;
        let (origin, source) = self.source(bci, depth)?;
        let class = self.method.class();
        let constant = source.pool_index();
        let name_bytes = constant.map_or(0, |index| class.text_length(index));
        self.room = self.room.checked_sub(ROOM_PER_PART + name_bytes)?;

        let member = constant.and_then(|index| class.member_ref(index));
        Some(match source {
            ConstNull => "null".into(),
            ConstInt(value) => value.to_string(),
            Load(Kind::Int | Kind::Reference, local) => {
                let name = self.local(local, origin, self.origins.before(bci)?);
                self.room = self.room.saturating_sub(name.len());
                name
            }
            ArrayLoad(BasicType::Int | BasicType::Reference) => {
                let array = self.operand(origin, 1, further);
                let index = self.operand(origin, 0, steps);
                format!("{}[{}]", array.as_deref().unwrap_or("<array>"), index.as_deref().unwrap_or("..."))
            }
            GetStatic(_) => format!("{}.{}", owner_name(member?.class), member?.name),
            GetField(_) => match self.operand(origin, 0, further) {
                Some(object) => format!("{object}.{}", member?.name),
                None => member?.name.into(),
            },
            Invoke(kind, _) if kind != InvokeKind::Dynamic => method_name(member?)?,
            _ => return None,
        })
    }

    /// Names a local that is loaded at `bci` and whose value is used in `frame`.
    fn local(&self, local: u16, bci: u32, frame: &Frame) -> String {
        if let Some(name) = self.method.code().and_then(|code| code.local_name(local, bci)) {
            return name.into();
        }
        // A local that has been stored to may no longer hold the parameter that arrived in it.
        match self.parameter_number(local) {
            Some(0) if frame.is_untouched(local) => "this".into(),
            Some(number) if frame.is_untouched(local) => format!("<parameter{number}>"),
            _ => format!("<local{local}>"),
        }
    }

    /// The parameter that arrives in a local, counting from 1; 0 for the receiver.
    fn parameter_number(&self, local: u16) -> Option<usize> {
        let parameters = MethodDescriptor::parse(self.method.descriptor())?.parameters();
        let receiver = (!self.method.is_static()).then_some(0);
        // Each parameter's number, once for each slot that it takes.
        let slots = (1..)
            .zip(parameters)
            .flat_map(|(number, descriptor)| std::iter::repeat_n(number, BasicType::of(descriptor).slots()));
        receiver.into_iter().chain(slots).nth(local.into())
    }
}

/// Shows as `java.util.Map.put(Object, Object)`.
pub(super) fn method_name(method: MemberRef<'_>) -> Option<String> {
    let parameters: Vec<_> = MethodDescriptor::parse(method.descriptor)?.parameters().map(parameter_type).collect();
    Some(format!("{}.{}({})", owner_name(method.class), method.name, parameters.join(", ")))
}

/// The classes that are written without their package.
const ABBREVIATED: [&str; 2] = ["java/lang/Object", "java/lang/String"];

fn owner_name(class: &str) -> String {
    dotted(class, ABBREVIATED.contains(&class))
}

/// Here HotSpot compares only the start of the name, so `StringBuilder` loses its package too.
fn parameter_type(descriptor: &str) -> String {
    let (brackets, element) = descriptor.split_at(dimensions(descriptor));
    let name = match class_name(element) {
        Some(class) => dotted(class, ABBREVIATED.iter().any(|name| class.starts_with(name))),
        None => BasicType::of(element).keyword().unwrap_or_default().into(),
    };
    name + &"[]".repeat(brackets.len())
}

fn dotted(class: &str, is_abbreviated: bool) -> String {
    let shown = if is_abbreviated { class.strip_prefix("java/lang/").unwrap_or(class) } else { class };
    shown.replace('/', ".")
}
