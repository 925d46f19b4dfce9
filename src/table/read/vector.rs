//! The grammar of [`Syntax`], 64 bytes at a time, with the widest instructions the processor has.
//!
//! Each window becomes bit masks of its quotes, delimiters and line ends. A running XOR of the
//! quotes marks what is inside them. A quote that would open anywhere but at the start of a field
//! is literal, so it is struck from the mask and the XOR is redone; that keeps the result exact.

#[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
mod neon;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::Splits;
use super::syntax::{Records, Syntax};
use crate::table::support::low_bits;

const WINDOW: usize = 64;

/// A set of instructions that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub(in crate::table) struct Kernel(Instructions);

#[derive(Clone, Copy, Debug)]
enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
    Neon,
}

impl Kernel {
    /// Every kernel that runs here, fastest last.
    pub fn available() -> Vec<Self> {
        #[cfg_attr(not(target_arch = "x86_64"), expect(unused_mut))]
        let mut kernels = vec![
            Self(Instructions::Portable),
            #[cfg(all(
                target_arch = "aarch64",
                target_endian = "little",
                target_feature = "neon"
            ))]
            Self(Instructions::Neon),
        ];
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("pclmulqdq")
            && is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
        {
            kernels.push(Self(Instructions::Avx2));
            if is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vbmi2") {
                kernels.push(Self(Instructions::Avx512));
            }
        }
        kernels
    }

    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self(Instructions::Portable))
    }

    /// Adds the records that start before `stop`, leaving one that ends in the last byte.
    pub fn records(self, syntax: &Syntax, bytes: &[u8], stop: usize, found: &mut Records) {
        match self.0 {
            Instructions::Portable => records(syntax, bytes, stop, found, portable_lanes()),
            // SAFETY: `available` makes this variant only after detecting its features.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { x86::records_avx2(syntax, bytes, stop, found) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { x86::records_avx512(syntax, bytes, stop, found) },
            #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
            Instructions::Neon => records(syntax, bytes, stop, found, neon::lanes()),
        }
    }

    /// Adds the offset of each delimiter that separates two fields.
    #[inline]
    pub fn split(self, syntax: &Syntax, content: &[u8], ends: &mut Vec<u32>) {
        match self.0 {
            Instructions::Portable => split(syntax, content, ends, portable_lanes(), push_offsets),
            // SAFETY: `available` makes this variant only after detecting its features.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { x86::split_avx2(syntax, content, ends) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { x86::split_avx512(syntax, content, ends) },
            #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
            Instructions::Neon => split(syntax, content, ends, neon::lanes(), push_offsets),
        }
    }

    /// Splits each row of a batch as far as its first `most` fields.
    pub fn split_rows(self, syntax: &Syntax, bytes: &[u8], most: usize, splits: &mut Splits) {
        match self.0 {
            Instructions::Portable => split_rows(syntax, bytes, most, splits, portable_lanes()),
            // SAFETY: `available` makes this variant only after detecting its features.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => unsafe { x86::split_rows_avx2(syntax, bytes, most, splits) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => unsafe { x86::split_rows_avx512(syntax, bytes, most, splits) },
            #[cfg(all(target_arch = "aarch64", target_endian = "little", target_feature = "neon"))]
            Instructions::Neon => split_rows(syntax, bytes, most, splits, neon::lanes()),
        }
    }
}

/// The two operations that differ between processors.
struct Lanes<Find, Xor> {
    /// Where the quotes, the delimiters and the line-end bytes are in the first 64 of some bytes.
    find: Find,
    /// Each bit XORed with all the bits below it.
    running_xor: Xor,
}

trait FindFn: Fn(&[u8], &Syntax) -> [u64; 3] {}
impl<F: Fn(&[u8], &Syntax) -> [u64; 3]> FindFn for F {}

/// What one window tells the next.
struct Carry {
    /// All ones inside quotes.
    inside: u64,
    /// One if a quote in the first byte would open a field or be the second of a pair.
    may_open: u64,
    /// One if the last byte closed a quote.
    closed: u64,
    /// Not zero once anything but punctuation has followed a closing quote.
    text_after_quote: u64,
    /// Not zero once anything but a delimiter has.
    more_after_quote: u64,
    /// Not zero once a delimiter has stood between quotes.
    quoted_delimiters: u64,
}

impl Carry {
    const START: Self = Self {
        inside: 0,
        may_open: 1,
        closed: 0,
        text_after_quote: 0,
        more_after_quote: 0,
        quoted_delimiters: 0,
    };

