//! Every number in a file becomes a channel, a label, a slot or an id, or else a warning says where it stands.
//!
//! A number can be lost in four places: outside the table, in a column that has no role, in a title, or in a name.

use itertools::Itertools;

use super::users::is_setting;
use super::{Case, Doubt, SAMPLE, either};
use crate::parameter::{CHANNEL_COLUMN, HEADER, LAYOUT, ONES, STATE_COLUMN, TRANSPOSE};
use crate::read::cells::{BIT, DIGITS, EMPTY, FLAG, NUMBER, Row, bit, is_among, is_hex, is_year, kind};
use crate::read::meaning::{Entry, ONE_USER_A_LINE, Title, counts_up, has_word, number_in};
use crate::read::{Layout, Ones, Reader};
use crate::report::abridged;

pub const DOUBTS: [Doubt; 4] = [unread_state, unread_columns, numbers_in_a_name, numbers_in_titles];
/// Columns that say where or when a row was measured.
const COORDINATES: &str = "lat latitude lon lng longitude x y z pos position date timestamp";

impl Reader<'_> {
    /// Every text outside the table comes here, with its place.
    pub fn pass_over(&mut self, parts: impl Iterator<Item = (String, String)> + Clone, fix: &str) {
        let stray = parts.clone().filter(|(_, text)| has_stray_number(text));
        let places = abridged(stray.map(|(place, text)| format!("{place} ({:?})", format!("{text:.30}"))), 5);
        let unread = abridged(parts.map(|(place, _)| place), 10);
        if !places.is_empty() {
            self.warn(format!("the numbers in {places} are not read; {fix}"));
        } else if !unread.is_empty() {
            self.note(format!("these parts of the file are not read as users: {unread}"));
        }
    }

    /// The name of the variable or field that holds the table.
    pub fn weigh_name(&mut self, name: &str) {
        self.weigh_caption(name);
        let statement = (!is_one_label(name)).then(|| ("the name of the table".into(), name.into()));
        self.pass_over(statement.into_iter(), "write one statement a line");
    }

    /// A title, or the name of the table.
    pub fn weigh_caption(&mut self, caption: &str) {
        if !self.wants_sequences && self.options.ones.is_none() && speaks_of_occupied(caption) {
            self.warn(seems_occupied(caption));
        }
    }
}

pub fn speaks_of_occupied(text: &str) -> bool {
    let is_occupied = |text: &str| Title::of(text) == Title::State(Ones::Occupied);
    is_occupied(text) || (text.contains(' ') && Title::of(text) == Title::Unknown && text.split(' ').any(is_occupied))
}

pub fn seems_occupied(title: &str) -> String {
    either(format!("{title:?} suggests that all lists hold occupied channels"), ONES.is("occupied"), ONES.is("free"))
}

/// A date and a setting like `N = 12` explain their numbers.
fn has_stray_number(text: &str) -> bool {
    let numbers = text.split([' ', ',', ';']).filter(|word| word.contains(char::is_numeric)).take(3).count();
    let years = text.split(|character: char| !character.is_ascii_digit()).filter(|digits| is_year(digits));
    let is_dated = numbers <= 2 && !text.contains(['=', '(', '[', '{']) && years.count() == 1;
    let sets_a_size = |(name, value)| is_setting(name) && kind(value) & (BIT | NUMBER) != 0 && numbers == 1;
    numbers > 0 && !is_dated && !text.rsplit_once(' ').is_some_and(sets_a_size)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|gap: char| " ,;|/()[]{}".contains(gap)).filter(|word| !word.is_empty())
}

fn has_list(text: &str) -> bool {
    words(text).filter(|word| kind(word) & DIGITS != 0).count() > 1
}

/// Whether it has at most one number and no `=` or `:`, apart from a subscript like that of `C(1,:)` or a MAC address.
pub fn is_one_label(name: &str) -> bool {
    let subscripted = name.split_once(['(', '[', '{']).filter(|_| name.ends_with([')', ']', '}']));
    let subscripted = subscripted.filter(|(stem, inside)| !stem.ends_with(' ') && words(inside).count() <= 2);
    let stem = subscripted.map_or(name, |(stem, _)| stem);
    let is_whole = |word: &str| word.len() != 20 && (word.len() >= 17 || word.contains(char::is_alphabetic));
    let is_address = |word: &str| word.split(':').all(|byte| byte.len() == 2 && is_hex(byte)) && is_whole(word);
    !has_list(stem) && !name.contains('=') && words(stem).all(|word| !word.contains(':') || is_address(word))
}

