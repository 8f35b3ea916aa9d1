//! The tag check, the page check and the scope-stack unit.

use atoll_barrier_hw_model::{
    CarShift, Core, GcConfig, Header, Layout, Location, Psr, Reference, ScopeUnit, Store, Trap,
};

fn core(gc_config: u32, psr: Psr) -> Core {
    Core { gc_config: GcConfig(gc_config), psr, ..Core::default() }
}

fn notifies(core: &Core, target: u32, value: u32) -> bool {
    core.gc_notify(Reference(target), Reference(value))
}

#[test]
fn the_target_gives_the_high_bits_of_the_vector_index_even_without_gce() {
    for bit in 0..16 {
        let core = core(1 << bit, Psr::default());
        for pair in 0..16 {
            assert_eq!(notifies(&core, (pair / 4) << 30, (pair % 4) << 30), pair == bit);
        }
    }
}

#[test]
fn the_page_check_needs_gce_one_region_and_two_cars() {
    let (car, region) = (1 << 13, 1 << 18);
    let all_masks = core(0xffff_0000, Psr::GCE);
    assert!(notifies(&all_masks, car, 0) && notifies(&all_masks, 0, car));
    assert!(!notifies(&all_masks, car, car | 0x1ffc));
    assert!(!notifies(&all_masks, car, region));
    assert!(notifies(&all_masks, car, 1 << 29), "bit 29 is in neither field");
    assert!(notifies(&core(0x001f_0000, Psr::GCE), car, region), "without a region mask there is one region");
    assert!(!notifies(&core(0x001e_0000, Psr::GCE), car, 0));
    assert!(!notifies(&core(0xffff_0000, Psr::default()), car, 0));
}

#[test]
fn the_papers_layout_on_the_real_chip_confuses_spaces_sixteen_apart() {
    let heap = |space| Reference::to(Location::Heap { space }, Layout::Paper, CarShift::Paper);
    let chip = core(0x001f_0000, Psr::GCE);
    assert!(!chip.gc_notify(heap(1), heap(17)));
    assert!(Core { car_shift: CarShift::Paper, ..chip }.gc_notify(heap(1), heap(17)));
}

#[test]
fn the_papers_vector_without_the_unit_misses_an_illegal_store() {
    let scope = |scope| Location::Scoped { space: 1, scope };
    let inner_into_outer = Store { target: scope(1), value: Some(scope(2)) };
    let trap = |gc_config, psr| {
        let mut core = core(gc_config, psr);
        core.scope_unit.load(&[1, 2]);
        core.trap(&inner_into_outer)
    };
    assert_eq!(trap(0x001f_0888, Psr::GCE), None);
    assert_eq!(trap(0x001f_8888, Psr::GCE), Some(Trap::GcNotify));
    assert_eq!(trap(0x001f_0888, Psr::GCE | Psr::MRE), Some(Trap::MrNotify));
}

#[test]
fn the_unit_passes_only_present_scopes_at_or_outside_the_target() {
    let mut unit = ScopeUnit::default();
    assert!(!unit.passes(0, 0), "an empty entry matches nothing");
    unit.load(&[5, 6, 7]);
    assert!(unit.passes(7, 5) && unit.passes(6, 6));
    assert!(!unit.passes(6, 7) && !unit.passes(9, 5) && !unit.passes(9, 9));
    unit.load(&[5]);
    assert!(!unit.passes(7, 5), "a scope that was left is absent");
    assert_eq!([0, 1, 99].map(|entry| unit.read(entry)), [Some(5), None, None]);
}

#[test]
#[should_panic(expected = "protected space 32 has no car")]
fn a_space_without_a_car_is_not_folded_onto_another() {
    Reference::to(Location::Heap { space: 32 }, Layout::Paper, CarShift::Chip);
}

#[test]
fn each_check_can_be_turned_off_again() {
    let (heap, scoped) = (Location::Heap { space: 1 }, Location::Scoped { space: 1, scope: 1 });
    let stores = [(heap, Location::Common), (heap, scoped), (scoped, scoped)];
    let traps = |core: &Core| stores.map(|(target, value)| core.trap(&Store { target, value: Some(value) }).is_some());
    let mut core = Core::default();
    core.configure(GcConfig(0x001f_0888));
    core.set_page_check(true);
    core.set_unit_check(true);
    assert_eq!(traps(&core), [true, true, true]);
    core.set_page_check(false);
    assert_eq!(traps(&core), [false, true, true]);
    // The tag check has no bit of its own in the PSR.
    core.configure(GcConfig(0x001f_0888).with_wb_vector(0));
    assert_eq!(traps(&core), [false, false, true]);
    core.set_unit_check(false);
    assert_eq!(traps(&core), [false; 3]);
}

#[test]
fn the_papers_header_has_five_bits_for_a_scope() {
    let header = Header::of(Location::Scoped { space: 3, scope: 31 }).unwrap();
    assert_eq!((header.0, header.tag(), header.scope(), header.space()), (0xfe00_c000, 3, 31, 3));
    assert_eq!(Header::of(Location::Scoped { space: 3, scope: 32 }), None);
}
