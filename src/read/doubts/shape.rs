//! Doubts about which rows and columns hold the users and their channels.

use std::collections::HashSet;

use itertools::Itertools;

use super::{Case, SAMPLE, common_channels, either};
use crate::parameter::{LAYOUT, TRANSPOSE};
use crate::read::cells::{BIT, EMPTY, LIST, MISSING, NUMBER, NUMERIC, OTHER, Row, Rows, WORD, is_among, kind};
use crate::read::meaning::{Entry, Table, Title, counts_up};
use crate::read::{Layout, Reader};

impl Reader<'_> {
    /// `1,5` over `1,6` and `2,5`. It comes before the layout, as the users 0 and 1 would pass for bits.
    pub fn weigh_pairs(&mut self, table: &Table) {
        let Table { rows, .. } = *table;
        let is_open = self.options.layout.is_none() && self.options.channel_column.is_empty() && self.guesses_names();
        let is_pair = |row: Row| row.label.is_none() && row.len() == 2 && row.is(0, BIT | NUMBER);
        let are_pairs = table.titles.is_empty() && table.user.is_none() && rows.len() >= 4 && rows.all(is_pair);
        let are_bits = table.holds(0, BIT) && table.holds(1, BIT);
        if is_open && are_pairs && !are_bits && !table.column(0).all_unique() && !table.column(0).all_equal() {
            let reading = "every row has two numbers, which may be a user and a channel";
            self.warn(either(reading, LAYOUT.is("long"), LAYOUT.is("lines")));
        }
    }
}

/// Whether the row's labels from this column on ascend, as most people write a set.
fn ascends(row: Row, from: usize) -> bool {
    (from..row.len()).filter_map(|column| row.value(column)).is_sorted_by(|a, b| a < b)
}

/// Whether the lists have a channel in common, as users who are to meet must.
fn meet<'a>(lists: impl Iterator<Item = &'a [u64]>) -> bool {
    common_channels(lists).is_some_and(|core| !core.is_empty())
}

fn channels(entries: &[Entry]) -> impl Iterator<Item = &[u64]> {
    entries.iter().map(|entry| &entry.channels[..])
}

/// How many of the numbers no sequence has past its first slots. Sequences that meet share their channels.
fn strangers(numbers: &[u64], sequences: &[Entry], slots: usize) -> usize {
    let used: HashSet<&u64> =
        channels(sequences).take(SAMPLE).flat_map(|hops| hops.iter().skip(slots).take(SAMPLE)).collect();
    numbers.iter().take(SAMPLE).filter(|number| !used.contains(number)).count()
}

/// Why the numbers in this column look like ids and not like the first channels, if they do.
pub fn looks_like_ids(rows: Rows, column: usize) -> Option<&'static str> {
    let ids: Vec<u64> = rows.sample().map(|row| row.value(column)).collect::<Option<_>>()?;
    if ids.len() < 2 || !ids.iter().all_unique() {
        return None;
    }
    let later = rows.sample().flat_map(|row| (column + 1..row.len()).filter_map(move |later| row.value(later)));
    let steps = |(a, b): (u64, u64)| a.checked_add(1) == Some(b);
    // Two rows that begin with 1 and 2 prove little, and `1 2 3` over `2 3 4` is a staircase of sets.
    let counts = ids.iter().copied().tuple_windows().all(steps) && ids.len() as u64 > 1 + ids[0].min(2);
    let is_staircase = rows.all(|row| row.value(column).zip(row.value(column + 1)).is_none_or(steps));
    let breaks_order = rows.all(|row| ascends(row, column + 1)) && !rows.all(|row| ascends(row, column));
    if counts && !is_staircase {
        Some("counts up")
    } else if breaks_order && later.clone().nth(ids.len() + 1).is_some() {
        Some("is out of order")
    } else {
        later.max().filter(|most| ids.iter().all(|id| id / 2 > *most)).map(|_| "has far larger numbers")
    }
}

/// Whether the first column counts the rows, and is out of place among their channels.
fn counts_the_rows(rows: Rows) -> bool {
    let is_in_place = rows.all(|row| ascends(row, 0));
    counts_up(rows.iter().map(|row| row.cell(0))) && looks_like_ids(rows, 0).is_some() && !is_in_place
}

