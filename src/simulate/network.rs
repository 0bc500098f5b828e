//! One draw of the primary-user model.

use itertools::Itertools;
use num_traits::PrimInt;

use super::shuffle::DENSE_CARDS;
use crate::error::ensure;
use crate::hop::draw::Stream;
use crate::parameter::{CHANNELS, CORE, PRIMARIES, USERS};
use crate::{Network, Result};

/// The most (user, channel) pairs, and the most (user, primary) pairs.
const MAX_PAIRS: u128 = 1 << 26;

pub(super) fn check(network: &Network, channels: u64) -> Result<()> {
    // N is never below the core, so lowering it alone would not help.
    let sets_channels = if channels == network.core { CORE } else { CHANNELS };
    ensure!(
        channels <= DENSE_CARDS,
        TooLarge,
        "a network has at most {DENSE_CARDS} channels, not {channels}; lower {sets_channels}"
    );
    let users = network.users;
    for (count, what, cause) in
        [(network.primaries as u64, "primaries", PRIMARIES), (channels, "channels", sets_channels)]
    {
        ensure!(
            users as u128 * u128::from(count) <= MAX_PAIRS,
            TooLarge,
            "{users} users times {count} {what} is past a network's limit of 2^26; lower {USERS} or {cause}"
        );
    }
    Ok(())
}

/// A place in the unit square.
type Point = (f64, f64);

/// The core is the first channels, and the rest go round the primaries in turn.
pub(super) struct Map {
    users: Vec<Point>,
    /// Those that reach a user.
    primaries: Vec<Point>,
    reach: f64,
    core: usize,
    channels: usize,
}

impl Map {
    pub fn draw(network: &Network, channels: usize, stream: &mut Stream) -> Self {
        let mut scatter = |count: usize| (0..count).map(|_| (stream.fraction(), stream.fraction())).collect_vec();
        let users = scatter(network.users);
        let mut primaries = scatter(network.primaries);
        let reach = network.reach / network.side;
        primaries.retain(|primary| users.iter().any(|user| blocks(primary, user, reach)));
        let core = if primaries.is_empty() { channels } else { network.core as usize };
        Self { users, primaries, reach, core, channels }
    }

    /// Calls `user` with each user's channels, ascending.
    pub fn list_sets(&self, user: &mut dyn FnMut(&[u32])) {
        let mut set = Vec::with_capacity(self.channels);
        let mut distant = vec![0; self.primaries.len()];
        for at in &self.users {
            // Counting instead of branching: whether a primary is in reach is a coin toss.
            let mut count = 0;
            for (primary, position) in (0..).zip(&self.primaries) {
                distant[count] = primary;
                count += usize::from(!blocks(position, at, self.reach));
            }
            set.clear();
            set.extend(0..self.core as u32);
            for round in (self.core..self.channels).step_by(self.primaries.len().max(1)) {
                set.extend(distant[..count].iter().map(|&primary| (round as u32).wrapping_add(primary)));
            }
            set.truncate(set.partition_point(|&channel| (channel as usize) < self.channels));
            user(&set);
        }
    }

    /// For each channel, a bit for each user who has it.
    pub fn list_holders<Users: PrimInt>(&self, table: &mut [Users]) {
        let (core, dealt) = table[..self.channels].split_at_mut(self.core);
        core.fill(self.users_where(|_| true));
        for (holders, primary) in dealt.iter_mut().zip(&self.primaries) {
            *holders = self.users_where(|user| !blocks(primary, user, self.reach));
        }
        for channel in self.primaries.len()..dealt.len() {
            dealt[channel] = dealt[channel - self.primaries.len()];
        }
    }

    fn users_where<Users: PrimInt>(&self, free: impl Fn(&Point) -> bool) -> Users {
        let bit = |user| if free(user) { Users::one() } else { Users::zero() };
        self.users.iter().rev().fold(Users::zero(), |users, user| users << 1 | bit(user))
    }
}

#[inline]
fn blocks(a: &Point, b: &Point, reach: f64) -> bool {
    (a.0 - b.0) * (a.0 - b.0) + (a.1 - b.1) * (a.1 - b.1) <= reach * reach
}
