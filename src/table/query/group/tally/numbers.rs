//! Quantiles and deviations of a group's numbers, in memory or in a temporary file.

use crate::table::query::expression::{Aggregate, Total, Value};
use crate::table::support::{Extent, PAGE_BYTES, Result, Scratch, Watch};

/// The bits of a number that one pass over a file settles.
const DIGIT_BITS: u32 = 16;

pub trait Numbers {
    fn count(&self) -> usize;

    /// Visits all in order.
    fn each(&self, visit: impl FnMut(f64)) -> Result<()>;

    /// The number at this place in ascending order, and the next if there is one.
    fn pair_at(&mut self, place: usize) -> Result<(f64, Option<f64>)>;

    /// What `total` asks for, if there are enough numbers.
    fn result(&mut self, total: &Total) -> Result<Option<f64>> {
        match (total.aggregate, &total.setting) {
            (Aggregate::Deviation, _) => self.deviation(),
            (_, Value::Number(fraction)) => self.quantile(fraction.to_f64()),
            _ => self.quantile(0.5),
        }
    }

    fn quantile(&mut self, fraction: f64) -> Result<Option<f64>> {
        let Some(last) = self.count().checked_sub(1) else { return Ok(None) };
        let place = last as f64 * fraction;
        let (low, high) = self.pair_at(place as usize)?;
        Ok(Some(low * (1.0 - place.fract()) + high.unwrap_or(low) * place.fract()))
    }

    fn deviation(&self) -> Result<Option<f64>> {
        if self.count() < 2 {
            return Ok(None);
        }
        // Measured from the first, so that equal numbers give exactly 0.
        let (count, mut first, mut sum, mut squares) = (self.count() as f64, None, 0.0, 0.0);
        self.each(|number| sum += number - *first.get_or_insert(number))?;
        let (first, mean) = (first.unwrap_or_default(), sum / count);
        self.each(|number| squares += (number - first - mean).powi(2))?;
        Ok(Some((squares / (count - 1.0)).sqrt()))
    }
}

impl Numbers for Vec<f64> {
    fn count(&self) -> usize {
        self.len()
    }

    fn each(&self, visit: impl FnMut(f64)) -> Result<()> {
        self.iter().copied().for_each(visit);
        Ok(())
    }

    fn pair_at(&mut self, place: usize) -> Result<(f64, Option<f64>)> {
        let (_, &mut low, above) = self.select_nth_unstable_by(place, f64::total_cmp);
        Ok((low, above.iter().copied().min_by(f64::total_cmp)))
    }
}

pub struct FiledNumbers<'a> {
    file: Scratch,
    pages: Vec<Extent>,
    watch: &'a dyn Watch,
}

impl<'a> FiledNumbers<'a> {
    pub fn new(file: Scratch, watch: &'a dyn Watch) -> Self {
        Self { file, pages: Vec::new(), watch }
    }

    pub fn extend(&mut self, numbers: &[f64]) -> Result<()> {
        for some in numbers.chunks(PAGE_BYTES / size_of::<f64>()) {
            let page: Vec<u8> = some.iter().flat_map(|number| number.to_le_bytes()).collect();
            self.pages.push(self.file.append(&page)?);
        }
        Ok(())
    }
}

/// Bits that are in the order of [`f64::total_cmp`].
fn ordered(number: f64) -> u64 {
    if number.is_sign_negative() { !number.to_bits() } else { number.to_bits() | 1 << 63 }
}

impl Numbers for FiledNumbers<'_> {
    fn count(&self) -> usize {
        self.pages.iter().map(|page| page.len / size_of::<f64>()).sum()
    }

    fn each(&self, mut visit: impl FnMut(f64)) -> Result<()> {
        let mut bytes = Vec::new();
        self.pages.iter().try_for_each(|page| {
            self.file.read(*page, &mut bytes)?;
            bytes.as_chunks().0.iter().for_each(|number| visit(f64::from_le_bytes(*number)));
            self.watch.check()
        })
    }

    /// Each pass counts the numbers that start like the wanted one, by their next bits.
    fn pair_at(&mut self, mut place: usize) -> Result<(f64, Option<f64>)> {
        let (mut known, mut equal) = (0, 0);
        for pass in 1..=u64::BITS / DIGIT_BITS {
            let mut counts = vec![0u32; 1 << DIGIT_BITS];
            self.each(|number| {
                let start = ordered(number) >> (u64::BITS - pass * DIGIT_BITS);
                counts[start as usize % (1 << DIGIT_BITS)] +=
                    u32::from(start >> DIGIT_BITS == known);
            })?;
            for (digit, count) in (0..).zip(counts) {
                if place < count as usize {
                    (known, equal) = (known << DIGIT_BITS | digit, count as usize);
                    break;
                }
                place -= count as usize;
            }
        }
        let low = f64::from_bits(if known >> 63 == 0 { !known } else { known ^ 1 << 63 });
        if place + 1 < equal {
            return Ok((low, Some(low)));
        }
        let mut high = None;
        self.each(|number| {
            if ordered(number) > known && high.is_none_or(|high| ordered(number) < ordered(high)) {
                high = Some(number);
            }
        })?;
        Ok((low, high))
    }
}
