//! Durations, in seconds: `00:10:00`, `1-02:00:00`, `2 days 03:00:00`, `PT10M`, `250ms` and `1h30m`.

/// The names of each unit, and its seconds as a fraction, so that `250ms` is exactly 250 / 1000.
const UNITS: [(&[&str], f64, f64); 8] = [
    (&["ns"], 1.0, 1e9),
    (&["us", "µs", "μs"], 1.0, 1e6),
    (&["ms", "msec"], 1.0, 1e3),
    (&["s", "sec", "secs", "second", "seconds"], 1.0, 1.0),
    (&["m", "min", "mins", "minute", "minutes"], 60.0, 1.0),
    (&["h", "hr", "hrs", "hour", "hours"], 3600.0, 1.0),
    (&["d", "day", "days"], 86_400.0, 1.0),
    (&["w", "week", "weeks"], 604_800.0, 1.0),
];

/// Two fields are hours and minutes, unless `minutes_first` makes them minutes and seconds.
pub(super) fn parse(text: &str, minutes_first: bool) -> Option<f64> {
    let seconds = match text.strip_prefix('P') {
        Some(rest) => iso(rest),
        None if text.contains(':') => clock(text, minutes_first),
        None => with_units(text),
    };
    seconds.filter(|seconds| seconds.is_finite())
}

fn whole(text: &str) -> Option<f64> {
    let add = |sum: f64, byte: u8| byte.is_ascii_digit().then(|| 10.0 * sum + f64::from(byte - b'0'));
    text.bytes().try_fold(0.0, add).filter(|_| !text.is_empty())
}

/// A number without a sign, and what follows it.
fn decimal(text: &str) -> Option<(f64, &str)> {
    let (digits, rest) =
        text.split_at(text.bytes().take_while(|b| b.is_ascii_digit() || b".,".contains(b)).count());
    let number = match digits.split_once(',') {
        // Three digits after a comma may be thousands.
        Some((_, fraction)) if fraction.len() == 3 && !rest.is_empty() => return None,
        Some(_) => digits.replace(',', ".").parse(),
        None => digits.parse(),
    };
    Some((number.ok()?, rest))
}

fn clock(text: &str, minutes_first: bool) -> Option<f64> {
    let (front, rest) = text.split_once(':')?;
    // Slurm sets days off with a dash, .NET with a point, and Python with a word.
    let (days, first) = match front.rsplit_once(['-', '.', ' ']) {
        Some((days, hours)) => {
            (Some(whole(days.trim_end_matches(',').trim_end_matches('s').trim_end_matches(" day"))?), hours)
        }
        None => (None, front),
    };
    let first = whole(first).filter(|&hours| days.is_none() || hours < 24.0)?;
    let sixtieths = |text: &str| {
        let (number, rest) = decimal(text)?;
        (rest.is_empty() && number < 60.0 && text.bytes().take_while(u8::is_ascii_digit).count() == 2)
            .then_some(number)
    };
    let whole_minutes = |text: &str| whole(text).and(sixtieths(text));
    let seconds = match rest.split_once(':') {
        Some((minutes, seconds)) => first * 3600.0 + whole_minutes(minutes)? * 60.0 + sixtieths(seconds)?,
        None if minutes_first && days.is_none() => first * 60.0 + sixtieths(rest)?,
        None => first * 3600.0 + whole_minutes(rest)? * 60.0,
    };
    Some(days.unwrap_or(0.0) * 86_400.0 + seconds)
}

/// ISO 8601 after its `P`. Years and months have no fixed length, and are refused.
fn iso(text: &str) -> Option<f64> {
    let (days, time) = text.split_once('T').unwrap_or((text, ""));
    let mut seconds = None;
    let parts: [(&str, &[(char, f64)]); 2] =
        [(days, &[('W', 604_800.0), ('D', 86_400.0)]), (time, &[('H', 3600.0), ('M', 60.0), ('S', 1.0)])];
    for (mut rest, units) in parts {
        for &(letter, length) in units {
            if let Some((number, after)) = decimal(rest).and_then(|(n, r)| Some((n, r.strip_prefix(letter)?)))
            {
                *seconds.get_or_insert(0.0) += number * length;
                rest = after;
            }
        }
        if !rest.is_empty() {
            return None;
        }
    }
    seconds
}

fn with_units(mut text: &str) -> Option<f64> {
    let mut seconds = None;
    while !text.is_empty() {
        let (number, rest) = decimal(text)?;
        let rest = rest.trim_start();
        let (unit, rest) = rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        // Only small letters, since `5M` is as likely to be millions or megabytes.
        let (_, times, parts) = UNITS.iter().find(|(names, ..)| names.contains(&unit))?;
        *seconds.get_or_insert(0.0) += number * times / parts;
        text = rest.trim_start();
    }
    seconds
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn each_spelling_is_in_seconds() {
        let spellings = [
            ("00:10:00", 600.0),
            ("0:10", 600.0),
            ("100:00:01.5", 360_001.5),
            ("1-02:00:00", 93_600.0),
            ("1.02:00:00", 93_600.0),
            ("1 day, 2:00:00", 93_600.0),
            ("0 days 00:00:01,250", 1.25),
            ("PT10M", 600.0),
            ("P1DT2H0.5S", 93_600.5),
            ("250ms", 0.25),
            ("250 µs", 0.000_25),
            ("1h30m", 5400.0),
            ("2 min 1,5 s", 121.5),
        ];
        for (text, seconds) in spellings {
            assert_eq!(parse(text, false), Some(seconds), "{text}");
        }
        assert_eq!(parse("10:30.5", true), Some(630.5));
    }

    #[test]
    fn what_is_unclear_is_no_duration() {
        for text in
            ["", "P", "P1M", "5M", "1,500 ms", "10:30.5", "1:60", "1:2", "-0:10", "1-25:00:00", "1h30"]
        {
            assert_eq!(parse(text, false), None, "{text}");
        }
    }
}
