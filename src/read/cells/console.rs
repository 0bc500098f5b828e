//! What the consoles of MATLAB, Octave and R print, rewritten with one row a line.

use itertools::Itertools;

use super::starts_with_digit;
use crate::Result;
use crate::error::refuse;
use crate::read::{Reader, check_limit};

const MAX_LINES: usize = 1 << 20;
/// R wraps no line that is shorter.
const WRAPPED: usize = 40;

#[derive(Clone, Copy)]
enum Printed<'a> {
    /// `A =`, `$a` or `[[1]]`, above its value.
    Name(&'a str),
    /// `Columns 14 through 20` or `[,14] [,15]`, above a block of a wide matrix: the block's first column.
    Block(usize),
    /// `[19] 4 5`, a part of a vector: where it starts, and its values.
    Part(usize, &'a str),
    /// Without the `[2,]` before it, or the `{[ ]}` around it.
    Row(&'a str),
    /// A prompt, a size, or a brace around Octave's cells.
    Trim,
    Other,
}

impl<'a> Printed<'a> {
    fn of(line: &'a str) -> Self {
        let text = line.trim();
        let (first, rest) = text.split_once(' ').map_or((text, ""), |(first, rest)| (first, rest.trim()));
        let second = rest.split(' ').next().unwrap_or_default();
        let number = |word: &str| word.trim_matches([',', '[', ']', ':']).parse::<usize>().ok();
        let index = number(first).filter(|_| first.starts_with('[') && first.ends_with(']'));
        let is_one_cell = text.starts_with("{[") && text.ends_with("]}") && text.matches('{').count() == 1;
        let is_value = |word| starts_with_digit(word) || ["TRUE", "FALSE", "NA", "NaN"].contains(&word);
        match index {
            _ if text.starts_with('>') || text.ends_with(" array") || ["", "{", "}"].contains(&text) => Self::Trim,
            Some(_) if first.starts_with("[[") && rest.is_empty() => Self::Name(first.trim_matches(['[', ']'])),
            Some(column) if first.starts_with("[,") => Self::Block(column),
            Some(_) if first.ends_with(",]") => Self::Row(rest),
            Some(start) if is_value(second) => Self::Part(start, rest),
            _ if text.starts_with("$`") && text.ends_with('`') => Self::Name(text.trim_matches(['$', '`'])),
            _ if first.starts_with('$') && !first.ends_with('$') && rest.is_empty() => Self::Name(&first[1..]),
            _ if rest == "=" => Self::Name(first),
            _ if first.starts_with("Column") => number(second).map_or(Self::Other, Self::Block),
            _ if is_one_cell => Self::Row(text.trim_matches(['{', '[', ']', '}', ' '])),
            _ if is_value(first) && !line.contains([':', '=']) => Self::Row(line),
            _ => Self::Other,
        }
    }
}

fn is_printout(text: &str) -> bool {
    let lines = text.lines().take(20).map(|line| (line.trim_start(), Printed::of(line)));
    let mut pairs = lines.filter(|(_, printed)| !matches!(printed, Printed::Trim)).tuple_windows();
    pairs.any(|((line, printed), (_, next))| match printed {
        Printed::Block(1) => line.starts_with('[') || matches!(next, Printed::Row(_)),
        Printed::Name(_) => matches!(next, Printed::Row(_) | Printed::Part(..)),
        Printed::Part(start, _) => start <= 1,
        Printed::Row(_) => line.starts_with('['),
        _ => false,
    })
}

/// Each row stays on the line where it began. Other text comes back as it is.
pub fn unwrap(reader: &mut Reader, text: String) -> Result<String> {
    if !is_printout(&text) {
        return Ok(text);
    }
    check_limit(text.lines().count(), MAX_LINES, "printed lines", "export CSV")?;
    let statements = (1..).zip(text.lines()).filter(|(_, line)| line.starts_with('>') && line.contains(['=', '<']));
    let statements = statements.map(|(number, line)| (format!("line {number}"), line.into()));
    reader.pass_over(statements, "keep only what is printed, or only the statements");
    let mut lines = vec![String::new(); text.lines().count()];
    // Each name with its line and the lines of its rows.
    let mut values = vec![(None, Vec::<usize>::new())];
    let has_named_rows = !text.contains(",]");
    let mut next_in_block = None;
    let mut next_start = None;
    for (index, line) in text.lines().enumerate() {
        let rows = &mut values.last_mut().expect("there is always one").1;
        let last_row = rows.len().checked_sub(1);
        let mut add = |continued: Option<usize>, cells: &str| {
            let row = continued.and_then(|row| rows.get(row)).copied();
            rows.extend(row.is_none().then_some(index));
            lines[row.unwrap_or(index)].extend([" ", cells]);
        };
        match Printed::of(line) {
            Printed::Part(start, cells) => {
                add(last_row.filter(|_| next_start == Some(start)), cells);
                next_start = (line.len() >= WRAPPED).then(|| start.saturating_add(cells.split_whitespace().count()));
            }
            Printed::Row(cells) => add(next_in_block.as_mut().and_then(Iterator::next), cells),
            Printed::Block(_) if line.contains("[,") && has_named_rows => {
                refuse!("this printed matrix has named rows, and is not in one block; export it with write.csv")
            }
            Printed::Block(column) => next_in_block = (column > 1).then_some(0usize..),
            Printed::Name(name) => {
                values.push((Some((index, name)), Vec::new()));
                next_in_block = None;
            }
            Printed::Trim => {}
            Printed::Other => lines[index] = line.into(),
        }
    }
    if values.iter().filter(|(_, rows)| rows.len() > 1).count() > 1 {
        refuse!("several matrices are printed here; keep one");
    }
    // Octave prints a cell array's own name above `[1,1] =`.
    let is_wrapped = matches!(values.get(2), Some((Some((_, name)), _)) if name.starts_with('['));
    for (position, (name, rows)) in values.iter().enumerate() {
        match (*name, &rows[..]) {
            (_, []) if is_wrapped && position == 1 => {}
            (Some((index, name)), []) => lines[index] = format!("{name}:"),
            (Some((_, name)), &[row]) => lines[row].insert_str(0, &format!("{name}:")),
            (Some((_, name)), _) => reader.weigh_name(name),
            (None, _) => {}
        }
    }
    Ok(lines.join("\n"))
}
