//! Splits text into rows of cells, whatever separates them.

use std::fmt::Display;

use super::cell::is_numeric;
use crate::cli::failure::Failure;

#[derive(Clone, Debug, Default)]
pub struct GridRow {
    /// `line 3`, or in JSON `item 3`.
    pub place: (&'static str, usize),
    /// A name that stands before a colon.
    pub label: Option<String>,
    /// Trimmed and unquoted, without the empty ones at the end.
    pub cells: Vec<String>,
    pub after_blank: bool,
}

impl GridRow {
    pub fn error(&self, message: impl Display) -> Failure {
        Failure::new(format!("{} {}: {message}", self.place.0, self.place.1))
    }

    /// `message` goes on from the cell's text.
    pub fn cell_error(&self, column: usize, message: impl Display) -> Failure {
        let text: String = self.cell(column).chars().take(40).collect();
        Failure::new(format!("{} {}, cell {}: {text:?} {message}", self.place.0, self.place.1, column + 1))
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn has_numbers(&self) -> bool {
        self.cells.iter().any(|cell| is_numeric(cell))
    }
}

/// The rows after the first `skip` lines, without comments and blank rows.
pub fn rows(text: &str, skip: usize) -> Vec<GridRow> {
    let lines = || (1..).zip(text.lines()).skip(skip).map(|(number, line)| (number, without_comment(line)));
    let bodies = || lines().map(|(_, line)| split_label(line).1).filter(|body| !body.trim().is_empty());
    let mostly_delimited = 2 * bodies().filter(|body| delimiter(body).is_some()).count() >= bodies().count();
    let (mut rows, mut after_blank) = (Vec::new(), false);
    for (number, line) in lines() {
        let (label, body) = split_label(line);
        let mut cells = match delimiter(body) {
            Some(delimiter) => split(body, |character| character == delimiter),
            // Among delimited lines, words with no delimiter are a title or a lone name.
            None if mostly_delimited && label.is_none() && !is_numeric(body.trim()) => split(body, |_| false),
            None => {
                split(&close_ranges(body), char::is_whitespace).into_iter().filter(|cell| !cell.is_empty()).collect()
            }
        };
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        if cells.is_empty() && label.is_none() {
            after_blank = true;
        } else {
            rows.push(GridRow { place: ("line", number), label, cells, after_blank: std::mem::take(&mut after_blank) });
        }
    }
    rows
}

/// The characters outside quotes and brackets, with their byte positions.
fn outside(line: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut quoted, mut depth) = (false, 0u32);
    // A quote or bracket that is never closed is part of a name.
    let (has_quotes, has_brackets) = (
        line.matches('"').count().is_multiple_of(2),
        line.matches(['{', '[', '(']).count() == line.matches(['}', ']', ')']).count(),
    );
    line.char_indices().filter(move |&(_, character)| {
        match character {
            '"' if has_quotes => quoted = !quoted,
            '{' | '[' | '(' if has_brackets && !quoted => depth += 1,
            '}' | ']' | ')' if has_brackets && !quoted => depth = depth.saturating_sub(1),
            _ => return !quoted && depth == 0,
        }
        false
    })
}

pub fn without_comment(line: &str) -> &str {
    let start = line.trim_start().trim_start_matches('"');
    if start.starts_with(['#', '%']) || start.starts_with("//") || start.to_ascii_lowercase().starts_with("sep=") {
        return "";
    }
    // `Node #1` is a name, and `1 2 # note` has a comment.
    let begins_comment = |&(at, character): &(usize, char)| {
        let after_data = line[..at]
            .ends_with(|before: char| before.is_whitespace() || before.is_ascii_digit() || ",;}]".contains(before));
        after_data
            && ((character == '#' && !line[at + 1..].starts_with(|next: char| next.is_ascii_digit()))
                || line[at..].starts_with("//"))
    };
    outside(line).find(begins_comment).map_or(line, |(at, _)| &line[..at])
}

/// Splits `alice: 1 6` and `c1 = {1,6}`, but not at the colons of `00:1A:2B,1,6` or `12:30,1,6`.
fn split_label(line: &str) -> (Option<String>, &str) {
    let separates = |&(at, character): &(usize, char)| {
        if !matches!(character, ':' | '=') || line[..at].trim().is_empty() {
            return false;
        }
        let (before, after) = (line[..at].trim(), &line[at + 1..]);
        let spaced = after.is_empty() || after.starts_with([' ', '\t', '\u{a0}', '{', '[']);
        let lone =
            character == ':' && line.matches(':').count() == 1 && !is_numeric(before) && delimiter(before).is_none();
        spaced || (lone && after.starts_with(|next: char| next.is_ascii_digit()))
    };
    let is_channels = |body: &str| {
        body.split([' ', '\t', ',', ';'])
            .find(|word| !word.is_empty())
            .is_none_or(|word| is_numeric(word.trim_matches('"')))
    };
    match outside(line).filter(separates).last().filter(|&(at, _)| is_channels(&line[at + 1..])) {
        Some((at, _)) => (Some(clean(&line[..at])), line[at + 1..].trim_start()),
        None => (None, line),
    }
}

fn delimiter(line: &str) -> Option<char> {
    // A tab beside another separator, or at either end, is only padding.
    let found = |wanted: char| outside(line.trim()).any(|(_, character)| character == wanted);
    let tabs_pad = line.contains(",\t") || line.contains(";\t");
    let only_edges =
        (line.starts_with('\t') || line.ends_with('\t')) && !line.trim().is_empty() && !is_numeric(line.trim());
    [('\t', !tabs_pad && found('\t')), (';', found(';')), (',', found(',')), ('\t', only_edges && !line.contains(' '))]
        .into_iter()
        .find_map(|(delimiter, present)| present.then_some(delimiter))
}

fn split(line: &str, separates: impl Fn(char) -> bool) -> Vec<String> {
    let (mut cells, mut start) = (Vec::new(), 0);
    for (at, character) in outside(line).filter(|&(_, character)| separates(character)) {
        cells.push(clean(&line[start..at]));
        start = at + character.len_utf8();
    }
    cells.push(clean(&line[start..]));
    cells
}

/// `11 - 13` must stay one cell when spaces separate.
fn close_ranges(line: &str) -> String {
    [" - ", " – ", " .. "].iter().fold(line.into(), |line, dash| line.replace(dash, "-"))
}

/// Unquotes, and keeps control characters out of names.
pub fn clean(cell: &str) -> String {
    let cell = cell.trim();
    let inner = |quote: char| cell.strip_prefix(quote)?.strip_suffix(quote);
    let text = inner('"').map_or_else(|| inner('\'').unwrap_or(cell).to_owned(), |inner| inner.replace("\"\"", "\""));
    text.trim().replace(char::is_control, " ")
}
