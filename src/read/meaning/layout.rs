//! Tells lists, a long table, a matrix and masks apart.

use itertools::Itertools;

use super::Table;
use super::bits::bits;
use crate::Result;
use crate::error::refuse;
use crate::parameter::LAYOUT;
use crate::read::cells::{BIT, FLAG, NUMBER, OTHER, Row, mask};
use crate::read::doubts::either;
use crate::read::{Layout, Reader};

impl Reader<'_> {
    pub fn layout(&mut self, table: &Table) -> Result<Layout> {
        let is_mask = |row: Row, column: usize| row.is(column, OTHER) && mask(row.cell(column), false).is_some();
        if table.rows.sample().any(|row| table.columns(row).any(|column| is_mask(row, column))) {
            Ok(Layout::Masks)
        } else if table.channel_titles().iter().any(|title| title.to_lowercase().contains("mask")) {
            let or_bits = format!("{} if they are strings of bits", LAYOUT.is("matrix"));
            refuse!("the masks have no 0x; pass {} if they are hex, or {or_bits}", LAYOUT.is("masks"))
        } else if self.is_long(table) {
            Ok(Layout::Long)
        } else {
            Ok(self.lines_or_matrix(table))
        }
    }

    /// No set lists a channel twice, so a row with two 0s or two 1s belongs to a matrix.
    fn lines_or_matrix(&mut self, table: &Table) -> Layout {
        let tallies = table.rows.sample().map(|row| tally(table, row)).collect_vec();
        let bits: usize = tallies.iter().map(|[zeros, ones, _]| zeros + ones).sum();
        let others: usize = tallies.iter().map(|[.., others]| others).sum();
        let width = tallies.iter().map(|[zeros, ones, _]| zeros + ones).all_equal_value().ok();
        let width = width.filter(|_| others == 0).unwrap_or(0);
        // Among lists, `11` and `100` are labels.
        let is_one_number = |row: Row| table.only_column(row).is_some_and(|only| row.is(only, BIT | NUMBER));
        let are_packed = table.rows.all(is_one_number);
        let mut rows = table.rows.sample().zip(tallies);
        let repeats = rows.any(|(row, [zeros, ones, _])| (are_packed || !is_one_number(row)) && zeros.max(ones) > 1);
        let is_in_braces = |row: Row| table.columns(row).any(|column| row.cell(column).starts_with(['{', '(']));

        if (are_packed && width <= 3) || (others > 0 && self.options.padding.is_some()) {
            return Layout::Lines;
        } else if repeats && bits > others && !(others > 0 && table.rows.all(is_in_braces)) {
            return Layout::Matrix;
        } else if width < 2 || table.rows.all(is_in_braces) {
            return Layout::Lines;
        } else if table.titles.is_empty() && !table.rows.sample().any(|row| row.is(1, FLAG)) {
            let reading = "every cell is 0 or 1, so this seems to be a matrix";
            self.warn(either(reading, LAYOUT.is("matrix"), LAYOUT.is("lines")));
        }
        Layout::Matrix
    }
}

/// How many of a row's channels are 0, 1 and neither.
fn tally(table: &Table, row: Row) -> [usize; 3] {
    let mut counts = [0; 3];
    bits(table, row).for_each(|(_, bit)| counts[bit.map_or(2, usize::from)] += 1);
    counts
}
