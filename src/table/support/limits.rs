//! The sizes past which a table refuses.

/// The most rows a table can hold.
pub const MAX_ROWS: usize = 2_000_000_000;
/// The most columns a table can hold.
pub const MAX_COLUMNS: usize = 100_000;
/// The most bytes in one row of a file.
pub const MAX_ROW_BYTES: usize = 256 << 20;
/// The most bytes read from a pipe or device that is opened by its path.
pub const MAX_PIPED_BYTES: usize = 2 << 30;
/// The most bytes an edit can put in one cell.
pub const MAX_CELL_BYTES: usize = 64 << 20;
/// The most rows one edit can insert or duplicate.
pub const MAX_NEW_ROWS: usize = 1_000_000;
/// The most cells one edit can paste.
pub const MAX_PASTED_CELLS: usize = 5_000_000;
/// The most cells that are taken from one compared table to the other at once.
pub const MAX_TAKEN_CELLS: usize = 200_000;
/// The most columns one column can be split into.
pub const MAX_SPLIT_PARTS: usize = 1_000;
/// The most bytes in a search pattern.
pub const MAX_PATTERN_BYTES: usize = 64 << 10;
/// The most memory a compiled regular expression can take.
pub const MAX_REGEX_BYTES: usize = 10 << 20;
/// The most bytes in an expression.
pub const MAX_EXPRESSION_BYTES: usize = 64 << 10;
/// The most levels of brackets, calls and operators in an expression.
pub const MAX_EXPRESSION_DEPTH: usize = 100;
/// The most cells in a pivot table.
pub const MAX_PIVOT_CELLS: usize = 200_000_000;
/// The most bytes that a small compressed or converted file may expand to.
pub const MAX_UNPACKED_BYTES: u64 = 2 << 30;
/// How many times its own size a larger one may expand to.
pub const MAX_EXPANSION: u64 = 200;
/// The most rows that such a file may expand to, unless it has even more bytes.
pub const MAX_UNPACKED_ROWS: u64 = 50_000_000;
/// The memory that one job works in unless the user sets another budget, in MiB.
pub const DEFAULT_BUDGET_MEGABYTES: usize = 192;
/// The least that the memory budget can be set to, in MiB.
pub const MIN_BUDGET_MEGABYTES: usize = 8;
/// The most that the memory budget can be set to, in MiB.
pub const MAX_BUDGET_MEGABYTES: usize = 1 << 20;
/// The disk space that temporary files leave free.
pub const MIN_FREE_DISK_BYTES: u64 = 64 << 20;
/// The most bytes in one row, record or text of a converted file.
pub const MAX_IMPORTED_ROW_BYTES: usize = 64 << 20;
/// How deep the values of JSON, RON and Parquet may be nested.
pub const MAX_NESTING: usize = 100;
/// The most texts that the cells of an Excel workbook may share.
pub const MAX_SHARED_TEXTS: usize = 30_000_000;
/// The most bytes in an xls workbook, which is read whole.
pub const MAX_XLS_BYTES: u64 = 128 << 20;
/// The most cells in an xls workbook.
pub const MAX_XLS_CELLS: usize = 8_000_000;
/// The most bytes in a page of a Parquet file, unpacked.
pub const MAX_PARQUET_PAGE_BYTES: usize = 256 << 20;
