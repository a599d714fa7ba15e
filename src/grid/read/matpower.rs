//! MATPOWER case files of version 2, which are MATLAB functions that fill in some matrices.

use indexmap::IndexMap;

use super::grid::{Line, MOST_BRANCHES, MOST_BUSES, add_generators, gigawatts};
use crate::error::{Error, Result};
use crate::grid::network::{Branch, Bus};
use crate::input::Span;

/// Buses are in the order of their numbers, and branches in that of the file.
pub(in crate::grid) struct Case {
    pub(in crate::grid) buses: Vec<Bus>,
    pub(in crate::grid) branches: Vec<Branch>,
    pub(in crate::grid) is_in_service: Vec<bool>,
    /// For each bus: whether it is a reference, and its generation as set less its demand.
    pub(in crate::grid) is_reference: Vec<bool>,
    pub(in crate::grid) injections: Vec<f64>,
    pub(super) areas: Vec<String>,
    pub(super) warnings: Vec<String>,
    /// Where the buses and the generators are given.
    headings: [Span; 2],
}

struct Row {
    values: Vec<f64>,
    span: Span,
}

/// Each field's first line, and its rows. A number is a matrix of one.
type Fields = IndexMap<String, (Span, Vec<Row>)>;

impl Case {
    pub(in crate::grid) fn parse(file: &Span) -> Result<Self> {
        let mut fields = fields(file)?;
        if let Some((heading, _)) = fields.get("dcline").filter(|(_, rows)| !rows.is_empty()) {
            return Err(Error::input("DC lines cannot be modelled").at(heading).remedy("put a load at one end of each and a generator at the other, and remove this table"));
        }
        let mut take = |name: &str, used: &[usize], most: usize| {
            let missing = || {
                Error::input(format!("{} has no `mpc.{name}`", file.source_name()))
                    .remedy("save it as a MATPOWER case of version 2")
            };
            let (heading, rows): (Span, Vec<Row>) = fields.swap_remove(name).ok_or_else(missing)?;
            if let Some(row) = rows.iter().find(|row| {
                row.values.len() != rows[0].values.len()
                    || used.iter().any(|&column| {
                        row.values
                            .get(column)
                            .is_none_or(|value| value.abs() > 1e9 || value.is_nan())
                    })
            }) {
                return Err(row.error(
                    &format!("this row of `mpc.{name}` lacks a value, or has one out of range"),
                    "give every row all of MATPOWER's columns, as finite numbers",
                ));
            }
            rows.get(most).map_or(Ok(()), |row| {
                Err(row.error(
                    &format!("`mpc.{name}` has more than {most} rows"),
                    "study a part of the network, or a reduced one",
                ))
            })?;
            Ok::<_, Error>((heading, rows))
        };
        let (heading, base) = take("baseMVA", &[0], 1)?;
        let base = base
            .first()
            .map(|row| row.values[0])
            .filter(|&base| base > 0.0)
            .ok_or_else(|| {
                Error::input("`mpc.baseMVA` must be above zero")
                    .at(&heading)
                    .remedy("it is usually 100")
            })?;
        let ((bus_heading, mut buses), (generator_heading, generators), (_, branches)) = (
            take("bus", &[0, 1, 2, 4, 6], MOST_BUSES)?,
            take("gen", &[0, 1, 7, 8], MOST_BRANCHES)?,
            take("branch", &[0, 1, 3, 5, 8, 9, 10], MOST_BRANCHES)?,
        );

        buses.sort_by(|a, b| a.values[0].total_cmp(&b.values[0]));
        if let Some(row) = buses
            .iter()
            .find(|row| row.values[0] < 0.0 || row.values[0].fract() != 0.0)
        {
            return Err(row.error("a bus's number is a whole number", "check the first column"));
        }
        if let Some(pair) = buses
            .windows(2)
            .find(|pair| pair[0].values[0] == pair[1].values[0])
        {
            return Err(pair[1]
                .error(
                    &format!("the bus {} is given twice", pair[1].values[0]),
                    "remove one row, or renumber one",
                )
                .at(&pair[0].span));
        }
        let find = |row: &Row, column: usize| {
            buses
                .binary_search_by(|bus| bus.values[0].total_cmp(&row.values[column]))
                .map_err(|_| {
                    row.error(
                        &format!("unknown bus `{}`", row.values[column]),
                        "add it to `mpc.bus`, or correct its number",
                    )
                })
        };
        let is_isolated = |bus: usize| buses[bus].values[1] == 4.0;
        // A shunt draws a constant power in a DC flow, and a negative load is generation.
        let load = |bus: usize| {
            if is_isolated(bus) {
                0.0
            } else {
                gigawatts(buses[bus].values[2] + buses[bus].values[4])
            }
        };
        let mut case = Self {
            buses: (0..buses.len())
                .map(|bus| Bus {
                    name: buses[bus].values[0].to_string(),
                    demand: load(bus).max(0.0),
                    capacity: (-load(bus)).max(0.0),
                    region: None,
                })
                .collect(),
            branches: Vec::new(),
            is_in_service: Vec::new(),
            is_reference: buses.iter().map(|bus| bus.values[1] == 3.0).collect(),
            injections: (0..buses.len()).map(|bus| -load(bus)).collect(),
            areas: buses.iter().map(|bus| bus.values[6].to_string()).collect(),
            warnings: Vec::new(),
            headings: [bus_heading, generator_heading],
        };
        let mut capacities = Vec::new();
        for row in &generators {
            let bus = find(row, 0)?;
            if row.values[7] > 0.0 && !is_isolated(bus) {
                case.injections[bus] += row.values[1] / 1e3;
                capacities.push((bus, gigawatts(row.values[8].max(0.0))));
            }
        }
        add_generators(&mut case.buses, capacities);
        if generators.iter().any(|row| {
            row.values[7] > 0.0
                && row.values[8] <= 0.0
                && row.values.get(9).is_some_and(|&least| least < 0.0)
        }) {
            case.warnings.push(format!(
                "{} has dispatchable loads among its generators, which are left out.",
                file.source_name()
            ));
        }
        for row in &branches {
            let (values, ends) = (&row.values, [find(row, 0)?, find(row, 1)?]);
            let is_in_service = values[10] > 0.0 && !ends.into_iter().any(is_isolated);
            if values[5] < 0.0 {
                return Err(row.error("this branch has a negative rating", "give 0 for no limit"));
            }
            let tap = if values[8] == 0.0 { 1.0 } else { values[8] };
            let line = Line {
                ends,
                reactance: if is_in_service { values[3] } else { 1.0 },
                tap,
                shift_deg: values[9],
                rating: Some(gigawatts(values[5])).filter(|&rating| rating > 0.0),
            };
            case.branches.push(
                line.branch(base)
                    .map_err(|(problem, remedy)| row.error(problem, remedy))?,
            );
            case.is_in_service.push(is_in_service);
        }
        Ok(case)
    }

