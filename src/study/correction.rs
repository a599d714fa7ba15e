//! Rules that an earlier release had wrong.

/// A rule whose mending changed what a seed gives, in the scenarios that use it.
///
/// Replications from before and after it are never added up. Other scenarios do not notice.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Correction {
    /// Checkpoints store it, so it never changes.
    pub(crate) name: &'static str,
    /// The rule as it now is, as a clause for messages.
    pub(crate) rule: &'static str,
}
