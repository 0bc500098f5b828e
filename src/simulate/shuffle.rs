//! A Fisher–Yates shuffle that is dealt one card at a time, and costs only what is dealt.

use rustc_hash::FxHashMap;

use crate::hop::draw::Stream;

/// Decks up to this size keep their order when they are gathered, which decides what a seed gives.
pub(super) const DENSE_CARDS: u64 = 1 << 16;

/// A larger deck is stored whole too, if one card in so many is dealt and it has no more than so many.
const WORTH_STORING: [u64; 2] = [64, 1 << 26];

/// The cards 0..size.
#[derive(Clone)]
pub(super) struct Deck {
    size: u64,
    dealt: u64,
    /// The whole deck, with the dealt cards first, if it is stored.
    cards: Vec<u32>,
    /// Otherwise the positions that do not hold their own number.
    moved: FxHashMap<u64, u64>,
}

impl Deck {
    pub fn new(size: u64) -> Self {
        Self::for_dealing(0, size)
    }

    /// The same deck, quicker where about `deals` cards are dealt each time.
    pub fn for_dealing(deals: usize, size: u64) -> Self {
        let [share, most] = WORTH_STORING;
        let stored = size <= (share * deals as u64).clamp(DENSE_CARDS, most);
        let cards = if stored { (0..size as u32).collect() } else { Vec::new() };
        Self { size, dealt: 0, cards, moved: FxHashMap::default() }
    }

    /// Takes all cards back. A shuffle is uniform from any order, so a small deck is not sorted.
    #[inline]
    pub fn gather(&mut self) {
        if self.size > DENSE_CARDS {
            self.sort();
        }
        self.dealt = 0;
    }

    /// Only the first places and those of the dealt cards are out of order.
    fn sort(&mut self) {
        self.moved.clear();
        for place in 0..self.cards.len().min(self.dealt as usize) {
            let card = std::mem::replace(&mut self.cards[place], place as u32);
            if u64::from(card) >= self.dealt {
                self.cards[card as usize] = card;
            }
        }
    }

    #[inline(always)]
    pub fn deal(&mut self, stream: &mut Stream) -> u64 {
        let top = self.dealt;
        let drawn = self.dealt + stream.below(self.size - self.dealt);
        self.dealt += 1;
        if self.cards.is_empty() {
            return self.swap_sparse(top, drawn);
        }
        self.cards.swap(top as usize, drawn as usize);
        self.cards[top as usize].into()
    }

    /// Deals up to the first card that is `wanted`. The deck must be small and still hold one.
    #[inline(always)]
    pub fn deal_until(&mut self, stream: &mut Stream, wanted: impl Fn(u32) -> bool) -> u32 {
        // As copies, the stream and the rest of the deck stay in registers.
        let mut copy = stream.clone();
        let mut rest = &mut self.cards[self.dealt as usize..];
        loop {
            rest.swap(0, copy.below(rest.len() as u64) as usize);
            let card = rest[0];
            rest = &mut rest[1..];
            if wanted(card) {
                (*stream, self.dealt) = (copy, self.size - rest.len() as u64);
                return card;
            }
        }
    }

    /// The cards dealt so far, in order. The deck must be small.
    #[inline]
    pub fn dealt(&self) -> &[u32] {
        &self.cards[..self.dealt as usize]
    }

    fn swap_sparse(&mut self, top: u64, drawn: u64) -> u64 {
        let on_top = self.moved.get(&top).copied().unwrap_or(top);
        self.moved.insert(drawn, on_top).unwrap_or(drawn)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sparse_deck_deals_as_a_whole_one_does() {
        let mut whole = Deck::new(50);
        let mut sparse = Deck { cards: Vec::new(), ..Deck::new(50) };
        let mut a = Stream::new(1, 2);
        let mut b = Stream::new(1, 2);
        assert!((0..50).all(|_| whole.deal(&mut a) == sparse.deal(&mut b)));
    }

    #[test]
    fn a_large_deck_deals_alike_whether_it_is_stored_or_not() {
        let mut stored = Deck::for_dealing(9_000, 70_000);
        let mut sparse = Deck::new(70_000);
        assert!(!stored.cards.is_empty() && sparse.cards.is_empty());
        let mut a = Stream::new(1, 2);
        let mut b = Stream::new(1, 2);
        for deals in [9_000, 3, 30_000, 100] {
            assert!((0..deals).all(|_| stored.deal(&mut a) == sparse.deal(&mut b)));
            stored.gather();
            sparse.gather();
        }
    }

    #[test]
    fn dealing_up_to_a_card_deals_as_one_at_a_time_does() {
        let mut quick = Deck::new(50);
        let mut slow = Deck::new(50);
        let mut a = Stream::new(1, 2);
        let mut b = Stream::new(1, 2);
        for _ in 0..5 {
            let card = std::iter::repeat_with(|| slow.deal(&mut b) as u32).find(|card| card % 10 == 0);
            assert_eq!((Some(quick.deal_until(&mut a, |card| card % 10 == 0)), quick.dealt()), (card, slow.dealt()));
        }
    }
}
