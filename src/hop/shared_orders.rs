//! A period of orders that all users share, be it computed or listed. The exact methods see `modulo` and a user's own
//! consistent algorithm in this one form.

use itertools::Either;

use super::{Modulo, Orders};
use crate::channel::{Channel, ChannelSet};
use crate::{Protocol, Result};

#[derive(Clone)]
pub(crate) enum SharedOrders {
    Modulo(Modulo),
    Listed(Orders),
}

/// The order of one slot.
#[derive(Clone, Copy)]
pub(crate) enum Order<'a> {
    /// By the label times this multiplier.
    Multiplied(&'a Modulo, u64),
    /// That of this slot, from 0.
    Listed(&'a Orders, usize),
}

impl Protocol {
    /// The equally likely periods of your own consistent algorithm, or else the one period of `modulo`.
    pub(crate) fn shared_orders(&self, channels: u64) -> Result<Vec<SharedOrders>> {
        Ok(match self.own_orders() {
            Some(own) => own.all(channels)?.into_iter().map(SharedOrders::Listed).collect(),
            None => vec![SharedOrders::Modulo(Modulo::new(channels, self.generator)?)],
        })
    }
}

impl SharedOrders {
    pub fn period(&self) -> u64 {
        match self {
            Self::Modulo(modulo) => modulo.period(),
            Self::Listed(orders) => orders.period(),
        }
    }

    /// How many of the N channels come first in some slot. Under `modulo` each has the least clock once.
    pub fn leaders(&self, channels: u64) -> u64 {
        match self {
            Self::Modulo(_) => channels,
            Self::Listed(orders) => orders.leaders(),
        }
    }

    /// The channels that a user with this set takes, from slot 1 on and without end.
    pub fn sequence(&self, set: &ChannelSet) -> Result<impl Iterator<Item = Channel> + use<>> {
        Ok(match self {
            Self::Modulo(modulo) => Either::Left(modulo.sequence(set)?),
            Self::Listed(orders) => {
                set.check_within(orders.channels())?;
                Either::Right(orders.firsts(set).into_iter().cycle())
            }
        })
    }

    /// The order when the clock shows `clock`, counting from 1.
    pub fn at(&self, clock: u64) -> Order<'_> {
        match self {
            Self::Modulo(modulo) => Order::Multiplied(modulo, modulo.multipliers(clock).0),
            Self::Listed(orders) => Order::Listed(orders, orders.slot_at(clock)),
        }
    }
}

impl Order<'_> {
    #[inline]
    pub fn first(self, set: &ChannelSet) -> Channel {
        match self {
            Self::Multiplied(modulo, multiplier) => set.first_by(|channel| modulo.multiply(multiplier, channel)),
            Self::Listed(orders, slot) => orders.first(set, slot),
        }
    }

    /// The order of the following slot.
    #[inline]
    pub fn next(self) -> Self {
        match self {
            Self::Multiplied(modulo, multiplier) => {
                Self::Multiplied(modulo, modulo.multiply(multiplier, modulo.generator()))
            }
            Self::Listed(orders, slot) => Self::Listed(orders, (slot + 1) % orders.period() as usize),
        }
    }
}
