//! A matrix with an `x` or a tick for each 1.

use itertools::Itertools;

use super::{Grid, Row, Rows, is_among};
use crate::Result;

pub fn is_tick(cell: &str) -> bool {
    is_among(cell, &["x", "×", "✓", "✔", "√"])
}

/// The same rows with `true` and `false`, if the last ones hold only a name, blanks and one kind of tick.
/// The cells need a delimiter, as an empty one cannot be seen between spaces.
pub fn as_bits(rows: Rows) -> Option<Result<Grid>> {
    let is_gap = |cell: &str| ["", "-", "–", "."].contains(&cell);
    let is_ticked = |row: &Row| row.cells().skip(row.label.is_none().into()).all(|cell| is_tick(cell) || is_gap(cell));
    let top = rows.len() - rows.iter().rev().take_while(is_ticked).count();
    let matrix = rows.skip(top);
    let tick = matrix.iter().flat_map(|row| row.cells().skip(1)).filter(|cell| is_tick(cell)).map(str::to_lowercase);
    let tick = tick.dedup().exactly_one().ok().filter(|_| matrix.len() > 1 && !rows.grid.is_spaced)?;
    let has_names = matrix.iter().any(|row| row.label.is_none() && !is_tick(row.cell(0)) && !is_gap(row.cell(0)));
    let width = rows.skip(top.saturating_sub(1)).width();
    let mut grid = Grid::new(rows.grid.unit);
    grid.has_header = rows.grid.has_header;
    let added = rows.iter().enumerate().try_for_each(|(index, row)| {
        let kept = if index < top { row.len() } else { has_names.into() };
        let end = if index < top { 0 } else { width };
        let bits = (kept..end).map(|column| if row.cell(column).to_lowercase() == tick { "true" } else { "false" });
        grid.add(row.number, row.label, row.cells().take(kept).chain(bits))
    });
    Some(added.map(|()| grid))
}
