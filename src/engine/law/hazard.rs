//! For each law, the age at which an item of a given `age` has met `hazard` more cumulative hazard. The functions
//! named `of_` give that of an age.
//!
//! Working with hazards, not probabilities, keeps draws right at ages that almost no item reaches.

use std::f64::consts::{SQRT_2, TAU};

use statrs::function::erf::{erfc, erfc_inv};
use statrs::function::gamma::{gamma_lr, gamma_ur, ln_gamma};

use super::Weibull;

/// Beyond this cumulative hazard the survival probability nears the smallest float.
const FAR_TAIL: f64 = 600.0;

#[inline]
pub(super) fn weibull(law: &Weibull, age: f64, hazard: f64) -> f64 {
    if age == 0.0 {
        return law.scale * hazard.powf(law.inverse_shape);
    }
    match (age / law.scale).powf(law.shape) {
        f64::INFINITY => age,
        met => age.max(law.scale * (met + hazard).powf(law.inverse_shape)),
    }
}

pub(super) fn of_weibull(law: &Weibull, age: f64) -> f64 {
    (age / law.scale).powf(law.shape)
}

pub(super) fn bertholon(mean: f64, onset: f64, wear: &Weibull, age: f64, hazard: f64) -> f64 {
    let by_chance = age + mean * hazard;
    let target = of_bertholon(mean, onset, wear, age) + hazard;
    match by_chance <= onset || hazard == 0.0 {
        true => by_chance,
        false if target.is_infinite() => age,
        false => solve(
            |end| of_bertholon(mean, onset, wear, end),
            target,
            onset + wear.scale,
        ),
    }
}

pub(super) fn of_bertholon(mean: f64, onset: f64, wear: &Weibull, age: f64) -> f64 {
    age / mean + of_weibull(wear, (age - onset).max(0.0))
}

pub(super) fn of_triangular(min: f64, mode: f64, max: f64, age: f64) -> f64 {
    match age {
        _ if age <= min => 0.0,
        _ if age >= max => f64::INFINITY,
        _ if age <= mode => -(-(age - min).powi(2) / ((max - min) * (mode - min))).ln_1p(),
        _ => -((max - age).powi(2) / ((max - min) * (max - mode))).ln(),
    }
}

pub(super) fn uniform(min: f64, max: f64, age: f64, hazard: f64) -> f64 {
    let from = age.clamp(min, max);
    from - (max - from) * (-hazard).exp_m1()
}

pub(super) fn triangular(min: f64, mode: f64, max: f64, age: f64, hazard: f64) -> f64 {
    let rise = (max - min) * (mode - min);
    let fall = (max - min) * (max - mode);
    let from = age.clamp(min, max);
    if from >= mode {
        return from - (max - from) * (-hazard / 2.0).exp_m1();
    }
    let failed_before = (from - min).powi(2) / rise;
    let failed = failed_before - (1.0 - failed_before) * (-hazard).exp_m1();
    if failed * (max - min) <= mode - min {
        min + (failed * rise).sqrt()
    } else {
        max - ((1.0 - failed) * fall).sqrt()
    }
}

pub(super) fn lognormal(mu: f64, sigma: f64, age: f64, hazard: f64) -> f64 {
    let z = (age.ln() - mu) / sigma;
    let target = of_normal(z) + hazard;
    let end = if target > FAR_TAIL {
        solve(of_normal, target, z.max(30.0))
    } else if target < 0.5 {
        -SQRT_2 * erfc_inv(-2.0 * (-target).exp_m1())
    } else {
        SQRT_2 * erfc_inv(2.0 * (-target).exp())
    };
    (mu + sigma * end).exp()
}

pub(super) fn of_normal(z: f64) -> f64 {
    if z < 0.0 {
        -(-erfc(-z / SQRT_2) / 2.0).ln_1p()
    } else if z < 30.0 {
        -(erfc(z / SQRT_2) / 2.0).ln()
    } else {
        // The asymptotic series of Mills' ratio.
        let w = (z * z).recip();
        z * z / 2.0 + (z * TAU.sqrt()).ln() - (w * (-1.0 + w * (3.0 - 15.0 * w))).ln_1p()
    }
}

/// For a gamma law of scale 1.
pub(super) fn gamma(shape: f64, age: f64, hazard: f64) -> f64 {
    let cumulative = |x| of_gamma(shape, x);
    solve(cumulative, cumulative(age) + hazard, age.max(shape))
}

pub(super) fn of_gamma(shape: f64, x: f64) -> f64 {
    if x <= 0.0 || x == f64::INFINITY {
        return x;
    }
    if shape > 1e6 {
        // The series below would crawl, and the Wilson-Hilferty cube root is as good as exact.
        let variance = (9.0 * shape).recip();
        return of_normal(((x / shape).cbrt() - 1.0 + variance) / variance.sqrt());
    }
    if x <= shape {
        return -(-gamma_lr(shape, x).min(1.0)).ln_1p();
    }
    let leading = x - shape * x.ln() + ln_gamma(shape);
    if leading < FAR_TAIL {
        return -gamma_ur(shape, x).ln();
    }
    // This far out, Legendre's continued fraction converges within a few terms.
    let partial = |n: f64| x - shape + 2.0 * n + 1.0;
    let fraction = (1..=12)
        .rev()
        .map(f64::from)
        .fold(partial(12.0), |below, n| {
            partial(n - 1.0) - n * (n - shape) / below
        });
    leading + fraction.ln()
}

/// The positive `x` at which the rising function `cumulative` reaches `target`.
fn solve(cumulative: impl Fn(f64) -> f64, target: f64, guess: f64) -> f64 {
    // Hazards are close to powers of the age, so on log scales false position is nearly exact.
    let excess = |log_x: f64| (cumulative(log_x.exp()) / target).ln();
    let mut older = (guess.ln(), excess(guess.ln()));
    let mut step = if older.1 < 0.0 { 0.25 } else { -0.25 };
    let mut newer = (older.0 + step, excess(older.0 + step));
    while newer.1 * step < 0.0 {
        step *= 2.0;
        older = newer;
        newer = (older.0 + step, excess(older.0 + step));
    }
    for _ in 0..200 {
        if newer.1.abs() < 1e-14 || (newer.0 - older.0).abs() < 1e-13 {
            break;
        }
        let share = newer.1 / (newer.1 - older.1);
        let share = if share > 0.0 && share < 1.0 {
            share
        } else {
            0.5
        };
        let log_x = newer.0 + share * (older.0 - newer.0);
        let next = (log_x, excess(log_x));
        // The Illinois rule: an end that is kept again counts for half, so both ends close in.
        older = if (next.1 < 0.0) == (newer.1 < 0.0) {
            (older.0, older.1 / 2.0)
        } else {
            newer
        };
        newer = next;
    }
    newer.0.exp()
}
