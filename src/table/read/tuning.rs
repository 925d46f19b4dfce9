//! The sizes at which a table changes strategy.

use super::Kernel;

/// Tests shrink these to take the paths of a huge file with a tiny one.
#[derive(Clone, Copy, Debug)]
pub(in crate::table) struct Tuning {
    /// Files up to this size are held in memory.
    pub memory: u64,
    /// The bytes one thread handles at a time; they fit its cache.
    pub chunk: usize,
    /// Edits of up to this many cells store each value. Larger ones store the rule.
    pub eager: usize,
    /// The bounds on the bytes gathered per pass over a file whose rows are shuffled.
    pub gather: (usize, usize),
    /// The instructions that find quotes, delimiters and line ends.
    pub kernel: Kernel,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            memory: 64 << 20,
            chunk: 256 << 10,
            eager: 10_000,
            gather: (16 << 20, 512 << 20),
            kernel: Kernel::best(),
        }
    }
}
