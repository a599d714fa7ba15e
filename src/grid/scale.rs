//! The unit of power, which is a fixed share of a grid's whole demand.
//!
//! The dispatch's barrier and tolerances are stated in it, so a feeder of kilowatts behaves as a
//! nation's grid does.

use super::network::{Branch, Bus};

/// In GW. The unit of a grid with this demand, which is Great Britain's, is 1 GW.
const REFERENCE_DEMAND: f64 = 56.32586;
/// In units. Less is lost in the rounding of the other flows.
const NEGLIGIBLE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Unit {
    gigawatts: f64,
}

impl Unit {
    pub(super) const GIGAWATT: Self = Self { gigawatts: 1.0 };

    /// Restates a grid that is in GW, and has some demand, in its own unit.
    pub(super) fn adopt(buses: &mut [Bus], branches: &mut [Branch]) -> Self {
        let demand: f64 = buses.iter().map(|bus| bus.demand).sum();
        // Single precision hides how the sum was rounded.
        let gigawatts = f64::from((demand / REFERENCE_DEMAND) as f32);
        for bus in buses {
            for power in [&mut bus.demand, &mut bus.capacity] {
                *power /= gigawatts;
                if *power < NEGLIGIBLE {
                    *power = 0.0;
                }
            }
        }
        // The angles scale with the power, so the susceptances stay as they are.
        for branch in branches {
            branch.rating = (branch.rating / gigawatts).max(NEGLIGIBLE);
            branch.shift /= gigawatts;
        }
        Self { gigawatts }
    }

    pub(super) fn megawatts(self, power: f64) -> f64 {
        1e3 * self.gigawatts * power
    }

    /// The figures of a power in MW, with so many `decimals`, or with those that show a small `whole`.
    pub(super) fn figures(self, power: f64, whole: f64, decimals: usize) -> String {
        let whole = self.megawatts(whole);
        let decimals = if whole > 0.0 && whole < 10.0 {
            (1.999 - whole.log10()).ceil() as usize
        } else {
            decimals
        };
        format!("{:.decimals$}", self.megawatts(power))
    }
}
