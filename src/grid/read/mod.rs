//! From a scenario and its tables to a valid study.

mod grid;
mod matpower;
mod places;
mod railway;

pub(super) use self::matpower::Case;
use super::experiments::{Curve, Experiments};
use super::network::{Grid, Networks};
use super::{Vulnerability, metrics};
use crate::error::{Error, Result};
use crate::input::{Data, Field, Shelf, Table, Value, did_you_mean};

const MOST_FRACTIONS: usize = 1_001;
const MOST_ROWS: usize = 300_000;

pub(crate) fn study(scenario: &Table<'_>, shelf: &Shelf) -> Result<Vulnerability> {
    scenario.optional("simulation", |field| field.table(&["replications", "seed"]))?;
    let mut data = Data::of(scenario, shelf)?;
    let (grid, positions) = grid::read(
        &scenario.required("grid", "{ matpower = \"case.m\" }")?,
        &mut data,
    )?;
    let table = scenario
        .required(
            "railway",
            "{ stations = \"stations.csv\", tracks = \"tracks.csv\" }",
        )?
        .table(&["stations", "tracks", "thresholds"])?;
    let railway = railway::read(&table, &grid, &positions, &mut data)?;
    let thresholds = match (
        table.get("thresholds"),
        railway
            .stations
            .iter()
            .all(|station| station.threshold.is_some()),
    ) {
        (Some(field), true) => {
            return Err(field
                .error("would have no effect, since every station has its own")
                .remedy("remove it, or leave some stations' thresholds blank"));
        }
        (Some(field), false) => fractions(&field)?.into_iter().map(Some).collect(),
        (None, all_have_one) => vec![(!all_have_one).then_some(1.0)],
    };
    let curves = curves(scenario, &grid)?;
    let rows = curves
        .iter()
        .map(|curve| {
            curve.power_fractions.len() * (7 + curve.region.map_or(0, |_| grid.regions.len()))
        })
        .sum::<usize>()
        * thresholds.len();
    if rows > MOST_ROWS {
        return Err(Error::input(format!(
            "the experiments would give more than {MOST_ROWS} results"
        ))
        .at(table.field.span())
        .remedy("ask for fewer fractions, regions or thresholds"));
    }
    let mut study = Vulnerability {
        networks: Networks { grid, railway },
        thresholds,
        experiments: Experiments {
            curves,
            rows: Vec::new(),
        },
        data,
    };
    study.experiments.rows = metrics::rows(&study);
    Ok(study)
}

/// Without an `[experiments]` table, there is the random one.
fn curves(scenario: &Table<'_>, grid: &Grid) -> Result<Vec<Curve>> {
    let asked = scenario
        .optional("experiments", |field| {
            field.table(&["random", "regional", "joint"])
        })?
        .filter(|table| table.keys().next().is_some());
    let experiment = |name, keys: &[&str]| {
        asked
            .as_ref()
            .and_then(|table| table.get(name))
            .map(|field| field.table(keys))
            .transpose()
    };
    let steps = |table: Option<&Table<'_>>, key| {
        let mut steps = table.and_then(|table| table.get(key)).map_or_else(
            || Ok(Vec::from_iter((0..=10).map(|step| f64::from(step) / 10.0))),
            |field| fractions(&field),
        )?;
        steps.sort_by(f64::total_cmp);
        Ok::<_, Error>(steps)
    };
    let curve = |experiment, table: Option<&Table<'_>>, region: Option<usize>, rail_fraction| {
        let is_within = |bus: usize| region.is_none() || grid.buses[bus].region == region;
        let branches = (0..grid.branches.len())
            .filter(|&branch| grid.branches[branch].ends.into_iter().any(is_within));
        let candidates = (0..grid.buses.len())
            .filter(|&bus| is_within(bus))
            .chain(branches.map(|branch| grid.buses.len() + branch))
            .collect();
        Ok::<_, Error>(Curve {
            experiment,
            region,
            rail_fraction,
            power_fractions: steps(table, "power_fractions")?,
            candidates,
        })
    };
    let mut curves = Vec::new();
    let random = experiment("random", &["power_fractions"])?;
    if random.is_some() || asked.is_none() {
        curves.push(curve("random", random.as_ref(), None, 0.0)?);
    }
    if let Some(table) = experiment("regional", &["power_fractions", "regions"])? {
        for region in regions(&table, grid)? {
            curves.push(curve("regional", Some(&table), Some(region), 0.0)?);
        }
    }
    if let Some(table) = experiment("joint", &["power_fractions", "rail_fractions"])? {
        for rail_fraction in steps(Some(&table), "rail_fractions")? {
            curves.push(curve("joint", Some(&table), None, rail_fraction)?);
        }
    }
    Ok(curves)
}

fn regions(experiment: &Table<'_>, grid: &Grid) -> Result<Vec<usize>> {
    if grid.regions.is_empty() {
        return Err(experiment
            .field
            .error("needs regions, and no bus has one")
            .remedy("add a `region` column to the table of buses"));
    }
    let Some(field) = experiment.get("regions") else {
        return Ok((0..grid.regions.len()).collect());
    };
    distinct(&field, |item| {
        let name = if let Value::Integer(number) = item.value() {
            number.to_string()
        } else {
            item.text()?.into()
        };
        let unknown = || {
            item.error("names no region of the grid")
                .remedy(did_you_mean(&name, grid.regions.iter().map(String::as_str)))
        };
        grid.regions
            .iter()
            .position(|region| *region == name)
            .ok_or_else(unknown)
    })
}

fn fractions(field: &Field<'_>) -> Result<Vec<f64>> {
    distinct(field, Field::fraction)
}

/// One or more values, none of them twice.
fn distinct<'a, T: PartialEq>(
    field: &Field<'a>,
    read: impl Fn(&Field<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    let items = field.items();
    let mut values = Vec::new();
    if !(1..=MOST_FRACTIONS).contains(&items.len()) {
        return Err(field
            .error(&format!("has {} values", items.len()))
            .remedy(format!("give from 1 to {MOST_FRACTIONS}")));
    }
    for item in &items {
        match read(item)? {
            value if values.contains(&value) => {
                return Err(item.error("has this value twice").remedy("remove one"));
            }
            value => values.push(value),
        }
    }
    Ok(values)
}
