//! Splits a line into cells.

use std::cmp::Reverse;
use std::io::{Cursor, SeekFrom};

use csv::{Position, ReaderBuilder, StringRecord};
use itertools::{Itertools, chain};

use super::cell::{WORD, kind};
use super::marks::{DELIMITERS, has, is_comment, outside, split_label, without_comment};
use crate::order::Ordered;
use crate::{Error, Result};

pub struct Splitter<'a> {
    /// The delimiter of most lines comes first, and wins in a line that has several.
    parsers: Vec<(char, csv::Reader<Cursor<&'a str>>)>,
    pub is_mostly_delimited: bool,
    /// Otherwise a bar is part of a name.
    has_bars: bool,
    record: StringRecord,
}

impl<'a> Splitter<'a> {
    pub fn new(text: &str) -> Self {
        let start = &text[..(0..=text.len().min(1 << 18)).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)];
        let lines =
            start.lines().filter(|line| !is_comment(line.trim())).map(|line| split_label(without_comment(line)).1);
        let bodies = lines.filter(|body| !body.trim().is_empty()).collect_vec();
        let count = |delimiters: &[char]| {
            bodies.iter().filter(|body| delimiters.iter().any(|&delimiter| has(body, delimiter))).count()
        };
        let parser = |delimiter: char| {
            let mut builder = ReaderBuilder::new();
            builder.delimiter(delimiter as u8).has_headers(false).flexible(true);
            (delimiter, builder.from_reader(Cursor::new("")))
        };
        let parsers = DELIMITERS.into_iter().ordered_by_key(|&delimiter| Reverse(count(&[delimiter]))).map(parser);
        Self {
            parsers: parsers.collect(),
            is_mostly_delimited: 2 * count(&DELIMITERS) >= bodies.len(),
            has_bars: 2 * count(&['|']) > bodies.len(),
            record: StringRecord::new(),
        }
    }

    /// Hands the cells to `add`, and says whether a delimiter stood between them.
    pub fn split(
        &mut self,
        line: &'a str,
        has_several: bool,
        add: impl FnOnce(&mut dyn Iterator<Item = &str>) -> Result<()>,
    ) -> Result<bool> {
        let in_markdown = line.trim_start().strip_prefix('|');
        let line = in_markdown.unwrap_or(line);
        let is_used = |delimiter: char| match delimiter {
            '|' => in_markdown.is_some() || (self.has_bars && has(line, delimiter)),
            _ => in_markdown.is_none() && has(line, delimiter),
        };
        let Some((delimiter, parser)) = self.parsers.iter_mut().find(|(delimiter, _)| is_used(*delimiter)) else {
            // Among delimited lines, words with no delimiter are a title or a lone name.
            let is_one = self.is_mostly_delimited && !has_several && kind(line.trim()) == WORD;
            let line = [" - ", " – ", " .. "]
                .iter()
                .fold(line.to_owned(), |line, dash| if is_one { line } else { line.replace(dash, "-") });
            let words = split_outside(&line, |character| !is_one && character.is_whitespace());
            return add(&mut words.filter(|word| !word.is_empty()).map(bare)).map(|()| false);
        };
        // Brackets that hold delimiters, and a space before a quote, are typed by people and are no CSV.
        if line.bytes().any(|byte| matches!(byte, b'[' | b'{' | b'(' | b' ')) && is_typed(line, *delimiter) {
            return add(&mut split_outside(line, |character| character == *delimiter).map(bare)).map(|()| true);
        }
        *parser.get_mut() = Cursor::new(line);
        let parsed =
            parser.seek_raw(SeekFrom::Start(0), Position::new()).and_then(|()| parser.read_record(&mut self.record));
        parsed.map_err(|error| Error::Invalid(format!("this is not CSV: {error}")))?;
        add(&mut self.record.iter().map(|cell| if cell.len() > 1 { bare(cell) } else { cell })).map(|()| true)
    }
}

fn is_typed(line: &str, delimiter: char) -> bool {
    let mut unquoted = line.split('"').step_by(2);
    let is_spaced =
        |text: &str| text.ends_with(' ') && (text.trim().is_empty() || text.trim_end().ends_with(delimiter));
    unquoted.any(|text| text.contains(['[', '{', '(']) || is_spaced(text))
}

fn split_outside(line: &str, separates: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    let gaps =
        outside(line).filter(move |&(_, character)| separates(character)).map(|(at, gap)| (at, at + gap.len_utf8()));
    let gaps = chain!([(0, 0)], gaps, [(line.len(), 0)]);
    gaps.tuple_windows().map(|((_, start), (end, _))| &line[start..end])
}

fn bare(cell: &str) -> &str {
    let cell = cell.trim();
    ['"', '\''].into_iter().find_map(|quote| cell.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(cell)
}
