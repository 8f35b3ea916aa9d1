//! New objects and arrays, in the thread's current area.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{Area, BLOCK_BYTES, Exhausted, Kind, Ref, allocate_array, allocate_object};

use super::Variable;
use crate::ExitReason;
use crate::class::ClassRef;
use crate::thread::{Result, Thread, Thrown, Upcalls};

/// The longest array, as on HotSpot.
const MAX_LENGTH: i32 = i32::MAX - 2;

impl Thread {
    /// A new instance of an initialised class, with every field zero.
    pub fn allocate(&mut self, class: ClassRef) -> Result<Ref> {
        let quick = self.allocates_on_heap().then(|| self.state.memory.try_allocate_object(&class.shape)).flatten();
        let object = match quick {
            Some(object) => object,
            None => self.allocate_slowly(class, class.shape.blocks().into(), |it, area| {
                allocate_object(it, area, &class.shape)
            })?,
        };
        Ok(self.hold(object))
    }

    /// Sees to it that the finalizer of `object` is run, if it has one.
    pub fn register_finalizer(&mut self, object: Ref) -> Result<()> {
        if !self.class_of(object).has_finalizer {
            return Ok(());
        }
        match object.kind() {
            Kind::Scoped => self.state.memory.add_finalizable(object),
            Kind::Heap => {
                let register = "register(Ljava/lang/Object;)V";
                self.on_heap(|thread| thread.call_static::<()>("java/lang/ref/Finalizer", register, (object,)))?;
            }
            Kind::Immortal | Kind::Common => {}
        }
        Ok(())
    }

    pub fn check_length(&mut self, length: i32) -> Result<()> {
        if length < 0 { Err(self.throw("java/lang/NegativeArraySizeException", length.to_string())) } else { Ok(()) }
    }

    /// A new array of the array class `class`.
    pub fn new_array_of_class(&mut self, class: ClassRef, length: i32) -> Result<Ref> {
        let shape =
            class.array_shape().ok_or_else(|| self.throw("java/lang/InternalError", format!("{class} is no array")))?;
        self.check_length(length)?;
        let quick = self.allocates_on_heap().then(|| self.state.try_new_array(class, length as u32)).flatten();
        let array = match quick {
            Some(array) => array,
            None if length > MAX_LENGTH => {
                return Err(self.throw_heap_exhausted("Requested array size exceeds VM limit"));
            }
            None => self.allocate_slowly(class, shape.blocks(length as u32), |it, area| {
                allocate_array(it, area, shape, length as u32)
            })?,
        };
        Ok(self.hold(array))
    }

    fn allocate_slowly(
        &mut self,
        class: ClassRef,
        blocks: u64,
        allocate: impl FnOnce(&mut Self, Area) -> std::result::Result<Ref, Exhausted>,
    ) -> Result<Ref> {
        let area = self.scopes.current();
        if class.owner.is_collectable {
            // The object keeps the class alive through its `Class`, so that must exist.
            let mirror = Upcalls::mirror(self, class)?;
            if !matches!(area, Area::Heap | Area::Lasting) {
                self.pin(class, mirror)?;
            }
        }
        self.state.has_common_classes |= area == Area::Common && !self.vm.boot.domain.can_hold(class);
        let bytes = blocks * u64::from(BLOCK_BYTES);
        self.charge(area, bytes)?;
        let allocated = allocate(self, area);
        if let (Ok(object), Some(ceiling)) = (allocated, self.state.default_ceiling)
            && !matches!(area, Area::Lasting | Area::Common)
        {
            self.set_ceiling(object, Some(ceiling));
        }
        self.track(|tracker, scene| tracker.note_allocation(scene, allocated.ok(), area, bytes));
        allocated.map_err(|Exhausted(area)| self.throw_exhausted(area, bytes))
    }

    /// A full scope or a reached limit is a program's own business. Only a full heap can be made to end it.
    fn throw_heap_exhausted(&mut self, message: &str) -> Thrown {
        let Some(status) = self.isolate.app.flags.exit_on_out_of_memory else {
            return self.throw_out_of_memory(message);
        };
        if !self.is_halting() {
            self.log(&format!("Terminating due to java.lang.OutOfMemoryError: {message}"));
        }
        self.end_isolate(status, ExitReason::SelfHalt)
    }

    fn throw_exhausted(&mut self, area: Area, bytes: u64) -> Thrown {
        if matches!(area, Area::Heap | Area::Lasting) {
            return self.throw_heap_exhausted("Java heap space");
        }
        let name = self.scene().describe_area(area);
        let usage = self.state.memory.usage(area);
        let whose = if area == Area::Common { "this application has used" } else { "it holds" };
        self.throw_out_of_memory(&format!(
            "no room for {bytes} bytes in {name}: {whose} {} of {}",
            usage.consumed, usage.limit
        ))
    }

    pub fn new_array(&mut self, component: ClassRef, length: usize) -> Result<Ref> {
        let class = self.array_class(component)?;
        self.new_array_of_class(class, length.try_into().unwrap_or(i32::MAX))
    }

    pub fn new_scalar_array(&mut self, element: BasicType, length: usize) -> Result<Ref> {
        self.new_array(self.vm.known.primitive(element).class, length)
    }

    pub fn new_multi_array(&mut self, class: ClassRef, lengths: &[i32]) -> Result<Ref> {
        // A negative length is an error even behind a zero, so it is tried first.
        let length = lengths.iter().find(|&&length| length < 0).or(lengths.first()).copied().unwrap_or(0);
        let array = self.new_array_of_class(class, length)?;
        if let Some(component) = class.component().filter(|_| lengths.len() > 1) {
            for index in 0..length {
                self.briefly(|thread| {
                    let inner = thread.new_multi_array(component, &lengths[1..])?;
                    thread.set_element(array, index, inner).and_then(|()| thread.poll())
                })?;
            }
        }
        Ok(array)
    }

    /// `Object.clone`. Each reference is stored as the program would, since the copy may be in another area.
    pub fn clone_object(&mut self, original: Ref) -> Result<Ref> {
        let class = self.class_of(original);
        if class.component().is_some() {
            let length = self.range.length(original);
            let copy = self.new_array_of_class(class, length as i32)?;
            return self.copy_elements((original, 0), (copy, 0), length).map(|()| copy);
        }
        let copy = self.allocate(class)?;
        // What the VM adds to an object belongs to that object alone, unless it names a member.
        let copies_all = class == self.vm.known.member_name;
        for field in class.instance_fields().iter().filter(|field| copies_all || !field.is_injected) {
            let value = self.load(Variable::of_field(&self.range, original, field));
            self.store(Variable::of_field(&self.range, copy, field), value)?;
        }
        self.register_finalizer(copy)?;
        Ok(copy)
    }
}
