//! Writes an operand as the source expression that computed it.

use super::origins::{Frame, Origins};
use crate::bytecode::{Instruction, InvokeKind, Kind, decode};
use crate::descriptor::{BasicType, MethodDescriptor, class_name, dimensions};
use crate::{MemberRef, Method};

/// The most steps of a path such as `a.b[i].c` that are shown, counting from its end.
const PATH_STEPS: usize = 5;
/// Indexes nest without limit, so an expression has only this much room. What does not fit is elided.
const ROOM: usize = 1 << 20;
/// The room that a part takes besides its names, which keeps the recursion within 256 levels.
const ROOM_PER_PART: usize = ROOM / 256;

pub(super) struct Speller<'a> {
    method: Method<'a>,
    origins: &'a Origins,
    room: usize,
}

impl<'a> Speller<'a> {
    pub fn new(method: Method<'a>, origins: &'a Origins) -> Self {
        Self { method, origins, room: ROOM }
    }

    /// The clause that blames the operand of `bci` with `depth` slots above it.
    pub fn reason(mut self, bci: u32, depth: usize) -> Option<String> {
        let (_, source) = self.source(bci, depth)?;
        let is_call = matches!(source, Instruction::Invoke(..));
        let Some(text) = self.operand(bci, depth, PATH_STEPS) else {
            // HotSpot has no spelling for a dynamic call site, and breaks off in mid-sentence.
            return is_call.then(|| " because \"".into());
        };
        Some(format!(" because {}\"{text}\" is null", if is_call { "the return value of " } else { "" }))
    }

    fn source(&self, bci: u32, depth: usize) -> Option<(u32, Instruction<'a>)> {
        let origin = self.origins.before(bci)?.origin(depth)?;
        Some((origin, decode(self.method.code()?.bytes(), origin).ok()?.0))
    }

    fn operand(&mut self, bci: u32, depth: usize, steps: usize) -> Option<String> {
        use Instruction::*;
        let further = steps.checked_sub(1)?;
        let (origin, source) = self.source(bci, depth)?;
        let (class, constant) = (self.method.class(), source.pool_index());
        self.room = self.room.checked_sub(ROOM_PER_PART + constant.map_or(0, |index| class.text_length(index)))?;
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
                let (array, index) = (self.operand(origin, 1, further), self.operand(origin, 0, steps));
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
        match self.parameter_number(local).filter(|_| frame.is_untouched(local)) {
            Some(0) => "this".into(),
            Some(number) => format!("<parameter{number}>"),
            None => format!("<local{local}>"),
        }
    }

    /// The parameter that arrives in a local, counting from 1; 0 for the receiver.
    fn parameter_number(&self, local: u16) -> Option<usize> {
        let parameters = MethodDescriptor::parse(self.method.descriptor())?.parameters();
        let receiver = (!self.method.is_static()).then_some(0);
        let slots =
            (1..).zip(parameters).flat_map(|(number, of)| std::iter::repeat_n(number, BasicType::of(of).slots()));
        receiver.into_iter().chain(slots).nth(local.into())
    }
}

/// Shows as `java.util.Map.put(Object, Object)`.
pub(super) fn method_name(method: MemberRef<'_>) -> Option<String> {
    let parameters: Vec<_> = MethodDescriptor::parse(method.descriptor)?.parameters().map(parameter_type).collect();
    Some(format!("{}.{}({})", owner_name(method.class), method.name, parameters.join(", ")))
}

/// The classes that are written without their package.
const FAMILIAR: [&str; 2] = ["java/lang/Object", "java/lang/String"];

fn owner_name(class: &str) -> String {
    dotted(class, FAMILIAR.contains(&class))
}

/// Here HotSpot compares only the start of the name, so `StringBuilder` loses its package too.
fn parameter_type(descriptor: &str) -> String {
    let (brackets, element) = descriptor.split_at(dimensions(descriptor));
    let name = match class_name(element) {
        Some(class) => dotted(class, FAMILIAR.iter().any(|familiar| class.starts_with(familiar))),
        None => BasicType::of(element).keyword().unwrap_or_default().into(),
    };
    name + &"[]".repeat(brackets.len())
}

fn dotted(class: &str, is_familiar: bool) -> String {
    class.strip_prefix("java/lang/").filter(|_| is_familiar).unwrap_or(class).replace('/', ".")
}
