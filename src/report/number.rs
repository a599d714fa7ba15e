//! Numbers as text.

/// Twelve significant digits, which hides the rounding of the last few bits.
pub(crate) fn precise(value: f64) -> String {
    let rounded: f64 = format!("{value:.11e}").parse().unwrap_or(value);
    // Adding zero turns a negative zero into a plain one.
    match rounded + 0.0 {
        extreme if extreme.is_normal() && !(1e-15..1e21).contains(&extreme.abs()) => {
            format!("{extreme:e}")
        }
        ordinary => ordinary.to_string(),
    }
}

/// So many significant digits, with an exponent if the value is very large or small.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    if !value.is_normal() || (value.fract() == 0.0 && value.abs() < 1e15) {
        (value + 0.0).to_string()
    } else if (1e-3..1e9).contains(&value.abs()) {
        format!("{value:.*}", decimals(value, digits as i32))
    } else {
        format!("{value:.*e}", digits - 1)
    }
}

/// The decimals that show so many significant digits of `value`.
pub(super) fn decimals(value: f64, digits: i32) -> usize {
    if value.is_normal() {
        (digits - 1 - value.abs().log10().floor() as i32).clamp(0, 12) as usize
    } else {
        0
    }
}

/// A percentage with two significant digits.
pub(crate) fn percent(value: f64) -> String {
    format!("{value:.*} %", decimals(value, 2))
}

/// A count with its noun, and commas between the thousands.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        indicatif::HumanCount(count),
        if count == 1 { "" } else { "s" }
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_noise_is_not_written() {
        assert_eq!(precise(0.1 + 0.2), "0.3");
        assert_eq!(precise(-0.0), "0");
        assert_eq!(precise(2.0 / 3.0e-3), "666.666666667");
    }
}
