//! Splits a date-time into its fields, in the spellings that logs and spreadsheets use.

use jiff::civil::{Date, Time};
use jiff::tz::{Offset, TimeZone};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::enum_variant_names, reason = "`Day` alone would not say what of it")]
pub(super) enum DateOrder {
    DayFirst,
    MonthFirst,
    YearFirst,
}

/// A date as written, in which day and month may be either way round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WrittenDate {
    Certain(Date),
    /// Two numbers and a full year.
    YearLast([i16; 3]),
    /// Three short numbers, of which any may be the year.
    Short([i16; 3]),
}

pub(super) struct DateTime {
    /// None for a time of day alone.
    pub date: Option<WrittenDate>,
    pub time: Time,
    pub offset: Option<Offset>,
}

impl WrittenDate {
    pub fn in_order(self, order: DateOrder) -> Option<Date> {
        match (self, order) {
            (Self::Certain(date), _) => Some(date),
            (Self::YearLast([day, month, year]), DateOrder::DayFirst)
            | (Self::YearLast([month, day, year]), DateOrder::MonthFirst) => date(year, month, day),
            (Self::YearLast(_), DateOrder::YearFirst) => None,
            (Self::Short([day, month, year]), DateOrder::DayFirst)
            | (Self::Short([month, day, year]), DateOrder::MonthFirst)
            | (Self::Short([year, month, day]), DateOrder::YearFirst) => date(full_year(year), month, day),
        }
    }
}

/// The rule of POSIX `strptime`.
fn full_year(short: i16) -> i16 {
    short + if short < 69 { 2000 } else { 1900 }
}

fn date(year: i16, month: i16, day: i16) -> Option<Date> {
    Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()
}

pub(super) fn parse(text: &str) -> Option<DateTime> {
    let mut scanner = Scanner(text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text));
    let is_clock = scanner.0.trim_start_matches(|c: char| c.is_ascii_digit()).starts_with(':');
    let date = if is_clock { None } else { Some(scanner.date()?) };
    scanner.skip(&[' ', 'T', 't', ',', ':', '_', '\u{a0}']);
    let time = if scanner.0.is_empty() { Time::midnight() } else { scanner.time()? };
    let offset = if scanner.0.trim().is_empty() { None } else { Some(offset(scanner.0.trim())?) };
    Some(DateTime { date, time, offset })
}

/// A date-time of digits alone, such as `20240131` or `20240131093000.25`, which also reads as a number.
pub(super) fn parse_compact(text: &str) -> Option<DateTime> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let is_recent = text.starts_with("19") || text.starts_with("20");
    let (date, time) = text.split_at_checked(8).filter(|_| is_recent && [8, 12, 14].contains(&digits))?;
    parse(&format!("{date} {time}{}", if digits == 12 { "00" } else { "" }))
}

pub(super) fn fixed_zone(text: &str) -> Option<TimeZone> {
    offset(text).map(TimeZone::fixed)
}

/// `Z`, `UTC`, `+02:00`, `-0500` and the like. Names such as CST stand for several zones, and are refused.
fn offset(text: &str) -> Option<Offset> {
    let named = ["Z", "z", "UTC", "GMT"].iter().find_map(|name| text.strip_prefix(name));
    if named == Some("") {
        return Some(Offset::UTC);
    }
    let mut scanner = Scanner(named.unwrap_or(text));
    let sign = if scanner.take('+') { 1 } else { scanner.take('-').then_some(-1)? };
    let (hours, minutes) = match scanner.digits()? {
        (both, 4) => (both / 100, both % 100),
        (hours, 1 | 2) => (hours, if scanner.take(':') { scanner.short()? } else { 0 }.into()),
        _ => return None,
    };
    // What follows only names the zone: "[Europe/Berlin]", " CET".
    let is_name =
        scanner.0.starts_with('[') || scanner.0.trim().bytes().all(|byte| byte.is_ascii_uppercase());
    (is_name && minutes < 60).then(|| Offset::from_seconds(sign * (hours * 3600 + minutes * 60)).ok())?
}

