//! Fits labels into a chart, keeping what tells them apart.

/// Fewer letters than these say nothing of a part.
const FEWEST_LETTERS: usize = 4;

/// Cuts the middle out of a label's longest parts, since points differ in any part, and mostly at its ends.
pub(super) fn shortened(label: &str, most_letters: usize) -> String {
    let label = crate::labels::printable(label).replace(['\n', '\u{fffe}', '\u{ffff}'], " ");
    let parts: Vec<Vec<char>> = label.split(", ").map(|part| part.chars().collect()).collect();
    let length = |cap: usize| parts.iter().map(|part| part.len().min(cap) + 2).sum::<usize>() - 2;
    match (FEWEST_LETTERS..=most_letters).rev().find(|&cap| length(cap) <= most_letters) {
        Some(cap) => parts.iter().map(|part| cut(part, cap)).collect::<Vec<_>>().join(", "),
        None => cut(&label.chars().collect::<Vec<_>>(), most_letters),
    }
}

fn cut(letters: &[char], most: usize) -> String {
    if letters.len() <= most {
        return letters.iter().collect();
    }
    let (head, tail) = (most / 2, most.saturating_sub(1) / 2);
    letters[..head].iter().chain(&['…']).chain(&letters[letters.len() - tail..]).collect()
}

#[cfg(test)]
mod tests {
    use super::shortened;

    #[test]
    fn every_part_of_a_long_label_keeps_its_ends() {
        assert_eq!(shortened("sleeps at once, 0.5", 19), "sleeps at once, 0.5");
        assert_eq!(shortened("a server that sleeps, gamma, 0.5", 21), "a se…eeps, gamma, 0.5");
        assert_eq!(shortened("1, 2, 3, 4, 5, 6", 7), "1, …, 6");
    }
}
