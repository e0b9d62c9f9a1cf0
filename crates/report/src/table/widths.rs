//! Fits the columns of a grid into the terminal's width.

use textwrap::core::display_width;

use crate::document::{Column, Role};

pub(super) const WIDTH: usize = 100;
pub(super) const GAP: &str = "  ";

pub(super) fn natural_width(column: &Column) -> usize {
    column
        .cells
        .iter()
        .map(|cell| &cell.words)
        .chain([&column.header])
        .map(|w| display_width(w))
        .max()
        .unwrap_or(0)
}

fn total(widths: impl Iterator<Item = usize>) -> usize {
    widths.map(|width| width + GAP.len()).sum::<usize>().saturating_sub(GAP.len())
}

/// Splits a grid that is too wide into parts, each a list of column numbers.
pub(super) fn parts(columns: &[Column], widths: &[usize]) -> Vec<Vec<usize>> {
    let numbers: Vec<_> = (0..columns.len()).collect();
    let groups: Vec<_> = numbers.chunk_by(|_, &next| columns[next].role == Role::Joined).collect();
    let with_role = |role| groups.iter().copied().filter(move |group| columns[group[0]].role == role);
    let fits = |part: &[usize], group: &[usize]| total(part.iter().chain(group).map(|&i| widths[i])) <= WIDTH;

    let keys: Vec<_> = with_role(Role::Key).flatten().copied().collect();
    let mut parts = vec![keys.iter().chain(with_role(Role::Pinned).flatten()).copied().collect::<Vec<_>>()];
    for (number, group) in with_role(Role::Data).enumerate() {
        match parts.last_mut() {
            Some(part) if number == 0 || fits(part, group) => part.extend(group),
            _ => parts.push([&keys, group].concat()),
        }
    }
    for group in with_role(Role::Extra) {
        if let Some(part) = parts.last_mut().filter(|part| fits(part, group)) {
            part.extend(group);
        }
    }
    parts.iter_mut().for_each(|part| part.sort_unstable());
    parts.retain(|part| !part.is_empty());
    parts
}

/// Narrows the widest columns until all fit. Keys wrap first, then other words, and numbers last.
pub(super) fn squeeze<'a>(columns: impl Iterator<Item = (usize, &'a Column)>) -> Vec<usize> {
    let head_start = |column: &Column| match (column.numeric, column.role) {
        (true, _) => 0,
        (false, Role::Key) => 16,
        (false, _) => 10,
    };
    let mut columns: Vec<_> = columns.map(|(width, column)| (width.min(WIDTH), head_start(column))).collect();
    while total(columns.iter().map(|&(width, _)| width)) > WIDTH {
        let narrowable = columns.iter_mut().filter(|(width, _)| *width > 2);
        match narrowable.max_by_key(|(width, head_start)| width + head_start) {
            Some((width, _)) => *width -= 1,
            None => break,
        }
    }
    columns.into_iter().map(|(width, _)| width).collect()
}
