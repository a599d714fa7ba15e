//! The exact answers to a net's questions.

mod findings;
mod reduction;
mod structure;
mod values;

pub use self::findings::{Analysis, AnalysisOptions};
pub(crate) use self::findings::{Curve, Findings, Sequence};
use self::reduction::Reduction;
use super::net::{Net, Timing};
use super::space::{Properties, explore};
use crate::error::{Error, Result};

const IGNORES_TIME: &str = "the graph ignores the lengths of delays and all timestamps, so it may differ from what the timed net can reach";

pub(crate) fn analyse(net: &Net, options: &AnalysisOptions) -> Result<Findings> {
    let obstacle = obstacle(net);
    let is_markovian = obstacle.is_none();
    let solves = !options.graph_only && !net.is_untimed;
    if let Some(error) = obstacle.filter(|_| solves) {
        return Err(error.remedy(
            "simulate it with `fettler run`; `--graph-only` still gives its reachability graph",
        ));
    }
    super::simulation::check_aim(net)?;
    let graph = explore(net, options.max_markings).map_err(|error| {
        if is_markovian || net.is_untimed {
            error
        } else {
            error.note(IGNORES_TIME)
        }
    })?;
    let (properties, reduction) = rayon::join(
        || Properties::of(&graph),
        || solves.then(|| Reduction::of(&graph, None)),
    );
    let mut findings = Findings::default();
    findings.focus = net
        .questions
        .aim
        .as_ref()
        .map_or(String::new(), |(name, ..)| name.clone());
    findings.inputs = super::describe::listings(net);
    findings.drawing = Some(super::report::drawing(net));
    let survey = structure::report(&graph, &properties, &mut findings)?;
    if let Some(reduction) = reduction {
        structure::refuse_timeless_trap(&graph, &properties)?;
        values::report(&graph, &properties, reduction?, &survey, &mut findings)?;
    } else if !is_markovian && !net.is_untimed {
        findings.warnings.push(format!("{IGNORES_TIME}."));
    }
    Ok(findings)
}

/// Why the net is not a Markov chain, if it is not.
fn obstacle(net: &Net) -> Option<Error> {
    let not_markovian = |what: String| Error::input(format!("the net is not Markovian: {what}"));
    let delayed = net
        .transitions
        .iter()
        .find(|transition| matches!(transition.timing, Timing::Delayed { .. }));
    let delayed = delayed.map(|transition| {
        not_markovian(format!(
            "`{}` has a {}",
            transition.name,
            super::describe::timing(net, transition)
        ))
        .at(&transition.span)
    });
    let outputs = net
        .transitions
        .iter()
        .flat_map(|transition| &transition.inscriptions.outputs)
        .map(|output| &output.delay);
    let mut stamps = outputs
        .chain(
            net.places
                .iter()
                .flat_map(|place| &place.start)
                .map(|(.., delay)| delay),
        )
        .flatten();
    delayed.or_else(|| {
        stamps
            .next()
            .map(|delay| not_markovian("its tokens have timestamps".into()).at(&delay.span))
    })
}
