//! Users against slots, with the meetings marked.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::axis::{Axis, Tick};
use super::fields::text;
use super::figure::{Drawing, Entry, Figure, Icon, Layer, Panel, Style};
use super::label::{Label, shortened};
use super::style;
use crate::parameter::SLOTS;
use crate::report::{Cell, Row, Rows, field};
use crate::{Error, Result};

/// The lines on a page. Each strip of slots takes one for each user, and one for the slots' numbers.
const LINES: u64 = 39;
const TILE_HEIGHT: f64 = 10.5;
const LONGEST_NAME: usize = 12;
/// The colours of a user who is alone, who meets some others, and who meets all.
const COLOURS: [u32; 3] = [0xEDEDED, 0xA9D6F2, 0x0072B2];

pub struct Timeline {
    pub title: String,
    pub subtitle: String,
    pub first_slot: u64,
    /// Each user's name, and its channel in each slot, unless that is blank.
    pub users: Vec<(String, Vec<Option<u64>>)>,
}

/// How many slots stand side by side, if no channel has a larger label than this.
fn strip(largest_label: u64) -> u64 {
    match largest_label {
        ..100 => 25,
        100..1000 => 20,
        1000..1_000_000 => 10,
        1_000_000..10_000_000_000_000 => 5,
        _ => 2,
    }
}

/// Fails unless the timeline fits a page.
pub fn check_size(users: u64, slots: u64, largest_label: u64) -> Result<()> {
    match LINES / (users + 1) * strip(largest_label) {
        0 => Err(Error::TooLarge(format!("a timeline holds at most {} users; plot fewer", LINES - 1))),
        most if slots > most => Err(Error::TooLarge(format!(
            "a timeline must fit a page, which holds {most} slots of these users, not {slots}; lower {SLOTS}"
        ))),
        _ => Ok(()),
    }
}

impl Timeline {
    /// Whether this is a row of `hop`.
    pub fn is_for(row: &Row) -> bool {
        [field::USER, field::SLOT, field::CHANNEL].iter().all(|field| row.cell(field.name).is_some())
    }

    /// Each user's rows must be in the order of their slots.
    pub fn of(rows: &Rows, subtitle: String) -> Self {
        let whole =
            |row: &Row, field| if let Some(Cell::Integer(number)) = row.cell(field) { Some(*number) } else { None };
        let mut users = BTreeMap::new();
        for row in rows.iter() {
            let name = || Some(text(&row, field::NAME.name)).filter(|name| !name.is_empty());
            let number = whole(&row, field::USER.name).unwrap_or(0);
            let user = users.entry(number).or_insert_with(|| (name().unwrap_or(format!("user {number}")), Vec::new()));
            user.1.push(whole(&row, field::CHANNEL.name));
        }
        let first_slot = rows.iter().next().and_then(|row| whole(&row, field::SLOT.name)).unwrap_or(1);
        Self { title: "Channels, slot by slot".into(), subtitle, first_slot, users: users.into_values().collect() }
    }

    pub fn into_figure(self) -> Result<Figure> {
        let slots = self.users.iter().map(|(_, hops)| hops.len()).min().unwrap_or(0);
        let largest = self.users.iter().flat_map(|(_, hops)| hops).flatten().copied().max().unwrap_or(0);
        check_size(self.users.len() as u64, slots as u64, largest)?;
        let width = slots.clamp(1, strip(largest) as usize);
        let panels = (0..slots).step_by(width).map(|first| self.panel(first, slots.min(first + width), width));
        let panels = panels.collect_vec();

        let meetings = (0..slots).filter(|&slot| self.company(0, slot) == 2).collect_vec();
        let outcome = match meetings[..] {
            [] => "The users never all meet in these slots.".into(),
            [first, ..] => format!(
                "All users first meet in slot {}, and in {} of these {slots} slots.",
                self.first_slot + first as u64,
                meetings.len()
            ),
        };
        let has_blanks = self.users.iter().any(|(_, hops)| hops.contains(&None));
        let key = if has_blanks {
            "Each number is a channel, and ? a random one, which may miss."
        } else {
            "Each number is a channel."
        };
        let several = self.users.len() > 1;
        let entries = [(2, "all users meet", several), (1, "some users meet", self.users.len() > 2)];
        let legend = entries.into_iter().filter(|entry| entry.2);
        Ok(Figure {
            x_label: Label::plain("slot"),
            y_label: Label::default(),
            panels,
            columns: 1,
            shares_y: true,
            panel_height: TILE_HEIGHT * self.users.len() as f64,
            ruled: false,
            styles: COLOURS.map(|colour| Style { colour, ..style::plain(0) }).into(),
            legend: legend.map(|(style, name, _)| Entry { name: name.into(), style, icon: Icon::Tile }).collect(),
            notes: vec![[key.into()].into_iter().chain(several.then_some(outcome)).join(" ")],
            title: self.title,
            subtitle: self.subtitle,
        })
    }

