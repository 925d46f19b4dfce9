//! The sizes at which a table changes strategy.

use super::Kernel;
use crate::table::support::DEFAULT_BUDGET_MEGABYTES;

/// Tests shrink these to take the paths of a huge file with a tiny one.
#[derive(Clone, Copy, Debug)]
pub(in crate::table) struct Tuning {
    /// Files up to this size are held in memory.
    pub memory: u64,
    /// The bytes one thread handles at a time; they fit its cache.
    pub chunk: usize,
    /// Edits of up to this many cells store each value. Larger ones store the rule.
    pub eager: usize,
    /// The memory that one job works in, until the table is given another budget.
    pub budget: usize,
    /// The size at which a temporary file is taken to have filled its disk.
    pub disk: u64,
    /// The instructions that find quotes, delimiters and line ends.
    pub kernel: Kernel,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            memory: 64 << 20,
            chunk: 256 << 10,
            eager: 10_000,
            budget: DEFAULT_BUDGET_MEGABYTES << 20,
            disk: u64::MAX,
            kernel: Kernel::best(),
        }
    }
}
