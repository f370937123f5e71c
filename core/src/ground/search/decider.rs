//! Chooses decisions: by activity, but only among literals that would satisfy a clause that matters now.
//!
//! So the atoms of a disjunct that was not taken get no value, and cost the theories nothing. A hard search does
//! better to stay with its conflicts, and is set free to decide their variables too.

use super::assignment::{Assignment, Lit, Var};

const DECAY: f64 = 0.93;
/// The activity, in bumps of now, from which a variable is one of the recent conflicts'.
const RECENT: f64 = 0.001;
const NOT_IN_HEAP: u32 = u32::MAX;

/// A clause to satisfy. It matters only while its first `guards` literals are all false.
struct Demand {
    lits: Box<[Lit]>,
    guards: usize,
}

impl Demand {
    fn is_open(&self, assignment: &Assignment) -> bool {
        let (guards, options) = self.lits.split_at(self.guards);
        guards.iter().all(|&lit| assignment.is_false(lit)) && !options.iter().any(|&lit| assignment.is_true(lit))
    }
}

#[derive(Default)]
struct Variable {
    activity: f64,
    heap_position: u32,
    last_value: Option<bool>,
    /// It needs a value whatever the clauses say.
    wanted: bool,
    /// The demands in which it is an option.
    demands: Vec<u32>,
}

/// Invariant: each unassigned option of an open demand is in the heap, once the trail has been seen.
#[derive(Default)]
pub(super) struct Decider {
    variables: Vec<Variable>,
    /// With each variable's activity, so that sifting stays within the heap's own memory.
    heap: Vec<(f64, Var)>,
    demands: Vec<Demand>,
    /// By literal: the demands that it guards.
    guarded: Vec<Vec<u32>>,
    /// Variables that left the heap unassigned, with the level at which they did.
    parked: Vec<(u32, Var)>,
    trail_seen: usize,
    /// Whether the variables of recent conflicts are decided, whether or not a clause asks for them.
    is_free: bool,
    /// The weight of a bump, less 1.
    growth: f64,
}

impl Decider {
    pub(super) fn add_var(&mut self) {
        self.variables.push(Variable { heap_position: NOT_IN_HEAP, ..Variable::default() });
        self.guarded.extend([Vec::new(), Vec::new()]);
    }

    pub(super) fn set_free(&mut self, is_free: bool) {
        self.is_free = is_free;
    }

    pub(super) fn want(&mut self, var: Var) {
        self.variables[var.index()].wanted = true;
        self.insert(var);
    }

    pub(super) fn demand(&mut self, lits: &[Lit], guards: usize) {
        // Propagation alone satisfies a clause with one option.
        if lits.len() - guards < 2 {
            return;
        }
        let id = self.demands.len() as u32;
        lits[..guards].iter().for_each(|guard| self.guarded[guard.index()].push(id));
        for option in &lits[guards..] {
            self.variables[option.var().index()].demands.push(id);
            self.insert(option.var());
        }
        self.demands.push(Demand { lits: lits.into(), guards });
    }

    pub(super) fn bump(&mut self, var: Var) {
        let variable = &mut self.variables[var.index()];
        variable.activity += self.growth + 1.0;
        if variable.heap_position != NOT_IN_HEAP {
            let position = variable.heap_position as usize;
            self.heap[position].0 = variable.activity;
            self.sift_up(position);
        }
    }

    pub(super) fn focus(&mut self, vars: impl IntoIterator<Item = Var>) {
        // No activity exceeds the sum of all bumps so far, which this new weight does.
        self.growth = (self.growth + 1.0) / (1.0 - DECAY);
        vars.into_iter().for_each(|var| self.bump(var));
        self.decay();
    }

    pub(super) fn decay(&mut self) {
        self.growth = (self.growth + 1.0) / DECAY - 1.0;
        if self.growth > 1e100 {
            self.variables.iter_mut().for_each(|variable| variable.activity /= self.growth + 1.0);
            self.heap.iter_mut().for_each(|entry| entry.0 /= self.growth + 1.0);
            self.growth = 0.0;
        }
    }

    pub(super) fn backtrack(&mut self, assignment: &mut Assignment, level: u32) {
        for lit in assignment.backtrack(level) {
            self.variables[lit.var().index()].last_value = Some(lit.is_positive());
            self.insert(lit.var());
        }
        while let Some((_, var)) = self.parked.pop_if(|parked| parked.0 > level) {
            self.insert(var);
        }
        self.trail_seen = self.trail_seen.min(assignment.trail.len());
    }

