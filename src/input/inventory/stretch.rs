//! Sectors that are stretches of one length.

/// Whole millimetres keep km 0.3 out of the stretch that ends there.
const PER_KM: f64 = 1e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stretches {
    length: i64,
}

impl Stretches {
    pub(super) const LENGTHS: std::ops::RangeInclusive<f64> = 0.001..=1e6;

    pub(super) fn of(km: f64) -> Self {
        Self {
            length: (km * PER_KM).round() as i64,
        }
    }

    /// The name and the middle of the one that holds `km`. A name that began with a minus sign would
    /// be a formula to a spreadsheet.
    pub(super) fn holding(self, km: f64) -> (String, f64) {
        let length = self.length as f64;
        let start = ((km * PER_KM).round() / length).floor() * length;
        let [from, to] = [start, start + length].map(|end| match end / PER_KM {
            before if before < 0.0 => format!("minus {}", -before),
            km => (km + 0.0).to_string(),
        });
        (format!("{from}-{to}"), (start + length / 2.0) / PER_KM)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretch_holds_its_start_and_not_its_end() {
        for (length, km, name, middle) in [
            (10.0, 20.0, "20-30", 25.0),
            (10.0, 0.0, "0-10", 5.0),
            (10.0, -0.142, "minus 10-0", -5.0),
            (10.0, -10.5, "minus 20-minus 10", -15.0),
            (0.1, 0.3, "0.3-0.4", 0.35),
        ] {
            assert_eq!(Stretches::of(length).holding(km), (name.into(), middle));
        }
    }
}
