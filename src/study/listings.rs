//! The models as they were understood, for `check` and the report.

use super::Study;
use super::model::Listing;

impl Study {
    /// `current` as it was understood, then how each strategy differs.
    pub(crate) fn listings(&self) -> Vec<Listing> {
        let censuses = self.inventory.censuses.iter();
        let mut listings = Vec::from_iter(censuses.map(|census| {
            Listing::of_keys(format!("Inventory {}", census.file), census.entries())
        }));
        listings.extend(self.strategies[0].model.describe());
        let uncertain = self.strategies[0]
            .model
            .data()
            .into_iter()
            .flat_map(|data| &data.uncertain);
        let uncertain = Listing::of_keys(
            "Uncertain inputs",
            uncertain.map(|input| (input.key.as_str(), input.about.clone())),
        );
        listings.extend(Some(uncertain).filter(|listing| !listing.rows.is_empty()));
        listings.extend(self.strategies[1..].iter().map(super::Strategy::listing));
        listings
    }
}

impl<M> super::Strategy<M> {
    pub(crate) fn listing(&self) -> Listing {
        let mut title = format!("Strategy {}", self.name);
        if self.label != self.name {
            title += &format!(": {}", self.label);
        }
        if self.changes.is_empty() {
            title += " (the same as current)";
        }
        Listing::of_keys(
            title,
            self.changes.iter().map(|change| {
                (
                    change.key.as_str(),
                    format!("{} (was {})", change.after, change.before),
                )
            }),
        )
    }
}
