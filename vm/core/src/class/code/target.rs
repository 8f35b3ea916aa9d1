//! What can be compiled of a method, and how far each such thing has come.
//!
//! A [`Target`] is one way into a method: at its start or at a loop (on-stack replacement), for ordinary or for no-heap
//! threads. The interpreter notes demand for it, one thread claims it and has it compiled, and the result is installed.
//! If that code deoptimises often, it is compiled again. All isolates share the targets, and read them without a lock.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};

use parking_lot::Mutex;

use super::{Code, RuntimeCall};
use crate::class::HeldId;

/// The most frames that one compiled function stands for: its own, and those inlined one inside the other.
pub const MAX_FRAMES: usize = 16;
/// The most targets of one method.
const MAX_TARGETS: usize = 24;
/// How often a loop is found hot before it is compiled, if another of its method's has been.
const LATER_LOOP_DEMAND: u32 = 10;
/// A method of up to this many instructions is interpreted in less time than it takes to enter and leave compiled code.
const TINY: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Variant {
    /// The loop at which the code is entered, if not at the method's start.
    pub loop_start: Option<usize>,
    /// Whether it checks the references that it loads.
    pub is_no_heap: bool,
}

/// How a compiler's thread competes for the processors.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Pace {
    /// It gets its share.
    #[default]
    Usual,
    /// It gives way at once to any thread that wakes, and so gets next to nothing of a busy machine.
    Idle,
}

/// The address of what compiled code calls for a method: at first a function that interprets it.
#[repr(transparent)]
pub struct Entry(AtomicUsize);

impl Entry {
    pub fn new(address: usize) -> Self {
        Self(address.into())
    }
}

/// What must live as long as a function's machine code.
#[derive(Default)]
pub struct Attachments {
    /// Each is boxed, since the code has its address.
    pub runtime_calls: Vec<Box<RuntimeCall>>,
    /// The class ids that the code tests for, which must not go to other classes.
    pub ids: Vec<HeldId>,
    /// The words that the code counts in.
    pub counters: Vec<Box<AtomicU32>>,
}

pub struct Target {
    pub code: &'static Code,
    pub variant: Variant,
    /// Zero until it is compiled.
    address: AtomicUsize,
    /// Whether a request for it is under way, for each pace: one that waits for idle time must not keep the code from
    /// other isolates.
    is_claimed: [AtomicBool; 2],
    has_failed: AtomicBool,
    /// How often the interpreter has wanted it since it was last compiled.
    demand: AtomicU32,
    /// The demand at which it is compiled.
    least_demand: u32,
    /// How often it has deoptimised since it was last compiled.
    exits: AtomicU32,
    generation: AtomicU32,
    /// How many of its versions have been replaced because they deoptimised often, and whether the present one is to
    /// be.
    setbacks: AtomicU32,
    has_setback: AtomicBool,
    /// Whether code of the quick tier has found it hot.
    is_promoted: AtomicBool,
    /// Every version, since an earlier one may still be running.
    versions: Mutex<Vec<(Box<dyn Send>, Attachments)>>,
    next: Targets,
}

/// A method's targets, as a linked list that only grows and is read without a lock.
#[derive(Default)]
pub struct Targets(OnceLock<Box<Target>>);

impl Targets {
    #[inline]
    fn iter(&self) -> impl Iterator<Item = &Target> {
        std::iter::successors(self.0.get(), |target| target.next.0.get()).map(Box::as_ref)
    }

    #[inline]
    pub fn find(&self, variant: Variant) -> Option<&Target> {
        self.iter().find(|target| target.variant == variant)
    }

    /// `None` if the method has as many other targets as it may.
    pub fn find_or_add(&self, code: &'static Code, variant: Variant) -> Option<&Target> {
        let mut rest = self;
        let mut least_demand = 1;
        for _ in 0..MAX_TARGETS {
            let target = rest.0.get_or_init(|| Box::new(Target::new(code, variant, least_demand)));
            if target.variant == variant {
                return Some(target);
            }
            if target.variant.loop_start.is_some() && variant.loop_start.is_some() {
                least_demand = LATER_LOOP_DEMAND;
            }
            rest = &target.next;
        }
        None
    }
}

