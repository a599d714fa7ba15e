//! The element types, with the rates and the failure times that a log gives them.

use super::ground::Ground;
use crate::error::{Error, Result};
use crate::input::list;
use crate::input::log::Log;
use crate::maintenance::MOST_TYPES;
use crate::records::{Durations, Factors, Placement, rate_for};

pub(super) const HOURS_IN_YEAR: f64 = 24.0 * 365.25;
/// Of an element of which nothing is known, each year.
const ASSUMED_RATE: f64 = 0.1;
/// Without a register, there are so many elements for each that is down in the worst sector, on average.
const PLENTY: f64 = 1000.0;

pub(super) struct Elements {
    /// The commonest cause first.
    pub(super) types: Vec<ElementType>,
    /// Given with a log.
    pub(super) factors: Option<Factors>,
}

pub(super) struct ElementType {
    pub(super) key: String,
    pub(super) count: Count,
    /// Of one element, each year. There is none if the log has no incident of it.
    pub(super) rate: Option<f64>,
    pub(super) record: Option<Record>,
    /// With crews, the share of its logged failure time that is repair.
    pub(super) repair_share: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Count {
    /// As the register has it, where it is this type.
    Registered(usize),
    PerSector(u64),
    PerKm(u64),
}

/// What the log holds of a type.
pub(super) struct Record {
    /// Its place among the log's types.
    pub(super) kind: usize,
    pub(super) spelling: String,
    pub(super) incidents: u64,
    pub(super) per_year: f64,
    /// There are none if the whole log has none.
    pub(super) durations: Option<Durations>,
    /// Whether they are the whole log's, for want of its own.
    pub(super) is_borrowed: bool,
    pub(super) delay_min_per_year: f64,
}

impl Elements {
    /// Without a log.
    pub(super) fn assume(ground: &Ground) -> Self {
        let registered = ground
            .types
            .iter()
            .enumerate()
            .map(|(kind, key)| (key.as_str(), Count::Registered(kind)));
        let usual = [
            ("switch", Count::PerSector(4)),
            ("track_circuit", Count::PerKm(1)),
        ];
        let all = registered.chain(usual.into_iter().filter(|_| ground.types.is_empty()));
        let types = all.map(|(key, count)| ElementType {
            rate: Some(ASSUMED_RATE),
            ..ElementType::new(key, count)
        });
        Self {
            types: types.collect(),
            factors: None,
        }
    }

    pub(super) fn measure(
        log: &Log,
        placement: &Placement,
        ground: &Ground,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut types = logged_types(log, ground)?;
        warnings.extend(mismatches(&types, ground));
        let factors = Factors::fit(sector_records(log, placement, ground, &types, warnings));
        let sectors = || 0..ground.sectors.len();
        let worst_share = sectors()
            .map(|sector| factors.of(sector))
            .fold(0.0, f64::max)
            / sectors().map(|sector| factors.of(sector)).sum::<f64>();
        let most_down = types
            .iter()
            .filter_map(|kind| kind.record.as_ref())
            .map(|record| record.down_h_per_year() / HOURS_IN_YEAR);
        let plenty = 10_f64.powf(
            (PLENTY * worst_share * most_down.fold(0.0, f64::max))
                .log10()
                .ceil()
                .clamp(2.0, 9.0),
        );
        for kind in &mut types {
            if let Count::PerSector(count) = &mut kind.count {
                *count = plenty as u64;
            }
            let Some(record) = &kind.record else { continue };
            let groups = Vec::from_iter(
                sectors().map(|sector| [kind.count_in(sector, ground), factors.of(sector)]),
            );
            let (rate, is_enough) =
                rate_for(record.per_year, record.mean_h() / HOURS_IN_YEAR, &groups);
            kind.rate = Some(rate);
            if !is_enough {
                warnings.push(format!(
                    "the register has too few of `{}` for all its incidents, which would keep them down nearly all the \
                     time. The scenario has fewer than the log: check the counts, and the durations.",
                    kind.key
                ));
            }
        }
        Ok(Self {
            types,
            factors: Some(factors),
        })
    }

    /// Those of all the types in a sector, each year.
    pub(super) fn failures_in(&self, sector: usize, ground: &Ground) -> f64 {
        let plain: f64 = self
            .types
            .iter()
            .map(|kind| kind.rate.unwrap_or(0.0) * kind.count_in(sector, ground))
            .sum();
        plain
            * self
                .factors
                .as_ref()
                .map_or(1.0, |factors| factors.of(sector))
    }

    pub(super) fn records(&self) -> impl Iterator<Item = (&ElementType, &Record)> {
        self.types
            .iter()
            .filter_map(|kind| Some((kind, kind.record.as_ref()?)))
    }
}

impl ElementType {
    fn new(key: &str, count: Count) -> Self {
        Self {
            key: key.into(),
            count,
            rate: None,
            record: None,
            repair_share: 0.5,
        }
    }

    pub(super) fn durations(&self) -> Option<&Durations> {
        self.record.as_ref()?.durations.as_ref()
    }

    fn count_in(&self, sector: usize, ground: &Ground) -> f64 {
        match self.count {
            Count::Registered(kind) => ground.count(sector, kind) as f64,
            Count::PerSector(count) => count as f64,
            Count::PerKm(count) => {
                let tracks = ground
                    .tracks
                    .iter()
                    .filter(|(ends, _)| ends.contains(&sector));
                count as f64 * tracks.map(|(_, km)| km / 2.0).sum::<f64>()
            }
        }
    }
}

impl Record {
    pub(super) const ASSUMED_MEAN_H: f64 = 2.0;

    pub(super) fn mean_h(&self) -> f64 {
        self.durations
            .as_ref()
            .map_or(Self::ASSUMED_MEAN_H, |durations| durations.mean)
    }