    /// The next decision, unless every clause that matters is satisfied. `model` gives an atom's value in the theories'
    /// current model: following it costs them no work.
    pub(super) fn decide(&mut self, assignment: &Assignment, model: impl Fn(Var) -> Option<bool>) -> Option<Lit> {
        self.wake_demands(assignment);
        loop {
            let &(_, var) = self.heap.first()?;
            if !assignment.is_assigned(var) {
                if let Some(lit) = self.decision_for(var, assignment, &model) {
                    return Some(lit);
                }
                self.parked.push((assignment.level(), var));
            }
            self.remove_first();
        }
    }

    /// An option of an open demand that has lost an option, or come to matter, since the first decision.
    pub(super) fn nearby(&self, assignment: &Assignment) -> Option<Lit> {
        let recent = assignment.trail[*assignment.level_starts.first()?..].iter();
        let ids = recent
            .flat_map(|&lit| self.variables[lit.var().index()].demands.iter().chain(&self.guarded[(!lit).index()]));
        let demand = ids.map(|&id| &self.demands[id as usize]).find(|demand| demand.is_open(assignment))?;
        demand.lits[demand.guards..].iter().copied().find(|&lit| assignment.value(lit).is_none())
    }

    fn decision_for(&self, var: Var, assignment: &Assignment, model: impl Fn(Var) -> Option<bool>) -> Option<Lit> {
        let preferred = |var: Var| model(var).or(self.variables[var.index()].last_value);
        let variable = &self.variables[var.index()];
        if variable.wanted || (self.is_free && variable.activity > RECENT * self.growth) {
            return Some(Lit::new(var, preferred(var).unwrap_or(false)));
        }
        let mut demands = variable.demands.iter().map(|&id| &self.demands[id as usize]);
        let demand = demands.find(|demand| demand.is_open(assignment))?;
        let options = demand.lits[demand.guards..].iter().copied().filter(|&lit| assignment.value(lit).is_none());
        let agrees = |lit: &Lit| preferred(lit.var()) != Some(!lit.is_positive());
        let own = options.clone().find(|lit| lit.var() == var);
        own.filter(agrees).or_else(|| options.clone().find(agrees)).or(own)
    }

    fn wake_demands(&mut self, assignment: &Assignment) {
        for &lit in &assignment.trail[self.trail_seen..] {
            for position in 0..self.guarded[(!lit).index()].len() {
                let id = self.guarded[(!lit).index()][position] as usize;
                if self.demands[id].is_open(assignment) {
                    for option in self.demands[id].guards..self.demands[id].lits.len() {
                        self.insert(self.demands[id].lits[option].var());
                    }
                }
            }
        }
        self.trail_seen = assignment.trail.len();
    }

    fn place(&mut self, entry: (f64, Var), position: usize) {
        self.heap[position] = entry;
        self.variables[entry.1.index()].heap_position = position as u32;
    }

    fn insert(&mut self, var: Var) {
        let variable = &self.variables[var.index()];
        if variable.heap_position == NOT_IN_HEAP && (variable.wanted || !variable.demands.is_empty() || self.is_free) {
            self.heap.push((variable.activity, var));
            self.sift_up(self.heap.len() - 1);
        }
    }

    fn sift_up(&mut self, mut position: usize) {
        let entry = self.heap[position];
        while position > 0 && precedes(entry, self.heap[(position - 1) / 2]) {
            self.place(self.heap[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.place(entry, position);
    }

    fn remove_first(&mut self) {
        let (_, first) = self.heap.swap_remove(0);
        self.variables[first.index()].heap_position = NOT_IN_HEAP;
        let Some(&entry) = self.heap.first() else { return };
        let mut position = 0;
        loop {
            let mut child = 2 * position + 1;
            if child + 1 < self.heap.len() {
                child += usize::from(precedes(self.heap[child + 1], self.heap[child]));
            }
            if child >= self.heap.len() || !precedes(self.heap[child], entry) {
                return self.place(entry, position);
            }
            self.place(self.heap[child], position);
            position = child;
        }
    }
}

/// The more active, or else the older. Activities are not negative, so their bits are in their order.
fn precedes(a: (f64, Var), b: (f64, Var)) -> bool {
    let rank = |(activity, var): (f64, Var)| u128::from(activity.to_bits()) << 32 | u128::from(!var.0);
    rank(a) > rank(b)
}
