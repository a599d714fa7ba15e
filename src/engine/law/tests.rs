//! Every sampler against its law's survival function, written here from the textbook forms.

use statrs::distribution::{ContinuousCDF, Gamma, LogNormal, Normal, Triangular};

use super::Law;
use crate::engine::Key;
use crate::engine::testing::assert_uniform;

const DRAWS: usize = 20_000;

type Survival = Box<dyn Fn(f64) -> f64>;

fn of(law: impl ContinuousCDF<f64, f64> + 'static) -> Survival {
    Box::new(move |t| law.sf(t))
}

/// Laws that all give an age of 12 a fair chance.
fn laws() -> Vec<(Law, Survival)> {
    let weibull = |shape: f64| -> Survival { Box::new(move |t| (-(t / 10.0).powf(shape)).exp()) };
    let bertholon = |t: f64| (-t / 30.0 - ((t - 8.0).max(0.0) / 6.0).powi(3)).exp();
    let spread = 1.25_f64.ln();
    let lognormal = LogNormal::new(10_f64.ln() - spread / 2.0, spread.sqrt()).unwrap();
    let triangular = |mode| {
        (
            Law::triangular(2.0, mode, 20.0),
            of(Triangular::new(2.0, 20.0, mode).unwrap()),
        )
    };
    vec![
        (Law::Exponential { mean: 10.0 }, weibull(1.0)),
        (Law::weibull(0.6, 10.0), weibull(0.6)),
        (Law::weibull(2.5, 10.0), weibull(2.5)),
        (Law::bertholon(30.0, 8.0, 3.0, 6.0), Box::new(bertholon)),
        (
            Law::uniform(5.0, 15.0),
            Box::new(|t| ((15.0 - t) / 10.0).clamp(0.0, 1.0)),
        ),
        (Law::lognormal(10.0, 5.0), of(lognormal)),
        (Law::gamma(10.0, 5.0), of(Gamma::new(4.0, 0.4).unwrap())),
        (Law::gamma(10.0, 12.5), of(Gamma::new(0.64, 0.064).unwrap())),
        (
            Law::gamma(12.0, 0.3),
            of(Gamma::new(1600.0, 1600.0 / 12.0).unwrap()),
        ),
        triangular(2.0),
        triangular(7.0),
        triangular(20.0),
    ]
}

fn stream(name: &str) -> impl rand::Rng + use<> {
    Key::from_seed(1).stream(Key::name(name))
}

#[test]
fn plain_draws_fit_their_laws() {
    for (law, survival) in laws() {
        let name = format!("{law:?}");
        let mut random = stream(&name);
        assert_uniform((0..DRAWS).map(|_| survival(law.draw(&mut random))), &name);
    }
}

#[test]
fn conditional_and_pooled_draws_fit_their_laws() {
    for (law, survival) in laws() {
        for (count, age) in [
            (1, 0.0),
            (1, 3.0),
            (1, 12.0),
            (500, 0.0),
            (500, 3.0),
            (7, 12.0),
        ] {
            let name = format!("first of {count} aged {age}, {law:?}");
            let mut random = stream(&name);
            let ends = (0..DRAWS).map(|_| law.first_failure(f64::from(count), age, &mut random));
            let all_survive = |end| (survival(end) / survival(age)).powi(count);
            assert_uniform(ends.map(all_survive), &name);
        }
    }
}

#[test]
fn the_cumulative_hazard_and_its_inverse_follow_the_survival_function() {
    for (law, survival) in laws() {
        for age in [3.0, 9.0, 12.0] {
            let hazard = law.cumulative_hazard(age).unwrap();
            assert!(((-hazard).exp() - survival(age)).abs() < 1e-9, "{law:?}");
            let later = survival(law.age_after(age, 0.7)) / survival(age);
            assert!((later - (-0.7_f64).exp()).abs() < 1e-7, "{law:?}");
        }
    }
}

