//! One grammar of nested brackets, for JSON and for what Python, numpy, R, MATLAB and Mathematica write.
//!
//! ```text
//! item  = [value (":" | "=" | "->" | "=>")] value
//! value = word | string | [constructor] opening {item} closing
//! ```
//!
//! Commas, semicolons, spaces and comments stand between items. A value is a slice of the text, whose items are
//! parsed again when they are wanted, so that a large file needs no tree.

use std::borrow::Cow;

use super::starts_with_digit;

const BRACKETS: [(&str, &str); 4] = [("[", "]"), ("{", "}"), ("(", ")"), ("<|", "|>")];
/// R puts a name with a space in backticks.
const QUOTES: [char; 3] = ['"', '\'', '`'];
const MAX_NESTING: usize = 32;
/// Calls that mean the list in them. Others, such as `range(1, 5)`, do not.
const CONSTRUCTORS: &str =
    "array asarray tensor set frozenset tuple list dict defaultdict OrderedDict c rbind frame DataFrame logical";

#[derive(Clone, Copy, Default)]
pub struct Value<'a> {
    /// With its quotes.
    pub key: Option<&'a str>,
    /// With its quotes or brackets.
    pub text: &'a str,
    pub inside: &'a str,
    /// How deep its brackets nest: 0 for a word or a string.
    pub depth: usize,
    /// Whether an item in it has a key.
    pub is_keyed: bool,
}

/// The text from where the fault lies, and what it is.
pub type Fault<'a> = (&'a str, &'static str);

/// What stands between two items.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Gap {
    Plain,
    /// A line break after neither a comma nor `...`.
    Line,
    Semicolon,
}

impl<'a> Value<'a> {
    /// The list that begins the text, and what follows it. `None` if no list does.
    pub fn leading(text: &'a str) -> Option<Result<(Self, &'a str), Fault<'a>>> {
        let (name, rest) = word(text);
        let opens = BRACKETS.iter().any(|(opening, _)| rest.starts_with(opening));
        (opens && (name.is_empty() || is_constructor(name))).then(|| value(text, 0))
    }

    /// A list without brackets. Where its items cannot be parsed, the rest is one word.
    pub fn list(text: &'a str) -> Self {
        Self { text, inside: text, depth: 1, ..Self::default() }
    }

    pub fn items(self) -> impl Iterator<Item = Value<'a>> + Clone {
        let mut rest = self.inside;
        std::iter::from_fn(move || {
            let text = Some(gap(rest).1).filter(|text| !text.is_empty())?;
            let found;
            (found, rest) = item(text, 0).unwrap_or((Self { text, ..Self::default() }, ""));
            Some(found)
        })
    }

    /// The lists between gaps that are at least this wide, as the rows of a MATLAB matrix are.
    pub fn rows(self, end: Gap) -> impl Iterator<Item = Value<'a>> + Clone {
        let mut rest = gap(self.inside).1;
        std::iter::from_fn(move || {
            let start = rest;
            loop {
                let (_, between) = item(rest, 0).ok()?;
                let width;
                (width, rest) = gap(between);
                if width >= end || rest.is_empty() {
                    return Some(Self::list(&start[..start.len() - between.len()]));
                }
            }
        })
    }

    /// As a cell. Outside brackets `1:5` would be a time of day, so it becomes `1..5`.
    pub fn unquoted(self) -> Cow<'a, str> {
        let is_range = self.text.len() > 2 && self.text.starts_with(char::is_numeric) && self.text.contains(':');
        if is_range { self.text.replace(':', "..").into() } else { unquoted(self.text) }
    }
}

pub fn unquoted(text: &str) -> Cow<'_, str> {
    let inside = QUOTES.into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
    let unescaped = inside.filter(|inside| inside.contains('\\')).and_then(|_| serde_json::from_str(text).ok());
    unescaped.map_or(Cow::Borrowed(inside.unwrap_or(text)), Cow::Owned)
}

fn is_constructor(name: &str) -> bool {
    CONSTRUCTORS.split(' ').any(|known| name.rsplit('.').next() == Some(known))
}

fn gap(mut text: &str) -> (Gap, &str) {
    let mut is_row_end = false;
    let mut has_break = false;
    let mut goes_on = false;
    loop {
        let first = text.chars().next().unwrap_or('0');
        let line_end = || text.find('\n');
        let length = match first {
            ' ' | ',' | ';' | '\n' => Some(1),
            '#' | '%' => line_end(),
            '/' if text.starts_with("//") => line_end(),
            // At the start of a line, the dots stand for rows that numpy left out.
            '.' if !has_break && text.starts_with("...\n") => line_end(),
            _ => first.is_whitespace().then(|| first.len_utf8()),
        };
        let Some(length) = length else {
            let unmarked = if has_break && !goes_on { Gap::Line } else { Gap::Plain };
            return (if is_row_end { Gap::Semicolon } else { unmarked }, text);
        };
        is_row_end |= first == ';';
        has_break |= first == '\n';
        goes_on |= first == ',' || first == '.';
        text = &text[length..];
    }
}