struct Scanner<'a>(&'a str);

impl Scanner<'_> {
    fn take(&mut self, symbol: char) -> bool {
        self.0.strip_prefix(symbol).map(|rest| self.0 = rest).is_some()
    }

    fn skip(&mut self, symbols: &[char]) {
        self.0 = self.0.trim_start_matches(symbols);
    }

    /// A number of up to nine digits, and how many it has.
    fn digits(&mut self) -> Option<(i32, usize)> {
        let count = self.0.bytes().take(9).take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.0.split_at(count);
        self.0 = rest;
        (count > 0).then(|| (digits.bytes().fold(0, |sum, digit| 10 * sum + i32::from(digit - b'0')), count))
    }

    fn short(&mut self) -> Option<i8> {
        self.digits().filter(|&(_, count)| count <= 2).map(|(number, _)| number as i8)
    }

    /// The place among `names`, from 1, of a word that is one of them or its first three letters or more.
    fn word(&mut self, names: &[&str]) -> Option<i16> {
        let (word, rest) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_alphabetic).count());
        let fits = |name: &&str| {
            word.len() >= 3 && name.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word))
        };
        let place = names.iter().position(fits)?;
        self.0 = rest;
        Some(place as i16 + 1)
    }

    fn date(&mut self) -> Option<WrittenDate> {
        /// In place of a count of digits, marks a month's name.
        const NAME: usize = 0;
        self.word(&WEEKDAYS);
        let mut fields = [(0, NAME); 3];
        for (index, field) in fields.iter_mut().enumerate() {
            self.skip(if index == 0 { &[',', ' '] } else { &['-', '/', '.', ',', ' '] });
            *field = match self.digits() {
                Some((n, 8)) if index == 0 => {
                    return date((n / 10_000) as i16, (n / 100 % 100) as i16, (n % 100) as i16)
                        .map(WrittenDate::Certain);
                }
                Some((number, count)) => (number.try_into().ok()?, count),
                None => (self.word(&MONTHS)?, NAME),
            };
        }
        let numbers = fields.map(|(number, _)| number);
        match fields {
            [(year, 4), (month, NAME | 1 | 2), (day, 1 | 2)]
            | [(day, 1 | 2), (month, NAME), (year, 4)]
            | [(month, NAME), (day, 1 | 2), (year, 4)] => date(year, month, day).map(WrittenDate::Certain),
            [(_, 1 | 2), (_, 1 | 2), (_, 4)] => Some(WrittenDate::YearLast(numbers)),
            [(_, 1 | 2), (_, NAME | 1 | 2), (_, 1 | 2)] => Some(WrittenDate::Short(numbers)),
            _ => None,
        }
    }

    fn time(&mut self) -> Option<Time> {
        let (mut hour, minute, second) = match self.digits()? {
            (n, 6) => ((n / 10_000) as i8, (n / 100 % 100) as i8, Some((n % 100) as i8)),
            (hour, 1 | 2) if self.take(':') => {
                (hour as i8, self.short()?, if self.take(':') { Some(self.short()?) } else { None })
            }
            _ => return None,
        };
        let mut nanoseconds = 0;
        if second.is_some() && (self.take('.') || self.take(',')) {
            let (fraction, count) = self.digits()?;
            nanoseconds = fraction * 10_i32.pow(9 - count as u32);
            self.0 = self.0.trim_start_matches(|c: char| c.is_ascii_digit());
        }
        self.0 = self.0.trim_start();
        for (half, hours) in [("am", 0), ("pm", 12)] {
            if self.0.get(..2).is_some_and(|start| start.eq_ignore_ascii_case(half)) {
                self.0 = &self.0[2..];
                hour = (1..=12).contains(&hour).then_some(hour % 12 + hours)?;
            }
        }
        // A leap second counts as the second before it, as in Unix time.
        Time::new(
            hour,
            minute,
            second.map_or(0, |second| if second == 60 { 59 } else { second }),
            nanoseconds,
        )
        .ok()
    }
}