/// Whether such a column is all that keeps the rows from ascending.
pub fn surely_numbers_users(rows: Rows) -> bool {
    let is_a_set = |row: Row| row.label.is_none() && ascends(row, 1);
    rows.len() > 2 && !rows.grid.is_nested() && rows.all(is_a_set) && counts_the_rows(rows)
}

/// `0,5,7` over `1,5,8`.
pub fn numbered_users(case @ &Case { table, rows, of_sets, .. }: &Case) -> Option<String> {
    let ids: Vec<u64> = rows.sample().map(|row| row.value(0).filter(|_| row.label.is_none())).collect::<Option<_>>()?;
    let is_open = case.is_bare() && case.reader.guesses_names() && ids.iter().all_unique();
    let why = match table.user {
        _ if !is_open => None,
        Some(_) => counts_the_rows(rows).then_some("is not read as channels"),
        None if rows.all(|row| row.cell(0).ends_with('.') && !row.cell(1).ends_with('.')) => Some("ends in a period"),
        None if announces_ids(table) => Some("is named in a comment"),
        // Python prints a set in any order.
        None if rows.grid.is_nested() => (of_sets && counts_the_rows(rows)).then_some("counts up"),
        None if of_sets => looks_like_ids(rows, 0),
        None => ids_before_sequences(case, &ids),
    }?;
    let names = case.reader.names_flag();
    Some(either(
        format!("the first column {why}, so it may hold the ids of the users"),
        names.is("yes"),
        names.is("no"),
    ))
}

/// Why the first slots look like ids. Sequences that meet share their channels, so a number that none repeats is odd.
fn ids_before_sequences(&Case { table, rows, entries, .. }: &Case, ids: &[u64]) -> Option<&'static str> {
    let strangers = strangers(ids, entries, 1);
    let are_all_strangers = strangers == ids.len() && table.width() > 3;
    // Shifts of one sequence count up too, but they differ in every slot.
    let are_no_shifts = strangers > 0 || (ids.len() > 2 && !table.column(1).all_unique());
    match counts_up(table.column(0)) {
        true if are_all_strangers => Some("counts up"),
        true => looks_like_ids(rows, 0).filter(|_| are_no_shifts),
        false => looks_like_ids(rows, 0).filter(|_| are_all_strangers && !rows.all(|row| ascends(row, 1))),
    }
}

/// `# id a b`, but not `# user sets`.
fn announces_ids(table: &Table) -> bool {
    table.rows.grid.comment_row().is_some_and(|comment| {
        is_among(comment.cell(0), &["user", "node", "id"])
            && comment.len() <= table.width()
            && comment.is(1, WORD)
            && comment.cell(comment.len() - 1) != "sets"
    })
}

/// `2 5 7` over `3 5 8 9`, or with the counts last. It may be chance, unless a count is out of place or rows differ.
pub fn counted_lists(case @ &Case { table, rows, entries, of_sets, .. }: &Case) -> Option<String> {
    let counts = |end: fn(&[u64]) -> Option<&u64>| {
        entries.iter().all(|entry| entry.len() > 2 && end(&entry.channels) == Some(&(entry.len() as u64 - 1)))
    };
    let is_open = case.is_bare() && case.reader.guesses_names() && !rows.grid.is_nested() && table.width() > 2;
    let is_first = counts(<[u64]>::first);
    if !is_open || !(is_first || counts(<[u64]>::last)) {
        return None;
    }
    let is_out_of_place = match of_sets {
        true => !channels(entries).all(|set| set.is_sorted_by(|a, b| a < b)),
        false => is_first && strangers(&entries[0].channels[..1], entries, 1) > 0,
    };
    let is_ragged = !entries.iter().map(Entry::len).all_equal() && entries[0].name.is_none();
    let end = if is_first { "first" } else { "last" };
    let keep = case.reader.names_flag().is(if entries[0].name.is_some() { "yes" } else { "no" });
    ((is_out_of_place && entries.iter().any(|entry| entry.len() > 3)) || is_ragged).then(|| {
        format!("the {end} number of each row may be the size of its set; delete it if so, or else pass {keep}")
    })
}