    /// Of a window's delimiters and line-end bytes, those that are outside quotes. `present` has a
    /// bit for each of its bytes.
    #[inline(always)]
    fn advance(
        &mut self,
        [mut quotes, delimiters, line_ends]: [u64; 3],
        present: u64,
        running_xor: impl Fn(u64) -> u64,
    ) -> (u64, u64) {
        loop {
            let inside = running_xor(quotes) ^ self.inside;
            let boundaries = delimiters | line_ends | quotes;
            let strays = quotes & inside & !(boundaries << 1 | self.may_open);
            if strays == 0 {
                let closing = quotes & !inside;
                let following = (closing << 1 | self.closed) & present;
                self.text_after_quote |= following & !boundaries;
                self.more_after_quote |= following & !delimiters;
                self.quoted_delimiters |= delimiters & inside;
                self.closed = closing >> 63;
                (self.inside, self.may_open) = ((inside as i64 >> 63) as u64, boundaries >> 63);
                return (delimiters & !inside, line_ends & !inside);
            }
            quotes ^= strays & strays.wrapping_neg();
        }
    }
}

/// The masks of up to 64 windows. Whether a window has a line end cannot be predicted, so they
/// are all made first, without a branch, and then only those that have one are visited.
struct Batch {
    delimiters: [u64; WINDOW],
    line_ends: [u64; WINDOW],
    /// How many delimiters come before each window, and how many there are so far.
    before: [usize; WINDOW],
    total: usize,
    /// A bit for each window that has a line end.
    ending: u64,
}

impl Batch {
    #[inline(always)]
    fn put(&mut self, number: usize, (delimiters, line_ends): (u64, u64)) {
        (self.delimiters[number], self.line_ends[number]) = (delimiters, line_ends);
        self.before[number] = self.total;
        self.total += delimiters.count_ones() as usize;
        self.ending |= u64::from(line_ends != 0) << number;
    }
}

/// A dialect without quotes has a line feed in their place.
#[inline(always)]
fn without_false_quotes([quotes, delimiters, line_ends]: [u64; 3]) -> [u64; 3] {
    [quotes & !line_ends, delimiters, line_ends]
}

#[inline(always)]
fn records(
    syntax: &Syntax,
    bytes: &[u8],
    stop: usize,
    found: &mut Records,
    lanes: Lanes<impl FindFn, impl Fn(u64) -> u64>,
) {
    if stop == 0 {
        return;
    }
    let (mut carry, mut used) = (Carry::START, 0);
    let mut batch =
        Batch { delimiters: [0; _], line_ends: [0; _], before: [0; _], total: 0, ending: 0 };
    for (first, part) in (0..).step_by(WINDOW).zip(bytes.chunks(WINDOW * WINDOW)) {
        let (windows, rest) = part.as_chunks::<WINDOW>();
        for (number, window) in windows.iter().enumerate() {
            let masks = without_false_quotes((lanes.find)(window, syntax));
            batch.put(number, carry.advance(masks, u64::MAX, &lanes.running_xor));
        }
        if !rest.is_empty() {
            let masks = without_false_quotes((lanes.find)(rest, syntax));
            batch
                .put(windows.len(), carry.advance(masks, low_bits(rest.len()), &lanes.running_xor));
        }
        found.signs.has_text_after_quote = carry.text_after_quote != 0;
        found.signs.has_quoted_delimiter = carry.quoted_delimiters != 0;
        while batch.ending != 0 {
            let number = batch.ending.trailing_zeros() as usize;
            batch.ending &= batch.ending - 1;
            let mut line_ends = batch.line_ends[number];
            while line_ends != 0 {
                let end = (first + number) * WINDOW + line_ends.trailing_zeros() as usize + 1;
                let delimiters = batch.delimiters[number] & (line_ends ^ (line_ends - 1));
                line_ends &= line_ends - 1;
                let Some(&next) = bytes.get(end) else { return };
                if next == b'\n' && bytes[end - 1] == b'\r' {
                    continue;
                }
                let seen = batch.before[number] + delimiters.count_ones() as usize;
                found.push(end, seen - used + 1);
                used = seen;
                if end >= stop {
                    return;
                }
            }
        }
    }
}