/// The word or string that begins the text, which may be empty, and the rest.
fn word(text: &str) -> (&str, &str) {
    let mut characters = text.char_indices();
    if let Some(quote) = text.chars().next().filter(|first| QUOTES.contains(first)) {
        let mut is_escaped = true;
        let end = characters.find(|&(_, character)| {
            let ends = character == '\n' || (character == quote && !is_escaped);
            is_escaped = character == '\\' && !is_escaped;
            ends
        });
        return text.split_at(end.filter(|&(_, last)| last == quote).map_or(0, |(at, _)| at + 1));
    }
    // `1:5` and `11 - 13` are one word each.
    let follows_digit = |at: usize| text[..at].ends_with(|last: char| last.is_ascii_digit());
    let joins = |at, mark: &str| follows_digit(at) && text[at..].strip_prefix(mark).is_some_and(starts_with_digit);
    while let Some((at, character)) = characters.next() {
        match character {
            '0'..='9' => {}
            ':' if joins(at, ":") => {}
            ' ' if joins(at, " - ") || joins(at, " – ") => _ = characters.nth(1),
            ' ' if joins(at, " .. ") => _ = characters.nth(2),
            ',' | ';' | ':' | '=' | '"' | '|' | '(' | ')' | '[' | ']' | '{' | '}' => return text.split_at(at),
            '-' | '<' if text[at..].starts_with("->") || text[at..].starts_with("<|") => return text.split_at(at),
            _ if character.is_whitespace() => return text.split_at(at),
            _ => {}
        }
    }
    (text, "")
}

fn item(text: &str, nesting: usize) -> Result<(Value<'_>, &str), Fault<'_>> {
    let (first, rest) = value(text, nesting)?;
    let after_mark = [":", "=>", "=", "->"].iter().find_map(|mark| rest.trim_start().strip_prefix(mark));
    let Some(after) = after_mark else { return Ok((first, rest)) };
    value(gap(after).1, nesting).map(|(value, rest)| (Value { key: Some(first.text), ..value }, rest))
}

fn value(text: &str, nesting: usize) -> Result<(Value<'_>, &str), Fault<'_>> {
    let (name, rest) = word(text);
    let brackets = if name.is_empty() { &BRACKETS[..] } else { &BRACKETS[2..3] };
    let opened = brackets.iter().find_map(|(opening, closing)| Some((rest.strip_prefix(opening)?, closing)));
    let Some((inside, closing)) = opened else {
        let word = Value { text: name, ..Value::default() };
        return if name.is_empty() { Err((text, "expected a value")) } else { Ok((word, rest)) };
    };
    // numpy prints its numbers as `np.int64(3)`.
    let is_cast = name.starts_with("np.") && name.ends_with(|last: char| last.is_ascii_digit() || last == '_');
    if nesting == MAX_NESTING {
        return Err((text, "brackets nest too deeply"));
    } else if !name.is_empty() && !is_cast && !is_constructor(name) {
        return Err((text, "a call is not evaluated; write the list out"));
    }
    let mut list = Value::list("");
    let (_, mut rest) = gap(inside);
    let mut argument = None;
    let mut arguments = 0;
    while !rest.starts_with(closing) {
        if rest.is_empty() {
            return Err((text, "a bracket is never closed"));
        }
        // Of a run of plain numbers only the last can matter, as a key or a range.
        let run = rest.bytes().take_while(|byte| matches!(byte, b'0'..=b'9' | b',' | b' ') && name.is_empty()).count();
        let passed = rest[..run].trim_end_matches([',', ' ']).trim_end_matches(char::is_numeric).len();
        let (item, after) = item(&rest[passed..], nesting + 1)?;
        list.depth = list.depth.max(item.depth + 1);
        list.is_keyed |= item.key.is_some();
        // The words and keywords of `array([1, 2], dtype=int)` are no data.
        let is_value = item.key.is_none() && (is_cast || item.text.starts_with(char::is_numeric));
        if !name.is_empty() && (item.depth > 0 || is_value) {
            argument = argument.or(Some(item));
            arguments += usize::from(item.key != Some("shape"));
        }
        rest = gap(after).1;
    }
    let after = &rest[closing.len()..];
    list.text = &text[..text.len() - after.len()];
    list.inside = &inside[..inside.len() - rest.len()];
    let wrapped = argument.filter(|only| arguments == 1 && only.key.is_none() && (is_cast || only.depth > 0));
    Ok((wrapped.unwrap_or(list), after))
}
