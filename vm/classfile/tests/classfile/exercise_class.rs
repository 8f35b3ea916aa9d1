//! Drives every reader of classes over arbitrary bytes. The mutation tests and a fuzz target share this file.

use std::hint::black_box;

use atoll_classfile::{Attributes, ClassError, ClassFile, Constant, flow, verify};

/// Parses, reads, analyses and verifies a class, and gives the first refusal.
pub fn run(bytes: &[u8]) -> Result<(), ClassError> {
    let class = ClassFile::parse(bytes.into())?;
    read_everything(&class);
    let verdict = verify(&class);
    for method in class.methods().filter(|method| method.code().is_some()) {
        match flow::blocks(method) {
            Ok(blocks) => {
                let mut edges =
                    blocks.iter().flat_map(|it| it.successors().chain(it.handlers.iter().map(|it| it.block)));
                assert!(blocks[0].start == 0 && edges.all(|block| block < blocks.len()));
            }
            Err(error) => assert!(verdict.is_err() || error.message.contains("oo complex"), "verified, yet {error}"),
        }
    }
    verdict.map(drop)
}

fn read_everything(class: &ClassFile) {
    let read = |attributes: Attributes<'_>| _ = black_box((attributes.signature(), attributes.has_annotation("LA;")));
    for index in 0..=class.constant_count() {
        black_box((class.utf16(index), class.descriptor_at(index)));
        if let Some(Constant::Dynamic(it) | Constant::InvokeDynamic(it)) = class.constant(index) {
            assert!(
                class.bootstrap_method(it.bootstrap).arguments().all(|argument| class.constant(argument).is_some())
            );
        }
    }
    read(class.attributes());
    black_box((class.name(), class.super_name(), class.source_file(), class.enclosing_method(), class.nest_host()));
    black_box(
        class
            .interfaces()
            .chain(class.nest_members())
            .chain(class.permitted_subclasses().into_iter().flatten())
            .collect::<Vec<_>>(),
    );
    black_box(class.inner_classes().collect::<Vec<_>>());
    for component in class.record_components().into_iter().flatten() {
        black_box((component.name(), component.descriptor()));
        read(component.attributes());
    }
    for field in class.fields() {
        black_box((field.name(), field.descriptor(), field.constant_value_index()));
        read(field.attributes());
    }
    for method in class.methods() {
        black_box((
            method.to_string(),
            method.exceptions().collect::<Vec<_>>(),
            method.parameters().map(Vec::from_iter),
        ));
        black_box(method.code().map(|code| (code.line_of(3), code.local_name(1, 3))));
        read(method.attributes());
    }
}
