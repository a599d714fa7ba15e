//! The grid, from three tables or from a MATPOWER case.

use indexmap::IndexSet;

use super::Case;
use super::places::{BUS, COORDINATES, ENDS, Position, find, named_rows, natural_order};
use crate::error::{Error, Result};
use crate::grid::network::{Branch, Bus, Grid};
use crate::grid::scale::Unit;
use crate::input::csv_table::{CsvTable, Holds, Role, Row};
use crate::input::{Data, Field, Table};

pub(super) const MOST_BUSES: usize = 30_000;
pub(super) const MOST_BRANCHES: usize = 100_000;
const REGION: Role<'static> = Role::new("region", Holds::Name);
const DEMAND: Role<'static> = Role::new("demand_mw", Holds::Amount);
const NAME: Role<'static> = Role::new("name", Holds::Name);
const GENERATOR: [Role<'static>; 3] = [BUS, Role::new("capacity_mw", Holds::Amount), NAME];
const BRANCH: [Role<'static>; 7] = [
    ENDS[0],
    ENDS[1],
    Role::new("reactance_pu", Holds::Number),
    Role::new("rating_mw", Holds::Number),
    Role::new("shift_deg", Holds::Number),
    Role::new("tap", Holds::Number),
    NAME,
];
const KEYS: [&str; 9] = [
    "matpower",
    "buses",
    "branches",
    "generators",
    "base_mva",
    "generation_scale",
    "demand_scale",
    "rating_scale",
    "trip_at",
];

/// A grid whose regions are still names, one for each bus.
struct UnresolvedGrid {
    buses: Vec<Bus>,
    branches: Vec<Branch>,
    regions: Vec<String>,
    positions: Vec<Option<Position>>,
    has_code: bool,
}

/// With the position of each bus that has one.
pub(super) fn read(field: &Field<'_>, data: &mut Data) -> Result<(Grid, Vec<Option<Position>>)> {
    let table = field.table(&KEYS)?;
    let UnresolvedGrid {
        mut buses,
        mut branches,
        regions: region_of,
        positions,
        has_code,
    } = match table.get("matpower") {
        Some(file) => from_case(&table, &file, data)?,
        None => from_tables(&table, data)?,
    };
    let scale = |key| {
        Ok::<_, Error>(
            table
                .optional(key, |field| within(field, 1e-6..=1e6))?
                .unwrap_or(1.0),
        )
    };
    let [generation, demand, rating] = [
        scale("generation_scale")?,
        scale("demand_scale")?,
        scale("rating_scale")?,
    ];
    let mut regions: Vec<String> = region_of
        .iter()
        .filter(|region| !region.is_empty())
        .cloned()
        .collect::<IndexSet<_>>()
        .into_iter()
        .collect();
    regions.sort_by(|a, b| natural_order(a, b));
    for (bus, region) in buses.iter_mut().zip(&region_of) {
        (bus.capacity, bus.demand, bus.region) = (
            bus.capacity * generation,
            bus.demand * demand,
            regions
                .binary_search_by(|other| natural_order(other, region))
                .ok(),
        );
    }
    branches
        .iter_mut()
        .for_each(|branch| branch.rating *= rating);
    name_in_order(&mut branches, &buses);
    let mut names = IndexSet::new();
    if let Some(twice) = branches.iter().find(|branch| !names.insert(&branch.name)) {
        return Err(
            Error::input(format!("two branches would be called `{}`", twice.name))
                .at(field.key_span())
                .note("one without a name is called after its buses")
                .remedy("give both a `name` of their own"),
        );
    }
    let trip_at = table
        .optional("trip_at", |field| within(field, 0.01..=1.0))?
        .unwrap_or(0.99);
    let unit = Unit::adopt(&mut buses, &mut branches);
    Ok((
        Grid {
            unit,
            buses,
            branches,
            regions,
            trip_at,
            has_code,
        },
        positions,
    ))
}

fn within(field: &Field<'_>, range: std::ops::RangeInclusive<f64>) -> Result<f64> {
    Some(field.number()?)
        .filter(|number| range.contains(number))
        .ok_or_else(|| {
            field.error("is out of range").remedy(format!(
                "give a number from {} to {}",
                range.start(),
                range.end()
            ))
        })
}

/// A branch without a name is called after its ends, and a second between them gets `/2`.
fn name_in_order(branches: &mut [Branch], buses: &[Bus]) {
    for branch in branches
        .iter_mut()
        .filter(|branch| branch.ends[0] > branch.ends[1])
    {
        (branch.ends, branch.shift) = ([branch.ends[1], branch.ends[0]], 0.0 - branch.shift);
    }
    let key = |branch: &Branch| {
        (
            branch.ends,
            [branch.susceptance, branch.rating, branch.shift + 0.0].map(f64::to_bits),
            branch.name.clone(),
        )
    };
    branches.sort_by_cached_key(key);
    for parallel in branches.chunk_by_mut(|a, b| a.ends == b.ends) {
        for (number, branch) in
            (1..).zip(parallel.iter_mut().filter(|branch| branch.name.is_empty()))
        {
            branch.name = branch.ends.map(|bus| buses[bus].name.as_str()).join("-")
                + &if number > 1 {
                    format!("/{number}")
                } else {
                    String::new()
                };
        }
    }
}

fn from_case(table: &Table<'_>, file: &Field<'_>, data: &mut Data) -> Result<UnresolvedGrid> {
    if let Some(other) = ["branches", "generators", "base_mva"]
        .into_iter()
        .find_map(|key| table.get(key))
    {
        return Err(other
            .error("cannot be given with `matpower`, whose file holds that")
            .remedy("remove one of the two"));
    }
    let mut case = Case::parse(&data.text(file)?)?;
    let buses = case.buses()?;
    let branches = case.branches()?.into_iter();
    let mut draft = UnresolvedGrid {
        positions: vec![None; buses.len()],
        buses,
        branches: branches
            .filter_map(|(branch, is_in_service)| is_in_service.then_some(branch))
            .collect(),
        regions: case.areas()?,
        has_code: case.has_code,
    };
    data.warnings.append(&mut case.warnings);
    if let Some(field) = table.get("buses") {
        let extra = data.table(&field, &[&[BUS, REGION][..], &COORDINATES].concat(), 1)?;
        extra.refuse_other_spellings("region")?;
        if extra.column("region").is_some() {
            draft.regions.fill(String::new());
        }
        for row in named_rows(&extra, "bus", MOST_BUSES)?.values() {
            let bus = find(&extra, row, "bus", "bus", &draft.buses, |bus| &bus.name)?;
            draft.positions[bus] = Position::read(&extra, row)?;
            extra
                .column("region")
                .into_iter()
                .for_each(|column| draft.regions[bus] = row.cell(column).into());
        }
    }
    Ok(draft)
}

fn from_tables(table: &Table<'_>, data: &mut Data) -> Result<UnresolvedGrid> {
    let file = |key: &str| {
        table.required(
            key,
            &format!("\"{key}.csv\", or else name a case under `matpower`"),
        )
    };
    let rows = data.table(
        &file("buses")?,
        &[&[BUS, DEMAND, REGION][..], &COORDINATES].concat(),
        2,
    )?;
    rows.refuse_other_spellings("region")?;
    let mut draft = UnresolvedGrid {
        buses: Vec::new(),
        branches: Vec::new(),
        regions: Vec::new(),
        positions: Vec::new(),
        has_code: false,
    };
    for (name, row) in named_rows(&rows, "bus", MOST_BUSES)? {
        draft.buses.push(Bus {
            name,
            demand: power(&rows, &row, "demand_mw")?.unwrap_or(0.0),
            capacity: 0.0,
            region: None,
        });
        draft.regions.push(
            rows.column("region")
                .map_or("", |column| row.cell(column))
                .into(),
        );
        draft.positions.push(Position::read(&rows, &row)?);
    }
    if draft.buses.iter().all(|bus| bus.demand == 0.0) {
        return Err(rows
            .header_error("the grid has no demand")
            .remedy("give some bus a `demand_mw` above zero"));
    }

    let rows = data.table(&file("generators")?, &GENERATOR, 2)?;
    let generator = |row: Result<Row>| {
        let row = row?;
        Ok((
            find(&rows, &row, "bus", "bus", &draft.buses, |bus| &bus.name)?,
            rows.given(&row, "capacity_mw", power(&rows, &row, "capacity_mw")?)?,
        ))
    };
    let generators = rows.rows().map(generator).collect::<Result<Vec<_>>>()?;
    add_generators(&mut draft.buses, generators);
    if draft.buses.iter().all(|bus| bus.capacity == 0.0) {
        return Err(rows
            .header_error("the grid has no generation")
            .remedy("add a generator with a `capacity_mw` above zero"));
    }

    let base = table
        .optional("base_mva", |field| within(field, 1e-3..=1e6))?
        .unwrap_or(100.0);
    let rows = data.table(&file("branches")?, &BRANCH, 4)?;
    let mut names = IndexSet::new();
    for row in rows.rows() {
        let row = row?;
        let branch = branch(&rows, &row, &draft.buses, base)?;
        if !branch.name.is_empty() && !names.insert(branch.name.clone()) {
            return Err(rows
                .error(&row, format!("the branch `{}` is given twice", branch.name))
                .remedy("give each a name of its own"));
        }
        if draft.branches.len() == MOST_BRANCHES {
            return Err(rows
                .error(
                    &row,
                    format!("this table has more than {MOST_BRANCHES} rows"),
                )
                .remedy("study a part of the network, or a reduced one"));
        }
        draft.branches.push(branch);
    }
    Ok(draft)
}

/// They are added up in order of size, so that the order of the rows moves no last digit.
pub(super) fn add_generators(buses: &mut [Bus], mut generators: Vec<(usize, f64)>) {
    generators.sort_by(|a, b| a.1.total_cmp(&b.1));
    generators
        .into_iter()
        .for_each(|(bus, capacity)| buses[bus].capacity += capacity);
}

/// In GW, from a cell in MW. Less than a microwatt is taken for nothing.
fn power(table: &CsvTable, row: &Row, column: &str) -> Result<Option<f64>> {
    match table.number(row, column)? {
        Some(megawatts) if !(0.0..=1e9).contains(&megawatts) => Err(table
            .error(row, format!("`{column}` is {megawatts}"))
            .remedy("give a power of zero or more, in MW")),
        megawatts => Ok(megawatts.map(gigawatts)),
    }
}

pub(super) fn gigawatts(megawatts: f64) -> f64 {
    if megawatts.abs() < 1e-12 {
        0.0
    } else {
        megawatts / 1e3
    }
}

fn branch(table: &CsvTable, row: &Row, buses: &[Bus], base_mva: f64) -> Result<Branch> {
    let [from, to] =
        ["from", "to"].map(|column| find(table, row, column, "bus", buses, |bus| &bus.name));
    let rating = power(table, row, "rating_mw")?;
    if rating == Some(0.0) {
        return Err(table.error(row, "this branch has a rating of zero").remedy(
            "leave the cell blank for no limit, or remove the row if the branch is out of service",
        ));
    }
    let line = Line {
        ends: [from?, to?],
        reactance: table.given(row, "reactance_pu", table.number(row, "reactance_pu")?)?,
        tap: table.number(row, "tap")?.unwrap_or(1.0),
        shift_deg: table.number(row, "shift_deg")?.unwrap_or(0.0),
        rating,
    };
    let branch = line
        .branch(base_mva)
        .map_err(|(problem, remedy)| table.error(row, problem).remedy(remedy))?;
    Ok(Branch {
        name: table
            .column("name")
            .map_or("", |column| row.cell(column))
            .into(),
        ..branch
    })
}

/// A branch as either format gives it.
pub(super) struct Line {
    pub(super) ends: [usize; 2],
    pub(super) reactance: f64,
    pub(super) tap: f64,
    pub(super) shift_deg: f64,
    pub(super) rating: Option<f64>,
}

impl Line {
    /// Or else what is wrong with it, and the remedy.
    pub(super) fn branch(
        &self,
        base_mva: f64,
    ) -> std::result::Result<Branch, (&'static str, &'static str)> {
        if self.ends[0] == self.ends[1] {
            Err(("this branch joins a bus to itself", "check its two ends"))
        } else if self.reactance == 0.0 {
            Err((
                "this branch has a reactance of zero, so its flow is not defined",
                "give it a small one, such as 0.0001, or merge its two buses",
            ))
        } else if !(1e-9..=1e9).contains(&self.reactance.abs())
            || !(1e-3..=1e3).contains(&self.tap)
            || self.shift_deg.abs() > 360.0
        {
            Err((
                "this branch's reactance, tap or shift is out of range",
                "give the reactance per unit, the tap as a ratio near 1, and the shift in degrees",
            ))
        } else {
            let susceptance = base_mva / 1e3 / (self.reactance * self.tap);
            Ok(Branch {
                name: String::new(),
                ends: self.ends,
                susceptance,
                shift: self.shift_deg.to_radians(),
                rating: self.rating.unwrap_or(f64::INFINITY),
            })
        }
    }
}
