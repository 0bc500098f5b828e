//! Strongly connected components, in an order in which they can be solved.

use super::{Chain, GOAL, START};

/// The components of the transient states. A wave moves only into earlier waves, or the goal.
pub(super) fn waves<W>(chain: &Chain<W>) -> Vec<Vec<Vec<usize>>> {
    let mut search =
        Tarjan { chain, marks: vec![Mark::Unseen; chain.rows.len()], stack: Vec::new(), waves: Vec::new() };
    search.marks[GOAL] = Mark::Placed { height: 0 };
    search.visit(START);
    search.waves
}

#[derive(Clone, Copy)]
enum Mark {
    Unseen,
    OnStack { position: u32 },
    Placed { height: u32 },
}

struct Tarjan<'a, W> {
    chain: &'a Chain<W>,
    marks: Vec<Mark>,
    stack: Vec<usize>,
    waves: Vec<Vec<Vec<usize>>>,
}

impl<W> Tarjan<'_, W> {
    /// Returns the lowest stack position reached, and the greatest height of a component reached.
    /// The recursion is as deep as the longest simple path: at most a few thousand states, for alike users.
    fn visit(&mut self, state: usize) -> (u32, u32) {
        let position = self.stack.len() as u32;
        self.marks[state] = Mark::OnStack { position };
        self.stack.push(state);
        let mut lowest = position;
        let mut highest = 0;
        for &target in &self.chain.rows[state].targets {
            let (low, high) = match self.marks[target as usize] {
                Mark::Unseen => self.visit(target as usize),
                Mark::OnStack { position } => (position, 0),
                Mark::Placed { height } => (position, height),
            };
            lowest = lowest.min(low);
            highest = highest.max(high);
        }
        if lowest < position {
            return (lowest, highest);
        }
        let component = self.stack.split_off(position as usize);
        component.iter().for_each(|&member| self.marks[member] = Mark::Placed { height: highest + 1 });
        if self.waves.len() == highest as usize {
            self.waves.push(Vec::new());
        }
        self.waves[highest as usize].push(component);
        (position, highest + 1)
    }
}
