//! Blocks, branches and calls.

mod arithmetic;
mod memory;
mod vectors;

use atoll_classfile::bytecode::Condition;
use atoll_classfile::descriptor::Kind;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{
    AbiParam, AliasRegion, Block, BlockArg, Function, InstBuilder, JumpTableData, SigRef, Signature, Type,
    UserFuncName, Value, types,
};
use cranelift_codegen::isa::CallConv;

pub use self::arithmetic::{Math, Unary};
pub use self::memory::{Address, Region};

/// A function under construction, and the block that operations are added to.
///
/// Functions take and return *words*, as C functions do. A word is a `long`, and so is a reference.
pub struct Builder {
    pub(crate) function: Function,
    regions: Vec<AliasRegion>,
    block: Block,
    /// The signatures that the function has imported, by calling convention and number of parameters.
    signatures: Vec<((CallConv, usize), SigRef)>,
}

fn type_of(kind: Kind) -> Type {
    match kind {
        Kind::Int => types::I32,
        Kind::Long | Kind::Reference => types::I64,
        Kind::Float => types::F32,
        Kind::Double => types::F64,
    }
}

fn signature(convention: CallConv, parameters: usize) -> Signature {
    let words = |count| vec![AbiParam::new(types::I64); count];
    // The register saver gives back every register as it was, so it has none for a result.
    let results = if convention == CallConv::PreserveAll { 0 } else { 1 };
    let returns = words(results);
    Signature { params: words(parameters), returns, call_conv: convention }
}

impl Builder {
    /// Starts a function of `N` words, which returns one.
    pub fn new<const N: usize>() -> (Self, [Value; N]) {
        Self::with_convention(CallConv::SystemV)
    }

    fn with_convention<const N: usize>(convention: CallConv) -> (Self, [Value; N]) {
        let mut function = Function::with_name_signature(UserFuncName::default(), signature(convention, N));
        let block = function.dfg.make_block();
        function.layout.append_block(block);
        let regions = memory::declare_regions(&mut function);
        let mut builder = Self { function, regions, block, signatures: Vec::new() };
        let parameters = [(); N].map(|()| builder.parameter(block, Kind::Long));
        (builder, parameters)
    }

    /// The trampoline that [`Self::call_rarely`] goes through. It preserves all registers around the call of a C
    /// function, and stores the result at the address that is the first argument.
    pub fn register_saver() -> Self {
        let (mut builder, [result_slot, second, third, fourth, callee]) = Self::with_convention(CallConv::PreserveAll);
        let result = builder.call(callee, &[result_slot, second, third, fourth]);
        builder.store_word(Region::Any.at(result_slot, 0), result);
        builder.cursor().ins().return_(&[]);
        builder
    }

