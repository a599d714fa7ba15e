//! Crews at each base, and repairs that make up the logged failure times with their drives.

use super::elements::{HOURS_IN_YEAR, Record};
use super::{Plan, model};
use crate::error::{Error, Result};
use crate::input::{did_you_mean, list};
use crate::maintenance::EndedFault;
use crate::records::{Durations, crews_needed, speed_kmh};
use crate::scenario::Scenario;
use crate::trains::{Network, Site};

const ASSUMED_KMH: f64 = 60.0;
/// A mean wait for a crew of this share of the median failure time is borne.
const PATIENCE: f64 = 0.1;
/// The sectors that are tried as bases, the busiest first.
const MOST_TRIED: usize = 300;
const ROUNDS: usize = 6;
const FAULTS_A_ROUND: usize = 60_000;
const MOST_REPLICATIONS: u64 = 5000;
/// A type with fewer simulated faults takes the time outside repair from them all.
const FEWEST_FAULTS: f64 = 30.0;
/// What is left for a repair where the drives alone take too long.
const LEAST_SHARE: f64 = 0.01;

pub(super) struct Depots {
    /// Each sector with its number of crews.
    pub(super) bases: Vec<(usize, u32)>,
    pub(super) speed_kmh: f64,
    /// The incidents that the speed was measured from, unless it is assumed.
    pub(super) speed_from: Option<usize>,
    /// The move that shortens the drives most: a place among the bases, and a sector.
    pub(super) best_move: Option<(usize, usize)>,
    /// Likewise for one more base.
    pub(super) best_addition: Option<usize>,
}

pub(super) fn add(
    plan: &mut Plan<'_>,
    blank: &Scenario,
    warnings: &mut Vec<String>,
    go_on: &dyn Fn() -> Result<()>,
) -> Result<()> {
    let bases = bases(plan)?;
    let study = plan.study(blank)?;
    plan.depots = Some(Depots::plan(
        plan,
        &bases,
        &model(&study).railway().network,
    )?);
    if plan
        .elements
        .types
        .iter()
        .any(|kind| kind.durations().is_some())
    {
        warnings.extend(calibrate(plan, blank, go_on)?);
    }
    Ok(())
}

fn bases(plan: &Plan<'_>) -> Result<Vec<usize>> {
    let names = || {
        plan.ground
            .sectors
            .iter()
            .map(|sector| sector.name.as_str())
    };
    let mut bases = Vec::new();
    plan.ground.with_gazetteer(|gazetteer| {
        for name in &plan.job.bases {
            let unknown = || {
                Error::input(format!("unknown sector `{name}` for --base"))
                    .remedy(did_you_mean(name, names()))
            };
            let sector = gazetteer.sector(name, "").ok_or_else(unknown)?;
            bases.extend(Some(sector).filter(|sector| !bases.contains(sector)));
        }
        Ok(())
    })?;
    Ok(bases)
}

impl Depots {
    fn plan(plan: &Plan<'_>, bases: &[usize], network: &Network) -> Result<Self> {
        let km_from = |base: usize| {
            Vec::from_iter(
                network
                    .sectors()
                    .map(|to| network.km(Site::Sector(base), Site::Sector(to))),
            )
        };
        let kms = Vec::from_iter(bases.iter().map(|&base| km_from(base)));
        let nearest = |sector: usize| {
            (0..bases.len())
                .min_by(|&a, &b| kms[a][sector].total_cmp(&kms[b][sector]))
                .unwrap_or(0)
        };
        let drives = Vec::from_iter(network.sectors().map(|sector| kms[nearest(sector)][sector]));
        let failures = Vec::from_iter(
            network
                .sectors()
                .map(|sector| plan.elements.failures_in(sector, &plan.ground)),
        );
        let cut_off = network
            .sectors()
            .filter(|&sector| drives[sector].is_infinite() && failures[sector] > 0.0);
        let cut_off = list(cut_off.map(|sector| plan.ground.sectors[sector].name.as_str()));
        if !cut_off.is_empty() {
            return Err(
                Error::input(format!("no track leads from any base to {cut_off}"))
                    .remedy("give one of them as another --base, or join them with --tracks"),
            );
        }

        let calls = calls(plan, &drives);
        let measured = speed_kmh(&calls, ASSUMED_KMH).map(f64::round);
        let speed_kmh = measured.unwrap_or(ASSUMED_KMH);
        let crews = |base: usize| {
            let own = || {
                network
                    .sectors()
                    .filter(|&sector| nearest(sector) == base && failures[sector] > 0.0)
            };
            let per_year: f64 = own().map(|sector| failures[sector]).sum();
            let km = own()
                .map(|sector| failures[sector] * drives[sector])
                .sum::<f64>()
                / per_year.max(f64::MIN_POSITIVE);
            crews(&calls, per_year, km / speed_kmh)
        };
        let mut busiest =
            Vec::from_iter(network.sectors().filter(|sector| !bases.contains(sector)));
        busiest.sort_by(|&a, &b| failures[b].total_cmp(&failures[a]));
        let tried = Vec::from_iter(
            busiest
                .into_iter()
                .take(MOST_TRIED)
                .map(|sector| (sector, km_from(sector))),
        );
        let best_without = |leaving: Option<usize>| {
            let staying = |sector: usize| {
                (0..bases.len())
                    .filter(|&base| Some(base) != leaving)
                    .map(|base| kms[base][sector])
                    .fold(f64::INFINITY, f64::min)
            };
            let staying = Vec::from_iter(network.sectors().map(staying));
            let driven = |own: &[f64]| {
                network
                    .sectors()
                    .filter(|&to| failures[to] > 0.0)
                    .map(|to| failures[to] * own[to].min(staying[to]))
                    .sum::<f64>()
            };
            let reaching = tried
                .iter()
                .map(|(sector, own)| (driven(own), *sector))
                .filter(|(km, _)| km.is_finite());
            reaching.min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let moves = (0..bases.len())
            .filter_map(|base| best_without(Some(base)).map(|(km, sector)| (km, base, sector)));
        Ok(Self {
            bases: bases
                .iter()
                .enumerate()
                .map(|(base, &sector)| (sector, crews(base)))
                .collect(),
            speed_kmh,
            speed_from: measured.map(|_| calls.iter().map(Vec::len).sum()),
            best_move: moves
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, base, sector)| (base, sector)),
            best_addition: best_without(None).map(|(_, sector)| sector),
        })
    }
}

