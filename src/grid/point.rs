//! Where in an experiment a metric was measured, which is the `item` of its row in `metrics.csv`.

use std::fmt;

/// An area under a curve has no `power`, and stations with their own thresholds have no `threshold`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub(super) power: Option<f64>,
    pub(super) rail: Option<f64>,
    pub(super) threshold: Option<f64>,
    pub(super) region: Option<String>,
}

impl Point {
    pub(super) fn parse(item: &str) -> Self {
        // The region is last, since its name may hold anything.
        let (numbers, region) = item
            .split_once("region=")
            .map_or((item, None), |(numbers, region)| {
                (numbers, Some(region.into()))
            });
        let number = |key: &str| {
            numbers
                .split(' ')
                .find_map(|part| part.strip_prefix(key)?.parse().ok())
        };
        Self {
            power: number("power="),
            rail: number("rail="),
            threshold: number("threshold="),
            region,
        }
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numbers = [
            ("power", self.power),
            ("rail", self.rail),
            ("threshold", self.threshold),
        ];
        let parts = numbers
            .into_iter()
            .filter_map(|(key, number)| Some(format!("{key}={}", number?)));
        f.write_str(
            &Vec::from_iter(
                parts.chain(self.region.iter().map(|region| format!("region={region}"))),
            )
            .join(" "),
        )
    }
}
