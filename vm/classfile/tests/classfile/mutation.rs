//! Damaged input is refused or accepted, but never causes a panic or a hang.

use atoll_classfile::bytecode::opcode::*;
use atoll_classfile::{ClassFile, ErrorKind};
use fastrand::Rng;

use crate::cases::{method, ops};
use crate::images::tiny_image;
use crate::jdk::Jdk;
use crate::library::as_java_5;
use crate::{exercise_class, exercise_image};

struct Mutator(Rng);

impl Mutator {
    fn new(seed: u64) -> Self {
        Self(Rng::with_seed(seed))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.usize(..bound)
    }

    /// Changes a few bytes in place. Moving bytes would nearly always end the parse at the first length.
    fn damage(&mut self, bytes: &mut [u8]) {
        for _ in 0..=self.below(3) {
            let at = self.below(bytes.len());
            bytes[at] = match self.below(4) {
                0 => self.below(256) as u8,
                1 => bytes[self.below(bytes.len())],
                2 => bytes[at].wrapping_add([1, 0xff][self.below(2)]),
                _ => bytes[at] ^ 1 << self.below(8),
            };
        }
    }

    /// Damages one method's bytecode, or any bytes after the constant pool's texts, or any at all.
    fn mutant(&mut self, class: &ClassFile) -> Vec<u8> {
        let mut bytes = class.bytes().to_vec();
        let bodies: Vec<_> = class.methods().filter_map(|method| method.code()).map(|code| code.bytes()).collect();
        let offset = |body: &[u8]| body.as_ptr().addr() - class.bytes().as_ptr().addr();
        let body = bodies[self.below(bodies.len())];
        let ranges = [offset(body)..offset(body) + body.len(), offset(bodies[0])..bytes.len(), 0..bytes.len()];
        let range = ranges[self.below(3)].clone();
        self.damage(&mut bytes[range]);
        bytes
    }
}

/// A spread of the JDK's small classes, with stack maps and without.
fn originals() -> Vec<ClassFile> {
    let is_small =
        |class: &ClassFile| class.bytes().len() < 4000 && class.methods().any(|method| method.code().is_some());
    let modern = Jdk::get().classes().filter(is_small).step_by(25);
    modern.flat_map(|class| [as_java_5(&class), Some(class)]).flatten().collect()
}

#[test]
fn damaged_library_classes() {
    let (originals, mut mutator) = (originals(), Mutator::new(1));
    let verdicts: Vec<_> = (originals.iter().cycle().take(60_000))
        .map(|class| exercise_class::run(&mutator.mutant(class)).map_err(|error| error.kind))
        .collect();
    for verdict in [Ok(()), Err(ErrorKind::ClassFormat), Err(ErrorKind::Verify)] {
        assert!(verdicts.iter().filter(|&&it| it == verdict).count() > 1000, "too few of {verdict:?}");
    }
}

#[test]
fn damaged_subroutines() {
    let code = ops![
        JSR, 12i16, ILOAD_0, IFEQ, -4i16, JSR, 5i16, RETURN, ATHROW, ASTORE_1, JSR, 9i16, ILOAD_0, IFNE, -17i16, RET,
        1u8, ASTORE_2, RET, 2u8,
    ];
    let class = method("(I)V", code).catch(0, 10, 11, None).catch(13, 25, 11, None).parse(49);
    exercise_class::run(class.bytes()).unwrap();
    let mut mutator = Mutator::new(2);
    let accepted = (0..60_000).filter(|_| exercise_class::run(&mutator.mutant(&class)).is_ok()).count();
    assert!((1000..50_000).contains(&accepted), "{accepted} accepted");
}

#[test]
fn damaged_images() {
    let mut mutator = Mutator::new(3);
    let mut damaged = || {
        let mut bytes = tiny_image(0);
        mutator.damage(&mut bytes);
        bytes
    };
    let found: usize = (0..100_000).map(|_| exercise_image::run(&damaged())).sum();
    assert!((1000..90_000).contains(&found), "{found} found");
}
