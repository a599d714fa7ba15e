//! Fits failure laws to a table of records.

use std::path::PathBuf;

use super::observer::{go_on, warn_of};
use super::outcome::open_folder;
use super::{Observer, Outcome};
use crate::error::{Error, Result};
use crate::input::csv_table::{DateOrder, Decimal, Mapping, Wording};
use crate::input::lives::{Group, RecordOptions, Records};
use crate::report::fit::{FitReport, trends, write_csv};
use crate::report::html;
use crate::stats::fit::{Fleet, Parameter, Trend, candidates};
use crate::store::{Folder, RECORD};

const FIT: &str = "fit.csv";

/// Fits the exponential, Weibull, lognormal and Bertholon laws to a CSV or xlsx table of lives: `fettler fit`.
///
/// With a [column](Self::column) for the role `asset`, the rows are histories of repairs, and the laws are the
/// first three, `power_law` and `kijima`.
///
/// ```
/// use fettler::{Scenario, jobs::Fit};
///
/// let fitted = Fit::new("tests/samples/motors.csv").run(&())?;
/// assert_eq!(fitted[0].laws[0].law, "weibull");
///
/// let mut scenario = Scenario::load("scenarios/starter.toml")?;
/// scenario.set("elements.switch.shock_failure", fitted[0].toml.as_ref().unwrap())?;
/// scenario.check()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Fit {
    pub(crate) file: PathBuf,
    pub(crate) mapping: Mapping,
    pub(crate) failed: Vec<String>,
    pub(crate) by: Option<String>,
    pub(crate) unit: Option<String>,
    pub(crate) rounded_to: Option<String>,
    pub(crate) until: Option<String>,
    pub(crate) out: Option<PathBuf>,
}

/// The laws of one group of records.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FittedGroup {
    /// Its value in the column of [`Fit::by`], if there is one.
    pub group: Option<String>,
    /// That of every parameter but a shape or a restoration.
    pub unit: String,
    /// Those that could be fitted, the lowest AICc first.
    pub laws: Vec<FittedLaw>,
    /// The law to use, as [`Scenario::set`](crate::Scenario::set) takes it. There is none if the lives are not
    /// times, or if no law that a scenario can take is near the best.
    pub toml: Option<String>,
    /// The same with its `uncertainty`, which [`Uncertainty`](super::Uncertainty) draws from.
    pub uncertain_toml: Option<String>,
    /// For histories, the `corrective_restoration` that goes with that law.
    pub restoration: Option<f64>,
    /// For histories, whether the assets fail more often as they age.
    pub trend: Option<Trend>,
}

/// A law by maximum likelihood.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FittedLaw {
    /// Its name in a scenario, or else `power_law` or `kijima`.
    pub law: String,
    /// In the order in which a scenario lists them.
    pub parameters: Vec<Parameter>,
    /// At its peak.
    pub log_likelihood: f64,
    /// None unless the records outnumber the parameters by two.
    pub aicc: Option<f64>,
}

impl Fit {
    /// By the known headings, saving nothing.
    pub fn new(file: impl Into<PathBuf>) -> Self {
        Self {
            file: file.into(),
            mapping: Mapping::new(Wording::Flags),
            failed: Vec::new(),
            by: None,
            unit: None,
            rounded_to: None,
            until: None,
            out: None,
        }
    }

    /// The column with this heading plays this role. Columns without a role are then passed over.
    pub fn column(mut self, role: impl Into<String>, heading: impl Into<String>) -> Self {
        self.mapping.columns.insert(role.into(), heading.into());
        self
    }

    /// Keeps only these rows. Values of one heading are alternatives, and all headings must match.
    pub fn filter(mut self, heading: &str, value: impl Into<String>) -> Self {
        self.mapping.filter(heading, value.into());
        self
    }

    /// Passes this column over.
    pub fn ignore(mut self, heading: impl Into<String>) -> Self {
        self.mapping.ignored.push(heading.into());
        self
    }

    /// This status is a failure. Every status that is not named is then a suspension.
    pub fn failed(mut self, status: impl Into<String>) -> Self {
        self.failed.push(status.into());
        self
    }

    /// Fits the rows of each value of this column apart.
    pub fn by(mut self, heading: impl Into<String>) -> Self {
        self.by = Some(heading.into());
        self
    }

