//! The activities of variables (VSIDS), and a heap that yields the most active one.

use super::Var;

const NOT_IN_HEAP: u32 = u32::MAX;
/// All activities are scaled down once a bump weighs this much, well before they could overflow.
const LARGEST_BUMP: f64 = 1e100;

/// It has a copy of the activity, so that sifting stays within the heap's own memory.
#[derive(Clone, Copy)]
struct HeapEntry {
    activity: f64,
    var: Var,
}

impl HeapEntry {
    /// The more active comes first, or else the older. Activities are not negative, so their bits are in their order.
    #[inline]
    fn precedes(self, other: Self) -> bool {
        let rank = |entry: Self| u128::from(entry.activity.to_bits()) << 32 | u128::from(!entry.var.0);
        rank(self) > rank(other)
    }
}

pub(super) struct ActivityHeap {
    /// By variable.
    activities: Vec<f64>,
    /// By variable.
    positions: Vec<u32>,
    heap: Vec<HeapEntry>,
    /// What a bump adds. Older bumps decay because this grows.
    bump: f64,
}

impl Default for ActivityHeap {
    fn default() -> Self {
        Self { activities: Vec::new(), positions: Vec::new(), heap: Vec::new(), bump: 1.0 }
    }
}

impl ActivityHeap {
    pub(super) fn add_var(&mut self) {
        self.activities.push(0.0);
        self.positions.push(NOT_IN_HEAP);
    }

    /// Whether the variable's activity is more than this fraction of one present bump.
    pub(super) fn exceeds(&self, var: Var, fraction: f64) -> bool {
        self.activities[var.index()] > fraction * self.bump
    }

    pub(super) fn bump(&mut self, var: Var) {
        self.activities[var.index()] += self.bump;
        let position = self.positions[var.index()];
        if position != NOT_IN_HEAP {
            self.heap[position as usize].activity = self.activities[var.index()];
            self.sift_up(position as usize);
        }
    }

    /// Has all bumps so far count `factor` times as much, relative to later ones.
    pub(super) fn decay(&mut self, factor: f64) {
        self.bump /= factor;
        if self.bump > LARGEST_BUMP {
            for activity in &mut self.activities {
                *activity /= self.bump;
            }
            for entry in &mut self.heap {
                entry.activity /= self.bump;
            }
            self.bump = 1.0;
        }
    }

    /// Makes these variables more active than all others.
    pub(super) fn move_to_front(&mut self, vars: impl IntoIterator<Item = Var>, decay: f64) {
        // No activity exceeds the geometric sum of all bumps so far, which this weight does.
        self.bump = self.bump / (1.0 - decay) + 1.0;
        for var in vars {
            self.bump(var);
        }
        self.decay(decay);
    }

    pub(super) fn first(&self) -> Option<Var> {
        self.heap.first().map(|entry| entry.var)
    }

    #[inline]
    pub(super) fn insert(&mut self, var: Var) {
        if self.positions[var.index()] == NOT_IN_HEAP {
            self.heap.push(HeapEntry { activity: self.activities[var.index()], var });
            self.sift_up(self.heap.len() - 1);
        }
    }

    pub(super) fn remove_first(&mut self) {
        let first = self.heap.swap_remove(0);
        self.positions[first.var.index()] = NOT_IN_HEAP;
        if !self.heap.is_empty() {
            self.sift_down(0);
        }
    }

    fn place(&mut self, entry: HeapEntry, position: usize) {
        self.heap[position] = entry;
        self.positions[entry.var.index()] = position as u32;
    }

    fn sift_up(&mut self, mut position: usize) {
        let entry = self.heap[position];
        while position > 0 {
            let parent = (position - 1) / 2;
            if !entry.precedes(self.heap[parent]) {
                break;
            }
            self.place(self.heap[parent], position);
            position = parent;
        }
        self.place(entry, position);
    }

    fn sift_down(&mut self, mut position: usize) {
        let entry = self.heap[position];
        loop {
            let mut child = 2 * position + 1;
            if child + 1 < self.heap.len() {
                child += usize::from(self.heap[child + 1].precedes(self.heap[child]));
            }
            if child >= self.heap.len() || !self.heap[child].precedes(entry) {
                break;
            }
            self.place(self.heap[child], position);
            position = child;
        }
        self.place(entry, position);
    }
}
