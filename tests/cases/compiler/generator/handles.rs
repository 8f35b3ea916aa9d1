//! Var handles, method handles, updaters and buffers, all of which stand on `Unsafe`.

use super::Generator;
use super::Type::{Double, Int, Long};

impl Generator {
    pub(super) fn handle_statement(&mut self) -> String {
        let holder = self.local("o");
        let (int, long) = (self.number(Int, 1), self.number(Long, 1));
        match self.random.u32(..9) {
            0 => format!("INT.{}({holder}, {int});", self.pick(&["set", "setVolatile", "setRelease"])),
            1 => format!("NEXT.compareAndSet({holder}, (Box) null, {});", self.reference(1)),
            2 => format!("BOXES.setOpaque(boxes, {}, {});", self.index(), self.reference(1)),
            3 => format!("STATIC.set({long});"),
            4 => format!("LONGS.set(longs, {}, {long});", self.index()),
            5 => format!("{}.putLong({}, {long});", self.buffer(), self.offset()),
            6 => format!("{}.putShort({}, (short) {int});", self.buffer(), self.offset()),
            7 => format!("{}.put({}, (byte) {int});", self.buffer(), self.offset()),
            _ => format!("VIEW.set(bytes, {}, {int});", self.offset()),
        }
    }

    pub(super) fn handle_call(&mut self) -> String {
        let holder = self.local("o");
        let (int, long) = (self.number(Int, 0), self.number(Long, 0));
        let call = match self.random.u32(..13) {
            0 => format!("(int) INT.getAndAdd({holder}, {int})"),
            1 => format!("(int) INT.compareAndExchange({holder}, i0, {int})"),
            2 => format!("(byte) BYTE.getAndAdd({holder}, (byte) {int})"),
            3 => format!("(long) STATIC.getAndSet({long})"),
            4 => format!("(long) LONGS.getAndBitwiseXor(longs, {}, {long})", self.index()),
            5 => format!("NEXT.getAcquire({holder}) == null ? 1 : 2"),
            6 => format!("area({holder}, {int})"),
            7 => format!("mixed({long}, {})", self.number(Double, 0)),
            8 => format!("chosen({int})"),
            9 => format!("{}.getInt({})", self.buffer(), self.offset()),
            10 => format!("{}.getChar({})", self.buffer(), self.offset()),
            11 => format!("(int) VIEW.get(bytes, {})", self.offset()),
            _ => format!("COUNT.addAndGet({holder}, {int})"),
        };
        format!("({call})")
    }

    fn buffer(&mut self) -> &'static str {
        self.pick(&["onHeap", "direct", "(i0 > 2 ? onHeap : direct)"])
    }

    /// Mostly within the buffers.
    fn offset(&mut self) -> String {
        format!("{} {}", self.local("i"), self.pick(&["& 31", "& 31", "& 31", "% 45"]))
    }
}