    fn cursor(&mut self) -> FuncCursor<'_> {
        FuncCursor::new(&mut self.function).at_bottom(self.block)
    }

    fn type_of(&self, value: Value) -> Type {
        self.function.dfg.value_type(value)
    }

    /// A new block. If anything leads to it, it must be [entered](Self::enter) and ended.
    pub fn block(&mut self) -> Block {
        self.function.dfg.make_block()
    }

    /// A new block that is seldom run, and so is put out of the way.
    pub fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.function.layout.set_cold(block);
        block
    }

    /// The block that operations are added to.
    pub fn current(&self) -> Block {
        self.block
    }

    /// Adds further operations to `block`, which has not been ended.
    pub fn enter(&mut self, block: Block) {
        if !self.function.layout.is_block_inserted(block) {
            self.function.layout.append_block(block);
        }
        self.block = block;
    }

    /// Gives `block` one more parameter.
    pub fn parameter(&mut self, block: Block, kind: Kind) -> Value {
        self.function.dfg.append_block_param(block, type_of(kind))
    }

    /// Ends the block with a jump.
    pub fn jump(&mut self, target: Block, arguments: &[Value]) {
        let arguments: Vec<_> = arguments.iter().copied().map(BlockArg::Value).collect();
        self.cursor().ins().jump(target, &arguments);
    }

    /// Ends the block with a branch on whether `condition` is not zero.
    pub fn branch(&mut self, condition: Value, then: Block, otherwise: Block) {
        self.cursor().ins().brif(condition, then, &[], otherwise, &[]);
    }

    /// Goes on in a new block if `condition` is not zero, and else at `otherwise`.
    pub fn require(&mut self, condition: Value, otherwise: Block) {
        let next = self.continuation_block();
        self.branch(condition, next, otherwise);
        self.enter(next);
    }

    /// Goes on in a new block if `condition` is zero, and else at `otherwise`, with these arguments.
    pub fn forbid(&mut self, condition: Value, otherwise: Block, arguments: &[Value]) {
        let next = self.continuation_block();
        let arguments: Vec<_> = arguments.iter().copied().map(BlockArg::Value).collect();
        self.cursor().ins().brif(condition, otherwise, &arguments, next, &[]);
        self.enter(next);
    }

    /// A new block to go on in, which is cold if the current one is.
    fn continuation_block(&mut self) -> Block {
        if self.function.layout.is_cold(self.block) { self.cold_block() } else { self.block() }
    }

    /// Ends the block with a branch on an `int`. The cases are in the order of their keys.
    ///
    /// A few cases are tested one by one, and many that are dense go through a jump table. Otherwise a comparison with
    /// the middle key chooses a half of them, to which the same applies.
    pub fn switch(&mut self, key: Value, cases: &[(i32, Block)], default: Block) {
        const MIN_TABLE_CASES: usize = 4;
        const MAX_ENTRIES_PER_CASE: usize = 4;
        if cases.len() < MIN_TABLE_CASES {
            self.switch_by_tests(key, cases, default);
            return;
        }

        let (low, _) = cases[0];
        let (high, _) = cases[cases.len() - 1];
        let entries = high.abs_diff(low) as usize + 1;
        if entries <= MAX_ENTRIES_PER_CASE * cases.len() {
            let mut targets = vec![default; entries];
            for &(case, block) in cases {
                targets[case.abs_diff(low) as usize] = block;
            }
            self.jump_by_table(key, low, &targets, default);
        } else {
            self.switch_by_halves(key, cases, default);
        }
    }

    fn switch_by_tests(&mut self, key: Value, cases: &[(i32, Block)], default: Block) {
        for &(case, block) in cases {
            let case = self.int(case);
            let is_case = self.test(Condition::Eq, key, case);
            self.forbid(is_case, block, &[]);
        }
        self.jump(default, &[]);
    }

    fn switch_by_halves(&mut self, key: Value, cases: &[(i32, Block)], default: Block) {
        let (lower_cases, upper_cases) = cases.split_at(cases.len() / 2);
        let middle = self.int(upper_cases[0].0);
        let lower = self.block();
        let upper = self.block();
        let is_lower = self.cursor().ins().icmp(IntCC::SignedLessThan, key, middle);
        self.branch(is_lower, lower, upper);

        self.enter(lower);
        self.switch(key, lower_cases, default);
        self.enter(upper);
        self.switch(key, upper_cases, default);
    }

    fn jump_by_table(&mut self, key: Value, low: i32, targets: &[Block], default: Block) {
        let low = self.int(low);
        let index = self.cursor().ins().isub(key, low);
        let graph = &mut self.function.dfg;
        let calls: Vec<_> = targets.iter().map(|&target| graph.block_call(target, &[])).collect();
        let table = JumpTableData::new(graph.block_call(default, &[]), &calls);
        let table = self.function.create_jump_table(table);
        self.cursor().ins().br_table(index, table);
    }

    /// Ends the block with a return of `word`.
    pub fn give(&mut self, word: Value) {
        self.cursor().ins().return_(&[word]);
    }

    /// Calls the C function at `callee`, and returns its result.
    pub fn call(&mut self, callee: Value, arguments: &[Value]) -> Value {
        let signature = self.signature(CallConv::SystemV, arguments.len());
        let call = self.cursor().ins().call_indirect(signature, callee, arguments);
        self.function.dfg.first_result(call)
    }

    /// As [`Self::call`], through the code of [`Self::register_saver`] at `saver`. That is slower, but takes no
    /// registers from the code around it. The first argument must be the address of a word that may be overwritten.
    pub fn call_rarely(
        &mut self,
        saver: Value,
        callee: Value,
        [result_slot, second, third, fourth]: [Value; 4],
    ) -> Value {
        let signature = self.signature(CallConv::PreserveAll, 5);
        self.cursor().ins().call_indirect(signature, saver, &[result_slot, second, third, fourth, callee]);
        self.load_word(Region::Vm.at(result_slot, 0))
    }

    fn signature(&mut self, convention: CallConv, parameters: usize) -> SigRef {
        let key = (convention, parameters);
        if let Some(&(_, imported)) = self.signatures.iter().find(|(other, _)| *other == key) {
            return imported;
        }
        let imported = self.function.import_signature(signature(convention, parameters));
        self.signatures.push((key, imported));
        imported
    }

    /// The native stack pointer.
    pub fn stack_pointer(&mut self) -> Value {
        self.cursor().ins().get_stack_pointer(types::I64)
    }
}