    /// The index of a user's colour in a slot.
    fn company(&self, user: usize, slot: usize) -> usize {
        let channel = self.users[user].1[slot];
        match self.users.iter().filter(|(_, hops)| channel.is_some() && hops[slot] == channel).count() {
            0 | 1 => 0,
            count if count < self.users.len() => 1,
            _ => 2,
        }
    }

    /// The slots `first..end`, counted from 0, in a strip with room for `width`.
    fn panel(&self, first: usize, end: usize, width: usize) -> Panel {
        let tiles = |style: usize| {
            let cells = (0..self.users.len()).cartesian_product(first..end);
            let tile = |(user, slot): (usize, usize)| {
                (((slot - first) as f64, (self.users.len() - 1 - user) as f64), self.users[user].1[slot])
            };
            let tiles = cells.filter(|&(user, slot)| self.company(user, slot) == style).map(tile);
            Layer { style, drawing: Drawing::Tiles(tiles.collect()) }
        };
        let mut x = Axis::named((first..end).map(|slot| (self.first_slot + slot as u64).to_string()));
        x.high = width as f64 - 0.5;
        let last_number = self.first_slot.saturating_add(self.users[0].1.len() as u64);
        let step = [1, 5, 10, 25].into_iter().find(|step| step * strip(last_number) >= 2 * width as u64).unwrap_or(25);
        x.ticks = x.ticks.into_iter().step_by(step as usize).collect::<Vec<Tick>>();
        Panel {
            title: String::new(),
            x,
            y: Axis::named(self.users.iter().rev().map(|(name, _)| shortened(name, LONGEST_NAME))),
            layers: (0..COLOURS.len()).map(tiles).filter(|layer| !layer.drawing.is_empty()).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn meetings_are_marked_where_channels_agree() {
        let users = [[1, 2, 3, 4], [1, 5, 3, 6], [2, 7, 3, 6]].map(|hops| ("u".into(), hops.map(Some).into())).into();
        let timeline = Timeline { title: String::new(), subtitle: String::new(), first_slot: 11, users };
        let figure = timeline.into_figure().unwrap();
        let tiles = |layer: usize| match &figure.panels[0].layers[layer].drawing {
            Drawing::Tiles(tiles) => tiles.iter().map(|&(at, channel)| (at, channel.unwrap())).collect_vec(),
            _ => panic!("a timeline has only tiles"),
        };
        assert_eq!(tiles(1), [((0.0, 2.0), 1), ((0.0, 1.0), 1), ((3.0, 1.0), 6), ((3.0, 0.0), 6)]);
        assert_eq!(tiles(2), [((2.0, 2.0), 3), ((2.0, 1.0), 3), ((2.0, 0.0), 3)]);
        assert!(figure.notes[0].ends_with("first meet in slot 13, and in 1 of these 4 slots."));
    }

    #[test]
    fn a_page_holds_the_papers_period_for_two_users() {
        assert!(check_size(2, 260, 256).is_ok() && check_size(38, 25, 99).is_ok());
        assert!(check_size(2, 261, 256).is_err() && check_size(39, 1, 1).is_err());
    }
}
