//! `fettler calibrate`.

use clap::Args;

use super::{Findings, Shared};
use crate::error::Result;
use crate::explore::Keys;
use crate::explore::calibrate::{Observation, calibrate as adjust};
use crate::report::html::Page;
use crate::report::{Cell, Sheet};
use crate::store::{CALIBRATION, RESIDUALS};

#[derive(Args)]
#[command(after_help = "Example:
  fettler calibrate line.toml --adjust elements.switch.shock_failure.mean --observed unavailability_pct=1.12")]
pub(in crate::cli) struct Arguments {
    #[command(flatten)]
    shared: Shared,
    /// A key to scale, or several with commas to scale by one factor (repeatable)
    #[arg(long, value_name = "KEY,...", required = true)]
    adjust: Vec<String>,
    /// A metric and its observed value: [STRATEGY/][SCOPE/ITEM/]METRIC=VALUE (repeatable)
    #[arg(long, value_name = "METRIC=VALUE", required = true)]
    observed: Vec<String>,
}

pub(in crate::cli) fn calibrate(arguments: &Arguments) -> Result<()> {
    let groups: Vec<Keys> = arguments
        .adjust
        .iter()
        .map(|keys| Keys::parse("--adjust", keys))
        .collect();
    arguments.shared.refuse_repeats(groups.iter())?;
    let observations: Vec<Observation> = arguments
        .observed
        .iter()
        .map(|text| Observation::parse(text))
        .collect::<Result<_>>()?;
    let strategies = observations
        .iter()
        .map(|observed| observed.strategy().into())
        .collect();
    arguments.shared.explore("calibrate", strategies, |lab, folder| {
        let found = adjust(lab, &groups, &observations)?;
        let mut keys = Sheet::new(["key", "value", "factor"]);
        for (key, value, factor) in &found.adjusted {
            keys.push([Cell::text(key), Cell::text(value), Cell::of(*factor)]);
        }
        let mut residuals = Sheet::new(["metric", "observed", "before", "after", "residual", "standard_error"]);
        let mut warnings = Vec::new();
        for ((observed, before), after) in observations.iter().zip(&found.before).zip(&found.after) {
            let numbers = [observed.value, before.value, after.value, after.value - observed.value].map(Cell::of);
            residuals.push([Cell::text(&observed.name)].into_iter().chain(numbers).chain([Cell::Number(after.standard_error)]));
            if !observed.is_met(after, 3.0) {
                warnings.push(format!("`{}` could not be brought to {}. Adjust other keys too, or check the observed value.", observed.name, observed.value));
            }
        }
        let factors = Vec::from_iter(found.adjusted.iter().take(3).map(|(key, value, _)| format!("{key} = {value}")));
        let mut page = Page::answering(format!("The observations are {} with {}{}.", if warnings.is_empty() { "met" } else { "not all met, but come closest" }, factors.join(", "), if found.adjusted.len() > 3 { ", and the rest below" } else { "" }));
        page.table("The adjusted keys", &keys);
        page.table("How near they come", &residuals);
        if groups.len() > observations.len() {
            warnings.push("there are more factors than observations, so other values would fit as well. Join keys with commas, or observe more.".into());
        }
        Ok(Findings {
            text: format!("{}\n{}", keys.to_text(), residuals.to_text()),
            page,
            files: vec![folder.draft(CALIBRATION, |out| keys.write_csv(out))?, folder.draft(RESIDUALS, |out| residuals.write_csv(out))?],
            warnings,
        })
    })
}