/// For each of the log's types, the km from the nearest base and the hours of each incident that has both.
fn calls(plan: &Plan<'_>, drives: &[f64]) -> Vec<Vec<[f64; 2]>> {
    let Some((log, placement)) = &plan.log else {
        return Vec::new();
    };
    let mut calls = vec![Vec::new(); log.types.len()];
    for incident in &log.incidents {
        let km: Option<f64> = placement
            .shares(incident)
            .map(|(sector, share)| Some(drives[sector?] * share))
            .sum();
        calls[incident.kind].extend(
            km.filter(|km| km.is_finite())
                .zip(incident.hours)
                .map(<[f64; 2]>::from),
        );
    }
    calls
}

/// A log does not say how many there were, so there are enough that calls seldom wait.
fn crews(calls: &[Vec<[f64; 2]>], per_year: f64, drive_home_h: f64) -> u32 {
    let mut hours = Vec::from_iter(calls.iter().flatten().map(|call| call[1] + drive_home_h));
    if hours.is_empty() {
        hours.push(Record::ASSUMED_MEAN_H + drive_home_h);
    }
    let jobs = Durations::new(hours);
    let patience = PATIENCE * jobs.hours[jobs.hours.len() / 2].max(0.5);
    crews_needed(
        per_year * jobs.mean / HOURS_IN_YEAR,
        jobs.mean,
        jobs.variation(),
        patience,
    )
}

/// Leaves for each type's repair what the simulated wait, call-out and drive do not take. Gives any warning.
fn calibrate(
    plan: &mut Plan<'_>,
    blank: &Scenario,
    go_on: &dyn Fn() -> Result<()>,
) -> Result<Option<String>> {
    let mut too_slow = Vec::new();
    for round in 0..ROUNDS {
        let study = plan.study(blank)?;
        let replications = (0..MOST_REPLICATIONS).map(|replication| study.key(replication));
        let faults = model(&study).ended_faults(replications, FAULTS_A_ROUND, go_on)?;
        let outside = hours_outside_repair(&faults, plan.elements.types.len());
        too_slow.clear();
        for (kind, outside) in plan.elements.types.iter_mut().zip(outside) {
            let Some(logged) = kind.durations().map(|durations| durations.mean) else {
                continue;
            };
            let share = (1.0 - outside / logged.max(f64::MIN_POSITIVE)).max(LEAST_SHARE);
            // Longer repairs make longer waits, so a whole step would overshoot.
            kind.repair_share += (share - kind.repair_share) * if round == 0 { 1.0 } else { 0.7 };
            if outside >= logged {
                too_slow.push(format!(
                    "`{}` ({outside:.2} h against {logged:.2} h)",
                    kind.key
                ));
            }
        }
    }
    let more = if too_slow.len() > 5 {
        format!(" and {} more", too_slow.len() - 5)
    } else {
        String::new()
    };
    too_slow.truncate(5);
    Ok((!too_slow.is_empty()).then(|| {
        format!(
            "the call-out and the drives alone take longer than the logged failure time of {}{more}, so the scenario's \
             is too long. Give the other depots with --base, or correct speed_kmh and mobilisation.",
            too_slow.join(", ")
        )
    }))
}

/// The mean for each type.
fn hours_outside_repair(faults: &[EndedFault], types: usize) -> Vec<f64> {
    let mut sums = vec![[0.0; 2]; types];
    for fault in faults {
        sums[fault.kind][0] += fault.lasted_h - fault.repair_h;
        sums[fault.kind][1] += 1.0;
    }
    let of_all = sums.iter().map(|[hours, _]| hours).sum::<f64>() / faults.len().max(1) as f64;
    sums.into_iter()
        .map(|[hours, count]| {
            if count >= FEWEST_FAULTS {
                hours / count
            } else {
                of_all
            }
        })
        .collect()
}
