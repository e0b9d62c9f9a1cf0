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

/// Digits with at most one point among them, as programs write numbers.
pub(crate) struct Decimal {
    pub whole: u64,
    fraction: u64,
    /// Ten to the number of decimals.
    scale: u64,
}

impl Decimal {
    /// Takes up to 15 digits, since a float holds those exactly and one division then rounds as Rust's parser does.
    pub fn of(text: &str) -> Option<Self> {
        let (mut number, mut has_point) = (Self { whole: 0, fraction: 0, scale: 1 }, false);
        if text.is_empty() || text.len() > 15 {
            return None;
        }
        for byte in text.bytes() {
            match byte {
                b'0'..=b'9' if has_point => {
                    (number.fraction, number.scale) =
                        (10 * number.fraction + u64::from(byte - b'0'), 10 * number.scale);
                }
                b'0'..=b'9' => number.whole = 10 * number.whole + u64::from(byte - b'0'),
                b'.' if !has_point => has_point = true,
                _ => return None,
            }
        }
        (!has_point || number.has_decimals()).then_some(number)
    }

    pub fn has_decimals(&self) -> bool {
        self.scale > 1
    }

    pub fn value(&self) -> f64 {
        (self.whole * self.scale + self.fraction) as f64 / self.scale as f64
    }

    pub fn fraction(&self) -> f64 {
        self.fraction as f64 / self.scale as f64
    }
}
