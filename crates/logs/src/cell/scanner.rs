//! Takes digits, words and signs off the front of a text.

pub(super) struct Scanner<'a>(pub &'a str);

impl Scanner<'_> {
    pub fn take(&mut self, symbol: char) -> bool {
        self.0.strip_prefix(symbol).map(|rest| self.0 = rest).is_some()
    }

    pub fn skip(&mut self, symbols: &[char]) {
        self.0 = self.0.trim_start_matches(symbols);
    }

    /// A number of up to nine digits, and how many it has.
    pub fn digits(&mut self) -> Option<(i32, usize)> {
        let count = self.0.bytes().take(9).take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.0.split_at(count);
        self.0 = rest;
        (count > 0).then(|| (digits.bytes().fold(0, |sum, digit| 10 * sum + i32::from(digit - b'0')), count))
    }

    pub fn short(&mut self) -> Option<i8> {
        self.digits().filter(|&(_, count)| count <= 2).map(|(number, _)| number as i8)
    }

    /// The place among `names`, from 1, of a word that is one of them or its first three letters or more.
    pub fn word(&mut self, names: &[&str]) -> Option<i16> {
        let (word, rest) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_alphabetic).count());
        let fits = |name: &&str| {
            word.len() >= 3 && name.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word))
        };
        let place = names.iter().position(fits)?;
        self.0 = rest;
        Some(place as i16 + 1)
    }
}
