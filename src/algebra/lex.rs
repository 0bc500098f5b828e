//! Splits a formula into tokens, taking symbols and subscripts as people type them.

use dashu_ratio::RBig;
use itertools::Itertools;

use super::ratio::parse_decimal;
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(RBig, String),
    Name(String),
    /// One of `+ - * / ^ ( ) =`.
    Symbol(char),
    /// A line break or `;`.
    Break,
    End,
}

/// Line and column, both from 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position(usize, usize);

impl Position {
    pub fn error(self, message: impl Into<String>) -> Error {
        Error::Syntax { line: self.0, column: self.1, message: message.into() }
    }
}

pub(super) fn tokens(text: &str) -> Result<Vec<(Token, Position)>> {
    let mut tokens = Vec::new();
    let mut end = Position(1, 1);
    for (line, source) in (1..).zip(text.lines()) {
        let characters = source.chars().take_while(|&character| character != '#').collect_vec();
        let mut at = 0;
        while at < characters.len() {
            let position = Position(line, at + 1);
            let (token, length) = next_token(&characters[at..]).map_err(|message| position.error(message))?;
            at += length;
            if let Some(token) = token {
                tokens.push((token, position));
                end = Position(line, at + 1);
            }
        }
        tokens.push((Token::Break, end));
    }
    tokens.push((Token::End, end));
    Ok(tokens)
}

/// The first token, or `None` for a space, and how many characters it takes.
fn next_token(rest: &[char]) -> std::result::Result<(Option<Token>, usize), String> {
    let symbol = match rest {
        ['*', '*', ..] => return Ok((Some(Token::Symbol('^')), 2)),
        [';', ..] => return Ok((Some(Token::Break), 1)),
        [first, ..] if first.is_whitespace() || *first == '\u{feff}' => return Ok((None, 1)),
        [first, ..] if first.is_ascii_digit() || *first == '.' => return number(rest),
        [first, ..] if first.is_ascii_alphabetic() => return name(rest),
        ['−' | '–', ..] => '-',
        ['×' | '·' | '⋅' | '∗', ..] => '*',
        ['÷' | '∕', ..] => '/',
        ['{' | '[', ..] => '(',
        ['}' | ']', ..] => ')',
        [first, ..] if "+-*/^()=".contains(*first) => *first,
        _ => {
            return Err(format!(
                "{:?} has no meaning here; use numbers, variables, + - * / ^ and parentheses",
                rest[0]
            ));
        }
    };
    Ok((Some(Token::Symbol(symbol)), 1))
}

fn number(rest: &[char]) -> std::result::Result<(Option<Token>, usize), String> {
    let digits: String = rest.iter().take_while(|character| character.is_ascii_digit() || **character == '.').collect();
    let value = parse_decimal(&digits).ok_or("this is not a number of at most 10,000 digits, like 12 or 0.75")?;
    // A leading zero would be an error in Python.
    let text = if value.is_int() { value.to_string() } else { digits.clone() };
    Ok((Some(Token::Number(value, text)), digits.len()))
}

fn name(rest: &[char]) -> std::result::Result<(Option<Token>, usize), String> {
    let mut name: String =
        rest.iter().take_while(|character| character.is_ascii_alphanumeric() || **character == '_').collect();
    let mut length = name.len();
    if name.ends_with('_') && rest.get(length) == Some(&'{') {
        let close = rest.iter().position(|&character| character == '}').ok_or("this subscript has no closing }")?;
        name.extend(
            rest[length + 1..close].iter().filter(|character| !character.is_whitespace() && **character != ','),
        );
        length = close + 1;
        if !name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_') {
            return Err("a subscript lists users, as in n_{1,2}".into());
        }
    }
    Ok((Some(Token::Name(canonical(name))), length))
}

/// `n_12`, `n_1_2` and `n21` all mean `n12`.
fn canonical(name: String) -> String {
    match name.split_at(1) {
        (letter @ ("n" | "r"), users)
            if users.chars().all(|character| character.is_ascii_digit() || character == '_') =>
        {
            letter.chars().chain(users.chars().filter(char::is_ascii_digit).sorted()).collect()
        }
        _ => name,
    }
}
