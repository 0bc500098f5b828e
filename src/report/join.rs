//! Several tables of one command as one.

use itertools::Itertools;
use serde_json::{Map, json};

use super::row::{Entry, Role};
use super::{Format, Outcome, Row, Rows, Table};
use crate::Result;
use crate::error::refuse;

/// A field that no format writes. It tells rows apart that come from different tables and look alike.
pub(super) const PART: &str = "part";

impl Table {
    /// The rows of all these tables, which one command gave. A field that only some of them have is null in the others.
    ///
    /// The outcome is the worst of theirs. JSON has the parameters of each table in its list `parts`.
    pub fn join(parts: &[&Self]) -> Result<Self> {
        let Some(first) = parts.first() else { refuse!("there are no tables to join") };
        if let Some(other) = parts.iter().find(|part| part.command != first.command) {
            refuse!(
                "only tables of one command can be joined, and these are of {} and {}",
                first.command,
                other.command
            );
        } else if parts.iter().any(|part| part.is_only_text()) {
            refuse!("this answer of {} is text, and has no rows to join", first.command);
        }
        let fields = all_fields(parts);
        let filled = parts.iter().filter(|part| !part.rows.is_empty());
        let rows = Rows::joined((1..).zip(filled).map(|(number, part)| widened(&part.rows, &fields, number)).collect());
        let provenance = parts.iter().map(|part| &part.provenance).collect_vec();
        let version = json!(env!("CARGO_PKG_VERSION"));
        Ok(Self {
            command: first.command.clone(),
            provenance: Map::from_iter([("version".into(), version), ("parts".into(), json!(provenance))]),
            heading: first
                .heading
                .iter()
                .filter(|line| parts.iter().all(|part| part.heading.contains(line)))
                .cloned()
                .collect(),
            footer: footers(parts),
            notes: parts.iter().flat_map(|part| &part.notes).unique_by(|note| &*note.text).cloned().collect(),
            outcome: parts.iter().map(|part| part.outcome).max().unwrap_or(Outcome::Done),
            incomplete: parts.iter().find_map(|part| part.incomplete),
            ..Self::of(rows)
        })
    }

    fn is_only_text(&self) -> bool {
        self.rows.is_empty() && self.own_text.as_ref().is_some_and(|text| text(Format::Table).is_some())
    }
}

impl Row {
    pub(super) fn is_joined(&self) -> bool {
        self.fields.iter().any(|field| field.name == PART)
    }
}

/// Every field of the tables, with a null for its cell. Each stands after the field that it follows in its own table.
fn all_fields(parts: &[&Table]) -> Vec<Entry> {
    let mut all: Vec<Entry> = Vec::new();
    for row in parts.iter().filter_map(|part| part.rows.iter().next()) {
        let mut next = 0;
        for field in row.fields.into_iter().filter(|field| field.name != PART) {
            let known = all.iter().position(|known| known.name == field.name);
            if known.is_none() {
                all.insert(next, Entry { cell: field.cell.emptied(), ..field });
            }
            next = known.unwrap_or(next) + 1;
        }
    }
    all
}

/// The rows of the table with this number, with all the `fields`.
fn widened(rows: &Rows, fields: &[Entry], number: u64) -> Rows {
    let first = rows.get(0);
    let with_source = |field: &Entry| (field.clone(), first.fields.iter().position(|own| own.name == field.name));
    let fields = fields.iter().map(with_source).collect_vec();
    let rows = rows.clone();
    Rows::new(rows.len(), move |index| {
        let own = rows.get(index).fields;
        let filled = |(null, source): &(Entry, Option<usize>)| Entry {
            cell: source.map_or(&null.cell, |source| &own[source].cell).clone(),
            is_lower_bound: source.is_some_and(|source| own[source].is_lower_bound),
            ..null.clone()
        };
        let part = Entry::new(PART.into(), number.into(), Role::Caption);
        Row { fields: fields.iter().map(filled).chain([part]).collect() }
    })
}

/// A footer may hold a verdict, so it must say which table it is about, unless all have it.
fn footers(parts: &[&Table]) -> Vec<String> {
    if parts.iter().map(|part| &part.footer).all_equal() {
        return parts[0].footer.clone();
    }
    let texts = (1..).zip(parts).flat_map(|(number, part)| part.footer.iter().map(move |text| (number, text)));
    texts.filter(|(_, text)| !text.is_empty()).map(|(number, text)| format!("Table {number}: {text}")).collect()
}