#[test]
fn the_mean_is_the_area_under_the_survival_function() {
    for (law, survival) in laws() {
        // In steps of the square root, which suits both a steep start and a long tail.
        let roots = (0..50_000).map(|step| (f64::from(step) + 0.5) / 500.0);
        let area: f64 = roots.map(|root| survival(root * root) * root / 250.0).sum();
        assert!((law.mean() / area - 1.0).abs() < 1e-5, "{law:?}");
    }
}

#[test]
fn a_pool_fails_as_its_members_would_one_by_one() {
    const MEMBERS: u32 = 5;
    for (law, _) in laws() {
        let name = format!("third failure of five, {law:?}");
        let mut random = stream(&name);
        let mut one_by_one: Vec<f64> = (0..DRAWS)
            .map(|_| {
                let mut ends =
                    [(); MEMBERS as usize].map(|()| law.first_failure(1.0, 3.0, &mut random));
                ends.sort_by(f64::total_cmp);
                ends[2]
            })
            .collect();
        one_by_one.sort_by(f64::total_cmp);
        // The reference sample is 20 times the larger, so that it can stand for the true law.
        let ranks = (0..DRAWS / 20).map(|_| {
            let third = (0..3).fold(3.0, |age, gone| {
                law.first_failure(f64::from(MEMBERS - gone), age, &mut random)
            });
            one_by_one.partition_point(|&end| end < third) as f64 / DRAWS as f64
        });
        assert_uniform(ranks, &name);
    }
}

#[test]
fn draws_stay_right_where_survival_underflows() {
    // A gamma law of shape 2 and scale 1 has the survival function (1 + t) exp(-t).
    let mut random = stream("far gamma");
    let law = Law::gamma(2.0, 2_f64.sqrt());
    let age = 2000.0;
    let ends = (0..DRAWS).map(|_| law.first_failure(1.0, age, &mut random));
    assert_uniform(
        ends.map(|t| (1.0 + t) / (1.0 + age) * (age - t).exp()),
        "far gamma",
    );

    // At 50 deviations, the normal tail is its density over z to within 0.04 %.
    let law = Law::Lognormal {
        mu: 0.0,
        sigma: 0.1,
    };
    let z = 50.0;
    let ends =
        (0..DRAWS).map(|_| law.first_failure(1.0, f64::exp(z / 10.0), &mut random).ln() * 10.0);
    assert_uniform(
        ends.map(|y| z / y * ((z * z - y * y) / 2.0).exp()),
        "far lognormal",
    );
}

#[test]
fn a_very_narrow_gamma_law_is_normal() {
    let law = Law::gamma(1e4, 1.0);
    let normal = Normal::new(1e4, 1.0).unwrap();
    let mut random = stream("narrow gamma");
    let ends = (0..DRAWS).map(|_| law.first_failure(1.0, 0.0, &mut random));
    assert_uniform(ends.map(|end| normal.sf(end)), "narrow gamma");
}

#[test]
fn past_its_end_a_bounded_law_fires_at_once() {
    let mut random = stream("bounded");
    for law in [
        Law::Fixed(5.0),
        Law::uniform(1.0, 5.0),
        Law::triangular(1.0, 5.0, 5.0),
    ] {
        assert_eq!(law.first_failure(1.0, 5.0, &mut random), 5.0);
        assert_eq!(law.first_failure(9.0, 8.0, &mut random), 8.0);
    }
    assert_eq!(
        Law::weibull(900.0, 1.0).first_failure(1.0, 8.0, &mut random),
        8.0
    );
}

#[test]
fn a_law_without_spread_is_a_fixed_delay() {
    for law in [
        Law::uniform(3.0, 3.0),
        Law::triangular(3.0, 3.0, 3.0),
        Law::lognormal(3.0, 0.0),
        Law::gamma(3.0, 0.0),
    ] {
        assert_eq!(law, Law::Fixed(3.0));
    }
}
