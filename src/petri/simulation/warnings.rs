//! What would mislead in the results of a simulation.

use crate::input::list;
use crate::study::model::Checks;

/// Fewer replications with an occurrence say little of how long or how large one can be.
const FEW: f64 = 30.0;

pub(in crate::petri) fn warnings(checks: &Checks<'_>) -> Vec<String> {
    let mut cut_short = Vec::new();
    let mut lost = Vec::new();
    let mut rare = Vec::new();
    let monitors = checks
        .totals("monitor_seen")
        .zip(checks.totals("monitor_missed"))
        .zip(checks.totals("monitor_lost"));
    for (((monitor, seen), (_, missed)), (_, died)) in monitors {
        if died > 0.0 {
            lost.push(monitor);
        } else if missed > 0.0 {
            cut_short.push(monitor);
        }
        if 0.0 < seen && seen < FEW.min(missed) {
            rare.push(monitor);
        }
    }
    let warnings = [
        (
            cut_short,
            "some replications ended without {}, so the mean time to it assumes a constant rate or, if it has no \
             upper bound, has only a lower bound and stops at the horizon. Lengthen simulation.horizon until \
             every replication has one, or use `fettler analyse` if all delays are exponential.",
        ),
        (
            lost,
            "the net can die without {}, so the true mean time to it is infinite. Read its probability instead.",
        ),
        (
            rare,
            "few replications saw {}, so the upper bound of its share of the time may be too low, and that of \
             its count too if it comes in bursts. Raise --replications, or read its probability instead.",
        ),
    ];
    warnings
        .into_iter()
        .filter(|(names, _)| !names.is_empty())
        .map(|(names, text)| text.replace("{}", &list(names)))
        .collect()
}
