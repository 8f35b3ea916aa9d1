//! Blocks, branches and calls.

mod arithmetic;
mod memory;

use atoll_classfile::bytecode::Condition;
use atoll_classfile::descriptor::Kind;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{
    AbiParam, AliasRegion, Block, BlockArg, Function, InstBuilder, JumpTableData, SigRef, Signature, Type,
    UserFuncName, Value, types,
};
use cranelift_codegen::isa::CallConv;

pub use self::arithmetic::Unary;
pub use self::memory::{Address, Region};

/// A function under construction, and the block that operations are added to.
///
/// Functions take and return *words*, as C functions do. A word is a `long`, and so is a reference.
pub struct Builder {
    pub(crate) function: Function,
    regions: Vec<AliasRegion>,
    block: Block,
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
    let returns = words(usize::from(convention != CallConv::PreserveAll));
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

    /// The function that [`Self::call_rarely`] goes through.
    pub fn register_saver() -> Self {
        let (mut out, [answer, second, third, fourth, callee]) = Self::with_convention(CallConv::PreserveAll);
        let result = out.call(callee, &[answer, second, third, fourth]);
        out.store_word(Region::Any.at(answer, 0), result);
        out.cursor().ins().return_(&[]);
        out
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
        let next = self.following();
        self.branch(condition, next, otherwise);
        self.enter(next);
    }

    /// Goes on in a new block if `condition` is zero, and else at `otherwise`, with these arguments.
    pub fn forbid(&mut self, condition: Value, otherwise: Block, arguments: &[Value]) {
        let next = self.following();
        let arguments: Vec<_> = arguments.iter().copied().map(BlockArg::Value).collect();
        self.cursor().ins().brif(condition, otherwise, &arguments, next, &[]);
        self.enter(next);
    }

    fn following(&mut self) -> Block {
        if self.function.layout.is_cold(self.block) { self.cold_block() } else { self.block() }
    }

    /// Ends the block with a branch on an `int`. The cases are in the order of their keys.
    pub fn switch(&mut self, key: Value, cases: &[(i32, Block)], default: Block) {
        const MIN_TABLE: usize = 4;
        match *cases {
            [] => self.jump(default, &[]),
            [(low, _), .., (high, _)]
                if cases.len() >= MIN_TABLE && (high.abs_diff(low) as usize) < 4 * cases.len() =>
            {
                let mut targets = vec![default; high.abs_diff(low) as usize + 1];
                cases.iter().for_each(|&(case, block)| targets[case.abs_diff(low) as usize] = block);
                self.jump_by_table(key, low, &targets, default);
            }
            _ if cases.len() < MIN_TABLE => {
                for &(case, block) in cases {
                    let case = self.int(case);
                    let is_case = self.test(Condition::Eq, key, case);
                    self.forbid(is_case, block, &[]);
                }
                self.jump(default, &[]);
            }
            _ => {
                let (below, rest) = cases.split_at(cases.len() / 2);
                let (middle, halves) = (self.int(rest[0].0), [(self.block(), below), (self.block(), rest)]);
                let is_below = self.cursor().ins().icmp(IntCC::SignedLessThan, key, middle);
                self.branch(is_below, halves[0].0, halves[1].0);
                for (block, half) in halves {
                    self.enter(block);
                    self.switch(key, half, default);
                }
            }
        }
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

    /// Ends the block, and the function.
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
    pub fn call_rarely(&mut self, saver: Value, callee: Value, [answer, second, third, fourth]: [Value; 4]) -> Value {
        let signature = self.signature(CallConv::PreserveAll, 5);
        self.cursor().ins().call_indirect(signature, saver, &[answer, second, third, fourth, callee]);
        self.load_word(crate::Region::Vm.at(answer, 0))
    }

    fn signature(&mut self, convention: CallConv, parameters: usize) -> SigRef {
        let known = self.signatures.iter().find(|(form, _)| *form == (convention, parameters));
        known.map(|&(_, known)| known).unwrap_or_else(|| {
            let new = self.function.import_signature(signature(convention, parameters));
            self.signatures.push(((convention, parameters), new));
            new
        })
    }

    /// The native stack pointer.
    pub fn stack_pointer(&mut self) -> Value {
        self.cursor().ins().get_stack_pointer(types::I64)
    }
}