/// `0,1,2` over `5,7,9` and `5,8,9`.
pub fn numbered_columns(case @ &Case { table, rows, entries, of_sets, .. }: &Case) -> Option<String> {
    let header = case.reader.header_flag();
    let is_open = case.is_bare() && case.reader.answer(header).is_none() && !rows.grid.is_nested();
    let first = rows.first().filter(|first| is_open && counts_up(first.cells().skip(table.user.is_some().into())))?;
    let (Entry { channels: numbers, name, .. }, others) = entries.split_first()?;
    let keeps_others_apart =
        || (3..SAMPLE).contains(&numbers.len()) && meet(channels(others)) && !meet(channels(entries));
    let is_unlike_others = match of_sets {
        true => name.is_none() && (numbers.first() == Some(&0) || keeps_others_apart()),
        false => strangers(numbers, others, 0) > if name.is_some() { first.len() / 3 } else { 0 },
    };
    let has_corner = table.user == Some(0) && Title::unnumbered(first.cell(0)).is_name();
    let reading = format!("{} counts up, so it may be a header", first.place());
    (has_corner || (is_unlike_others && first.len() == table.width() && rows.len() > 2))
        .then(|| either(reading, header.is("yes"), header.is("no")))
}

pub fn users_in_columns(case @ &Case { table, rows, layout, entries, of_sets, .. }: &Case) -> Option<String> {
    let titles = table.channels.iter().filter_map(|&column| table.titles.get(column).copied());
    let first = table.user.map_or(0, |user| user + 1);
    let is_no_user = |name: &str| kind(name) & NUMERIC != 0 || matches!(Title::of(name), Title::Channels | Title::Slot);
    let is_possible = case.seems(layout)
        && layout != Layout::Long
        && !case.reader.is_turned
        && !table.holds(first, LIST | OTHER)
        && !(of_sets && titles.clone().any(|title| Title::of(title).is_known()))
        && entries.iter().all(|entry| entry.name.as_deref().is_none_or(is_no_user));
    let has_names = titles.clone().nth(1).is_some() && !titles.clone().any(|title| title.contains(char::is_numeric));
    let is_list_of_lists = rows.grid.is_nested() && !rows.grid.has_header;
    let why = if !is_possible {
        None
    } else if rows.grid.is_nested() && titles.clone().nth(1).is_some() && rows.all(|row| row.label.is_some()) {
        Some("pandas writes a table column by column")
    } else if layout == Layout::Matrix {
        (has_names || (table.title(0) == Title::Channels && first == 1)).then_some("the header may name users")
    } else if of_sets {
        columns_as_sets(case, first, is_list_of_lists)
    } else {
        let is_tall = rows.len() > 2 && entries.iter().all(|entry| 2 * entry.len() <= rows.len());
        (is_tall && !is_list_of_lists).then_some("there are many short rows")
    };
    Some(either(format!("{}, so each column may be a user", why?), TRANSPOSE, LAYOUT.is(layout)))
}

/// Why the columns from `first` on make better sets than the rows do.
fn columns_as_sets(
    &Case { table, rows, entries, .. }: &Case,
    first: usize,
    is_list_of_lists: bool,
) -> Option<&'static str> {
    let set = |column: usize| {
        let cells = rows.sample().filter(|row| !row.is(column, EMPTY | MISSING));
        cells.map(|row| row.value(column)).collect::<Option<Vec<u64>>>().filter(|set| set.iter().all_unique())
    };
    let columns: Vec<Vec<u64>> = (first..table.width()).take(SAMPLE).map(set).collect::<Option<_>>()?;
    let do_meet = columns.len() > 1 && meet(columns.iter().map(Vec::as_slice));
    let is_odd = |row: Row| !ascends(row, first) || !row.goes_on_with(first, !EMPTY);
    if is_list_of_lists || rows.len() < 3 {
        None
    } else if columns.iter().all(|set| set.is_sorted()) && rows.sample().any(is_odd) {
        Some("the columns ascend")
    } else {
        (do_meet && rows.len() > 3 && !meet(channels(entries))).then_some("only the columns have a common channel")
    }
}

/// `User ID channel` above two columns.
pub fn split_titles(&Case { table, rows, options, .. }: &Case) -> Option<String> {
    let is_open = rows.grid.is_spaced && options.channel_column.is_empty() && table.channels.len() == 1;
    let doubt = "the header has more words than the rows have cells; put a title with a space in quotes";
    (is_open && table.titles.len() > rows.width()).then(|| doubt.into())
}
