//! The curve of a law, drawn from the very sampler that a run uses.

use crate::engine::{Key, Law, Time};
use crate::input::{Data, Field, Shelf};
use crate::report::chart::{Plot, Series, Style};
use crate::scenario::Scenario;
use crate::study::Interval;

const DRAWS: usize = 10_000;
const BLANK: &str = "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"1\" height=\"1\"/>";

/// It is blank unless the keys lead to a valid law.
pub(super) fn of(scenario: Option<Scenario>, path: &[String]) -> String {
    let law = || {
        let document = scenario?.document();
        let root = Field::root(&document);
        let mut data = Data::of(&root.open_table().ok()?, &Shelf::default()).ok()?;
        let field = path
            .iter()
            .try_fold(root, |field, key| field.open_table().ok()?.get(key))?;
        data.law(&field).ok()
    };
    law()
        .and_then(|law| Some(plot(&law).chart()?.svg(&law.to_string()).into_string()))
        .unwrap_or(BLANK.into())
}

fn plot(law: &Law) -> Plot {
    let mut draws: Vec<f64> = (0..DRAWS as u64)
        .map(|draw| law.draw(Key::from_seed(draw).stream(0)))
        .collect();
    draws.sort_by(f64::total_cmp);
    let units = [
        (Time::YEAR, "years"),
        (Time::DAY, "days"),
        (Time::HOUR, "h"),
        (Time::MINUTE, "min"),
    ];
    let (unit, name) = units
        .into_iter()
        .find(|(unit, _)| draws[DRAWS * 99 / 100] >= 3.0 * unit.as_f64())
        .unwrap_or(units[3]);
    let points = (0..100).map(|percent| {
        (
            draws[DRAWS * percent / 100] / unit.as_f64(),
            Interval::exact(percent as f64),
        )
    });
    let series = vec![Series {
        name: String::new(),
        style: Style::Line,
        points: [(0.0, Interval::exact(0.0))]
            .into_iter()
            .chain(points)
            .collect(),
    }];
    Plot {
        titles: [
            format!("Time ({name})"),
            "Chance that it has ended (%)".into(),
        ],
        series,
        height: Some(80.0),
        ..Plot::default()
    }
}
