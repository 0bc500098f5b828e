//! How a sequence repeats: an opening that is played once, and then a period for ever.

use dashu_base::Gcd;

/// An opening and its period are no longer, and a common clock is drawn from no more slots, so that clocks do not overflow.
pub(crate) const MAX_PERIOD: u64 = 1 << 62;

/// Both are numbers of slots. A *position* counts from 0 through the opening and the first period.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CycleShape {
    pub opening: u64,
    pub period: u64,
}

impl CycleShape {
    pub const fn repeating(period: u64) -> Self {
        Self { opening: 0, period }
    }

    pub fn positions(self) -> u64 {
        self.opening + self.period
    }

    /// The position after this many slots.
    #[inline]
    pub fn position(self, slots: u64) -> u64 {
        if slots < self.positions() { slots } else { self.opening + (slots - self.opening) % self.period }
    }

    /// The shape of two sequences side by side, unless its period is past the limit.
    pub fn joint(self, other: Self) -> Option<Self> {
        let period = match self.period == other.period {
            true => self.period,
            false => (self.period / self.period.gcd(other.period)).checked_mul(other.period)?,
        };
        (period <= MAX_PERIOD).then_some(Self { opening: self.opening.max(other.opening), period })
    }

    /// The same for two sequences that are held in memory, whose joint period is far below the limit.
    pub fn joint_in_memory(self, other: Self) -> Self {
        self.joint(other).expect("each period has fewer than 2^31 slots")
    }
}