#[inline(always)]
fn split(
    syntax: &Syntax,
    content: &[u8],
    ends: &mut Vec<u32>,
    lanes: Lanes<impl FindFn, impl Fn(u64) -> u64>,
    push_offsets: impl Fn(u64, u32, &mut Vec<u32>),
) {
    let mut carry = Carry::START;
    let (mut start, width) = (0, content.len().min(WINDOW));
    while start < content.len() {
        // The last window overlaps the one before, which is quicker than padding it.
        let from = start.min(content.len() - width);
        let [quotes, delimiters, _] = (lanes.find)(&content[from..from + width], syntax);
        let masks = [quotes >> (start - from), delimiters >> (start - from), 0];
        push_offsets(carry.advance(masks, u64::MAX, &lanes.running_xor).0, start as u32, ends);
        start += WINDOW;
    }
}

#[inline(always)]
fn split_rows(
    syntax: &Syntax,
    bytes: &[u8],
    most: usize,
    Splits { rows, ends }: &mut Splits,
    lanes: Lanes<impl FindFn, impl Fn(u64) -> u64>,
) {
    let (syntax, mut used) = (&{ *syntax }, 0);
    for row in rows {
        let ((start, len), first) = (row.content(bytes), used);
        let (mut carry, mut at, mut wanted) = (Carry::START, 0, most);
        while wanted > 0 {
            if ends.len() <= used + WINDOW {
                ends.resize(2 * (used + WINDOW), 0);
            }
            // A window reaches into the next row, which is quicker than padding it.
            let present = low_bits(len - at);
            let [quotes, delimiters, _] = (lanes.find)(&bytes[start + at..], syntax);
            let masks = [quotes & present, delimiters & present, 0];
            let delimiters = carry.advance(masks, present, &lanes.running_xor).0;
            let count = wanted.min(delimiters.count_ones() as usize);
            put_offsets(delimiters, at as u32, count, &mut ends[used..used + WINDOW]);
            (used, wanted, at) = (used + count, wanted - count, at + WINDOW);
            if at >= len && wanted > 0 {
                ends[used] = len as u32;
                used += 1;
                break;
            }
        }
        (row.is_cut, row.is_simple) = (wanted == 0, carry.more_after_quote == 0);
        row.ends = first as u32..used as u32;
    }
}

/// [`push_offsets`] for the first `count` bits, into room for a whole window's.
#[inline(always)]
fn put_offsets(mut bits: u64, start: u32, count: usize, room: &mut [u32]) {
    for (number, batch) in room.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        for offset in batch {
            *offset = start + bits.trailing_zeros();
            bits &= bits.wrapping_sub(1);
        }
        if (number + 1) * 4 >= count && number > 0 {
            break;
        }
    }
}

/// Appends `start` plus the number of each bit. It writes whole batches and then drops the excess,
/// because a loop whose length varies is mispredicted.
#[inline(always)]
fn push_offsets(mut bits: u64, start: u32, offsets: &mut Vec<u32>) {
    let len = offsets.len() + bits.count_ones() as usize;
    while bits != 0 {
        offsets.extend((0..8).map(|_| {
            let offset = start + bits.trailing_zeros();
            bits &= bits.wrapping_sub(1);
            offset
        }));
    }
    offsets.truncate(len);
}

/// Runs `find` on `window`, filled to its full size with a byte that is not ASCII.
#[inline(always)]
fn padded<T>(window: &[u8], find: impl Fn(&[u8; WINDOW]) -> T) -> T {
    let mut full;
    find(match window.first_chunk() {
        Some(window) => window,
        None => {
            full = [0xFF; WINDOW];
            full[..window.len()].copy_from_slice(window);
            &full
        }
    })
}

/// Comparisons that the compiler vectorises, and a multiplication that gathers eight into bits.
fn portable_lanes() -> Lanes<impl FindFn, impl Fn(u64) -> u64> {
    const GATHER_LOW_BITS: u64 = 0x0102_0408_1020_4080;
    #[inline(always)]
    fn mask(window: &[u8; WINDOW], test: impl Fn(u8) -> bool) -> u64 {
        let flags: [u8; WINDOW] = std::array::from_fn(|at| u8::from(test(window[at])));
        flags.as_chunks::<8>().0.iter().rev().fold(0, |mask, word| {
            mask << 8 | u64::from_le_bytes(*word).wrapping_mul(GATHER_LOW_BITS) >> 56
        })
    }
    Lanes {
        find: |window: &[u8], syntax: &Syntax| {
            padded(window, |window| {
                [
                    mask(window, |byte| byte == syntax.quote),
                    mask(window, |byte| byte == syntax.delimiter),
                    mask(window, |byte| (byte == b'\n') | (byte == b'\r')),
                ]
            })
        },
        running_xor: shifting_xor,
    }
}

#[inline(always)]
fn shifting_xor(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].iter().fold(bits, |x, by| x ^ (x << by))
}
