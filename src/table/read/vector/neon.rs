//! The kernel for 64-bit ARM, where every processor has NEON.

use std::arch::aarch64::*;

use super::{FindFn, Lanes, Syntax, padded, shifting_xor};

pub fn lanes() -> Lanes<impl FindFn, impl Fn(u64) -> u64> {
    // SAFETY: this module is compiled only for targets that have NEON.
    let find = |window: &[u8], syntax: &Syntax| unsafe { find(window, syntax) };
    Lanes { find, running_xor: shifting_xor }
}

#[inline]
#[target_feature(enable = "neon")]
fn find(window: &[u8], syntax: &Syntax) -> [u64; 3] {
    // SAFETY: the load covers exactly the 64 bytes of the array. It deals them to four vectors in turn.
    let uint8x16x4_t(a, b, c, d) = padded(window, |window| unsafe { vld4q_u8(window.as_ptr()) });
    let find = |one: u8, other: u8| {
        let (one, other) = (vdupq_n_u8(one), vdupq_n_u8(other));
        let test = |bytes| vorrq_u8(vceqq_u8(bytes, one), vceqq_u8(bytes, other));
        bits(test(a), test(b), test(c), test(d))
    };
    [find(syntax.quote, syntax.quote), find(syntax.delimiter, syntax.delimiter), find(b'\n', b'\r')]
}

/// A bit for each of 64 comparisons that were dealt to four vectors. NEON has no instruction for
/// that, so each four are shifted into half a byte, and neighbouring halves are joined.
#[inline]
#[target_feature(enable = "neon")]
fn bits(a: uint8x16_t, b: uint8x16_t, c: uint8x16_t, d: uint8x16_t) -> u64 {
    let high_halves = vsriq_n_u8::<2>(vsriq_n_u8::<1>(d, c), vsriq_n_u8::<1>(b, a));
    let both_halves = vsriq_n_u8::<4>(high_halves, high_halves);
    vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(both_halves))))
}
