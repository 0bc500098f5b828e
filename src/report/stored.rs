//! Rows as a shard keeps them: field by field, with all that any format needs. This is a stored format.

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

use super::row::{Entry, Role};
use super::{Cell, Row, Rows};
use crate::algebra::ratio::from_coprime;
use crate::error::ensure;
use crate::{Error, Result, Value};

#[derive(Serialize, Deserialize)]
pub struct StoredRows {
    count: usize,
    /// The name, how it is shown, whether it is an input, and its cells: one for each row, or one for all.
    fields: Vec<(String, Role, bool, Vec<StoredCell>)>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredCell {
    Null,
    Text(String),
    Integer(u64),
    Decimal(String),
    AtLeast(String),
    Flag(bool),
    Exact(Option<String>),
    Compared(Option<String>),
    OutOfRange { is_large: bool },
    Structured(Json, String),
}

impl StoredRows {
    pub fn of(rows: &Rows) -> Self {
        let first = rows.iter().next().unwrap_or_default().fields;
        let mut columns = first.iter().map(|field| vec![field.cell.clone()]).collect_vec();
        for (index, row) in rows.iter().enumerate().skip(1) {
            for (column, field) in columns.iter_mut().zip(row.fields) {
                if column.len() > 1 || field.cell != column[0] {
                    column.resize(index, column[0].clone());
                    column.push(field.cell);
                }
            }
        }
        let stored = |(field, cells): (Entry, Vec<Cell>)| {
            (field.name.into_owned(), field.role, field.is_input, cells.into_iter().map(StoredCell::of).collect())
        };
        Self { count: rows.len(), fields: first.into_iter().zip(columns).map(stored).collect() }
    }

    pub fn into_rows(self) -> Result<Rows> {
        let mut columns = Vec::new();
        for (name, role, is_input, cells) in self.fields {
            ensure!(
                [1, self.count].contains(&cells.len()),
                Invalid,
                "a shard lacks some values of {name:?}; run it again"
            );
            let field = Entry { is_input, ..Entry::new(name.into(), Cell::Null, role) };
            columns.push((field, cells.into_iter().map(StoredCell::into_cell).collect::<Result<Vec<Cell>>>()?));
        }
        Ok(Rows::new(self.count, move |index| {
            let fields = columns
                .iter()
                .map(|(field, cells)| Entry { cell: cells[index % cells.len()].clone(), ..field.clone() });
            Row { fields: fields.collect() }.marking_lower_bounds()
        }))
    }
}

impl StoredCell {
    /// Floats are text, since JSON has no infinity.
    fn of(cell: Cell) -> Self {
        match cell {
            Cell::Null => Self::Null,
            Cell::Text(text) => Self::Text(text),
            Cell::Integer(count) => Self::Integer(count),
            Cell::Decimal(value) => Self::Decimal(format!("{value:e}")),
            Cell::AtLeast(value) => Self::AtLeast(format!("{value:e}")),
            Cell::Flag(flag) => Self::Flag(flag),
            Cell::Exact(value) => Self::Exact(value.as_ref().map(store_value)),
            Cell::Compared(value) => Self::Compared(value.as_ref().map(store_value)),
            Cell::OutOfRange { is_large } => Self::OutOfRange { is_large },
            Cell::Structured { data, text } => Self::Structured(data, text),
        }
    }

    fn into_cell(self) -> Result<Cell> {
        Ok(match self {
            Self::Null => Cell::Null,
            Self::Text(text) => Cell::Text(text),
            Self::Integer(count) => Cell::Integer(count),
            Self::Decimal(text) => Cell::Decimal(text.parse().map_err(|_| no_number())?),
            Self::AtLeast(text) => Cell::AtLeast(text.parse().map_err(|_| no_number())?),
            Self::Flag(flag) => Cell::Flag(flag),
            Self::Exact(text) => Cell::Exact(text.as_deref().map(stored_value).transpose()?),
            Self::Compared(text) => Cell::Compared(text.as_deref().map(stored_value).transpose()?),
            Self::OutOfRange { is_large } => Cell::OutOfRange { is_large },
            Self::Structured(data, text) => Cell::Structured { data, text },
        })
    }
}

/// `61/11`, `inf`, or `~5.5e0` for a float.
pub fn store_value(value: &Value) -> String {
    if let Value::Approximate(value) = value { format!("~{value:e}") } else { value.to_string() }
}

/// A fraction was written in lowest terms, and reducing it again would be slow.
pub fn stored_value(text: &str) -> Result<Value> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    match (text.strip_prefix('~'), above.parse(), below.parse::<dashu_int::UBig>()) {
        _ if text == "inf" => Ok(Value::Infinite),
        (Some(float), ..) => float.parse().map(Value::Approximate).map_err(|_| no_number()),
        (None, Ok(above), Ok(below)) if !below.is_zero() => Ok(Value::Exact(from_coprime(&above, &below))),
        _ => Err(no_number()),
    }
}

fn no_number() -> Error {
    Error::Invalid("a value in a shard is not a number, so it is damaged; run that shard again".into())
}
