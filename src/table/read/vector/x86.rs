//! The kernels for x86-64: AVX2 and AVX-512.

use std::arch::x86_64::*;

use super::{
    Lanes, Records, Splits, Syntax, WINDOW, padded, push_offsets, records, split, split_rows,
};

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
    let bytes =
        unsafe { _mm512_mask_loadu_epi8(_mm512_set1_epi8(-1), present, window.as_ptr().cast()) };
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

/// Compiles the loops with `$features`. Only closures carry target features into generic code.
macro_rules! kernel {
    ($features:literal, $find:ident, $push:ident, $records:ident, $split:ident, $rows:ident) => {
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

        #[target_feature(enable = $features)]
        pub fn $rows(syntax: &Syntax, bytes: &[u8], most: usize, splits: &mut Splits) {
            let find = |window: &[u8], syntax: &Syntax| $find(window, syntax);
            let lanes = Lanes { find, running_xor: |x| running_xor(x) };
            split_rows(syntax, bytes, most, splits, lanes)
        }
    };
}

kernel!(
    "avx2,pclmulqdq,popcnt,bmi1,bmi2",
    find_avx2,
    push_offsets,
    records_avx2,
    split_avx2,
    split_rows_avx2
);
kernel!(
    "avx512bw,avx512vbmi2,pclmulqdq,popcnt,bmi1,bmi2",
    find_avx512,
    push_offsets_avx512,
    records_avx512,
    split_avx512,
    split_rows_avx512
);
