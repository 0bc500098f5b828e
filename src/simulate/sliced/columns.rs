//! What up to eight users know, as a byte for each channel.

use std::hint::select_unpredictable;

use super::Knowledge;

#[derive(Clone, Default)]
pub(in crate::simulate) struct Columns {
    known: Vec<u8>,
    stick: Vec<u8>,
    /// For each user, a byte of those who are known to have the same c′.
    alike: [u8; 8],
    /// Every user whose c″ may differ from its c′.
    stale: u8,
}

impl Knowledge for Columns {
    type Users = u8;

    fn new(_users: usize, _universe: usize) -> Self {
        Self::default()
    }

    fn place(&mut self, _own: &[u8], _everyone: u8) {}

    fn forget(&mut self, own: &[u8]) {
        own.clone_into(&mut self.known);
        own.clone_into(&mut self.stick);
        self.alike = [0; 8];
        self.stale = 0;
    }

    #[inline]
    fn exchange(&mut self, group: u8) {
        if self.alike[group.trailing_zeros() as usize] & group == group {
            return;
        }
        self.alike =
            std::array::from_fn(|user| select_unpredictable(group >> user & 1 == 1, group, self.alike[user] & !group));
        self.stale |= group;
        for holders in &mut self.known {
            *holders = select_unpredictable(*holders & group == group, *holders, *holders & !group);
        }
    }

    #[inline]
    fn renew(&mut self, _own: &[u8], _groups: &[u8], renewing: u8) {
        if self.stale & renewing != 0 {
            self.stick.iter_mut().zip(&self.known).for_each(|(stick, known)| *stick &= known | !renewing);
            self.stale &= !renewing;
        }
    }

    #[inline]
    fn stick<'a>(&'a self, _own: &'a [u8]) -> &'a [u8] {
        &self.stick
    }
}
