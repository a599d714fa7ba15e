//! A point on the Earth.

const RADIUS_KM: f64 = 6371.0;

/// In degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Coordinates {
    pub(crate) lat: f64,
    pub(crate) lon: f64,
}

impl Coordinates {
    pub(crate) const REMEDY: &str =
        "give degrees: `lat` from -90 to 90, and `lon` from -180 to 180";

    pub(crate) fn new(lat: f64, lon: f64) -> Option<Self> {
        (lat.abs() <= 90.0 && lon.abs() <= 180.0).then_some(Self { lat, lon })
    }

    /// Along a great circle, by the haversine formula.
    pub(crate) fn km_to(self, other: Self) -> f64 {
        let haversine = |degrees: f64| libm::sin(degrees.to_radians() / 2.0).powi(2);
        let narrowing = libm::cos(self.lat.to_radians()) * libm::cos(other.lat.to_radians());
        let angle = haversine(other.lat - self.lat) + narrowing * haversine(other.lon - self.lon);
        2.0 * RADIUS_KM * libm::asin(angle.sqrt().min(1.0))
    }

    /// The distance is at least this, which costs no sine.
    pub(crate) fn least_km_to(self, other: Self) -> f64 {
        RADIUS_KM * (other.lat - self.lat).abs().to_radians()
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    #[test]
    fn distances_are_arcs_of_great_circles() {
        let at = |lat, lon| Coordinates::new(lat, lon).unwrap();
        for (from, to, degrees) in [
            (at(0.0, 179.5), at(0.0, -179.5), 1.0),
            (at(89.0, 0.0), at(89.0, 180.0), 2.0),
            (at(0.0, 0.0), at(45.0, 90.0), 90.0),
        ] {
            assert!((from.km_to(to) - degrees * PI / 180.0 * RADIUS_KM).abs() < 1e-6);
            assert!(from.least_km_to(to) <= from.km_to(to));
        }
    }
}
