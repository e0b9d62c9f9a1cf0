//! A shortcut for date-times that differ from the last one only in their seconds, as most in a busy log do.

use super::instant::Instant;

/// The text around the seconds of the last date-time, and the instant at which its minute began.
#[derive(Default)]
pub(super) struct Minute {
    before: String,
    after: String,
    start: i64,
}

/// Two digits of seconds and any fraction at the start of a text, and what follows them.
fn seconds(text: &[u8]) -> Option<(i64, f64, &[u8])> {
    let &[tens @ b'0'..=b'5', ones @ b'0'..=b'9', ref rest @ ..] = text else { return None };
    let whole = i64::from(10 * (tens - b'0') + ones - b'0');
    let [b'.' | b',', rest @ ..] = rest else { return Some((whole, 0.0, rest)) };
    let (digits, rest) = rest.split_at(rest.iter().take(9).take_while(|byte| byte.is_ascii_digit()).count());
    let number = digits.iter().fold(0, |sum, digit| 10 * sum + i32::from(digit - b'0'));
    (!digits.is_empty()).then(|| (whole, f64::from(number * 10_i32.pow(9 - digits.len() as u32)) / 1e9, rest))
}

impl Minute {
    pub fn read(&self, text: &str) -> Option<Instant> {
        let rest =
            text.as_bytes().strip_prefix(self.before.as_bytes()).filter(|_| !self.before.is_empty())?;
        let (whole, fraction, after) = seconds(rest)?;
        (after == self.after.as_bytes()).then_some(Instant { whole: self.start + whole, fraction })
    }

    /// Takes a date-time that was read the long way.
    pub fn remember(&mut self, text: &str, instant: Instant) {
        self.before.clear();
        let is_clock = |part: &[u8]| matches!(part, [b':', b'0'..=b'5', b'0'..=b'9', b':']);
        let Some(end) = text.as_bytes().windows(4).rposition(is_clock).map(|start| start + 4) else { return };
        let Some((whole, fraction, after)) = seconds(&text.as_bytes()[end..]) else { return };
        // The instant shows that these digits are the seconds, unless they are 00.
        let are_seconds = whole != 0 && whole == instant.whole.rem_euclid(60) && fraction == instant.fraction;
        if are_seconds && !after.first().is_some_and(u8::is_ascii_digit) {
            self.before.push_str(&text[..end]);
            text[text.len() - after.len()..].clone_into(&mut self.after);
            self.start = instant.whole - whole;
        }
    }
}
