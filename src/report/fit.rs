//! Fitted laws, as `fit.csv` and as text for a person.

use std::io::{self, Write};

use super::columns::align;
use super::csv::number;
use super::number::{counted, decimals};
use crate::stats::fit::{Candidate, Fit, Parameter, Sample, Unfit};

/// A difference of AICc below this is no evidence for either law.
const CLOSE: f64 = 2.0;

pub(crate) struct FitReport<'a> {
    pub(crate) sample: &'a Sample,
    /// The best first.
    pub(crate) candidates: &'a [Candidate],
    pub(crate) unit: &'a str,
}

impl FitReport<'_> {
    pub(crate) fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut table = csv::Writer::from_writer(out);
        table.write_record([
            "law",
            "parameter",
            "value",
            "low",
            "high",
            "unit",
            "log_likelihood",
            "aicc",
            "note",
        ])?;
        for (law, fit) in self.fitted() {
            let [likelihood, aicc] = [Some(fit.log_likelihood), fit.aicc(self.sample)].map(number);
            for parameter in &fit.parameters {
                let [value, low, high] = [parameter.value, parameter.low, parameter.high]
                    .map(|value| number(value.is_finite().then_some(value)));
                let unit = self.unit_of(parameter);
                table.write_record([
                    law,
                    parameter.name,
                    &value,
                    &low,
                    &high,
                    unit,
                    &likelihood,
                    &aicc,
                    "",
                ])?;
            }
        }
        for (law, reason) in self.unfitted() {
            table.write_record([law, "", "", "", "", "", "", "", &reason])?;
        }
        table.flush()
    }

    pub(super) fn census(&self) -> String {
        let sample = self.sample;
        let mut text = format!(
            "{}: {} and {}",
            counted(sample.lives as u64, "record"),
            counted(sample.failed as u64, "failure"),
            counted((sample.lives - sample.failed) as u64, "suspension"),
        );
        if sample.late > 0.0 {
            text += &format!(
                ", with {} first seen part-way through a life",
                counted(sample.late as u64, "item")
            );
        }
        text
    }

    /// A sentence for each law that fits about as well as the best.
    pub(super) fn doubts(&self) -> Vec<String> {
        let mut fitted = self.fitted();
        let Some((law, best)) = fitted.next() else {
            return Vec::new();
        };
        let gap = |other: &Fit| Some(other.aicc(self.sample)? - best.aicc(self.sample)?);
        let close = fitted.filter(|(_, fit)| gap(fit).is_some_and(|gap| gap < CLOSE));
        close
            .map(|(other, _)| format!("These records cannot tell {law} from {other}."))
            .collect()
    }

    pub(crate) fn terminal(&self) -> String {
        let mut text = format!(
            "{}.\n\n{}\n",
            self.census(),
            align(&self.rows(), "", &[1, 3])
        );
        for (law, reason) in self.unfitted() {
            text += &format!("No {law} law: {reason}.\n");
        }
        text.extend(self.doubts().into_iter().map(|doubt| doubt + "\n"));
        if let Some((law, best)) = self.fitted().next() {
            text += &format!(
                "To use the best law, paste this after a key such as `shock_failure =`:\n\n{}\n\n",
                self.toml(law, best)
            );
        }
        text
    }

    pub(super) fn rows(&self) -> Vec<Vec<String>> {
        let headings = ["Law", "AICc", "Parameter", "Value", "", "95 % interval"];
        let mut rows = vec![headings.map(String::from).to_vec()];
        for (law, fit) in self.fitted() {
            let aicc = fit
                .aicc(self.sample)
                .map_or("-".into(), |aicc| format!("{aicc:.1}"));
            let mut lead = [law.into(), aicc];
            for parameter in &fit.parameters {
                let mut row = std::mem::take(&mut lead).to_vec();
                row.extend([
                    parameter.name.into(),
                    digits(parameter.value, 4),
                    self.unit_of(parameter).into(),
                    match parameter.high.is_finite() {
                        true => format!(
                            "{} to {}",
                            digits(parameter.low, 3),
                            digits(parameter.high, 3)
                        ),
                        false => format!("{} or more", digits(parameter.low, 3)),
                    },
                ]);
                rows.push(row);
            }
        }
        rows
    }

    pub(super) fn toml(&self, law: &str, fit: &Fit) -> String {
        let keys = fit.parameters.iter().map(|parameter| {
            let value = digits(parameter.value, 5);
            match self.unit_of(parameter) {
                "" => format!(", {} = {value}", parameter.name),
                unit => format!(", {} = \"{value} {unit}\"", parameter.name),
            }
        });
        format!("{{ law = \"{law}\"{} }}", keys.collect::<String>())
    }

    fn unit_of(&self, parameter: &Parameter) -> &str {
        if parameter.is_duration() {
            self.unit
        } else {
            ""
        }
    }

    pub(super) fn fitted(&self) -> impl Iterator<Item = (&str, &Fit)> {
        self.candidates
            .iter()
            .filter_map(|one| Some((one.law, one.fit.as_ref().ok()?)))
    }

    fn unfitted(&self) -> impl Iterator<Item = (&str, String)> {
        self.candidates
            .iter()
            .filter_map(|one| Some((one.law, reason(*one.fit.as_ref().err()?))))
    }
}

fn reason(unfit: Unfit) -> String {
    match unfit {
        Unfit::TooFew { failures, ages } => {
            format!("it needs at least {failures} failures, at {ages} different ages")
        }
        Unfit::NoPeak => "the search found no maximum of its likelihood".into(),
        Unfit::NoWearOut => {
            "its likelihood has no maximum with random failures followed by gradual wear".into()
        }
        Unfit::OutOfRange => "its best parameters are out of all proportion to the records".into(),
    }
}

fn digits(value: f64, digits: i32) -> String {
    if value == 0.0 || (1e-4..1e9).contains(&value) {
        format!("{value:.*}", decimals(value, digits))
    } else {
        format!("{value:.*e}", digits as usize - 1)
    }
}
