//! Outages that are chosen, not drawn: one followed round by round, or all of one size ranked.

use rayon::prelude::*;

use super::Vulnerability;
use super::cascade::{Loss, Service, Supply};
use super::network::Damage;
use crate::error::{Error, Result};
use crate::input::did_you_mean;

const MOST_OUTAGES: usize = 2_000_000;

/// Something that happened in a cascade: a row of `cascade.csv`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CascadeEvent {
    /// Round 0 is the outage itself.
    pub round: usize,
    /// Such as `dispatch`, `trips` or `lost`.
    pub event: &'static str,
    /// What it happened to, such as `branch 11-17`.
    pub component: String,
    /// Its cause, in words that may change.
    pub why: String,
}

/// Where an outage ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Consequence {
    /// The share of the railway's accessibility that is lost.
    pub accessibility_loss: f64,
    /// The stations that no longer work.
    pub stations_lost: usize,
    /// The fraction of the demand that is not supplied.
    pub fdns: f64,
    /// Over all the rounds.
    pub branches_tripped: usize,
}

/// The components that were removed, with what came of it.
type Ranked = (Vec<String>, Option<Consequence>);

impl Vulnerability {
    /// The threshold for stations without their own: the one asked for, or else the scenario's first.
    pub(crate) fn threshold(&self, asked: Option<f64>) -> Option<f64> {
        asked.or(self.thresholds[0])
    }

    /// `names` are as in `bus 9`, `branch 11-17`, `station Leeds` or `track Leeds-Sheffield`.
    pub(crate) fn follow(
        &self,
        names: &[String],
        threshold: Option<f64>,
    ) -> Result<(Vec<CascadeEvent>, Option<Consequence>)> {
        let grid = &self.networks.grid;
        let railway = &self.networks.railway;
        let demands = self.networks.grid.demands();
        let (removed, mut story) = self.components(names)?;
        let damage = Damage::of(grid.size(), &removed[0]);
        let rail_damage = Damage::of(railway.size(), &removed[1]);
        let before = railway.service(&rail_damage);
        let mut round = 0;
        let mut tripped = 0;
        let mut losses = Vec::from_iter(
            rail_damage
                .nodes
                .iter()
                .map(|&is_removed| is_removed.then_some(Loss::Railway)),
        );
        let service = |supply: &Supply| {
            railway.service_on(
                supply,
                &demands,
                &damage,
                (&rail_damage, &before),
                threshold,
            )
        };
        let supply = grid.cascade(damage.clone(), &demands, |supply| {
            round += 1;
            let mut tell = |event, component, why| {
                story.push(CascadeEvent {
                    round,
                    event,
                    component,
                    why,
                })
            };
            let whole = demands.iter().sum();
            let served = grid.unit.figures(supply.served.iter().sum(), whole, 0);
            let wanted = grid.unit.figures(whole, whole, 0);
            tell(
                "dispatch",
                String::new(),
                format!(
                    "{served} of {wanted} MW served, in {} island{}",
                    supply.islands,
                    if supply.islands == 1 { "" } else { "s" }
                ),
            );
            let now = service(supply).losses;
            for (index, station) in railway
                .stations
                .iter()
                .enumerate()
                .filter(|&(index, _)| now[index] != losses[index])
            {
                let bus = &grid.buses[station.bus].name;
                let share = 100.0 * supply.served[station.bus] / demands[station.bus];
                let why = match now[index] {
                    Some(Loss::BusRemoved) => format!("its bus {bus} is removed"),
                    Some(Loss::LoadShed) if !supply.is_energised[station.bus] => {
                        format!("its bus {bus} is in an island without generation")
                    }
                    Some(Loss::Railway | Loss::Disconnected) => {
                        "no working station is joined to it".into()
                    }
                    Some(Loss::LoadShed) | None => {
                        format!("its bus {bus} gets {share:.1} % of its demand")
                    }
                };
                tell(
                    if now[index].is_some() {
                        "lost"
                    } else {
                        "restored"
                    },
                    railway.component_name(index),
                    why,
                );
            }
            for &(branch, flow) in &supply.overloads {
                let rating = grid.branches[branch].rating;
                let why = format!(
                    "it carries {} MW, and is rated {} MW",
                    grid.unit.figures(flow.abs(), rating, 0),
                    grid.unit.figures(rating, rating, 0)
                );
                tell("trips", grid.component_name(grid.buses.len() + branch), why);
            }
            (losses, tripped) = (now, tripped + supply.overloads.len());
        });
        Ok((
            story,
            supply.map(|supply| self.consequence(&supply, &service(&supply), tripped)),
        ))
    }

