//! The grammar of [`Syntax`], 64 bytes at a time, with the widest instructions the processor has.
//!
//! Each window becomes bit masks of its quotes, delimiters and line ends. A running XOR of the
//! quotes marks what is inside them. A quote that would open anywhere but at the start of a field
//! is literal, so it is struck from the mask and the XOR is redone; that keeps the result exact.

use super::syntax::{Records, Syntax};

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
}

impl Kernel {
    /// Every kernel that runs here, fastest last.
    pub fn available() -> Vec<Self> {
        #[cfg_attr(not(target_arch = "x86_64"), expect(unused_mut))]
        let mut kernels = vec![Self(Instructions::Portable)];
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("pclmulqdq")
            && is_x86_feature_detected!("popcnt")
            && is_x86_feature_detected!("bmi1")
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
        }
    }
}

/// The two operations that differ between processors.
struct Lanes<Find, Xor> {
    /// Where the quotes, the delimiters and the line-end bytes are in a window of up to 64.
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
    /// Not zero once a delimiter has stood between quotes.
    quoted_delimiters: u64,
}

impl Carry {
    const START: Self =
        Self { inside: 0, may_open: 1, closed: 0, text_after_quote: 0, quoted_delimiters: 0 };

    /// The delimiters and line-end bytes of `window`, past its first `skip`, that are outside quotes.
    /// Signs of a misreading are noted only if it `HAS_LINES`, and is not part of a single record.
    #[inline(always)]
    fn advance<const HAS_LINES: bool>(
        &mut self,
        syntax: &Syntax,
        window: &[u8],
        skip: usize,
        lanes: &Lanes<impl FindFn, impl Fn(u64) -> u64>,
    ) -> (u64, u64) {
        let [quotes, delimiters, line_ends] = (lanes.find)(window, syntax);
        // A dialect without quotes has a line feed in their place.
        let quotes = if HAS_LINES { quotes & !line_ends } else { quotes };
        let (mut quotes, delimiters, line_ends) =
            (quotes >> skip, delimiters >> skip, line_ends >> skip);
        loop {
            let inside = (lanes.running_xor)(quotes) ^ self.inside;
            let boundaries = delimiters | line_ends | quotes;
            let strays = quotes & inside & !(boundaries << 1 | self.may_open);
            if strays == 0 {
                if HAS_LINES {
                    let closing = quotes & !inside;
                    self.text_after_quote |= (closing << 1 | self.closed) & !boundaries;
                    self.quoted_delimiters |= delimiters & inside;
                    self.closed = closing >> 63;
                }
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
            batch.put(number, carry.advance::<true>(syntax, window, 0, &lanes));
        }
        if !rest.is_empty() {
            batch.put(windows.len(), carry.advance::<true>(syntax, rest, 0, &lanes));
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
                (found.widest, used) = (found.widest.max(seen - used + 1), seen);
                found.ends.push(end as u32);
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
        let (delimiters, _) =
            carry.advance::<false>(syntax, &content[from..from + width], start - from, &lanes);
        push_offsets(delimiters, start as u32, ends);
        start += WINDOW;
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
        running_xor: |bits: u64| [1, 2, 4, 8, 16, 32].iter().fold(bits, |x, by| x ^ (x << by)),
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Lanes, Records, Syntax, WINDOW, padded, push_offsets, records, split};

    #[inline]
    #[target_feature(enable = "pclmulqdq")]
    fn running_xor(bits: u64) -> u64 {
        let product = _mm_clmulepi64_si128(_mm_set_epi64x(0, bits as i64), _mm_set1_epi8(-1), 0);
        _mm_cvtsi128_si64(product) as u64
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn find_avx2(window: &[u8], syntax: &Syntax) -> [u64; 3] {
        // SAFETY: the two unaligned loads cover exactly the 64 bytes of the array.
        let (low, high) = padded(window, |window| unsafe {
            let halves = window.as_ptr().cast::<__m256i>();
            (_mm256_loadu_si256(halves), _mm256_loadu_si256(halves.add(1)))
        });
        let find = |byte: u8| {
            let byte = _mm256_set1_epi8(byte as i8);
            let half = |half| u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(half, byte)) as u32);
            half(low) | half(high) << 32
        };
        [find(syntax.quote), find(syntax.delimiter), find(b'\n') | find(b'\r')]
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    fn find_avx512(window: &[u8], syntax: &Syntax) -> [u64; 3] {
        let present = if window.len() >= WINDOW { u64::MAX } else { (1 << window.len()) - 1 };
        // SAFETY: a masked load touches only the bytes in its mask, and those are in `window`.
        let bytes = unsafe {
            _mm512_mask_loadu_epi8(_mm512_set1_epi8(-1), present, window.as_ptr().cast())
        };
        let find = |byte: u8| _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(byte as i8));
        [find(syntax.quote), find(syntax.delimiter), find(b'\n') | find(b'\r')]
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi2,popcnt")]
    fn push_offsets_avx512(bits: u64, start: u32, offsets: &mut Vec<u32>) {
        const BATCH: usize = 16;
        let count = bits.count_ones() as usize;
        if count > BATCH {
            return push_offsets(bits, start, offsets);
        }
        let eight = |word: i64| 0x0706_0504_0302_0100 + word * 0x0808_0808_0808_0808;
        let numbers = _mm512_setr_epi64(
            eight(0),
            eight(1),
            eight(2),
            eight(3),
            eight(4),
            eight(5),
            eight(6),
            eight(7),
        );
        let packed = _mm512_castsi512_si128(_mm512_maskz_compress_epi8(bits, numbers));
        let batch = _mm512_add_epi32(_mm512_cvtepu8_epi32(packed), _mm512_set1_epi32(start as i32));
        let len = offsets.len() + count;
        // SAFETY: the types are the same size, and any bits are valid in both.
        offsets.extend_from_slice(&unsafe { std::mem::transmute::<__m512i, [u32; BATCH]>(batch) });
        offsets.truncate(len);
    }

    /// Compiles both loops with `$features`. Only closures carry target features into generic code.
    macro_rules! kernel {
        ($features:literal, $find:ident, $push:ident, $records:ident, $split:ident) => {
            #[target_feature(enable = $features)]
            pub fn $records(syntax: &Syntax, bytes: &[u8], stop: usize, found: &mut Records) {
                let find = |window: &[u8], syntax: &Syntax| $find(window, syntax);
                records(syntax, bytes, stop, found, Lanes { find, running_xor: |x| running_xor(x) })
            }

            #[target_feature(enable = $features)]
            pub fn $split(syntax: &Syntax, content: &[u8], ends: &mut Vec<u32>) {
                let find = |window: &[u8], syntax: &Syntax| $find(window, syntax);
                let lanes = Lanes { find, running_xor: |x| running_xor(x) };
                split(syntax, content, ends, lanes, |bits, start, ends| $push(bits, start, ends))
            }
        };
    }

    kernel!("avx2,pclmulqdq,popcnt,bmi1", find_avx2, push_offsets, records_avx2, split_avx2);
    kernel!(
        "avx512bw,avx512vbmi2,pclmulqdq,popcnt,bmi1",
        find_avx512,
        push_offsets_avx512,
        records_avx512,
        split_avx512
    );
}
