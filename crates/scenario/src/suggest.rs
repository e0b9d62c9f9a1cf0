//! Remedies for a name that is not known. A suggestion mends a slip of the fingers, and never changes the meaning.

use strsim::{damerau_levenshtein, normalized_damerau_levenshtein};
use wattq_expr::excerpt;
pub(crate) use wattq_expr::listed;

/// Suggests the one of the `known` names that was mistyped, or else lists them, the most alike first.
pub(crate) fn instead_of<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> String {
    let mut known: Vec<String> = known.into_iter().map(|known| excerpt(known.as_ref())).collect();
    let name = plain(&excerpt(name));
    let likeness = |other: &String| {
        let other = plain(other);
        let contained = name.len().min(other.len()) >= 3 && (other.contains(&name) || name.contains(&other));
        let likeness = normalized_damerau_levenshtein(&name, &other);
        if contained {
            0.5 + likeness / 2.0
        } else if likeness >= 0.5 {
            likeness
        } else {
            0.0
        }
    };
    known.sort_by_cached_key(|other| std::cmp::Reverse(likeness(other).to_bits()));
    match known.iter().find(|other| is_slip(&name, &plain(other))) {
        Some(other) => format!("did you mean `{other}`?"),
        None if known.is_empty() => "define it under [params]".to_owned(),
        None => format!("use one of {}", listed(&known)),
    }
}

/// Without the differences of case and punctuation.
fn plain(name: &str) -> String {
    name.to_lowercase().replace(['_', '-', ' '], "")
}

/// Other digits name another quantile or param, and another first letter or a changed letter in a short word
/// usually names another thing: `psjf` is not `sjf`, nor `ljf`.
fn is_slip(typed: &str, meant: &str) -> bool {
    let digits = |name: &str| name.chars().filter(char::is_ascii_digit).collect::<String>();
    let lengths = [typed, meant].map(|name| name.chars().count());
    let shorter = lengths[0].min(lengths[1]);
    let is_swap = damerau_levenshtein(typed, meant) < strsim::levenshtein(typed, meant);
    let is_plausible =
        is_swap || typed.chars().next() == meant.chars().next() && (shorter > 4 || lengths[0] != lengths[1]);
    let allowed = if shorter >= 9 { 2 } else { usize::from(shorter >= 3) };
    typed == meant
        || is_plausible && digits(typed) == digits(meant) && damerau_levenshtein(typed, meant) <= allowed
}