    pub(super) fn check_supply(&self) -> Result<()> {
        if self.buses.iter().all(|bus| bus.demand == 0.0) {
            return Err(Error::input("the grid has no demand")
                .at(&self.headings[0])
                .remedy("give some bus a Pd above zero"));
        }
        if self.buses.iter().all(|bus| bus.capacity == 0.0) {
            return Err(Error::input("the grid has no generation")
                .at(&self.headings[1])
                .remedy("put a generator in service, with a Pmax above zero"));
        }
        Ok(())
    }
}

impl Row {
    fn error(&self, problem: &str, remedy: &str) -> Error {
        Error::input(problem).at(&self.span).remedy(remedy)
    }
}

/// What a line is part of.
enum Within {
    Nothing,
    Matrix(String),
    /// A field that is of no use here, up to its closing bracket.
    Other(char),
}

/// Whether a further assignment follows a value. Text stands between single quotes.
fn has_more_statements(value: &str) -> bool {
    value.split('\'').step_by(2).any(|code| code.contains('='))
}

/// Any statement but a plain assignment is refused, since it might change what was assigned.
fn fields(file: &Span) -> Result<Fields> {
    const WANTED: [&str; 5] = ["baseMVA", "bus", "gen", "branch", "dcline"];
    let (mut fields, mut within, mut start, mut unfinished) =
        (Fields::new(), Within::Nothing, 0, Vec::new());
    let mut comments = 0_usize;
    for whole in file.as_str().split_inclusive('\n') {
        let span = file.part(start..start + whole.trim_end().len());
        start += whole.len();
        match whole.trim() {
            "%{" => comments += 1,
            "%}" => comments = comments.saturating_sub(1),
            _ if comments > 0 => continue,
            _ => {}
        }
        let mut code = whole.split('%').next().unwrap_or_default().trim();
        match &within {
            Within::Other(close) if code.contains(*close) => within = Within::Nothing,
            Within::Nothing
                if !code.is_empty()
                    && !code.starts_with("function")
                    && !["end", "return"].contains(&code.trim_end_matches(';')) =>
            {
                let assignment = code.split_once('=').and_then(|(target, value)| {
                    Some((target.trim().split_once('.')?.1, value.trim()))
                });
                let Some((name, value)) = assignment.filter(|(name, value)| {
                    !has_more_statements(value)
                        && name
                            .chars()
                            .all(|c| c.is_alphanumeric() || "_.".contains(c))
                }) else {
                    return Err(Error::input(
                        "this line of the case is code, which cannot be run here",
                    )
                    .at(&span)
                    .remedy("load the case in MATPOWER, and write it out again with savecase"));
                };
                if WANTED.contains(&name) {
                    fields.insert(name.into(), (span.clone(), Vec::new()));
                    within = Within::Matrix(name.into());
                    code = value;
                } else if let Some((_, close)) = [('[', ']'), ('{', '}')]
                    .into_iter()
                    .find(|&(open, close)| value.starts_with(open) && !value.contains(close))
                {
                    within = Within::Other(close);
                }
            }
            _ => {}
        }
        let Within::Matrix(name) = &within else {
            continue;
        };
        let (heading, rows) = &mut fields[name];
        let is_last =
            code.contains(']') || (heading.range() == span.range() && !code.starts_with('['));
        let (inside, after) = code
            .trim_start_matches('[')
            .split_once(']')
            .unwrap_or((code.trim_start_matches('['), ""));
        let (inside, goes_on) = inside
            .split_once("...")
            .map_or((inside, false), |(before, _)| (before, true));
        let not_a_number = |word: &str| {
            Error::input(format!("`{word:.40}` is not a number"))
                .at(&span)
                .remedy("write the matrix out in plain numbers, as savecase does")
        };
        if !after.trim_end_matches(';').trim().is_empty() {
            return Err(not_a_number(after.trim()));
        }
        let mut pieces = inside.split(';').peekable();
        while let Some(piece) = pieces.next() {
            for word in piece
                .split(|c: char| c.is_whitespace() || c == ',')
                .filter(|word| !word.is_empty())
            {
                unfinished.push(word.parse::<f64>().map_err(|_| not_a_number(word))? + 0.0);
            }
            if !unfinished.is_empty() && (pieces.peek().is_some() || !goes_on) {
                rows.push(Row {
                    values: std::mem::take(&mut unfinished),
                    span: span.clone(),
                });
            }
        }
        if is_last {
            within = Within::Nothing;
        }
    }
    match within {
        Within::Matrix(name) => Err(Error::input("this matrix is never closed")
            .at(&fields[&name].0)
            .remedy("check that the file is whole")),
        _ => Ok(fields),
    }
}
