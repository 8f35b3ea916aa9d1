//! The thread's scope stack, and the area that it allocates in.

use atoll_memory_areas::{Area, Ref, ScopeError, ScopeId};

use super::{Result, Thread, Thrown};

/// What a real-time thread has allocated in the two areas that its memory parameters limit.
pub struct Allowance {
    pub initial_area: Area,
    /// The position of the initial area on the scope stack, from the outermost.
    pub initial_index: usize,
    in_initial_area: u64,
    in_immortal: u64,
}

impl Allowance {
    pub fn new(areas: &[Area]) -> Self {
        let initial_area = areas.last().copied().unwrap_or(Area::Heap);
        Self { initial_area, initial_index: areas.len().saturating_sub(1), in_initial_area: 0, in_immortal: 0 }
    }
}

/// An area as a word that a Java object can hold.
pub fn encode_area(area: Area) -> u64 {
    match area {
        Area::Heap => 0,
        Area::Lasting | Area::Immortal | Area::Common => 1,
        Area::Scoped(scope) => scope.bits(),
    }
}

pub fn decode_area(bits: u64) -> Area {
    match bits {
        0 => Area::Heap,
        1 => Area::Immortal,
        bits => Area::Scoped(ScopeId::from_bits(bits)),
    }
}

impl Thread {
    /// Whether the allocation fast path serves this thread now.
    #[inline]
    pub fn allocates_on_heap(&self) -> bool {
        self.scopes.current() == Area::Heap
    }

    /// The area for something that `owner` will refer to. For an immortal owner it stays reclaimable.
    pub fn area_for(&self, owner: Ref) -> Area {
        match self.state.memory.area_of(owner) {
            Area::Immortal => Area::Lasting,
            area => area,
        }
    }

    /// Makes `area` current until [`Self::leave_area`], for the VM's own purposes. A scope is on the
    /// stack if the thread has reached an object in it; were it not, the current area would serve.
    pub fn switch_area(&mut self, area: Area) {
        if self.scopes.execute_in_any(area).is_err() {
            self.scopes.execute_in_any(self.scopes.current()).expect("the current area is on the stack");
        }
        self.scope_stack_changed();
    }

    pub fn leave_area(&mut self) {
        self.scopes.leave(&mut self.state.memory);
        self.scope_stack_changed();
    }

    /// Runs `body` with `area` current.
    pub fn in_area<T>(&mut self, area: Area, body: impl FnOnce(&mut Self) -> T) -> T {
        self.switch_area(area);
        let result = body(self);
        self.leave_area();
        result
    }

    /// Runs `body` as loading, linking and static initialisers run: outside all scopes, and with what
    /// it allocates acting as immortal.
    pub fn lastingly<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.in_area(Area::Lasting, body)
    }

    pub fn throw_scope_error(&mut self, error: ScopeError) -> Thrown {
        let message = error.to_string();
        match error {
            ScopeError::NoBackingStore => {
                let limit = self.state.memory.backing_store().limit;
                self.throw_out_of_memory(&format!("{message}: its limit is {limit} bytes"))
            }
            ScopeError::OtherParent => self.throw("javax/realtime/ScopedCycleException", message),
            ScopeError::NotOnStack | ScopeError::Destroyed => {
                self.throw("javax/realtime/InaccessibleAreaException", message)
            }
        }
    }

    /// Charges an allocation to the memory parameters of a real-time thread.
    pub fn charge(&mut self, area: Area, bytes: u64) -> Result<()> {
        let (object, known) = (self.object(), &self.vm.known);
        let Some(allowance) = &mut self.allowance else { return Ok(()) };
        let (used, limit, name) = match area {
            Area::Immortal => (&mut allowance.in_immortal, known.immortal_limit, "immortal memory"),
            Area::Scoped(_) if area == allowance.initial_area => {
                (&mut allowance.in_initial_area, known.area_limit, "its initial area")
            }
            _ => return Ok(()),
        };
        // No limit is -1, which is the largest as it is read here.
        let limit = self.range.load(self.range.field::<u64>(object, limit));
        if used.saturating_add(bytes) > limit {
            return Err(
                self.throw_out_of_memory(&format!("the thread's MemoryParameters allow {limit} bytes in {name}"))
            );
        }
        *used += bytes;
        Ok(())
    }
}
