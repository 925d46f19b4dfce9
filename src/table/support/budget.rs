//! The memory that one job on a table may work in, before it goes to temporary files.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Scratch;

/// All snapshots of a table share it. A job reads it once, as it starts.
#[derive(Clone)]
pub(in crate::table) struct Budget {
    memory: Arc<AtomicUsize>,
    disk: u64,
}

impl Budget {
    /// A temporary file is taken to have filled its disk at `disk` bytes.
    pub fn new(memory: usize, disk: u64) -> Self {
        Self { memory: Arc::new(memory.into()), disk }
    }

    pub fn bytes(&self) -> usize {
        self.memory.load(Ordering::Relaxed)
    }

    pub fn set(&self, bytes: usize) {
        self.memory.store(bytes, Ordering::Relaxed);
    }

    /// A place for what does not fit. It costs nothing until it is used.
    pub fn scratch(&self) -> Scratch {
        Scratch::new(self.disk)
    }
}
