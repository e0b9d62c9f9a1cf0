//! Headings, notes and grids of text: what the terminal table and the web page both lay out.

/// How a piece of text should strike the reader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tone {
    #[default]
    Plain,
    Faint,
    Good,
    Doubtful,
    Bad,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Text {
    pub(crate) words: String,
    pub(crate) tone: Tone,
}

impl Tone {
    pub(crate) fn text(self, words: impl Into<String>) -> Text {
        Text { words: words.into(), tone: self }
    }
}

impl From<String> for Text {
    fn from(words: String) -> Self {
        Tone::Plain.text(words)
    }
}

impl From<&str> for Text {
    fn from(words: &str) -> Self {
        Tone::Plain.text(words)
    }
}

impl<T: Into<Text>> From<Option<T>> for Text {
    fn from(text: Option<T>) -> Self {
        text.map(Into::into).unwrap_or_default()
    }
}

pub(crate) enum Block {
    Heading(String),
    /// Lines that belong together.
    Notes(Vec<Text>),
    Grid(Grid),
    /// Lines to be copied as they are.
    Code(String),
    /// Blocks that a page hides under these words until they are asked for.
    Folded(String, Vec<Block>),
}

/// Where blocks are shown. A page has room for more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Medium {
    Terminal,
    Page,
}

impl Medium {
    pub(crate) fn most_rows(self, in_terminal: usize) -> usize {
        if self == Self::Page { 240 } else { in_terminal }
    }
}

/// What becomes of a column when its grid is too wide.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// Names the row, and is repeated in every part of the grid.
    Key,
    /// Stays in the first part.
    Pinned,
    /// May move to a further part.
    Data,
    /// Is left out.
    Extra,
    /// Goes wherever the column before it goes.
    Joined,
}

pub(crate) struct Column {
    pub(crate) header: String,
    pub(crate) role: Role,
    /// Numbers are set to the right.
    pub(crate) numeric: bool,
    pub(crate) cells: Vec<Text>,
}

#[derive(Default)]
pub(crate) struct Grid {
    pub(crate) columns: Vec<Column>,
}

impl Grid {
    /// Adds a column of words, unless every cell is empty.
    pub(crate) fn words(&mut self, header: &str, role: Role, cells: impl Iterator<Item = impl Into<Text>>) {
        self.push(header, role, false, cells.map(Into::into).collect());
    }

    /// Adds a column of numbers, unless every cell is empty.
    pub(crate) fn numbers(&mut self, header: &str, role: Role, cells: impl Iterator<Item = impl Into<Text>>) {
        self.push(header, role, true, cells.map(Into::into).collect());
    }

    fn push(&mut self, header: &str, role: Role, numeric: bool, cells: Vec<Text>) {
        if cells.iter().any(|cell| !cell.words.is_empty()) {
            self.columns.push(Column { header: header.to_owned(), role, numeric, cells });
        }
    }

    pub(crate) fn has_cell(&self, test: impl Fn(&Text) -> bool) -> bool {
        self.columns.iter().flat_map(|column| &column.cells).any(test)
    }

    pub(crate) fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.cells.len())
    }
}
