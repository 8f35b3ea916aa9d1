//! The interpreter's inner loop: the usual case of every instruction.
//!
//! It never throws, collects, blocks or loses the run token. An instruction that might does nothing
//! here, and the loop stops at it so that `slow` can run it. The loop's unchecked accesses all rest on
//! what [`Code::new`] has checked, and on the invariant of [`Instruction`].
//!
//! The loop keeps the top frame, its instruction pointer and its registers in locals, and writes them back when it
//! stops. Calls and returns stay inside it. Its steps are macros, since they must be able to `break` and `continue` it.
#![allow(unsafe_code)]

use std::cmp::Ordering;

use atoll_isolates::Attention;
use atoll_memory_areas::{AddressRange, Area, Field, Kind, Ref, ScopeStack};

use crate::class::ClassTable;
use crate::class::code::{Code, Instruction, Op};
use crate::interpreter::shortcut::{Call, Steps};
use crate::isolate::{State, requests};
use crate::library::BOOLEAN_ARRAY_ID;
use crate::loaders::slots::Slot;
use crate::stack::{Frame, Stack};
use crate::thread::Value;
use crate::thread::lock_words::{try_lock, try_unlock};
use crate::vm::Core;
use crate::vm::tiering::Thresholds;

/// Why the loop stopped.
pub enum Stop {
    /// The running instruction needs the slow path.
    Slow,
    /// A synchronization point found a request.
    Attention,
    /// The method that was just entered is compiled, or should be.
    HotCall,
    /// So is the loop that is about to turn again.
    HotLoop,
    /// The frame that the loop was started for has returned this.
    Returned(u64),
}

/// What the loop needs to know of its thread.
pub struct Context<'a> {
    pub stack: &'a Stack,
    pub scopes: &'a ScopeStack,
    pub state: &'a mut State,
    /// That of `vm`, one load nearer.
    pub classes: &'a ClassTable,
    /// The depth of the stack once the frame that the VM called has returned.
    pub floor: usize,
    pub thread_index: u16,
    pub fast_area: Option<Area>,
    pub forbids_heap: bool,
    /// Whether an asynchronous interrupt is pending.
    pub has_interrupt: bool,
    /// When calls and loops are hot, if the thread may run compiled code.
    pub thresholds: Option<Thresholds>,
    /// Whether bytecodes and accesses are counted.
    pub is_counted: bool,
    pub vm: &'a Core,
}

fn compare<T: PartialOrd>(left: T, right: T, unordered: i32) -> i32 {
    left.partial_cmp(&right).map_or(unordered, |ordering: Ordering| ordering as i32)
}

