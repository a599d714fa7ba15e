//! The sectors and their elements, as the registers' rows add up.

use indexmap::IndexMap;

use crate::input::csv_table::skeleton;
use crate::input::{Coordinates, Node, Span, UNCERTAINTY, Value};

/// The least and the greatest km that some rows give.
#[derive(Clone, Copy)]
pub(super) struct Extent(pub(super) [f64; 2]);

impl Extent {
    pub(super) fn widen(extent: &mut Option<Self>, km: f64) {
        let [least, most] = extent.map_or([km; 2], |extent| extent.0);
        *extent = Some(Self([least.min(km), most.max(km)]));
    }

    pub(super) fn middle(self) -> f64 {
        self.0[0].midpoint(self.0[1])
    }

    pub(super) fn is_a_point(self) -> bool {
        self.0[0] == self.0[1]
    }
}

pub(super) struct Sector {
    /// Its first row.
    pub(super) span: Span,
    pub(super) extent: Option<Extent>,
    /// On a network, those of its first row that has some.
    pub(super) coordinates: Option<Coordinates>,
    /// Where it lies on each line that its rows name, and its first row there.
    pub(super) lines: IndexMap<String, (Option<Extent>, Span)>,
    /// For each register, how many rows it has there.
    pub(super) rows: IndexMap<usize, u64>,
    /// Under each dotted key, its value and its first row.
    pub(super) hazards: IndexMap<String, (f64, Span)>,
    /// For each type, how many there are of each age, and the first row that has one.
    pub(super) cohorts: IndexMap<usize, IndexMap<Option<String>, (f64, Span)>>,
}

#[derive(Default)]
pub(super) struct Stock {
    pub(super) sectors: IndexMap<String, Sector>,
    /// Each sector's place, under what any spelling of its name has in common.
    skeletons: IndexMap<String, usize>,
    /// The combinations of sector, type and age.
    pub(super) cohorts: usize,
}

impl Stock {
    /// The place of the sector with this name, or with another spelling of it. It is added if need be.
    pub(super) fn place_of(&mut self, name: &str, span: impl FnOnce() -> Span) -> usize {
        if let Some(place) = self.sectors.get_index_of(name) {
            return place;
        }
        *self.skeletons.entry(skeleton(name)).or_insert_with(|| {
            let sector = Sector {
                span: span(),
                extent: None,
                coordinates: None,
                lines: IndexMap::new(),
                rows: IndexMap::new(),
                hazards: IndexMap::new(),
                cohorts: IndexMap::new(),
            };
            self.sectors.insert_full(name.into(), sector).0
        })
    }

    pub(super) fn add(
        &mut self,
        sector: usize,
        kind: usize,
        age: Option<String>,
        count: f64,
        span: impl FnOnce() -> Span,
    ) {
        let ages = self.sectors[sector].cohorts.entry(kind).or_default();
        let (total, _) = ages.entry(age).or_insert_with(|| {
            self.cohorts += 1;
            (0.0, span())
        });
        *total += count;
    }
}

impl Sector {
    /// A count and an age make one table, which all the `cohorts` that are alike share.
    pub(super) fn into_node(
        self,
        types: &[&str],
        cohorts: &mut IndexMap<(Option<String>, u64), Value>,
    ) -> Node {
        let whole =
            |count: f64, span: &Span| Node::new(Value::Integer(count as i128), span.clone());
        let mut cohort = |(age, (count, span)): (Option<String>, (f64, Span))| {
            let table = cohorts
                .entry((age, count.to_bits()))
                .or_insert_with_key(|(age, _)| {
                    let mut keys = IndexMap::from([("count".into(), whole(count, &span))]);
                    keys.extend(
                        age.clone()
                            .map(|age| ("age".into(), Node::new(Value::Text(age), span.clone()))),
                    );
                    Value::table(keys)
                });
            Node::new(table.clone(), span)
        };
        let at_first_row = |value| Node::new(value, self.span.clone());
        let mut keys = IndexMap::new();
        keys.extend(
            self.extent
                .map(|extent| ("km".into(), at_first_row(Value::Float(extent.middle())))),
        );
        if let Some(Coordinates { lat, lon }) = self.coordinates {
            keys.extend(
                [("lat", lat), ("lon", lon)]
                    .map(|(key, degrees)| (key.into(), at_first_row(Value::Float(degrees)))),
            );
        }
        for (kind, ages) in self.cohorts {
            let node = match ages.get(&None) {
                Some((count, span)) if ages.len() == 1 => whole(*count, span),
                _ => at_first_row(Value::Array(ages.into_iter().map(&mut cohort).collect())),
            };
            keys.insert(types[kind].into(), node);
        }
        let mut sector = at_first_row(Value::table(keys));
        for (key, (value, span)) in self.hazards {
            let path = match key.splitn(3, '.').collect::<Vec<_>>()[..] {
                [hazard, UNCERTAINTY, name] => vec![hazard, UNCERTAINTY, name],
                _ => key.splitn(2, '.').collect(),
            };
            sector.apply(&Node::new(Value::Float(value), span).nested_in(&path));
        }
        sector
    }
}
