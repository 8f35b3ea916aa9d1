//! Keeping an application's output in memory.

use std::io::{self, Write};
use std::sync::Arc;

use parking_lot::Mutex;

use crate::Output;

/// The first bytes that an application has written to a stream. Its clones are the same capture.
#[derive(Clone)]
pub struct Capture {
    bytes: Arc<Mutex<Vec<u8>>>,
    limit: usize,
}

impl Capture {
    /// A capture that keeps `limit` bytes, and drops any more.
    pub fn new(limit: usize) -> Self {
        Self { bytes: Arc::default(), limit }
    }

    /// A stream that leads here. Several may.
    pub fn output(&self) -> Output {
        Output::Writer(Box::new(self.clone()))
    }

    /// What has been written so far.
    pub fn bytes(&self) -> Vec<u8> {
        self.bytes.lock().clone()
    }

    /// The same as UTF-8, with U+FFFD for what is not.
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes.lock()).into_owned()
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut kept = self.bytes.lock();
        let room = self.limit - kept.len();
        kept.extend_from_slice(&bytes[..bytes.len().min(room)]);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
