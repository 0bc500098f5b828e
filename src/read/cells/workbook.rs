//! The sheets of xlsx and ods workbooks.

use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{CellType, Data, Ods, Range, Reader as _, Sheet, SheetType, SheetVisible, Xlsx};
use itertools::Itertools;
use zip::ZipArchive;

use super::ticks::is_tick;
use super::{Grid, NUMERIC, Row, WORD, kind};
use crate::error::refuse;
use crate::parameter::SHEET;
use crate::read::{Reader, check_limit};
use crate::{Error, Result};

const MAX_UNPACKED: usize = 256 << 20;
/// An ods workbook is loaded whole, with its empty and repeated cells.
const MAX_ODS_AREA: usize = 1 << 23;

/// A program may write a formula without its value.
const LOST: &str = "#VALUE!";

/// A row and a column, from 0.
type Place = (u32, u32);
/// The last cell of each merged block, by its first.
type Merged = HashMap<Place, Place>;

fn damaged(error: impl Display) -> Error {
    let cause = error.to_string().replace(char::is_control, " ");
    Error::Invalid(format!("this is not an xlsx or ods workbook that can be read ({cause}); save it as CSV"))
}

impl Reader<'_> {
    pub(super) fn workbook(&mut self, bytes: &[u8]) -> Result<Grid> {
        let skipped = self.options.skip_lines.unwrap_or(0);
        let (ods_content, has_merges) = unpack(bytes)?;
        if let Some(content) = ods_content {
            let merged = survey_ods(&content)?;
            let mut book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
            return self.choose_sheet(book.sheets_metadata().to_vec(), |name| {
                let index = book.sheet_names().iter().position(|other| other == name);
                let formulas = book.worksheet_formula(name).map_err(damaged)?;
                let values = book.worksheet_range(name).map_err(damaged)?;
                let lost = placed(&formulas).map(|(place, _)| (place, LOST.into()));
                let cells = placed(&values).map(|(place, data)| (place, text(data.clone())));
                let mut cells = cells.merge_by(lost, |a, b| a.0 <= b.0).dedup_by(|a, b| a.0 == b.0);
                grid(&mut cells, index.and_then(|index| merged.get(index + 1)).unwrap_or(&merged[0]), skipped)
            });
        }
        let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let progress = &self.options.progress;
        self.choose_sheet(book.sheets_metadata().to_vec(), |name| {
            let merged = if has_merges { book.merge_cells_by_sheet_name(name).map_err(damaged)? } else { Vec::new() };
            let merged = merged.into_iter().map(|block| (block.start, block.end)).collect();
            let mut sheet = book.worksheet_cells_reader(name).map_err(damaged)?;
            let last = sheet.dimensions().end.0;
            let cells = std::iter::from_fn(|| sheet.next_cell_with_formula_metadata().map_err(damaged).transpose());
            let cells = cells.map_ok(|cell| {
                if cell.pos.1 == 0 && cell.pos.0 % 1024 == 1023 {
                    progress.report("reading the workbook", cell.pos.0.into(), last.into());
                }
                let is_lost = cell.formula.is_some() && cell.value == calamine::DataRef::Empty;
                (cell.pos, if is_lost { LOST.into() } else { text(cell.value.into()) })
            });
            cells.process_results(|mut cells| grid(&mut cells, &merged, skipped))?
        })
    }

    /// The sheet that was asked for, or else the only visible one with a table of numbers.
    fn choose_sheet(&mut self, sheets: Vec<Sheet>, mut read: impl FnMut(&str) -> Result<Grid>) -> Result<Grid> {
        let names = sheets.iter().map(|sheet| &sheet.name).collect_vec();
        if let Some(wanted) = &self.options.sheet {
            let numbered = wanted.parse::<usize>().ok().and_then(|number| names.get(number.checked_sub(1)?));
            return match names.iter().find(|name| name.eq_ignore_ascii_case(wanted)).or(numbered) {
                Some(name) => read(name),
                None => refuse!("there is no sheet {wanted:?}; give its number, or one of the names {names:?}"),
            };
        }
        let mut found = None;
        let mut others = Vec::new();
        let visible = sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
        for sheet in visible.filter(|sheet| sheet.typ == SheetType::WorkSheet) {
            let grid = read(&sheet.name)?;
            let rows = grid.rows().iter().filter(|row| row.has(NUMERIC)).take(2).map(Row::quoted).collect_vec();
            if names.len() > 1 && rows.len() < 2 {
                others.push((format!("the sheet {:?}", sheet.name), rows.into_iter().map(|(_, text)| text).collect()));
            } else if found.replace((&sheet.name, grid)).is_some() {
                refuse!("more than one sheet holds numbers; choose among {names:?} with {SHEET}");
            }
        }
        let Some((name, grid)) = found else {
            refuse!("no sheet holds a table of numbers; choose among {names:?} with {SHEET}")
        };
        if names.len() > 1 {
            self.note(format!("only the sheet {name:?} is read; {SHEET} chooses another"));
        }
        self.pass_over(others.into_iter(), &format!("pass {} if only that holds users", SHEET.is(name.escape_debug())));
        Ok(grid)
    }
}