/// Runs the top frame, and the frames that it calls, until something needs more. If it is
/// `WATCHED`, it also counts bytecodes and the loads that accesses take, checks a no-heap thread's loads,
/// and looks out for interruptible code. Other threads run the other copy of the loop, and pay for none of that.
#[inline(never)]
pub fn run<const WATCHED: bool>(context: &mut Context<'_>, range: &AddressRange, attention: &Attention) -> Stop {
    let floor = context.stack.frame_pointer(context.floor);
    let mut frame = context.stack.top();
    let (mut ip, mut registers) = context.stack.running().pointers();

    // SAFETY: `frame` is the stack's top frame, `ip` an instruction of its code, and `registers` has room
    // for that code. Branches and calls keep it so. Operands name registers of the code, and an
    // instruction's constant is read as what its operation takes.
    unsafe {
        let stop = loop {
            let instruction: &Instruction = &*ip;
            // An instruction is counted once it is resolved, whichever isolate does that.
            if WATCHED && instruction.op() != Op::Resolve {
                context.state.time_mut().bytecodes += u64::from(instruction.weight);
            }

            // Whether so many bytecodes have been counted that a report is due.
            macro_rules! is_report_due {
                () => {
                    WATCHED && context.state.time().bytecodes >= context.state.time().report_at
                };
            }
            macro_rules! may_be_interrupted {
                () => {
                    WATCHED && context.has_interrupt && (*frame).code().declares_interrupts()
                };
            }
            // Stops at the next instruction if a pending interrupt may be thrown there.
            macro_rules! stop_if_interruptible {
                () => {
                    if may_be_interrupted!() {
                        ip = ip.add(1);
                        break Stop::Attention;
                    }
                };
            }
            // Reads the register that an operand names.
            macro_rules! get {
                ($register:ident: $type:ty) => {
                    <$type>::from_register(registers.add(instruction.$register.into()).read())
                };
            }
            // Writes the result's register.
            macro_rules! set {
                ($value:expr) => {
                    registers.add(instruction.a.into()).write(Value::to_register($value))
                };
            }
            // Unwraps an option, or leaves the instruction to the slow path. It must have had no effect yet.
            macro_rules! or_slow {
                ($option:expr) => {
                    match $option {
                        Some(value) => value,
                        None => break Stop::Slow,
                    }
                };
            }
            macro_rules! require {
                ($condition:expr) => {
                    or_slow!($condition.then_some(()))
                };
            }
            macro_rules! unary {
                (|$value:ident: $type:ty| $result:expr) => {{
                    let $value = get!(b: $type);
                    set!($result)
                }};
            }
            macro_rules! binary {
                (|$left:ident, $right:ident: $type:ty| $result:expr) => {{
                    let ($left, $right) = (get!(b: $type), get!(c: $type));
                    set!($result)
                }};
            }
            macro_rules! immediate {
                (|$left:ident, $right:ident: $type:ty| $result:expr) => {{
                    let ($left, $right) = (get!(b: $type), <$type>::from_register(instruction.x()));
                    set!($result)
                }};
            }
            // A jump backwards is a synchronization point, and counts towards on-stack replacement.
            macro_rules! jump {
                ($distance:expr) => {{
                    let distance = $distance as isize;
                    ip = ip.byte_offset(distance);
                    if distance <= 0 {
                        if attention.requests() & requests::AT_BRANCHES != 0 {
                            break Stop::Attention;
                        }
                        if context.thresholds.is_some_and(|hot| (*frame).code().profile.loops.reaches(hot.loops)) {
                            break Stop::HotLoop;
                        }
                    }
                    if is_report_due!() {
                        break Stop::Attention;
                    }
                    continue;
                }};
            }
            macro_rules! note_branch {
                ($is_taken:literal) => {
                    if context.thresholds.is_some()
                        && let Some(counts) = (*frame).code().profile.branch(instruction)
                    {
                        counts.note($is_taken);
                    }
                };
            }
            macro_rules! branch {
                ($comparison:tt) => { branch!($comparison, get!(c: i32)) };
                ($comparison:tt immediate) => { branch!($comparison, (instruction.x() >> 32) as i32) };
                ($comparison:tt, $right:expr) => {
                    if get!(b: i32) $comparison $right {
                        note_branch!(true);
                        jump!(instruction.x() as i32)
                    } else {
                        note_branch!(false);
                    }
                };
            }
            macro_rules! element {
                ($word:ty) => {{
                    if WATCHED {
                        context.state.accesses_mut().elements += 1;
                        context.state.accesses_mut().element_loads += u64::from(range.element_loads(get!(b: Ref)));
                    }
                    or_slow!(range.contiguous_element::<$word>(get!(b: Ref), get!(c: u32)))
                }};
            }
            // Null and common objects both go the slow way: the one throws, the other needs fences.
            macro_rules! protected {
                () => {
                    or_slow!(Some(get!(b: Ref)).filter(|object| object.kind() != Kind::Common))
                };
            }
            macro_rules! field {
                ($word:ty) => {{
                    let field = Field::at(instruction.x() as u32);
                    if WATCHED {
                        context.state.accesses_mut().fields += 1;
                        context.state.accesses_mut().field_loads += u64::from(field.links() + 1);
                    }
                    range.field::<$word>(protected!(), field)
                }};
            }
            // A class's array reads as null, so as empty, until it may be used.
            macro_rules! slot {
                ($slot:expr, $word:ty) => {{
                    let (class, index) = instruction.slot();
                    let array = $slot.get(range, class);
                    (array, or_slow!(range.contiguous_element::<$word>(array, index)))
                }};
            }
            // A no-heap thread's load of a heap object takes the slow path.
            macro_rules! load_reference {
                ($value:expr) => {{
                    let value: Ref = $value;
                    require!(!(WATCHED && context.forbids_heap && context.state.memory().is_on_heap(value)));
                    set!(value)
                }};
            }
            macro_rules! class_of {
                ($object:expr) => {
                    or_slow!(context.classes.get(range.type_id($object)))
                };
            }
            // Profiles the call, pushes the callee's frame and goes on there. A first call and an overflow are slow.
            macro_rules! call {
                ($method:expr, $is_virtual:literal) => {{
                    let code: &'static Code = or_slow!($method.code.get());
                    if context.thresholds.is_some()
                        && let Some(site) = (*frame).code().profile.site(instruction)
                    {
                        site.note_call();
                        if $is_virtual {
                            site.note_receiver(range.type_id(get!(a: Ref)));
                        }
                    }
                    let callee = frame.wrapping_sub(1);
                    let arguments = registers.add(instruction.a.into());
                    require!(arguments.wrapping_add(code.registers).addr() <= callee.addr());
                    (*frame).set_ip(ip);
                    (frame, ip, registers) = (callee, code.instructions.as_ptr(), arguments);
                    frame.write(Frame::new(code, ip, registers));
                    if attention.requests() != 0 || is_report_due!() || may_be_interrupted!() {
                        break Stop::Attention;
                    }
                    if context.thresholds.is_some_and(|hot| code.profile.calls.reaches(hot.calls)) {
                        break Stop::HotCall;
                    }
                    continue;
                }};
            }
            // Pops the frame, whose first register has the result, and goes on after its caller's call.
            macro_rules! return_to_caller {
                ($value:expr) => {{
                    frame = frame.add(1);
                    if frame == floor {
                        context.stack.set_top(frame);
                        return Stop::Returned($value);
                    }
                    (ip, registers) = (*frame).pointers();
                    stop_if_interruptible!();
                }};
            }

            match instruction.op() {
                Op::Move => unary!(|value: u64| value),
                Op::Const => set!(instruction.x()),

                Op::IntAdd => binary!(|l, r: i32| l.wrapping_add(r)),
                Op::IntSub => binary!(|l, r: i32| l.wrapping_sub(r)),
                Op::IntMul => binary!(|l, r: i32| l.wrapping_mul(r)),
                Op::IntDiv => binary!(|l, r: i32| or_slow!(l.checked_div(r))),
                Op::IntRem => binary!(|l, r: i32| or_slow!(l.checked_rem(r))),
                Op::IntShl => binary!(|l, r: i32| l.wrapping_shl(r as u32)),
                Op::IntShr => binary!(|l, r: i32| l.wrapping_shr(r as u32)),
                Op::IntUshr => binary!(|l, r: u32| l.wrapping_shr(r)),
                Op::IntAnd => binary!(|l, r: i32| l & r),
                Op::IntOr => binary!(|l, r: i32| l | r),
                Op::IntXor => binary!(|l, r: i32| l ^ r),
                Op::IntAddImm => immediate!(|l, r: i32| l.wrapping_add(r)),
                Op::IntSubImm => immediate!(|l, r: i32| l.wrapping_sub(r)),
                Op::IntMulImm => immediate!(|l, r: i32| l.wrapping_mul(r)),
                Op::IntDivImm => immediate!(|l, r: i32| l.checked_div(r).unwrap_or(l)),
                Op::IntRemImm => immediate!(|l, r: i32| l.checked_rem(r).unwrap_or(0)),
                Op::IntShlImm => immediate!(|l, r: i32| l.wrapping_shl(r as u32)),
                Op::IntShrImm => immediate!(|l, r: i32| l.wrapping_shr(r as u32)),
                Op::IntUshrImm => immediate!(|l, r: u32| l.wrapping_shr(r)),
                Op::IntAndImm => immediate!(|l, r: i32| l & r),
                Op::IntOrImm => immediate!(|l, r: i32| l | r),
                Op::IntXorImm => immediate!(|l, r: i32| l ^ r),

                Op::LongAdd => binary!(|l, r: i64| l.wrapping_add(r)),
                Op::LongSub => binary!(|l, r: i64| l.wrapping_sub(r)),
                Op::LongMul => binary!(|l, r: i64| l.wrapping_mul(r)),
                Op::LongDiv => binary!(|l, r: i64| or_slow!(l.checked_div(r))),
                Op::LongRem => binary!(|l, r: i64| or_slow!(l.checked_rem(r))),
                Op::LongShl => binary!(|l, r: i64| l.wrapping_shl(r as u32)),
                Op::LongShr => binary!(|l, r: i64| l.wrapping_shr(r as u32)),
                Op::LongUshr => binary!(|l, r: u64| l.wrapping_shr(r as u32)),
                Op::LongAnd => binary!(|l, r: i64| l & r),
                Op::LongOr => binary!(|l, r: i64| l | r),
                Op::LongXor => binary!(|l, r: i64| l ^ r),
                Op::LongAddImm => immediate!(|l, r: i64| l.wrapping_add(r)),
                Op::LongSubImm => immediate!(|l, r: i64| l.wrapping_sub(r)),
                Op::LongMulImm => immediate!(|l, r: i64| l.wrapping_mul(r)),
                Op::LongDivImm => immediate!(|l, r: i64| l.checked_div(r).unwrap_or(l)),
                Op::LongRemImm => immediate!(|l, r: i64| l.checked_rem(r).unwrap_or(0)),
                Op::LongShlImm => immediate!(|l, r: i64| l.wrapping_shl(r as u32)),
                Op::LongShrImm => immediate!(|l, r: i64| l.wrapping_shr(r as u32)),
                Op::LongUshrImm => immediate!(|l, r: u64| l.wrapping_shr(r as u32)),
                Op::LongAndImm => immediate!(|l, r: i64| l & r),
                Op::LongOrImm => immediate!(|l, r: i64| l | r),
                Op::LongXorImm => immediate!(|l, r: i64| l ^ r),

                Op::FloatAdd => binary!(|l, r: f32| l + r),
                Op::FloatSub => binary!(|l, r: f32| l - r),
                Op::FloatMul => binary!(|l, r: f32| l * r),
                Op::FloatDiv => binary!(|l, r: f32| l / r),
                Op::FloatRem => binary!(|l, r: f32| l % r),
                Op::DoubleAdd => binary!(|l, r: f64| l + r),
                Op::DoubleSub => binary!(|l, r: f64| l - r),
                Op::DoubleMul => binary!(|l, r: f64| l * r),
                Op::DoubleDiv => binary!(|l, r: f64| l / r),
                Op::DoubleRem => binary!(|l, r: f64| l % r),
                Op::IntNeg => unary!(|value: i32| value.wrapping_neg()),
                Op::LongNeg => unary!(|value: i64| value.wrapping_neg()),
                Op::FloatNeg => unary!(|value: f32| -value),
                Op::DoubleNeg => unary!(|value: f64| -value),

                Op::IntToLong => unary!(|value: i32| i64::from(value)),
                Op::IntToFloat => unary!(|value: i32| value as f32),
                Op::IntToDouble => unary!(|value: i32| f64::from(value)),
                Op::IntToByte => unary!(|value: i8| value),
                Op::IntToChar => unary!(|value: u16| value),
                Op::IntToShort => unary!(|value: i16| value),
                Op::LongToInt => unary!(|value: i32| value),
                Op::LongToFloat => unary!(|value: i64| value as f32),
                Op::LongToDouble => unary!(|value: i64| value as f64),
                Op::FloatToInt => unary!(|value: f32| value as i32),
                Op::FloatToLong => unary!(|value: f32| value as i64),
                Op::FloatToDouble => unary!(|value: f32| f64::from(value)),
                Op::DoubleToInt => unary!(|value: f64| value as i32),
                Op::DoubleToLong => unary!(|value: f64| value as i64),
                Op::DoubleToFloat => unary!(|value: f64| value as f32),
                Op::LongCompare => binary!(|l, r: i64| l.cmp(&r) as i32),
                Op::FloatCompare => binary!(|l, r: f32| compare(l, r, instruction.x() as i32)),
                Op::DoubleCompare => binary!(|l, r: f64| compare(l, r, instruction.x() as i32)),

                Op::Goto => jump!(instruction.x() as i32),
                Op::IfEq => branch!(==),
                Op::IfNe => branch!(!=),
                Op::IfLt => branch!(<),
                Op::IfGe => branch!(>=),
                Op::IfGt => branch!(>),
                Op::IfLe => branch!(<=),
                Op::IfEqImm => branch!(== immediate),
                Op::IfNeImm => branch!(!= immediate),
                Op::IfLtImm => branch!(< immediate),
                Op::IfGeImm => branch!(>= immediate),
                Op::IfGtImm => branch!(> immediate),
                Op::IfLeImm => branch!(<= immediate),
                Op::Switch => jump!((*frame).code().switches[instruction.x() as usize].distance(get!(b: i32))),

                Op::LoadByte => set!(range.load(element!(u8)) as i8),
                Op::LoadChar => set!(range.load(element!(u16))),
                Op::LoadShort => set!(range.load(element!(u16)) as i16),
                Op::LoadWord => set!(range.load(element!(u32))),
                Op::LoadLong => set!(range.load(element!(u64))),
                Op::LoadReference => load_reference!(range.load(element!(Ref))),
                Op::StoreByte => {
                    let mask = if range.type_id(get!(b: Ref)) == BOOLEAN_ARRAY_ID { 1 } else { u8::MAX };
                    range.store(element!(u8), get!(a: u32) as u8 & mask);
                }
                Op::StoreShort => range.store(element!(u16), get!(a: u16)),
                Op::StoreWord => range.store(element!(u32), get!(a: u32)),
                Op::StoreLong => range.store(element!(u64), get!(a: u64)),
                Op::StoreReference => {
                    let array = get!(b: Ref);
                    let place = element!(Ref);
                    let value = get!(a: Ref);
                    require!(value.is_null() || class_of!(value).is_subtype_of(or_slow!(class_of!(array).component())));
                    require!(context.state.try_store(context.scopes, array, place, value));
                }
                Op::ArrayLength => set!(range.length(or_slow!(get!(b: Ref).non_null()))),

                Op::GetByte => set!(range.load(field!(u8)) as i8),
                Op::GetChar => set!(range.load(field!(u16))),
                Op::GetShort => set!(range.load(field!(u16)) as i16),
                Op::GetWord => set!(range.load(field!(u32))),
                Op::GetLong => set!(range.load(field!(u64))),
                Op::GetReference => load_reference!(range.load(field!(Ref))),
                Op::GetReferent => {
                    let place = field!(Ref);
                    load_reference!(context.state.memory().read_weak(range.load(place)));
                }
                Op::PutBoolean => range.store(field!(u8), get!(a: u32) as u8 & 1),
                Op::PutByte => range.store(field!(u8), get!(a: u32) as u8),
                Op::PutShort => range.store(field!(u16), get!(a: u16)),
                Op::PutWord => range.store(field!(u32), get!(a: u32)),
                Op::PutLong => range.store(field!(u64), get!(a: u64)),
                Op::PutReference => {
                    let place = field!(Ref);
                    require!(context.state.try_store(context.scopes, get!(b: Ref), place, get!(a: Ref)));
                }

                Op::GetStaticScalar => set!(range.load(slot!(Slot::ReadyScalars, u64).1)),
                Op::GetStaticReference => load_reference!(range.load(slot!(Slot::ReadyReferences, Ref).1)),
                Op::PutStaticScalar => range.store(slot!(Slot::ReadyScalars, u64).1, get!(a: u64)),
                Op::PutStaticReference => {
                    let (array, place) = slot!(Slot::ReadyReferences, Ref);
                    require!(context.state.try_store(context.scopes, array, place, get!(a: Ref)));
                }
                Op::GetConstant => set!(or_slow!(range.load(slot!(Slot::Constants, Ref).1).non_null())),
                Op::GetMirror => set!(or_slow!(Slot::Mirror.get(range, instruction.slot().0).non_null())),

                Op::New => {
                    let class = instruction.class_unchecked();
                    require!(Slot::is_ready(range, class.id));
                    let area = or_slow!(context.fast_area);
                    set!(or_slow!(context.state.memory_mut().try_allocate_object_in(area, &class.shape)));
                }
                Op::NewArray => {
                    let class = instruction.class_unchecked();
                    set!(or_slow!(context.state.try_new_array(context.fast_area, class, get!(b: u32))));
                }
                Op::CheckCast => {
                    let object = get!(b: Ref);
                    require!(object.is_null() || class_of!(object).is_subtype_of(instruction.class_unchecked()));
                    set!(object);
                }
                Op::InstanceOf => {
                    unary!(|r: Ref| !r.is_null() && class_of!(r).is_subtype_of(instruction.class_unchecked()));
                }

                Op::InvokeStatic => {
                    let method = instruction.method_unchecked();
                    require!(Slot::is_ready(range, method.class_id));
                    call!(method, false)
                }
                Op::InvokeDirect => {
                    require!(!get!(a: Ref).is_null());
                    call!(instruction.method_unchecked(), false)
                }
                Op::InvokeVirtual => {
                    call!(or_slow!(class_of!(get!(a: Ref)).vtable.get(instruction.x() as usize)), true)
                }
                Op::InvokeInterface => {
                    let resolved = instruction.method_unchecked();
                    let itable = or_slow!(class_of!(get!(a: Ref)).itable(resolved.class()));
                    call!(or_slow!(itable.methods.get(usize::from(resolved.index)).and_then(|link| link.get())), true)
                }
                Op::Return => {
                    let value = get!(b: u64);
                    registers.write(value);
                    return_to_caller!(value);
                }
                Op::ReturnVoid => return_to_caller!(0),
                // A shortcut would change the counts, and checks no load.
                Op::Shortcut if WATCHED && (context.is_counted || context.forbids_heap) => {}
                Op::Shortcut => {
                    let Context { state, scopes, stack, vm, fast_area, .. } = context;
                    let arguments = std::slice::from_raw_parts(registers, instruction.b.into());
                    let mut call =
                        Call { range, state, scopes, stack, vm, fast_area: *fast_area, arguments, steps: Steps::One };
                    if let Some(value) = (*frame).code().shortcut.and_then(|shortcut| shortcut(&mut call)) {
                        registers.write(value);
                        return_to_caller!(value);
                    } else {
                        require!(call.steps != Steps::TooMany);
                    }
                }

                Op::MonitorEnter => require!(try_lock(range, protected!(), context.thread_index)),
                Op::MonitorExit => {
                    require!(try_unlock(range, protected!(), context.thread_index));
                    stop_if_interruptible!();
                }

                Op::CheckStorable => require!(get!(a: Ref).kind() != Kind::Scoped),

                Op::PutReferent
                | Op::EnterScope
                | Op::LeaveScope
                | Op::GetDynamic
                | Op::NewMultiArray
                | Op::InvokeLinked
                | Op::InvokePolymorphic
                | Op::Concatenate
                | Op::Native
                | Op::Throw
                | Op::RegisterFinalizer
                | Op::EnterCacheArea
                | Op::LeaveCacheArea
                | Op::Resolve => break Stop::Slow,
            }
            ip = ip.add(1);
        };
        (*frame).set_ip(ip);
        context.stack.set_top(frame);
        stop
    }
}
