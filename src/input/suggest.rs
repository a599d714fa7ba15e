//! "Did you mean" for misspelt names.

const MOST_LISTED: usize = 12;

/// The candidate that `word` is likeliest to be a slip for, if any is near enough.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let typed = plain(word);
    let distances = candidates
        .into_iter()
        .filter(|&other| other != word)
        .filter_map(|candidate| {
            let meant = plain(candidate);
            let distance = strsim::osa_distance(&typed, &meant);
            let shorter = typed.len().min(meant.len());
            let shortened = shorter >= 4 && (meant.contains(&typed) || typed.contains(&meant));
            (is_slip(word, candidate) || shortened).then_some((distance, candidate))
        });
    distances
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// Whether `word` is `meant` but for a letter or so.
pub(crate) fn is_slip(word: &str, meant: &str) -> bool {
    let [typed, meant] = [word, meant].map(plain);
    let distance = strsim::osa_distance(&typed, &meant);
    let longer = typed.len().max(meant.len());
    distance <= (longer / 3).max(1) && distance < longer
}

fn plain(text: &str) -> String {
    let letters = text.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).take(100).collect()
}

/// A remedy for an unknown `word`: the nearest candidate, or else all of them.
pub(crate) fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> String {
    let candidates: Vec<&str> = candidates
        .into_iter()
        .filter(|&other| other != word)
        .collect();
    match closest(word, candidates.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if candidates.is_empty() => "none is defined, so define it first".into(),
        None => format!("choose from {}", list(candidates)),
    }
}

/// Names in backticks, cut short if there are many.
pub(crate) fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let quoted: Vec<String> = (names.by_ref().take(MOST_LISTED))
        .map(|name| format!("`{name}`"))
        .collect();
    match names.count() {
        0 => quoted.join(", "),
        more => format!("{} and {more} more", quoted.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_and_shortenings_are_recognised() {
        let keys = ["speed_kmh", "base_km", "shifts", "mobilisation"];
        assert_eq!(closest("shfits", keys), Some("shifts"));
        assert_eq!(closest("Mobilization", keys), Some("mobilisation"));
        assert_eq!(closest("speed", keys), Some("speed_kmh"));
        assert_eq!(closest("colour", keys), None);
    }
}
