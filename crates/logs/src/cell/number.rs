//! Numbers as spreadsheets write them: with either decimal mark, and with thousands set apart.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    fn symbol(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

/// A finite number, with its digits as Rust would write them.
pub(crate) struct Number<'a> {
    pub value: f64,
    pub plain: Cow<'a, str>,
}

/// Reads a cell in which `mark` is the decimal mark.
pub(crate) fn parse(text: &str, mark: Mark) -> Option<Number<'_>> {
    let is_plain =
        |byte: u8| byte.is_ascii_digit() || b"+-eE".contains(&byte) || (byte == b'.' && mark == Mark::Point);
    let direct = text.bytes().all(is_plain).then(|| text.parse::<f64>().ok()).flatten();
    let (value, plain) = match direct {
        Some(value) => (value, Cow::Borrowed(text)),
        None => {
            let plain = without_grouping(text, mark)?;
            (plain.parse().ok()?, Cow::Owned(plain))
        }
    };
    value.is_finite().then_some(Number { value, plain })
}

fn without_grouping(text: &str, mark: Mark) -> Option<String> {
    let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
    let sign = if text.starts_with(['-', '−']) { "-" } else { "" };
    let (whole, fraction) = unsigned.split_once(mark.symbol()).unwrap_or((unsigned, ""));
    let separators = [mark.other().symbol(), ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = whole.split(separators);
    let first = groups.next().filter(|first| is_digits(first))?;
    let mut plain = format!("{sign}{first}");
    for group in groups {
        if group.len() != 3 || !is_digits(group) || !(1..=3).contains(&first.len()) || first.starts_with('0')
        {
            return None;
        }
        plain += group;
    }
    Some(plain + "." + fraction)
}