    /// The unit of durations that have none, and of the results, such as `days` or `km`.
    pub fn unit(mut self, unit: impl Into<String>) -> Self {
        self.unit = Some(unit.into());
        self
    }

    /// Ages of failure are rounded to the nearest multiple of this, such as `1 year`.
    pub fn rounded_to(mut self, step: impl Into<String>) -> Self {
        self.rounded_to = Some(step.into());
        self
    }

    /// The date on which the records end, for items still in service. In histories of durations, the age then.
    pub fn until(mut self, date: impl Into<String>) -> Self {
        self.until = Some(date.into());
        self
    }

    /// For a file whose dates do not show it.
    pub fn date_order(mut self, order: DateOrder) -> Self {
        self.mapping.date_order = Some(order);
        self
    }

    /// For a file whose numbers do not show it.
    pub fn decimal(mut self, mark: Decimal) -> Self {
        self.mapping.decimal = Some(mark);
        self
    }

    /// Saves the results in this folder, which is made if need be. Earlier ones move to `previous/`.
    pub fn out(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out = Some(folder.into());
        self
    }

    /// Gives each group in the order of the file, or the one that is all the records. It can be cancelled
    /// only between two groups.
    pub fn run(&self, observer: &dyn Observer) -> Result<Outcome<Vec<FittedGroup>>> {
        let options = RecordOptions {
            mapping: self.mapping.clone(),
            failed: &self.failed,
            by: self.by.as_deref(),
            unit: self.unit.as_deref(),
            rounded_to: self.rounded_to.as_deref(),
            until: self.until.as_deref(),
        };
        let records = Records::read(&self.file, &options)?;
        warn_of(&records.warnings, observer);
        let folder = open_folder(self.out.as_deref(), Folder::open, observer)?;
        folder
            .iter()
            .try_for_each(|folder| self.refuse_to_displace(folder))?;
        let mut reports = Vec::new();
        for Group {
            name,
            sample,
            fleet,
        } in &records.groups
        {
            go_on(observer)?;
            reports.push(FitReport {
                group: options.by.map(|heading| (heading, name.as_str())),
                sample,
                fleet: fleet.as_ref(),
                candidates: fleet
                    .as_ref()
                    .map_or_else(|| candidates(sample), |fleet| fleet.candidates(sample)),
                unit: &records.unit,
            });
        }
        let saving = folder.map_or(Ok(()), |folder| {
            let title = self.file.file_name().unwrap_or_default().to_string_lossy();
            let mut drafts = html::fit(&reports, &title, &records.warnings).drafts(&folder)?;
            drafts.push(folder.draft(FIT, |out| write_csv(&reports, out))?);
            if let Some(sheet) = trends(&reports) {
                drafts.push(folder.draft("trend.csv", |out| sheet.write_csv(out))?);
            }
            folder.publish(drafts)
        });
        let text: String = reports.iter().map(FitReport::terminal).collect();
        Outcome::new(
            Vec::from_iter(reports.iter().map(fitted_group)),
            text,
            records.warnings.clone(),
        )
        .saved(saving, observer)
    }

    /// Publishing sets aside what is there, which must be neither a run's results nor the records.
    fn refuse_to_displace(&self, folder: &Folder) -> Result<()> {
        let out = folder.path();
        let problem = if out.join(RECORD).exists() || folder.has_checkpoint() {
            format!("{} holds a run", out.display())
        } else if same_file::is_same_file(out.join(FIT), &self.file).unwrap_or(false) {
            format!(
                "the results would take the place of {}",
                self.file.display()
            )
        } else {
            return Ok(());
        };
        Err(Error::input(problem).remedy("choose another folder with --out"))
    }
}

fn fitted_group(report: &FitReport<'_>) -> FittedGroup {
    let laws = report.fitted().map(|(law, fit)| FittedLaw {
        law: law.into(),
        parameters: fit.parameters.clone(),
        log_likelihood: fit.log_likelihood,
        aicc: fit.aicc(report.sample),
    });
    let offer = report.offer();
    FittedGroup {
        group: report.group.map(|(_, value)| value.into()),
        unit: report.unit.name().into(),
        laws: laws.collect(),
        toml: offer.as_ref().map(|offer| offer.toml.clone()),
        restoration: offer.as_ref().and_then(|offer| offer.restoration),
        uncertain_toml: offer.map(|offer| offer.uncertain_toml),
        trend: report.fleet.and_then(Fleet::trend),
    }
}
