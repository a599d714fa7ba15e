//! MATPOWER case files of version 2, which are MATLAB functions that fill in some matrices.
//!
//! A study and a power flow use different columns, and each checks only those that it uses.

mod limits;
mod script;
mod setting;

use self::script::Script;
use super::grid::{Line, MOST_BRANCHES, MOST_BUSES, gigawatts};
use crate::error::{Error, Result};
use crate::grid::network::Branch;
use crate::input::{Span, list};

const NEEDED: [&str; 5] = ["baseMVA", "bus", "gen", "branch", "dcline"];
/// Costs and labels, which have no bearing on what can flow.
const IDLE: [&str; 7] = [
    "version",
    "gencost",
    "dclinecost",
    "areas",
    "bus_name",
    "gentype",
    "genfuel",
];
/// No power in MW, and no other number, is sound beyond this.
const LARGEST: f64 = 1e9;

/// A column's place, counted from 0, and its name in MATPOWER's manual.
type Column = (usize, &'static str);

const BUS_NUMBER: Column = (0, "bus_i");
const BUS_TYPE: Column = (1, "type");
const DEMAND: Column = (2, "Pd");
const SHUNT: Column = (4, "Gs");
const GENERATOR_BUS: Column = (0, "bus");
const GENERATOR_STATUS: Column = (7, "status");
const ENDS: [Column; 2] = [(0, "fbus"), (1, "tbus")];
const REACTANCE: Column = (3, "x");
const RATING: Column = (5, "rateA");
const TAP: Column = (8, "ratio");
const SHIFT: Column = (9, "angle");
const BRANCH_STATUS: Column = (10, "status");
const DC_LINE_STATUS: Column = (2, "status");

const PQ: f64 = 1.0;
const PV: f64 = 2.0;
const REFERENCE: f64 = 3.0;
const ISOLATED: f64 = 4.0;

/// Buses are in the order of their numbers, and the rest in that of the file.
pub(in crate::grid) struct Case {
    base_mva: f64,
    buses: Vec<BusRow>,
    generators: Vec<Row>,
    branches: Vec<Row>,
    /// Where the buses and the generators are given.
    headings: [Span; 2],
    /// Whether it does more than set a whole field on each line.
    pub(super) has_code: bool,
    pub(in crate::grid) warnings: Vec<String>,
}

struct Row {
    values: Vec<f64>,
    span: Span,
}

struct BusRow {
    number: f64,
    kind: f64,
    /// In GW. A shunt draws a constant power in a DC flow, and a negative load is generation.
    load: f64,
    /// Its place in the file's own order.
    place: usize,
    row: Row,
}

impl Case {
    pub(in crate::grid) fn parse(file: &Span) -> Result<Self> {
        let script = Script::run(file, &NEEDED)?;
        let matrix = |name, most| {
            rows(&script, name, most)?.ok_or_else(|| {
                Error::input(format!("{} has no `mpc.{name}`", file.source_name()))
                    .remedy("save it as a MATPOWER case of version 2")
            })
        };
        let (base_heading, base) = matrix("baseMVA", 1)?;
        let base_mva = match base.first().map(|row| &row.values[..]) {
            Some(&[base]) if base > 0.0 && base <= LARGEST => base,
            _ => {
                return Err(Error::input(
                    "`mpc.baseMVA` must be above zero, and be one finite number",
                )
                .at(&base_heading)
                .remedy("it is usually 100"));
            }
        };
        let (bus_heading, buses) = matrix("bus", MOST_BUSES)?;
        let (generator_heading, generators) = matrix("gen", MOST_BRANCHES)?;
        let (_, branches) = matrix("branch", MOST_BRANCHES)?;
        refuse_dc_lines(&script)?;
        let mut case = Self {
            base_mva,
            buses: in_order(buses)?,
            generators,
            branches,
            headings: [bus_heading, generator_heading],
            has_code: script.has_code,
            warnings: Vec::new(),
        };
        case.warn_of_what_is_left_out(&script);
        Ok(case)
    }

    fn warn_of_what_is_left_out(&mut self, script: &Script<'_>) {
        let mut others = script.other_fields();
        others.retain(|field| !IDLE.contains(field));
        if !others.is_empty() {
            let fields = list(others);
            self.warn(&format!("has fields that are left out: {fields}. Check that the grid does not depend on them"));
        }
        let cut_off = self
            .buses
            .iter()
            .filter(|bus| bus.kind == ISOLATED && bus.load != 0.0);
        let cut_off = Vec::from_iter(cut_off.map(|bus| bus.number.to_string()));
        if !cut_off.is_empty() {
            let buses = list(cut_off.iter().map(String::as_str));
            self.warn(&format!(
                "has isolated buses, whose loads are left out: {buses}. Give one the type 1 to keep it"
            ));
        }
    }

    fn warn(&mut self, predicate: &str) {
        self.warnings
            .push(format!("{} {predicate}.", self.headings[0].source_name()));
    }

    /// The place of the bus that a row names in this column.
    fn find(&self, row: &Row, column: Column) -> Result<usize> {
        let number = row.finite(column)?;
        let found = self
            .buses
            .binary_search_by(|bus| bus.number.total_cmp(&number));
        found.map_err(|_| {
            row.error(
                &format!("unknown bus `{number}`"),
                "add it to `mpc.bus`, or correct its number",
            )
        })
    }

    /// The generators in service, each with its bus.
    fn running(&self) -> Result<Vec<(usize, &Row)>> {
        let mut running = Vec::new();
        for row in &self.generators {
            let bus = self.find(row, GENERATOR_BUS)?;
            if row.finite(GENERATOR_STATUS)? > 0.0 && self.buses[bus].kind != ISOLATED {
                running.push((bus, row));
            }
        }
        Ok(running)
    }

    /// In GW, each with whether it is in service.
    pub(in crate::grid) fn branches(&self) -> Result<Vec<(Branch, bool)>> {
        self.branches.iter().map(|row| self.branch(row)).collect()
    }

    fn branch(&self, row: &Row) -> Result<(Branch, bool)> {
        let ends = [self.find(row, ENDS[0])?, self.find(row, ENDS[1])?];
        let rating = match row.limit(RATING)? {
            ..0.0 => {
                return Err(row.error("this branch has a negative rating", "give 0 for no limit"));
            }
            0.0 => f64::INFINITY,
            rating => rating / 1e3,
        };
        if row.finite(BRANCH_STATUS)? <= 0.0
            || ends.iter().any(|&bus| self.buses[bus].kind == ISOLATED)
        {
            let idle = Branch {
                name: String::new(),
                ends,
                susceptance: 0.0,
                shift: 0.0,
                rating,
            };
            return Ok((idle, false));
        }
        let tap = row.finite(TAP)?;
        let line = Line {
            ends,
            reactance: row.finite(REACTANCE)?,
            tap: if tap == 0.0 { 1.0 } else { tap },
            shift_deg: row.finite(SHIFT)?,
            rating: Some(rating),
        };
        let branch = line.branch(self.base_mva);
        Ok((
            branch.map_err(|(problem, remedy)| row.error(problem, remedy))?,
            true,
        ))
    }
}

/// A matrix's heading and rows, if the case has it.
fn rows(script: &Script<'_>, name: &str, most: usize) -> Result<Option<(Span, Vec<Row>)>> {
    let Some(field) = script.field(name) else {
        return Ok(None);
    };
    let rows = Vec::from_iter(
        field
            .rows
            .into_iter()
            .map(|(values, span)| Row { values, span }),
    );
    if let Some(row) = rows.get(most) {
        return Err(row.error(
            &format!("`mpc.{name}` has more than {most} rows"),
            "study a part of the network, or a reduced one",
        ));
    }
    Ok(Some((field.heading, rows)))
}

fn refuse_dc_lines(script: &Script<'_>) -> Result<()> {
    for row in rows(script, "dcline", MOST_BRANCHES)?
        .iter()
        .flat_map(|(_, rows)| rows)
    {
        if row.finite(DC_LINE_STATUS)? > 0.0 {
            return Err(row.error(
                "this DC line is in service, and DC lines cannot be modelled",
                "put a load at one end and a generator at the other, and give the line the status 0",
            ));
        }
    }
    Ok(())
}

fn in_order(rows: Vec<Row>) -> Result<Vec<BusRow>> {
    let mut buses = Vec::new();
    for (place, row) in rows.into_iter().enumerate() {
        let number = row.finite(BUS_NUMBER)?;
        if number < 0.0 || number.fract() != 0.0 {
            return Err(row.error("a bus's number is a whole number", "check the first column"));
        }
        let kind = row.finite(BUS_TYPE)?;
        if ![PQ, PV, REFERENCE, ISOLATED].contains(&kind) {
            return Err(row.error(
                &format!("there is no bus of type {kind}"),
                "give 1 for a load, 2 for a generator, 3 for a reference or 4 for an isolated bus",
            ));
        }
        let load = gigawatts(row.finite(DEMAND)? + row.finite(SHUNT)?);
        buses.push(BusRow {
            number,
            kind,
            load,
            place,
            row,
        });
    }
    buses.sort_by(|a, b| a.number.total_cmp(&b.number));
    if let Some(pair) = buses
        .windows(2)
        .find(|pair| pair[0].number == pair[1].number)
    {
        let problem = format!("the bus {} is given twice", pair[1].number);
        return Err(pair[1]
            .row
            .error(&problem, "remove one row, or renumber one")
            .at(&pair[0].row.span));
    }
    Ok(buses)
}

impl BusRow {
    /// An isolated bus is no part of the grid.
    fn connected_load(&self) -> f64 {
        if self.kind == ISOLATED {
            0.0
        } else {
            self.load
        }
    }
}

impl Row {
    fn error(&self, problem: &str, remedy: &str) -> Error {
        Error::input(problem).at(&self.span).remedy(remedy)
    }

    /// A number that may be infinite, as any beyond the largest is taken to be.
    fn limit(&self, (place, name): Column) -> Result<f64> {
        match self.values.get(place) {
            None => Err(self.error(
                &format!(
                    "this row lacks a value for `{name}`, in column {}",
                    place + 1
                ),
                "give every row all of MATPOWER's columns",
            )),
            Some(value) if value.is_nan() => Err(self.out_of_range((place, name))),
            Some(value) if value.abs() > LARGEST => Ok(value * f64::INFINITY),
            // This makes -0 into 0.
            Some(value) => Ok(value + 0.0),
        }
    }

    fn finite(&self, column: Column) -> Result<f64> {
        Some(self.limit(column)?)
            .filter(|value| value.is_finite())
            .ok_or_else(|| self.out_of_range(column))
    }

    fn out_of_range(&self, (place, name): Column) -> Error {
        self.error(
            &format!(
                "`{name}`, in column {}, is {:e}, which is out of range",
                place + 1,
                self.values[place]
            ),
            "give a finite number, of at most 1e9",
        )
    }
}
