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
/// In a recipe's text, these stand for the next argument and for the next of the site's constants.
const ARGUMENT_TAG: u16 = 1;
const CONSTANT_TAG: u16 = 2;

/// The recipe of a call site that `StringConcatFactory` would link. An unusual one is left to that.
pub fn recipe_of(file: &ClassFile, index: u16) -> Option<Recipe> {
    let Constant::InvokeDynamic(DynamicRef { bootstrap, descriptor, .. }) = file.constant(index)? else {
        return None;
    };
    let signature = MethodDescriptor::parse(descriptor)?;
    if signature.return_descriptor() != "Ljava/lang/String;"
        || bootstrap_name(file, bootstrap)? != BOOTSTRAP
        || signature.parameter_slots() > MAX_SLOTS
    {
        return None;
    }

    let string_at = |index| match file.constant(index)? {
        Constant::String(text) => Some(file.utf16(text)),
        _ => None,
    };
    let mut constants = file.bootstrap_method(bootstrap).arguments();
    let mut arguments = signature.parameters();
    let recipe_text = string_at(constants.next()?)?;

    let mut parts = Vec::new();
    let mut literal = Text::default();
    for unit in recipe_text {
        match unit {
            ARGUMENT_TAG => {
                parts.push(Part::Literal(std::mem::take(&mut literal)));
                parts.push(Part::Argument(BasicType::of(arguments.next()?)));
            }
            CONSTANT_TAG => {
                for unit in string_at(constants.next()?)? {
                    literal.push(unit);
                }
            }
            _ => literal.push(unit),
        }
    }
    parts.push(Part::Literal(literal));
    parts.retain(|part| !matches!(part, Part::Literal(text) if text.bytes().is_empty()));

    if constants.next().is_some() || arguments.next().is_some() {
        return None;
    }
    Some(Recipe(parts))
}
