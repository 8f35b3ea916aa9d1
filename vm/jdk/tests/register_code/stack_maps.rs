//! The size of the stack maps under each packing.

use std::collections::BTreeSet;

use atoll_core::class::code::StackMaps;
use atoll_core::translate::translate;
use atoll_jdk::base_classes;

use crate::bare_vm;

/// With `--nocapture`, this prints the figures of `docs/collectors.md`.
#[test]
fn the_packing_in_use_is_the_smallest_for_java_base() {
    let vm = bare_vm();
    let mut all = [0; 3];
    let mut with_references = [0; 3];
    let mut in_use = 0;
    let mut methods = 0;
    for method in
        base_classes(&vm).into_iter().flat_map(|class| class.methods).filter(|method| method.info().code().is_some())
    {
        let code = translate(method).unwrap();
        let count = code.instructions.len();
        let patterns: BTreeSet<Vec<_>> = (0..count).map(|at| code.stack_maps.references(at).collect()).collect();
        let used: BTreeSet<_> = patterns.iter().flatten().collect();
        let width = used.first().zip(used.last()).map_or(0, |(&first, &last)| last + 1 - first);
        let indexed = |width| count * StackMaps::index_bits(patterns.len()) + patterns.len() * width;
        for (packing, bits) in [count * code.registers, indexed(code.registers), indexed(width)].into_iter().enumerate()
        {
            all[packing] += bits.div_ceil(8);
            with_references[packing] += if used.is_empty() { 0 } else { bits.div_ceil(8) };
        }
        (in_use, methods) = (in_use + code.stack_maps.bytes(), methods + 1);
    }
    println!("{methods} methods; bytes raw, indexed and reduced: all {all:?}, with references {with_references:?}");
    assert_eq!(Some(in_use), all.into_iter().chain(with_references).min());
}
