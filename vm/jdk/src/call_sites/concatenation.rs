//! Reads what a call site asks of `StringConcatFactory`.

use atoll_classfile::descriptor::{BasicType, MethodDescriptor};
use atoll_classfile::{ClassFile, Constant, DynamicRef};
use atoll_core::class::code::{Part, Recipe};
use atoll_core::text::Text;

use super::bootstrap_name;

const BOOTSTRAP: (&str, &str, &str) = (
    "java/lang/invoke/StringConcatFactory",
    "makeConcatWithConstants",
    "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;\
     Ljava/lang/String;[Ljava/lang/Object;)Ljava/lang/invoke/CallSite;",
);
/// The library refuses a site whose arguments take more slots.
const MAX_SLOTS: usize = 200;
const ARGUMENT_TAG: u16 = 1;
const CONSTANT_TAG: u16 = 2;

/// The recipe of a call site that `StringConcatFactory` would link. An unusual one is left to that.
pub fn recipe_of(file: &ClassFile, index: u16) -> Option<Recipe> {
    let Constant::InvokeDynamic(DynamicRef { bootstrap, descriptor, .. }) = file.constant(index)? else {
        return None;
    };
    let signature = MethodDescriptor::parse(descriptor).filter(|it| it.return_descriptor() == "Ljava/lang/String;")?;
    if bootstrap_name(file, bootstrap)? != BOOTSTRAP || signature.parameter_slots() > MAX_SLOTS {
        return None;
    }
    let string = |index| if let Constant::String(text) = file.constant(index)? { Some(file.utf16(text)) } else { None };
    let mut constants = file.bootstrap_method(bootstrap).arguments();
    let mut arguments = signature.parameters();
    let (mut parts, mut literal) = (Vec::new(), Text::default());
    for unit in string(constants.next()?)? {
        match unit {
            ARGUMENT_TAG => parts.extend([
                Part::Literal(std::mem::take(&mut literal)),
                Part::Argument(BasicType::of(arguments.next()?)),
            ]),
            CONSTANT_TAG => string(constants.next()?)?.into_iter().for_each(|unit| literal.push(unit)),
            _ => literal.push(unit),
        }
    }
    parts.push(Part::Literal(literal));
    parts.retain(|part| !matches!(part, Part::Literal(text) if text.bytes().is_empty()));
    (constants.next().is_none() && arguments.next().is_none()).then_some(Recipe(parts))
}
