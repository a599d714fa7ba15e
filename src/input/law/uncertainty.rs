//! How little is known of a measured value: the `uncertainty` that `sweep --uncertain` draws from.

use rand_distr::{Distribution, Gamma, StandardNormal};

use crate::engine::Key;
use crate::error::Result;
use crate::input::Field;

pub(crate) const UNCERTAINTY: &str = "uncertainty";
/// A rate that was measured from so many failures.
pub(super) const FAILURES: &str = "failures";
pub(super) const RESTORATION: &str = "restoration";
const CORRELATION: &str = "correlation";
/// Correlations that were rounded may fall this far short of being possible.
const ROUNDING: f64 = 0.01;

/// A value that has an `uncertainty`.
#[derive(Clone, Debug)]
pub(crate) struct UncertainInput {
    pub(crate) key: String,
    pub(crate) about: String,
    /// The standard error of the logarithm of its `mean` or its `factor`.
    pub(crate) error_of_mean: Option<f64>,
    /// Each key that this draw changed, with its value.
    pub(crate) drawn: Vec<(String, String)>,
}

pub(crate) struct Uncertainty<'a> {
    /// What keys its draws, so that every strategy has the same.
    name: u64,
    spread: Spread<'a>,
}

enum Spread<'a> {
    Failures(f64),
    /// Each parameter with its standard error, and the lower factor of their correlations by Cholesky.
    Normal(Vec<(&'a str, f64)>, Vec<Vec<f64>>),
}

impl<'a> Uncertainty<'a> {
    /// That of a rate alone.
    pub(crate) fn of_rate(field: &Field<'a>) -> Result<Self> {
        Self::read(field, &[FAILURES])
    }

    pub(super) fn read(field: &Field<'a>, names: &[&str]) -> Result<Self> {
        let table = field.table(&[names, &[CORRELATION]].concat())?;
        let spread = match table.get(FAILURES) {
            Some(failures) if table.keys().count() > 1 => {
                return Err(failures
                    .error("says all that is known of a rate")
                    .remedy("remove the keys beside it"));
            }
            Some(failures) => Spread::Failures(failures.positive()?),
            None => {
                let errors = table.fields().filter(|error| error.key != CORRELATION);
                let errors: Vec<_> = errors
                    .map(|error| Ok((error.key, error.number()?)))
                    .collect::<Result<_>>()?;
                let factor = factor(table.get(CORRELATION), errors.len())?;
                Spread::Normal(errors, factor)
            }
        };
        Ok(Self {
            name: Key::name(field.path()),
            spread,
        })
    }

    pub(crate) fn failures(&self) -> Option<f64> {
        match self.spread {
            Spread::Failures(failures) => Some(failures),
            Spread::Normal(..) => None,
        }
    }

    /// `owner` holds the value that it is of.
    pub(crate) fn input(&self, owner: &Field<'_>) -> UncertainInput {
        let about = match &self.spread {
            Spread::Failures(failures) => format!("measured from {failures} failures"),
            Spread::Normal(errors, factor) => {
                let errors =
                    Vec::from_iter(errors.iter().map(|(name, error)| format!("{name} {error}")));
                let is_correlated = factor
                    .iter()
                    .enumerate()
                    .any(|(place, row)| row[place] < 1.0);
                format!(
                    "standard errors of {}{}",
                    errors.join(", "),
                    if is_correlated { ", correlated" } else { "" }
                )
            }
        };
        let error_of_mean = match &self.spread {
            Spread::Failures(_) => None,
            Spread::Normal(errors, _) => errors
                .iter()
                .find(|(name, _)| ["mean", "factor"].contains(name))
                .map(|&(_, error)| error),
        };
        UncertainInput {
            error_of_mean,
            key: owner.path().into(),
            about,
            drawn: Vec::new(),
        }
    }

    /// What one draw adds to the logarithm of each parameter, or of the rate. To a restoration it adds as it is.
    pub(crate) fn shifts(&self, draw: Key) -> Vec<(&'a str, f64)> {
        let mut random = draw.child(self.name).stream(0);
        match &self.spread {
            Spread::Failures(failures) => {
                let gamma = Gamma::new(*failures, failures.recip());
                vec![(
                    FAILURES,
                    gamma.map_or(1.0, |gamma| gamma.sample(&mut random)).ln(),
                )]
            }
            Spread::Normal(errors, factor) => {
                let apart: Vec<f64> = errors
                    .iter()
                    .map(|_| StandardNormal.sample(&mut random))
                    .collect();
                let together = factor
                    .iter()
                    .map(|row| row.iter().zip(&apart).map(|(a, b)| a * b).sum::<f64>());
                errors
                    .iter()
                    .zip(together)
                    .map(|(&(name, error), deviate)| (name, error * deviate))
                    .collect()
            }
        }
    }
}

/// The correlations are those of the first parameter with each later one, then of the second, and so on.
fn factor(field: Option<Field<'_>>, size: usize) -> Result<Vec<Vec<f64>>> {
    let mut factor = Vec::from_iter(
        (0..size).map(|row| Vec::from_iter((0..=row).map(|column| f64::from(row == column)))),
    );
    let Some(field) = field else {
        return Ok(factor);
    };
    let pairs = Vec::from_iter(
        (0..size).flat_map(|first| (first + 1..size).map(move |later| (first, later))),
    );
    let items = field.items();
    if items.len() != pairs.len() {
        return Err(field
            .error(&format!(
                "needs {} values, one for each pair of parameters",
                pairs.len()
            ))
            .remedy("list those of the first with each later one, then those of the second"));
    }
    for ((first, later), item) in pairs.into_iter().zip(items) {
        factor[later][first] = item.signed()?;
    }
    for row in 0..size {
        for column in 0..=row {
            let known: f64 = (0..column)
                .map(|earlier| factor[row][earlier] * factor[column][earlier])
                .sum();
            let rest = factor[row][column] - known;
            factor[row][column] = match factor[column][column] {
                _ if row == column && rest < -ROUNDING => {
                    return Err(field
                        .error("cannot all be true at once")
                        .remedy("give each from -1 to 1, as `fit` prints them"));
                }
                _ if row == column => rest.max(0.0).sqrt(),
                0.0 => 0.0,
                pivot => rest / pivot,
            };
        }
    }
    Ok(factor)
}