impl Target {
    fn new(code: &'static Code, variant: Variant, least_demand: u32) -> Self {
        Self {
            code,
            variant,
            address: AtomicUsize::default(),
            is_claimed: Default::default(),
            has_failed: AtomicBool::default(),
            demand: AtomicU32::default(),
            least_demand,
            exits: AtomicU32::default(),
            generation: AtomicU32::default(),
            setbacks: AtomicU32::default(),
            has_setback: AtomicBool::default(),
            is_promoted: AtomicBool::default(),
            versions: Mutex::default(),
            next: Targets::default(),
        }
    }

    #[inline]
    pub fn address(&self) -> Option<usize> {
        let address = self.address.load(Acquire);
        (address != 0).then_some(address)
    }

    /// How often it has been compiled.
    pub fn generation(&self) -> u32 {
        self.generation.load(Relaxed)
    }

    /// How many of its versions have deoptimised often, the present one included. Each later one speculates less.
    pub fn setbacks(&self) -> u32 {
        self.setbacks.load(Relaxed)
    }

    /// Notes that its quick code has run for long, so that it deserves the best from now on.
    pub fn promote(&self) {
        self.is_promoted.store(true, Relaxed);
        self.note_demand();
    }

    pub fn is_promoted(&self) -> bool {
        self.is_promoted.load(Relaxed)
    }

    /// Returns whether it should be compiled now.
    pub fn note_demand(&self) -> bool {
        self.demand.fetch_add(1, Relaxed).saturating_add(1) >= self.least_demand
    }

    /// Counts a deoptimisation, and returns whether it should be compiled again. That takes `threshold` of them at
    /// first and twice as many after each setback, so there are few versions.
    pub fn note_exit(&self, threshold: u32) -> bool {
        let exits = self.exits.fetch_add(1, Relaxed).saturating_add(1);
        if !self.has_setback.load(Relaxed) && u64::from(exits) >= u64::from(threshold) << self.setbacks().min(32) {
            self.has_setback.store(true, Relaxed);
            self.setbacks.fetch_add(1, Relaxed);
        }
        self.has_setback.load(Relaxed)
    }

    /// What is gained by compiling it first. An exit costs about as much as some dozen calls.
    pub fn urgency(&self) -> u32 {
        self.demand.load(Relaxed).saturating_add(self.exits.load(Relaxed) / 16)
    }

    /// Returns whether the caller is the one to have it compiled.
    pub fn claim(&self, pace: Pace) -> bool {
        !self.has_failed.load(Relaxed) && !self.is_claimed[pace as usize].swap(true, Relaxed)
    }

    /// Keeps it from being compiled ever again.
    pub fn give_up(&self) {
        self.has_failed.store(true, Relaxed);
    }

    /// Ends a [claim](Self::claim).
    pub fn release(&self, pace: Pace) {
        self.is_claimed[pace as usize].store(false, Relaxed);
    }

    /// Makes the function at `address` the one that runs from now on.
    ///
    /// # Safety
    /// It is compiled from this target, keeps the convention of [`compiled`](crate::interpreter::compiled), and stays
    /// in place for as long as `machine_code` and `attachments` live.
    #[allow(unsafe_code)]
    pub unsafe fn install(
        &self,
        address: usize,
        machine_code: Box<dyn Send>,
        attachments: Attachments,
        is_eager: bool,
    ) {
        let Self { code, variant, .. } = self;
        self.versions.lock().push((machine_code, attachments));
        self.generation.fetch_add(1, Relaxed);
        self.demand.store(0, Relaxed);
        self.exits.store(0, Relaxed);
        self.has_setback.store(false, Relaxed);
        self.address.store(address, Release);

        // A counter at its maximum sends the interpreter to compiled code at once. At its minimum, it keeps it away.
        if variant.loop_start.is_some() {
            code.profile.loops.set(i32::MAX);
        } else {
            if code.is_called() {
                code.method.entries[usize::from(variant.is_no_heap)].0.store(address, Release);
            }
            let is_tiny = code.instructions.len() <= TINY && code.profile.sites.is_empty() && !is_eager;
            code.profile.calls.set(if is_tiny { i32::MIN } else { i32::MAX });
        }
    }
}
