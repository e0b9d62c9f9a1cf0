//! Remedies for a name that is not known.

use crate::error::excerpt;

const MOST_LISTED: usize = 16;

/// Suggests the nearest of the `known` names, or else lists them.
pub(crate) fn instead_of<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> String {
    let known: Vec<String> = known.into_iter().map(|known| excerpt(known.as_ref())).collect();
    let name = excerpt(name).to_lowercase();
    let likeness = |other: &String| {
        let other = other.to_lowercase();
        let shorter = name.len().min(other.len());
        let contained = shorter >= 3 && (other.contains(&name) || name.contains(&other));
        let likeness = strsim::normalized_damerau_levenshtein(&name, &other);
        if contained { 0.5 + likeness / 2.0 } else { likeness }
    };
    let nearest = known.iter().rev().map(|other| (likeness(other), other)).max_by(|a, b| a.0.total_cmp(&b.0));
    match nearest {
        Some((likeness, other)) if likeness >= 0.5 => format!("did you mean `{other}`?"),
        Some(_) => format!("use one of {}", listed(&known)),
        None => "define it under [params]".to_owned(),
    }
}

/// The first few names, quoted.
pub(crate) fn listed<S: AsRef<str>>(names: &[S]) -> String {
    let quoted: Vec<_> =
        names.iter().take(MOST_LISTED).map(|n| format!("`{}`", excerpt(n.as_ref()))).collect();
    quoted.join(", ") + if names.len() > MOST_LISTED { ", …" } else { "" }
}