    pub(super) fn down_h_per_year(&self) -> f64 {
        self.per_year * self.mean_h()
    }
}

/// Those of the log, then the register's others.
fn logged_types(log: &Log, ground: &Ground) -> Result<Vec<ElementType>> {
    let mut tallies = vec![(0, Vec::new(), 0.0); log.types.len()];
    for incident in &log.incidents {
        let (incidents, hours, delay) = &mut tallies[incident.kind];
        *incidents += 1;
        hours.extend(incident.hours);
        *delay += incident.delay_min;
    }
    let is_logged = |key: &String| {
        log.types
            .get_index_of(key)
            .is_some_and(|kind| tallies[kind].0 > 0)
    };
    let unlogged = Vec::from_iter(
        ground
            .types
            .iter()
            .enumerate()
            .filter(|(_, key)| !is_logged(key)),
    );
    let count = tallies.iter().filter(|tally| tally.0 > 0).count() + unlogged.len();
    if count > MOST_TYPES {
        return Err(Error::input(format!(
            "there would be {count} element types, and {MOST_TYPES} is the most"
        ))
        .remedy("keep some causes with --where, or join them with --aliases"));
    }
    let years = log.years();
    let whole = std::cell::LazyCell::new(|| {
        durations(
            log.incidents
                .iter()
                .filter_map(|incident| incident.hours)
                .collect(),
        )
    });
    let mut types = Vec::new();
    for (kind, ((key, spelling), (incidents, hours, delay))) in
        log.types.iter().zip(tallies).enumerate()
    {
        let is_held =
            |kind: &usize| (0..ground.sectors.len()).any(|sector| ground.count(sector, *kind) > 0);
        let registered = ground
            .types
            .iter()
            .position(|other| other == key)
            .filter(is_held);
        let record = Record {
            kind,
            spelling: spelling.clone(),
            incidents,
            per_year: incidents as f64 / years,
            is_borrowed: hours.is_empty(),
            durations: durations(hours).or_else(|| whole.clone()),
            delay_min_per_year: delay / years,
        };
        let count = registered.map_or(Count::PerSector(1), Count::Registered);
        types.extend((incidents > 0).then(|| ElementType {
            record: Some(record),
            ..ElementType::new(key, count)
        }));
    }
    types.sort_by_cached_key(|kind| {
        (
            std::cmp::Reverse(kind.record.as_ref().map(|record| record.incidents)),
            kind.key.clone(),
        )
    });
    types.extend(
        unlogged
            .into_iter()
            .map(|(kind, key)| ElementType::new(key, Count::Registered(kind))),
    );
    Ok(types)
}

fn durations(hours: Vec<f64>) -> Option<Durations> {
    (!hours.is_empty()).then(|| Durations::new(hours))
}

fn mismatches(types: &[ElementType], ground: &Ground) -> Vec<String> {
    let named = |is_one: &dyn Fn(&ElementType) -> bool| {
        list(
            types
                .iter()
                .filter(|kind| is_one(kind))
                .map(|kind| kind.key.as_str()),
        )
    };
    let unregistered =
        named(&|kind| !ground.types.is_empty() && !matches!(kind.count, Count::Registered(_)));
    let unlogged = named(&|kind| kind.record.is_none());
    let untimed = named(&|kind| {
        kind.record
            .as_ref()
            .is_some_and(|record| record.is_borrowed)
    });
    let timed_by = match types.iter().any(|kind| kind.durations().is_some()) {
        true => "the whole log's are taken",
        false => "their failure times are assumed",
    };
    let all = [
        (
            unregistered,
            "the register has none of",
            "every sector has them alike. If it calls them otherwise, give --aliases",
        ),
        (
            unlogged,
            "the log has no incident of",
            "they never fail. If it calls them otherwise, give --aliases",
        ),
        (untimed, "the log has no duration for", timed_by),
    ];
    let given = all.into_iter().filter(|(names, ..)| !names.is_empty());
    given
        .map(|(names, problem, consequence)| format!("{problem} {names}, so {consequence}."))
        .collect()
}

/// For each sector, its incidents, and what its elements would have had at their types' mean rates.
fn sector_records(
    log: &Log,
    placement: &Placement,
    ground: &Ground,
    types: &[ElementType],
    warnings: &mut Vec<String>,
) -> Vec<[f64; 2]> {
    let sectors = 0..ground.sectors.len();
    let mut counts = vec![Vec::new(); log.types.len()];
    for (kind, record) in types
        .iter()
        .filter_map(|kind| Some((kind, kind.record.as_ref()?)))
    {
        counts[record.kind] = sectors
            .clone()
            .map(|sector| kind.count_in(sector, ground))
            .collect();
    }
    let mut records = vec![[0.0; 2]; sectors.len()];
    let mut placed = vec![0.0; log.types.len()];
    let mut unheld = 0.0;
    for incident in &log.incidents {
        for (sector, share) in placement
            .shares(incident)
            .filter_map(|(sector, share)| Some((sector?, share)))
        {
            if counts[incident.kind][sector] == 0.0 {
                unheld += share;
                continue;
            }
            records[sector][0] += share;
            placed[incident.kind] += share;
        }
    }
    for (counts, placed) in counts.iter().zip(placed) {
        let all: f64 = counts.iter().sum();
        records
            .iter_mut()
            .zip(counts)
            .for_each(|(record, count)| record[1] += placed * count / all);
    }
    if unheld > 0.0 {
        warnings.push(format!(
            "{} of the incidents are in a sector where the register has no element of their type. They count in its \
             rate, and so fall where it has some.",
            unheld.ceil()
        ));
    }
    records
}
