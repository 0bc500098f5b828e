//! The parameters that ask for a figure beside the table.

use super::context::Context;
use crate::Result;
use crate::parameter::{LOG, PLOT, Parameter, TITLE, X, Y};
use crate::report::plot::{PlotFormat, PlotOptions};
use crate::report::{Destination, Table};

/// What every study whose rows can be drawn takes.
pub const PLOTTING: &[Parameter] = &[PLOT, X, Y, TITLE, LOG];

pub struct Plot {
    destination: Destination,
    format: PlotFormat,
    pub options: PlotOptions,
}

impl Plot {
    pub fn open(context: &mut Context) -> Result<Option<Self>> {
        context.only_with(PLOT, PLOTTING)?;
        let Some(path) = context.path(PLOT)? else { return Ok(None) };
        let format = PlotFormat::of(path).map_err(|error| error.at(PLOT))?;
        let options = PlotOptions {
            x: context.text(X)?,
            y: context.list(Y, |field| Ok(field.into()))?,
            title: context.text(TITLE)?,
            log: context.value(LOG, str::parse)?,
        };
        Ok(Some(Self { destination: context.writing(PLOT, path)?, format, options }))
    }

    pub fn write(self, table: &Table) -> Result<()> {
        self.destination.write(&table.plot(self.format, &self.options)?)
    }
}
