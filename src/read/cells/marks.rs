//! What marks a comment, a label or a delimiter in a line.

use std::cell::LazyCell;

use itertools::Itertools;

use super::brackets::Value;
use super::cell::{DIGITS, ERRORS, FLAG, NUMERIC, WORD, is_hex, kind, starts_with_digit};

/// In order of precedence: a cell of a file with tabs or semicolons may hold commas.
pub const DELIMITERS: [char; 4] = ['\t', ';', ',', '|'];

/// A blank line, a ruler and the fence of a block pasted from Markdown count too.
pub fn is_comment(line: &str) -> bool {
    // A spreadsheet puts a comment with a comma in quotes, alone in its row.
    let quoted = line.trim_end_matches(DELIMITERS).strip_prefix('"').and_then(|line| line.strip_suffix('"'));
    let is_one_cell = |cell: &&str| cell.contains([' ', '=']) && !cell.replace("\"\"", "").contains('"');
    let line = quoted.filter(is_one_cell).unwrap_or(line);
    let marked = ["#", "%", "//", "```", "sep=", "SEP="].iter().any(|mark| line.starts_with(mark));
    let is_ruler = line.chars().all(|character| "-=|:+ ".contains(character)) && line.len() != 1;
    is_ruler || (marked && !begins_with_an_error(line))
}

fn begins_with_an_error(text: &str) -> bool {
    ERRORS.iter().any(|error| text.starts_with(error))
}

pub fn is_numbered(comment: &str) -> bool {
    let cells = comment.strip_prefix('#').filter(|cells| starts_with_digit(cells));
    cells.is_some_and(|cells| kind(&cells.replace(':', " ")) & NUMERIC != 0)
}

/// The characters outside quotes and brackets, with their byte positions.
pub fn outside(line: &str) -> impl Iterator<Item = (usize, char)> {
    let count = |wanted: &[u8]| line.bytes().filter(|byte| wanted.contains(byte)).count();
    let has_quotes = LazyCell::new(move || count(b"\"") % 2 == 0);
    let has_brackets = LazyCell::new(move || count(b"([{") == count(b")]}"));
    // A quote or bracket that is never closed is part of a name, unless it opens a value.
    let is_in_a_name = |letter: char| letter.is_alphabetic() || " .".contains(letter);
    let opens = move |at: usize| *has_brackets || line[..at].trim_end_matches(is_in_a_name).ends_with(['=', ':', '-']);
    let mut is_quoted = false;
    let mut depth = 0u32;
    line.char_indices().filter(move |&(at, character)| {
        match character {
            '"' if *has_quotes => is_quoted = !is_quoted,
            '{' | '[' | '(' if !is_quoted && (depth > 0 || opens(at)) => depth += 1,
            '}' | ']' | ')' if !is_quoted && depth > 0 => depth -= 1,
            _ => return !is_quoted && depth == 0,
        }
        false
    })
}

/// `Node #1` is a name, and `1 2 # note` has a comment.
pub fn without_comment(line: &str) -> &str {
    let begins_comment = |&(at, character): &(usize, char)| {
        let before = &line[..at];
        let after = &line[at + character.len_utf8()..];
        let is_mark = match character {
            '#' => !starts_with_digit(after) && !begins_with_an_error(&line[at..]),
            '/' => after.starts_with('/'),
            '%' => before.ends_with("; "),
            _ => false,
        };
        // In `user,channel,# of hits` it begins a title.
        let follows_titles = || {
            let cells = before.strip_suffix(DELIMITERS).filter(|cells| cells.contains(DELIMITERS));
            cells.is_some_and(|cells| cells.split(DELIMITERS).take(3).all(|cell| kind(cell.trim()) == WORD))
        };
        let ends_a_value = |last: char| last.is_whitespace() || last.is_ascii_digit() || ",;}]".contains(last);
        is_mark && !follows_titles() && before.ends_with(ends_a_value)
    };
    let may_have_one = line.bytes().any(|byte| matches!(byte, b'#' | b'/' | b'%'));
    may_have_one.then(|| outside(line).find(begins_comment)).flatten().map_or(line, |(at, _)| &line[..at])
}

/// Splits `alice: 1 6`, `c1={1,6}`, `a <- c(1, 6)` and `a -> 1 6`, but not `00:1A:2B,1,6` or `12:30,1,6`.
pub fn split_label(line: &str) -> (Option<&str>, &str) {
    let last = line.bytes().rposition(|byte| matches!(byte, b':' | b'=' | b'<' | b'>'));
    let mark_at = |at: usize| Some((at, [":", "=", "<-", "->"].into_iter().find(|mark| line[at..].starts_with(mark))?));
    let marks = || outside(line).map(|(at, _)| at).take_while(|&at| Some(at) <= last).filter_map(mark_at);
    let counts = LazyCell::new(|| marks().counts_by(|(_, mark)| mark));
    let separates = |&(label, mark, body): &(&str, &str, &str)| {
        let is_spaced = body.is_empty() || body.starts_with([' ', '\t', '\u{a0}', '{', '[', '(']);
        let is_lone = || counts[mark] == 1 && !['\t', ';', ','].into_iter().any(|delimiter| has(label, delimiter));
        match mark {
            // `Unnamed: 0` is what pandas calls a column without a title.
            _ if label.is_empty() || label.ends_with("Unnamed") => false,
            ":" => is_spaced || (is_lone() && kind(label.rsplit('=').next().unwrap_or(label)) & DIGITS == 0),
            "=" => is_spaced || is_lone(),
            // After a set, the arrow is that of a selection function.
            "->" => is_lone() && kind(label) & (WORD | FLAG) != 0 && !label.trim_end_matches(')').ends_with(['}', ']']),
            _ => true,
        }
    };
    let sides = marks().map(|(at, mark)| (line[..at].trim(), mark, &line[at + mark.len()..]));
    let split = sides.filter(separates).last().map(|(label, _, body)| (Some(label), body.trim_start()));
    split.filter(|(_, body)| begins_with_channels(body)).unwrap_or((None, line))
}

/// What follows a label does, unlike what follows `Site:` in a title.
fn begins_with_channels(body: &str) -> bool {
    let first = body.split(|gap: char| gap.is_whitespace() || ",;:".contains(gap)).find(|word| !word.is_empty());
    first.is_none_or(|word| kind(word.trim_matches('"')) != WORD || (word.len() > 3 && is_hex(word)))
        || Value::leading(body).is_some()
}

pub fn has(line: &str, delimiter: char) -> bool {
    // A tab after another delimiter is only padding.
    let is_used = line.contains(delimiter) && !(delimiter == '\t' && (line.contains(",\t") || line.contains(";\t")));
    is_used && outside(line.trim_matches(' ').trim_end()).any(|(_, character)| character == delimiter)
}
