//! Slots in a row, each of which brings a meeting with a chance of its own.
//!
//! All chances are multiples of 1/base. A stretch keeps what its slots add to E[T] and E[T(T+1)/2], and two
//! stretches join into one. Short ones are built in machine words and long ones by joining halves, so the
//! cost follows that of multiplying the long numbers once.

use dashu_int::UBig;
use itertools::Itertools;

/// The largest base, and the largest scale of a stretch in words.
pub(in crate::exact) const MAX_BASE: u64 = 1 << 48;
/// With this many slots no sum exceeds 2^16 times the scale.
const WORD_SLOTS: u64 = 64;

/// One slot of two or more users.
#[derive(Clone, Copy)]
pub(in crate::exact) struct Slot {
    /// The chance that they meet, times the base.
    pub hits: u64,
    /// Whether this is one of the slots in which they may start.
    pub is_start: bool,
}

/// Every `T` is a numerator over `scale`. In each pair, the second counts a slot as often as the users' age in it.
pub(super) struct Stretch<T> {
    pub slots: u64,
    /// How many slots can bring a meeting. `scale` is the base to this power.
    pub chances: u64,
    pub scale: T,
    /// The chance that no slot brings a meeting.
    pub through: T,
    /// The slots spent here by users who enter at the front.
    pub entering: [T; 2],
    /// The slots spent here by users who start here, summed over the starts.
    pub inside: [T; 2],
    /// Those who start here and leave at the end: how many, and their total age.
    pub leaving: [T; 2],
}

impl Stretch<u64> {
    fn take(base: u64, slots: &mut impl Iterator<Item = Slot>) -> Self {
        let mut all =
            Self { slots: 0, chances: 0, scale: 1, through: 1, entering: [0; 2], inside: [0; 2], leaving: [0; 2] };
        let largest_scale = MAX_BASE / base;
        while all.slots < WORD_SLOTS
            && all.scale <= largest_scale
            && all.through > 0
            && let Some(Slot { hits, is_start }) = slots.next()
        {
            all.slots += 1;
            all.entering = [all.entering[0] + all.through, all.entering[1] + all.slots * all.through];
            let waiting = all.leaving[0] + if is_start { all.scale } else { 0 };
            all.leaving = [waiting, all.leaving[1] + waiting];
            all.inside = [all.inside[0] + all.leaving[0], all.inside[1] + all.leaving[1]];
            if hits > 0 {
                let misses = base - hits;
                let times = |[first, second]: [u64; 2], factor: u64| [first * factor, second * factor];
                all.chances += 1;
                all.scale *= base;
                all.through *= misses;
                all.entering = times(all.entering, base);
                all.inside = times(all.inside, base);
                all.leaving = times(all.leaving, misses);
            }
        }
        all
    }

    fn widened(self) -> Stretch<UBig> {
        Stretch {
            slots: self.slots,
            chances: self.chances,
            scale: self.scale.into(),
            through: self.through.into(),
            entering: self.entering.map(UBig::from),
            inside: self.inside.map(UBig::from),
            leaving: self.leaving.map(UBig::from),
        }
    }
}

impl Stretch<UBig> {
    /// The slots up to the first certain meeting, or all of them. `None` if there are none.
    pub fn up_to_meeting(base: u64, slots: &mut impl Iterator<Item = Slot>) -> Option<Self> {
        let first = Stretch::take(base, slots);
        if first.slots == 0 || first.through == 0 {
            return (first.slots > 0).then(|| first.widened());
        }
        let next =
            |last: &Stretch<u64>| (last.through > 0).then(|| Stretch::take(base, slots)).filter(|it| it.slots > 0);
        Self::joined(&mut std::iter::successors(Some(first), next))
    }

    fn joined(short: &mut dyn Iterator<Item = Stretch<u64>>) -> Option<Self> {
        short.map(Stretch::widened).tree_reduce(Self::then)
    }

    pub fn then(self, later: Self) -> Self {
        let first = self;
        let [spent, aged] = &later.entering;
        let [left, left_age] = &first.leaving;
        // Often no slot is a start, and half of the work can be spared.
        let has_starts = !(first.inside[0].is_zero() && later.inside[0].is_zero());
        let either = |order: usize| &first.inside[order] * &later.scale + &later.inside[order] * &first.scale;
        let (inside, leaving) = if has_starts {
            (
                [either(0) + left * spent, either(1) + left_age * spent + left * aged],
                [
                    left * &later.through + &later.leaving[0] * &first.scale,
                    (left_age + left * later.slots) * &later.through + &later.leaving[1] * &first.scale,
                ],
            )
        } else {
            Default::default()
        };
        Self {
            slots: first.slots + later.slots,
            chances: first.chances + later.chances,
            entering: [
                &first.entering[0] * &later.scale + &first.through * spent,
                &first.entering[1] * &later.scale + &first.through * (aged + spent * first.slots),
            ],
            inside,
            leaving,
            through: first.through * later.through,
            scale: first.scale * later.scale,
        }
    }
}

/// Roughly how many nanoseconds a stretch takes to build.
pub(in crate::exact) fn cost(base: u64, slots: u64, chances: u64, has_starts: bool) -> f64 {
    let words = words(base, chances);
    let joins = (slots as f64 / WORD_SLOTS as f64).max(1.5 * words);
    60.0 + 5.0 * slots as f64 + (250.0 * joins + 30.0 * words * words.sqrt()) * if has_starts { 2.5 } else { 1.0 }
}

/// Roughly the length of the base to the power `chances`, in words.
pub(in crate::exact) fn words(base: u64, chances: u64) -> f64 {
    chances as f64 * f64::from(u64::BITS - (base - 1).leading_zeros()) / 64.0
}
