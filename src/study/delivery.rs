//! Where a study's results go, and in which format. Both are settled before the work.

use std::io;
use std::path::Path;
use std::str::FromStr;

use super::context::{Context, FINISHED};
use super::numbers::count;
use super::plotting::Plot;
use super::shard::Share;
use super::{Format, Rescue, Table};
use crate::error::refuse;
use crate::parameter::{COLUMNS, DIGITS, FORMAT, OUTPUT, Parameter, SHARD, WIDE, command};
use crate::read::MAX_BYTES;
use crate::report::field::{self, Field};
use crate::report::{Cell, Destination, Row, Rows, format_of, reshape};
use crate::{Error, Result};

/// What every study that gives a table takes.
pub const TABLE: &[Parameter] = &[FORMAT, OUTPUT, COLUMNS, DIGITS];

const MAX_DIGITS: u64 = 10_000;

#[derive(Default)]
pub struct Delivery {
    pub format: Format,
    pub(super) destination: Option<Destination>,
    pub(super) share: Option<Share>,
    pub(super) shape: Shape,
    pub(super) plot: Option<Plot>,
}

/// How the rows are to be shown, in any format.
#[derive(Clone, Default)]
pub(super) struct Shape {
    wide: bool,
    columns: Vec<String>,
    digits: Option<usize>,
}

impl Shape {
    pub fn apply(&self, table: &mut Table) -> Result<()> {
        // `start` is a field only where it has a value or is asked for, so that other tables keep their columns in place.
        if !self.columns.iter().any(|name| name == field::START.name) {
            table.rows = reshape::without_unused(table.rows.clone(), field::START);
        }
        table.digits = self.digits;
        table.reshaped = self.reshape(table)?;
        Ok(())
    }

    fn reshape(&self, table: &Table) -> Result<Option<Rows>> {
        match (self.wide, &table.side_by_side, &self.columns[..]) {
            (false, _, []) => Ok(None),
            (true, Some(rows), []) => Ok(Some(rows.clone())),
            (true, None, names) => reshape::wide(&table.rows, names).map(Some),
            (true, Some(rows), names) => reshape::with_columns(rows, names).map(Some),
            (false, _, names) => reshape::with_columns(&table.rows, names).map(Some),
        }
    }
}

impl Context<'_> {
    pub(super) fn open_delivery(&mut self) -> Result<()> {
        if self.study.takes.contains(&TABLE) {
            self.delivery.format = self.format(if self.has(SHARD) { Format::Json } else { Format::Table })?;
        }
        self.delivery.share = Share::read(self)?;
        self.delivery.shape.wide = self.switch(WIDE)?;
        self.delivery.shape.columns = self.list(COLUMNS, |name| Ok(name.trim().into()))?;
        self.delivery.shape.digits = self.value(DIGITS, |text| match count(text)? {
            digits @ 1..=MAX_DIGITS => Ok(digits as usize),
            _ => refuse!("give from 1 to {MAX_DIGITS} significant digits"),
        })?;
        let path = self.path(OUTPUT)?.or(self.front.prints.then_some(Path::new("-")));
        self.delivery.destination = path.map(|path| self.writing(OUTPUT, path)).transpose()?;
        self.delivery.plot = Plot::open(self)?;
        Ok(())
    }

    /// The format that was asked for, or else the one that the output's extension names.
    pub fn format<F: FromStr<Err = Error>>(&self, default: F) -> Result<F> {
        match (self.value(FORMAT, str::parse)?, self.path(OUTPUT)?) {
            (Some(format), _) => Ok(format),
            (None, Some(path)) => format_of(path, default).map_err(|error| error.at(OUTPUT)),
            (None, None) => Ok(default),
        }
    }

    /// Refuses, before the work, a plot or a shape that the rows cannot give. Each job will give a row of its
    /// `inputs` and of the fields in `results`.
    pub fn validate_output<T: Clone + Send + Sync + 'static>(
        &self,
        jobs: &[T],
        inputs: impl Fn(&T) -> Row + Send + Sync + 'static,
        results: &'static [&Field],
    ) -> Result<()> {
        if self.delivery.plot.is_none() && self.delivery.shape.columns.is_empty() {
            return Ok(());
        }
        let count = jobs.len();
        let jobs = jobs.to_vec();
        let rows = Rows::new(jobs.len(), move |index| inputs(&jobs[index]).inputs_end());
        self.delivery.plot.iter().try_for_each(|plot| plot.options.check(&rows, results))?;
        if self.delivery.shape.wide && self.delivery.shape.columns.iter().any(|name| name.contains(' ')) {
            // Which of its own columns a wide table has depends on the results.
            return Ok(());
        }
        let blank = move |index| results.iter().fold(rows.get(index), |row, field| row.shown(field, Cell::Exact(None)));
        self.delivery
            .shape
            .reshape(&Table::of(Rows::new(if self.delivery.shape.wide { count } else { count.min(1) }, blank)))
            .map(drop)
    }

    pub(super) fn deliver(mut self, mut table: Table) -> Result<Table> {
        self.delivery.shape.apply(&mut table)?;
        if let Some(known) = table.fewer_digits_than_asked() {
            self.closing_note(&format!(
                "some of these results are in floating point, and have only {known} digits whatever {DIGITS} says"
            ));
        }
        // A table that is shown anew may have been given this note before.
        self.closing_notes.retain(|note| !self.notes.contains(note));
        table.notes = [&self.notes[..], &self.closing_notes].concat();
        if let Some(share) = self.delivery.share.take()
            && share.seal(&mut table, &self.notes) as u64 > MAX_BYTES
        {
            self.warn(&format!(
                "this shard is past the {} MiB that {} reads; run more shards",
                MAX_BYTES >> 20,
                command("merge")
            ));
        }
        let finish = || self.question.rescue.iter().try_for_each(Rescue::finish);
        if let Some(destination) = self.delivery.destination {
            let mut written = table.clone();
            if destination.identity().is_some() {
                let rows = [Some(&mut written.rows), written.reshaped.as_mut(), written.side_by_side.as_mut()];
                rows.into_iter().flatten().for_each(|rows| *rows = rows.clone().watched(self.progress.clone()));
            } else {
                self.progress.report(FINISHED, 0, 0);
            }
            // A file is replaced only at the end, so an interruption can still save the points while it is written.
            if !destination.replaces() {
                finish()?;
            }
            destination.write_with(&|out| {
                written.write(self.delivery.format, out)?;
                finish().map_err(io::Error::other)
            })?;
        }
        finish()?;
        self.progress.report(FINISHED, 0, 0);
        self.closing_notes.iter().for_each(&*self.front.listener);
        // The rows come first, so that a plot that fails loses no work.
        self.delivery.plot.map_or(Ok(()), |plot| plot.write(&table))?;
        Ok(table)
    }
}
