//! What a log's durations say of the crews that answered its calls.

const MOST_CREWS: u32 = 10_000;
/// How far a guess at the hours for a km is likely to be out, as a share of it.
const DOUBT: f64 = 0.4;
/// A slope outside these speeds has some other cause than the drive.
const PLAUSIBLE_KMH: std::ops::RangeInclusive<f64> = 10.0..=160.0;

/// The fewest crews for which the mean wait is within `patience`, by Erlang's formula with Allen and Cunneen's factor.
///
/// `load` is the crews that are busy on average, with jobs of this `mean` length and coefficient of `variation`.
pub(crate) fn crews_needed(load: f64, mean: f64, variation: f64, patience: f64) -> u32 {
    let mut blocked = 1.0;
    let is_enough = |crews: &u32| {
        let crews = f64::from(*crews);
        blocked = load * blocked / (crews + load * blocked);
        let waits = blocked / (1.0 - load / crews * (1.0 - blocked));
        crews > load
            && waits * mean / (crews - load) * (1.0 + variation * variation) / 2.0 <= patience
    };
    (1..MOST_CREWS).find(is_enough).unwrap_or(MOST_CREWS)
}

/// The speed at which durations grow with the km from the base, if they show it clearly. It is drawn towards the
/// `assumed` one as far as they leave it in doubt.
///
/// Each type has its own list of km and hours. It weighs by how steady its durations are.
pub(crate) fn speed_kmh(types: &[Vec<[f64; 2]>], assumed: f64) -> Option<f64> {
    let mut evidence = 0.0;
    let mut weighed = 0.0;
    for calls in types.iter().filter(|calls| calls.len() >= 20) {
        let count = calls.len() as f64;
        let mean = [0, 1].map(|part| calls.iter().map(|call| call[part]).sum::<f64>() / count);
        let product = |a: usize, b: usize| {
            calls
                .iter()
                .map(|call| (call[a] - mean[a]) * (call[b] - mean[b]))
                .sum::<f64>()
        };
        if product(0, 0) > 0.0 {
            let scatter = ((product(1, 1) - product(0, 1).powi(2) / product(0, 0)) / (count - 2.0))
                .max(1e-12);
            evidence += product(0, 0) / scatter;
            weighed += product(0, 1) / scatter;
        }
    }
    let is_clear = weighed > 3.0 * evidence.sqrt() && PLAUSIBLE_KMH.contains(&(evidence / weighed));
    let prior = (assumed / DOUBT).powi(2);
    is_clear.then(|| (evidence + prior) / (weighed + prior / assumed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crews_are_added_until_the_wait_is_short() {
        // M/M/1 at half load waits one job's length, and M/M/2 a fifteenth of it.
        let crews = |patience| crews_needed(0.5, 1.0, 1.0, patience);
        assert_eq!([1.001, 0.999, 0.0667, 0.0666].map(crews), [1, 2, 2, 3]);
    }

    #[test]
    fn a_speed_is_taken_only_if_it_is_clear() {
        let calls = |kmh: f64, noise: f64| {
            let call = |rank: u32| {
                [
                    f64::from(rank / 2),
                    2.0 + f64::from(rank / 2) / kmh + noise * f64::from(rank % 2),
                ]
            };
            [Vec::from_iter((0..100).map(call))]
        };
        assert!((speed_kmh(&calls(35.0, 0.001), 60.0).unwrap() - 35.0).abs() < 0.001);
        assert!((36.0..40.0).contains(&speed_kmh(&calls(35.0, 1.0), 60.0).unwrap()));
        assert_eq!(
            [
                speed_kmh(&calls(300.0, 0.001), 60.0),
                speed_kmh(&calls(35.0, 9.0), 60.0)
            ],
            [None; 2]
        );
    }
}
