//! Which metric ranks the strategies: `simulation.rank_by`.

use super::ledger::Ledger;
use super::line::Line;
use super::metrics::{self, trains};
use super::{KIND, SPEND};
use crate::error::Result;
use crate::input::{Field, Table, list};
use crate::study::model::{Contribution, Headline, Recorder};

const UNAVAILABILITY: &str = "unavailability_pct";

/// There is none if it is the unavailability, which is the first metric.
pub(super) fn read(scenario: &Table<'_>, line: &Line) -> Result<Option<String>> {
    let simulation = scenario.optional("simulation", Field::open_table)?;
    let Some(field) = simulation.and_then(|table| table.get("rank_by")) else {
        return Ok(line.running.map(|_| trains::LOST.into()));
    };
    let mut choices = Choices::default();
    metrics::record(line, &Ledger::new(line), &mut choices);
    let name = field.text()?;
    let definition = KIND
        .metrics
        .get(name)
        .filter(|_| KIND.metrics.declares(KIND.whole, name));
    let choices = choices.0.iter().map(String::as_str);
    if let Some(found) = definition.filter(|_| choices.clone().all(|choice| choice != name)) {
        let error = field
            .error(&format!("is `{name}`, which cannot rank these strategies"))
            .remedy(format!("use one of {}", list(choices)));
        return Err(match &found.needs {
            Some(needs) => error.note(format!("that one needs {needs}")),
            None => error,
        });
    }
    field.one_of("metric", choices)?;
    Ok((name != UNAVAILABILITY).then(|| name.into()))
}

/// The metrics of the whole line that are better one way.
#[derive(Default)]
struct Choices(Vec<String>);

impl Recorder for Choices {
    fn metric(&mut self, scope: &str, _item: &str, name: &str, _sample: Contribution) {
        if scope == KIND.whole
            && KIND
                .metrics
                .get(name)
                .is_some_and(|found| found.better.is_some())
        {
            self.0.push(name.into());
        }
    }

    fn unchanging(&mut self, record: &dyn Fn(&mut dyn Recorder)) {
        record(self);
    }

    fn check(&mut self, _scope: &str, _item: &str, _name: &str, _sample: Contribution) {}
}

/// The columns of `replications.csv`, which are also what can be optimised.
pub(super) fn headlines(line: &Line, ranked_by: Option<&str>) -> Vec<Headline> {
    let mut names = vec![
        UNAVAILABILITY,
        "mtbf_h",
        "failures_per_year",
        "mft_h",
        "partial_faults",
        "annual_cost",
        SPEND,
    ];
    names.extend(line.running.iter().flat_map(|_| trains::OF_THE_WHOLE));
    names.extend(ranked_by.filter(|name| !names.contains(name)));
    // A time in hours is divided by a count of faults, which differs between replications.
    let headline = |name: &str| Headline::new([KIND.whole, "", name], !name.ends_with("_h"));
    names.into_iter().map(headline).collect()
}
