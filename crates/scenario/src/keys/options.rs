//! The names that a key chooses among.

use crate::error::{Checked, excerpt};
use crate::node::Node;
use crate::suggest::instead_of;

/// One option: its name followed by the usual other names for it, what it stands for, and its help.
pub(crate) type Named<T> = (&'static [&'static str], T, &'static str);

pub(crate) struct Choices<T: 'static> {
    /// Its name in the reference.
    pub title: &'static str,
    pub options: &'static [Named<T>],
    /// Names known from elsewhere that are none of these, each with what to write.
    pub hints: &'static [(&'static str, &'static str)],
}

/// Choices, whatever they stand for.
pub(crate) trait Options: Sync {
    #[cfg_attr(not(test), expect(dead_code, reason = "only the reference uses it"))]
    fn title(&self) -> &'static str;

    /// Each option's names and help.
    fn names(&self) -> Vec<(&'static [&'static str], &'static str)>;
}

impl<T: Sync> Options for Choices<T> {
    fn title(&self) -> &'static str {
        self.title
    }

    fn names(&self) -> Vec<(&'static [&'static str], &'static str)> {
        self.options.iter().map(|&(names, _, help)| (names, help)).collect()
    }
}

impl<T: Copy> Choices<T> {
    /// What a name stands for, whatever its letter case.
    pub fn find(&self, name: &str) -> Option<T> {
        let is_it = |known: &&str| known.eq_ignore_ascii_case(name.trim());
        self.options.iter().find(|(names, ..)| names.iter().any(is_it)).map(|&(_, meaning, _)| meaning)
    }

    pub fn read(&self, node: &Node) -> Checked<T> {
        let name = node.text()?.trim();
        self.find(name).ok_or_else(|| {
            let hint = self.hints.iter().find(|(other, _)| other.eq_ignore_ascii_case(name));
            let known = self.options.iter().map(|(names, ..)| names[0]);
            let remedy = hint.map_or_else(|| instead_of(name, known), |(_, hint)| (*hint).to_owned());
            node.malformed(format!("`{}` is not known", excerpt(name)), remedy)
        })
    }
}
