//! What an exact analysis finds, and how it is asked for.

use crate::input::list;
use crate::petri::report::Drawing;
use crate::study::model::Listing;
use crate::study::{Interval, Metric, Origin, Strategy};

/// How to analyse a net. The default is everything, for every strategy.
#[derive(Clone, Debug, Default)]
pub struct AnalysisOptions {
    pub(crate) graph_only: bool,
    pub(crate) max_markings: Option<u64>,
    pub(crate) only: Vec<String>,
    pub(crate) threads: Option<usize>,
}

impl AnalysisOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Builds the reachability graph, and solves no Markov chain.
    #[must_use]
    pub fn graph_only(mut self) -> Self {
        self.graph_only = true;
        self
    }

    /// Gives up on a graph with more markings than this.
    #[must_use]
    pub fn max_markings(mut self, markings: u64) -> Self {
        self.max_markings = Some(markings);
        self
    }

    /// Analyses this strategy, any others named in the same way, and `current`.
    #[must_use]
    pub fn only(mut self, strategy: impl Into<String>) -> Self {
        self.only.push(strategy.into());
        self
    }

    /// The number of threads, which changes no result.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads);
        self
    }
}

/// What was found for one strategy.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    /// Each with its scope, item and name. It has no value if a solver did not converge.
    rows: Vec<([String; 3], Option<f64>)>,
    /// The item that the user ranks strategies by, or else nothing.
    pub(crate) focus: String,
    /// Questions and their answers, in words.
    pub(crate) facts: Vec<(String, String)>,
    pub(crate) sequences: Vec<Sequence>,
    pub(crate) warnings: Vec<String>,
    /// The net as `check` lists it.
    pub(crate) inputs: Vec<Listing>,
    pub(in crate::petri) drawing: Option<Drawing>,
    pub(crate) curves: Vec<Curve>,
}

/// A measure at more times than were asked for, so that it can be drawn.
#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pub(crate) item: String,
    pub(crate) points: Vec<[f64; 2]>,
}

/// A shortest way from the initial marking to something of interest.
#[derive(Clone, Debug)]
pub(crate) struct Sequence {
    pub(crate) leads_to: String,
    pub(crate) firings: Vec<String>,
    /// Where it ends.
    pub(crate) marking: String,
}

impl Findings {
    pub(crate) fn add(&mut self, name: [&str; 3], value: Option<f64>) {
        self.rows.push((name.map(String::from), value));
    }
}

/// What the exact analysis of a net found.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(crate) origin: Origin,
    pub(crate) strategies: Vec<Strategy<Findings>>,
    metrics: Vec<Metric>,
    warnings: Vec<String>,
}

impl Analysis {
    pub(crate) fn new(origin: Origin, mut strategies: Vec<Strategy<Findings>>) -> Self {
        const SCOPES: [&str; 7] = [
            "graph",
            "net",
            "measure",
            "event",
            "monitor",
            "place",
            "transition",
        ];
        let mut metrics = Vec::new();
        let mut warnings: indexmap::IndexSet<_> = origin.warnings.iter().cloned().collect();
        for Strategy {
            name: strategy,
            model: findings,
            ..
        } in &mut strategies
        {
            let mut rows = std::mem::take(&mut findings.rows);
            let items: indexmap::IndexSet<_> = rows
                .iter()
                .map(|([scope, item, _], _)| (scope.clone(), item.clone()))
                .collect();
            rows.sort_by_cached_key(|([scope, item, _], _)| {
                (
                    SCOPES.iter().position(|other| other == scope),
                    items.get_index_of(&(scope.clone(), item.clone())),
                )
            });
            let unsolved: indexmap::IndexSet<&str> = rows
                .iter()
                .filter(|(_, value)| value.is_none())
                .map(|([.., name], _)| name.as_str())
                .collect();
            if !unsolved.is_empty() {
                warnings.insert(format!("in `{strategy}`, a solver did not converge, so {} have no value. \
                     Simulate the net with `fettler run`, or make its fastest transitions immediate.", list(unsolved)));
            }
            warnings.extend(findings.warnings.drain(..));
            metrics.extend(rows.into_iter().map(|([scope, item, name], value)| Metric {
                strategy: strategy.clone(),
                scope,
                item,
                name,
                estimate: value.map(Interval::exact),
            }));
        }
        Self {
            origin,
            strategies,
            metrics,
            warnings: warnings.into_iter().collect(),
        }
    }

    /// Every metric of every strategy. One that a solver could not reach has no value.
    pub fn metrics(&self) -> &[Metric] {
        &self.metrics
    }

    /// One value, found by the first four columns of `metrics.csv`. This searches all of them.
    pub fn metric(&self, strategy: &str, scope: &str, item: &str, name: &str) -> Option<f64> {
        Metric::find(&self.metrics, strategy, scope, item, name).map(|found| found.value)
    }

    /// What would mislead in these results, each with its remedy. The wording may change.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