fn numbers_in_a_name(case @ &Case { table, entries, .. }: &Case) -> Option<String> {
    // `alice 1,6` is the user `alice 1`. Names like `Node 1`, `Node 2` repeat their stem.
    let splits = case.names().map(|(_, name)| name.rsplit_once([' ', '|']));
    let stems = splits.flatten().filter(|(_, last)| kind(last) & DIGITS != 0).map(|(stem, _)| stem);
    let is_guessed = table.user == Some(0) && !table.title(0).is_name();
    let end_in_channels = is_guessed && stems.unique().count() == entries.len().max(2);
    // `a, b` and `c1 and c2` are several users, and `a += [5, 6]` is the user `a +`.
    let letters = |text: &str| text.matches(char::is_alphabetic).count();
    let is_list = |name: &str| letters(name) > 1 && name.replace(" and ", ",").split(',').all(|one| letters(one) == 1);
    let ends_in_a_sign = |name: &str| [" +", " -", " |", " &"].iter().any(|sign| name.ends_with(sign));
    let is_odd = |name: &str| !is_one_label(name) || is_list(name) || !name.contains(char::is_alphanumeric);
    let (entry, _) = case.names().find(|(_, name)| end_in_channels || is_odd(name) || ends_in_a_sign(name))?;
    let fix = format!("{ONE_USER_A_LINE}, or pass {} if it is one name", case.reader.names_flag().is("yes"));
    let doubt = format!("{} is not a plain name, and may hold channels or other users; {fix}", case.call(entry));
    case.reader.guesses_names().then_some(doubt)
}

/// `ch1,ch6,ch11` above signal strengths, or the slots `t1,t10,t2`. Other numbers in titles only count the columns.
fn numbers_in_titles(&Case { table, layout, of_sets, options, .. }: &Case) -> Option<String> {
    if let Some(title) = table.titles.iter().find(|title| options.header.is_none() && has_list(title)) {
        let fix = format!("pass {} if it is one", HEADER.is("yes"));
        return Some(format!("the numbers in the title {title:?} are not read; {fix}"));
    }
    let mut numbers = table.channel_titles().into_iter().filter_map(number_in).collect_vec();
    if of_sets && !table.rows.grid.is_nested() {
        numbers.sort_unstable();
    }
    let is_open = layout == Layout::Lines && options.channel_column.is_empty() && options.layout.is_none();
    let (last, next) = numbers.into_iter().tuple_windows().find(|&(last, next)| last.checked_add(1) != Some(next))?;
    let doubt = format!("the header goes from {last} to {next}, so it may hold channels, or slots out of order");
    is_open.then(|| format!("{doubt}; correct it, or pass {} to read the rows as they stand", LAYOUT.is("lines")))
}

/// Whether a column may say which of the listed channels are free.
fn may_be_state(&Case { table, layout, of_sets, .. }: &Case, column: usize) -> bool {
    let are_bits = || table.holds(column, BIT | FLAG | EMPTY) && !table.column(column).map(bit).all_equal();
    let is_state = layout == Layout::Long && (matches!(table.title(column), Title::State(_)) || are_bits());
    of_sets && (is_state || is_among(&table.call(column), &["status", "state"]))
}

fn unread_state(case @ &Case { table, rows, options, .. }: &Case) -> Option<String> {
    let is_only_list = |column: usize| rows.all(|row| table.columns(row).eq([column]));
    let is_open = |&column: &usize| options.state_column.is_none() && table.is_unclaimed(column);
    let mut columns = (0..table.width().min(SAMPLE)).filter(is_open);
    let name = table.call(columns.find(|&column| may_be_state(case, column) && !is_only_list(column))?);
    let heeded = format!("{} and {} or {}", STATE_COLUMN.is(&name), ONES.is("free"), ONES.is("occupied"));
    Some(either(format!("column {name} may say which channels are free"), heeded, STATE_COLUMN.is("none")))
}

/// Whether an unread column holds ids, slots, the sizes of the sets, or a setting of a long table.
fn is_explained(case @ &Case { table, rows, layout, entries, .. }: &Case, column: usize) -> bool {
    let is_size = |(row, entry): (Row, &Entry)| row.value(column) == Some(entry.len() as u64);
    match table.title(column) {
        Title::User | Title::Index => true,
        Title::Slot => layout == Layout::Long || table.user.is_some(),
        Title::Count if rows.iter().zip(entries).all(is_size) => true,
        _ if column == 0 && (table.titles.first() == Some(&"") || counts_up(table.column(0))) => true,
        _ if layout == Layout::Long && table.is_constant(column) => true,
        _ => has_word(&table.call(column), COORDINATES) || may_be_state(case, column),
    }
}

fn unread_columns(case @ &Case { table, rows, options, .. }: &Case) -> Option<String> {
    let has_number = |cell: &str| words(cell).any(|word| kind(word) & DIGITS != 0) && has_stray_number(cell);
    let is_stray = |row: Row, column: usize| row.is(column, DIGITS) || has_number(row.cell(column));
    let is_open = |&column: &usize| options.channel_column.is_empty() && !is_explained(case, column);
    let unread = table.unread().filter(is_open).collect_vec();
    let stray = |row: Row| unread.iter().copied().take_while(|&at| at < row.len()).find(|&at| is_stray(row, at));
    let (row, column) = rows.iter().find_map(|row| Some((row, stray(row)?)))?;
    let fix = match table.channels[..] {
        [only] => format!("{} if only that holds channels", CHANNEL_COLUMN.is(table.call(only))),
        _ if table.title(column) == Title::Slot => format!("{TRANSPOSE} if each other column is a user"),
        _ => format!("{CHANNEL_COLUMN} with the columns that hold channels"),
    };
    Some(row.about(column, format!("is not read, nor is the rest of column {}; pass {fix}", table.call(column))))
}
