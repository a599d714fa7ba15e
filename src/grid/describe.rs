//! The study in words, for `check`.

use super::Vulnerability;
use super::network::Bus;
use crate::study::model::Listing;

pub(super) fn listings(study: &Vulnerability) -> Vec<Listing> {
    let grid = &study.networks.grid;
    let railway = &study.networks.railway;
    let megawatts = |of: fn(&Bus) -> f64| match grid.buses.iter().map(of).sum() {
        f64::INFINITY => "no limit".into(),
        total => format!("{} MW", grid.unit.figures(total, total, 1)),
    };
    let unlimited = grid
        .branches
        .iter()
        .filter(|branch| branch.rating.is_infinite())
        .count();
    let facts = [
        ("buses", grid.buses.len().to_string()),
        (
            "branches",
            format!(
                "{}, of which {unlimited} have no limit",
                grid.branches.len()
            ),
        ),
        ("demand", megawatts(|bus| bus.demand)),
        ("generation", megawatts(|bus| bus.capacity)),
        (
            "regions",
            if grid.regions.is_empty() {
                "none".into()
            } else {
                grid.regions.join(", ")
            },
        ),
        ("trip_at", grid.trip_at.to_string()),
    ];
    let stations = railway.stations.iter().map(|station| {
        let threshold = station.threshold.map_or(String::new(), |threshold| {
            format!(", threshold {threshold}")
        });
        (
            station.name.as_str(),
            format!("on bus {}{threshold}", grid.buses[station.bus].name),
        )
    });
    let numbers = |numbers: &mut dyn Iterator<Item = f64>| {
        Vec::from_iter(numbers.map(|number| number.to_string())).join(", ")
    };
    let experiments = study
        .experiments
        .curves
        .chunk_by(|a, b| a.experiment == b.experiment)
        .map(|curves| {
            let rest = match curves[0].experiment {
                "regional" => format!(" in each of {} regions", curves.len()),
                "joint" => format!(
                    ", with {} of the railway",
                    numbers(&mut curves.iter().map(|curve| curve.rail_fraction))
                ),
                _ => String::new(),
            };
            (
                curves[0].experiment,
                format!(
                    "removes {} of the grid{rest}",
                    numbers(&mut curves[0].power_fractions.iter().copied())
                ),
            )
        });
    let thresholds = Some(numbers(&mut study.thresholds.iter().flatten().copied()))
        .filter(|listed| !listed.is_empty());
    vec![
        Listing::of_keys("Grid", facts),
        Listing::of_keys(
            format!(
                "Railway: {} stations, {} tracks",
                railway.stations.len(),
                railway.tracks.len()
            ),
            stations,
        ),
        Listing::of_keys(
            "Experiments",
            experiments.chain([(
                "thresholds",
                thresholds.unwrap_or("each station's own".into()),
            )]),
        ),
    ]
}
