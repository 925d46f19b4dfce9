//! Sums and means that are exact wherever 36 digits suffice, so that 0.1 + 0.2 is 0.3.

use crate::table::value::{Decimal, Number};

/// How many more decimals a mean shows than the numbers it is the mean of.
const MEAN_DECIMALS: u32 = 4;

/// A running sum.
pub struct Total {
    pub count: usize,
    /// The sum as `mantissa × 10^exponent`, until it overflows.
    exact: Option<(i128, i32)>,
    approximate: f64,
}

impl Total {
    pub fn new() -> Self {
        Self { count: 0, exact: Some((0, 0)), approximate: 0.0 }
    }

    pub fn add(&mut self, number: Number, times: usize) {
        self.count += times;
        self.approximate += number.to_f64() * times as f64;
        self.exact = self.exact.and_then(|(sum, sum_exponent)| {
            let (mantissa, exponent) = number.to_scaled()?;
            let mantissa = mantissa.checked_mul(times as i128)?;
            let common = exponent.min(sum_exponent);
            let scale = |value: i128, from: i32| {
                value.checked_mul(10i128.checked_pow(from.abs_diff(common))?)
            };
            Some((scale(sum, sum_exponent)?.checked_add(scale(mantissa, exponent)?)?, common))
        });
    }

    /// The sum, unless there are no numbers or it is past the range of floats.
    pub fn sum(&self) -> Option<Number> {
        (self.count > 0).then(|| self.exact.map_or_else(|| rounded(self.approximate), scaled))?
    }

    /// The mean, rounded half away from zero.
    pub fn mean(&self) -> Option<Number> {
        let count = i128::try_from(self.count).ok().filter(|count| *count > 0)?;
        // Numbers with many decimals get a mean of ten digits, not one with still more.
        let exact =
            self.exact.filter(|(_, exponent)| *exponent >= -2).and_then(|(sum, exponent)| {
                let widened = sum.checked_mul(10i128.pow(MEAN_DECIMALS))?;
                let mean = widened.checked_add(sum.signum() * (count / 2))? / count;
                // A tiny mean would round to nothing.
                (mean.abs() >= 100 || sum == 0)
                    .then(|| scaled((mean, exponent - MEAN_DECIMALS as i32)))?
            });
        exact.or_else(|| rounded(self.sum()?.to_f64() / self.count as f64))
    }
}

/// `mantissa × 10^exponent`.
pub fn scaled((mantissa, exponent): (i128, i32)) -> Option<Number> {
    Number::parse(&format!("{mantissa}e{exponent}"), Decimal::Point)
}

/// A float to ten significant digits, which leaves out its rounding errors.
fn rounded(value: f64) -> Option<Number> {
    Number::parse(&format!("{value:.9e}"), Decimal::Point)
}

/// A number with the decimal mark of its column.
pub fn spell(number: Number, decimal: Decimal) -> String {
    let text = number.to_string();
    if decimal == Decimal::Comma { text.replace('.', ",") } else { text }
}