    /// The named components of the grid and of the railway, and the start of the story.
    fn components(&self, names: &[String]) -> Result<([Vec<usize>; 2], Vec<CascadeEvent>)> {
        let grid = &self.networks.grid;
        let railway = &self.networks.railway;
        let in_grid = grid.size().iter().sum();
        let known: Vec<String> = (0..in_grid)
            .map(|component| grid.component_name(component))
            .chain(
                (0..railway.size().iter().sum()).map(|component| railway.component_name(component)),
            )
            .collect();
        let mut removed = [Vec::new(), Vec::new()];
        let mut story = Vec::new();
        for name in names {
            let find = |wanted: &str| {
                known.iter().position(|other| other == wanted).or_else(|| {
                    known
                        .iter()
                        .position(|other| other.eq_ignore_ascii_case(wanted))
                })
            };
            // Either end may have a hyphen of its own, and a parallel branch has a number after both.
            let (noun, ends) = name.split_once(' ').unwrap_or_default();
            let (ends, number) = ends.split_at(ends.rfind('/').unwrap_or(ends.len()));
            let mut turned = ends
                .match_indices('-')
                .map(|(at, _)| format!("{noun} {}-{}{number}", &ends[at + 1..], &ends[..at]));
            let Some(place) = find(name.trim()).or_else(|| turned.find_map(|name| find(&name)))
            else {
                return Err(Error::input(format!("the networks have no `{name}`"))
                    .note("name each as one argument, as in \"bus 9\", \"branch 11-17\", \"station Leeds\" or \"track Leeds-Sheffield\"")
                    .remedy(did_you_mean(name, known.iter().map(String::as_str))));
            };
            removed[usize::from(place >= in_grid)]
                .push(place.checked_sub(in_grid).unwrap_or(place));
            story.push(CascadeEvent {
                round: 0,
                event: "removed",
                component: known[place].clone(),
                why: String::new(),
            });
        }
        Ok((removed, story))
    }

    fn consequence(
        &self,
        supply: &Supply,
        service: &Service,
        branches_tripped: usize,
    ) -> Consequence {
        let railway = &self.networks.railway;
        Consequence {
            accessibility_loss: service
                .accessibility_loss(&railway.service(&Damage::of(railway.size(), &[]))),
            stations_lost: service.lost(),
            fdns: supply.fdns(&self.networks.grid.demands()),
            branches_tripped,
        }
    }

    /// Every outage of one component of the grid, and of every two if `pairs`, the worst first.
    pub(crate) fn rank(
        &self,
        pairs: bool,
        threshold: Option<f64>,
        go_on: impl Fn() -> Result<()> + Sync,
    ) -> Result<Vec<Ranked>> {
        let grid = &self.networks.grid;
        let railway = &self.networks.railway;
        let demands = self.networks.grid.demands();
        let components: usize = grid.size().iter().sum();
        if pairs && components * (components + 1) / 2 > MOST_OUTAGES {
            return Err(Error::input(format!(
                "{components} components make more than {MOST_OUTAGES} double outages"
            ))
            .remedy(
                "rank the single ones with --rank 1, and follow the pairs that matter by name",
            ));
        }
        let doubles = (0..components)
            .filter(|_| pairs)
            .flat_map(|first| (first + 1..components).map(move |second| vec![first, second]));
        let outages: Vec<Vec<usize>> = (0..components)
            .map(|only| vec![only])
            .chain(doubles)
            .collect();
        let rail_damage = Damage::of(railway.size(), &[]);
        let intact = railway.service(&rail_damage);
        let judge = |removed: &Vec<usize>| {
            let damage = Damage::of(grid.size(), removed);
            let mut tripped = 0;
            let supply = grid.cascade(damage.clone(), &demands, |round| {
                tripped += round.overloads.len()
            });
            let found = supply.map(|supply| {
                self.consequence(
                    &supply,
                    &railway.service_on(
                        &supply,
                        &demands,
                        &damage,
                        (&rail_damage, &intact),
                        threshold,
                    ),
                    tripped,
                )
            });
            (
                removed
                    .iter()
                    .map(|&component| grid.component_name(component))
                    .collect(),
                found,
            )
        };
        let judged = outages
            .par_iter()
            .map(|removed| go_on().map(|()| judge(removed)));
        let mut ranked: Vec<Ranked> = judged.collect::<Result<_>>()?;
        // What is unknown may be the worst, so it comes first. Equals keep their order.
        ranked.sort_by_key(|(_, found)| {
            found.map(|found| {
                std::cmp::Reverse(
                    [found.accessibility_loss, found.fdns].map(|loss| (1e6 * loss).round() as i64),
                )
            })
        });
        Ok(ranked)
    }
}