fn text(data: Data) -> String {
    match data {
        // Past 2^53 a spreadsheet has rounded the number.
        Data::Float(number) if number.abs() > 2f64.powi(53) => format!("about {number}"),
        // A spreadsheet makes a date of a range like 1-4.
        Data::DateTime(date) => format!("a date or time ({date})"),
        other => other.to_string(),
    }
}

fn placed<T: CellType>(range: &Range<T>) -> impl Iterator<Item = (Place, &T)> {
    let (top, left) = range.start().unwrap_or_default();
    range.used_cells().map(move |(row, column, cell)| ((top + row as u32, left + column as u32), cell))
}

/// The cells come row by row. A merged number holds for each of its rows, and a merged tick for each of its cells.
fn grid(cells: &mut dyn Iterator<Item = (Place, String)>, merged: &Merged, skipped: usize) -> Result<Grid> {
    let mut grid = Grid::new("row");
    // Each column's text, and the last row that it holds for.
    let mut held: Vec<(String, u32)> = Vec::new();
    for (row, cells) in &cells.filter(|(_, text)| !text.is_empty()).chunk_by(|((row, _), _)| *row) {
        held.truncate(held.iter().rposition(|&(_, last_row)| last_row >= row).map_or(0, |last| last + 1));
        for (place @ (_, column), text) in cells {
            let (last_row, last_column) = merged.get(&place).copied().unwrap_or(place);
            let last_row = if last_row == row || is_tick(&text) || kind(&text) != WORD { last_row } else { row };
            let more = if is_tick(&text) { last_column.saturating_sub(column).min(1 << 14) } else { 0 };
            check_limit(column as usize, MAX_ODS_AREA, "columns", "save the table as CSV")?;
            held.resize(held.len().max((column + more) as usize + 1), Default::default());
            held[column as usize..][..=more as usize].fill((text, last_row.max(row)));
        }
        let is_read = row as usize >= skipped && !matches!(&held[..], [(only, _)] if only.starts_with("# "));
        let cells = held.iter().filter(|_| is_read).map(|(text, last_row)| if *last_row >= row { text } else { "" });
        grid.add(row as usize + 1, None, cells)?;
    }
    Ok(grid)
}

/// Counts before calamine allocates. Gives the content of an ods, and whether an xlsx may have merged cells.
fn unpack(bytes: &[u8]) -> Result<(Option<String>, bool)> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut unpacked = Vec::new();
    for index in 0..archive.len() {
        let room = (MAX_UNPACKED + 1 - unpacked.len()) as u64;
        archive.by_index(index).map_err(damaged)?.take(room).read_to_end(&mut unpacked).map_err(damaged)?;
        check_limit(unpacked.len(), MAX_UNPACKED, "bytes in the unpacked workbook", "save it as CSV")?;
    }
    let has_merges = unpacked.utf8_chunks().any(|chunk| chunk.valid().contains("mergeCell"));
    Ok((archive.by_name("content.xml").ok().map(io::read_to_string).transpose().map_err(damaged)?, has_merges))
}

/// Limits the cells from each sheet's corner to its last value, and finds the merged ones. The sheets count from 1.
fn survey_ods(content: &str) -> Result<Vec<Merged>> {
    let mut sheets = vec![Merged::new()];
    let mut area = 0u64;
    let (mut row, mut column): Place = (0, 0);
    let mut extent = [0u64; 3];
    for element in content.split("<table:").chain(["table "]) {
        let count = |attribute: &str| {
            let value = element.split_once(attribute).and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
            value.and_then(|count| count.parse().ok()).map_or(1, |count: u64| count.clamp(1, u32::MAX.into()) as u32)
        };
        match element.split(['>', '/', ' ', '\n', '\t']).next() {
            Some("table") => {
                area = area.saturating_add(std::mem::take(&mut extent).into_iter().fold(1, u64::saturating_mul));
                row = 0;
                sheets.push(Merged::new());
            }
            Some("table-row") => (row, column) = (row.saturating_add(count("-repeated=")), 0),
            Some("table-cell" | "covered-table-cell") => {
                if let Some(merged) = sheets.last_mut().filter(|_| element.contains("-spanned=")) {
                    let top = row.saturating_sub(1);
                    let bottom = top.saturating_add(count("rows-spanned=") - 1);
                    merged.insert((top, column), (bottom, column.saturating_add(count("columns-spanned=") - 1)));
                }
                column = column.saturating_add(count("-repeated="));
                if element.contains("value") || element.contains("formula") {
                    // A long text counts as several cells.
                    let weight = (element.len() as u64 / 256).max(1);
                    extent = [row.into(), extent[1].max(column.into()), extent[2].max(weight)];
                }
            }
            _ => {}
        }
    }
    check_limit(area as usize, MAX_ODS_AREA, "cells in the sheets", "save the table as CSV or xlsx")?;
    Ok(sheets)
}
