//! What the names of a script mean at one point of it, and what some of them meant before.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;
use maxdiff_certs::format2::Datatype;
use maxdiff_certs::{SortId, SymbolId};

use super::reserved::{Role, owner};
use crate::error::{Result, refuse};
use crate::terms::operators::named;
use crate::terms::{Symbol, Term, Terms};

/// Why something is unusable.
pub(super) type Cause = Arc<str>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Space {
    Functions,
    Sorts,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Meaning {
    Declared(SymbolId),
    Defined(Vec<Term>, Term),
    /// The arity, and the body of a `define-sort`.
    Sort(u64, Option<SortId>),
    /// The arity, and the declaration.
    Datatype(u64, Arc<Datatype>),
    Unusable(Cause),
}

impl Meaning {
    pub(super) fn symbol<'a>(&self, terms: &'a Terms) -> Option<&'a Symbol> {
        if let Self::Declared(f) = *self { Some(terms.symbol(f)) } else { None }
    }

    pub(super) fn usable(&self, name: &str) -> Result<&Self> {
        let Self::Unusable(cause) = self else { return Ok(self) };
        refuse!(Script, "{name} is unusable: {cause}")
    }
}

/// Whether new names outlive their level.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) enum Lifetime {
    #[default]
    Local,
    Global,
    Unclear(Cause),
}

#[derive(PartialEq)]
struct Binding {
    meaning: Meaning,
    /// The level with which the meaning ends.
    level: Option<u64>,
    lifetime: Lifetime,
}

/// Each change to a name that can keep printed text from reading back: a sort, an operator or one that was unusable.
#[derive(Default)]
pub(super) struct History {
    /// The number of changes so far.
    pub(super) time: usize,
    changes: [HashMap<String, Vec<Change>>; 2],
}

/// A time, and the meaning from then on.
type Change = (usize, Option<Meaning>);

impl History {
    pub(super) fn meaning(&self, space: Space, name: &str, time: usize) -> Option<&Meaning> {
        let changes = self.changes[space as usize].get(name)?;
        changes[..changes.partition_point(|change| change.0 <= time)].last()?.1.as_ref()
    }

    fn record(&mut self, space: Space, name: &str, meaning: Option<&Meaning>) {
        let changes = &mut self.changes[space as usize];
        let is_unusable = matches!(meaning, Some(Meaning::Unusable(_)));
        let is_operator = named(name).is_some() || owner(None, Role::Term, name).is_some();
        if space == Space::Sorts || is_unusable || is_operator || changes.contains_key(name) {
            self.time += 1;
            changes.entry(name.to_owned()).or_default().push((self.time, meaning.cloned()));
        }
    }
}

#[derive(Default)]
pub(super) struct Scope<'a> {
    pub(super) level: u64,
    pub(super) lifetime: Lifetime,
    /// Whether some solvers take declarations to be global: the option is set, or was before a `reset`.
    pub(super) may_be_global: bool,
    pub(super) history: History,
    /// The meanings that have ended, but that some solvers keep. Two for a name are enough to show a change.
    kept: [HashMap<&'a str, Vec<Meaning>>; 2],
    /// For each name its meaning, under whatever has made it unusable.
    bindings: [HashMap<&'a str, Vec<Binding>>; 2],
    /// The names that have a binding which ends with each level.
    levels: BTreeMap<u64, Vec<(Space, &'a str)>>,
    /// The highest level with which a name that the current command has used ends.
    used: Cell<Option<u64>>,
    /// Whether the current command has declared a name.
    has_declared: bool,
    /// The name that the current command failed to declare only because an earlier one declared it just so.
    repeated: Option<(Space, &'a str)>,
}

impl<'a> Scope<'a> {
    pub(super) fn begin_command(&mut self) {
        (self.used, self.has_declared, self.repeated) = (Cell::new(None), false, None);
    }

    /// The meaning that the script has given to a name. Fails if it is unusable.
    pub(super) fn get(&self, space: Space, name: &str) -> Result<Option<&Meaning>> {
        let Some(binding) = self.last(space, name) else { return Ok(None) };
        self.used.set(self.used.get().max(binding.level));
        binding.meaning.usable(name).map(Some)
    }

    /// A meaning that a name has for some solver. Looking does not count as a use.
    pub(super) fn peek(&self, space: Space, name: &str) -> Option<&Meaning> {
        let kept = || self.kept[space as usize].get(name)?.first();
        self.last(space, name).map(|binding| &binding.meaning).or_else(kept)
    }

    /// Whether some solvers keep another meaning of a name than the one that it has now.
    pub(super) fn has_changed(&self, space: Space, name: &str) -> bool {
        let Some(kept) = self.kept[space as usize].get(name) else { return false };
        kept.iter().any(|meaning| Some(meaning) != self.last(space, name).map(|binding| &binding.meaning))
    }

    pub(super) fn declare(&mut self, space: Space, name: &'a str, meaning: Meaning) -> Result<()> {
        let binding = self.binding(meaning);
        if self.get(space, name)?.is_some() {
            // Other names may differ in the file, and be equal only once it is decoded.
            let is_plain = name.is_ascii() && !name.contains('\n');
            let is_repeat = !self.has_declared && is_plain && self.last(space, name) == Some(&binding);
            self.repeated = is_repeat.then_some((space, name));
            refuse!(Script, "{name} is already declared");
        }
        self.has_declared = true;
        self.bind(space, name, binding);
        Ok(())
    }

    /// Gives the name of a selector to that of another datatype too.
    pub(super) fn overload(&mut self, name: &'a str, meaning: Meaning) {
        self.has_declared = true;
        self.bind(Space::Functions, name, self.binding(meaning));
    }

    fn binding(&self, meaning: Meaning) -> Binding {
        // A global meaning cannot outlast the names that it is made of, which may be declared anew.
        let level = if self.lifetime == Lifetime::Global { self.used.get() } else { Some(self.level) };
        Binding { meaning, level, lifetime: self.lifetime.clone() }
    }

    /// Makes a name unusable for as long as a declaration of it might have lasted.
    pub(super) fn spoil(&mut self, space: Space, name: &'a str, cause: &Cause) {
        let level = (self.lifetime == Lifetime::Local).then_some(self.level);
        let lasts = |last: &Binding| matches!(last.meaning, Meaning::Unusable(_)) && last.level <= level;
        let is_repeat = self.repeated.take() == Some((space, name));
        if !is_repeat && !self.last(space, name).is_some_and(lasts) {
            let meaning = Meaning::Unusable(cause.clone());
            self.bind(space, name, Binding { meaning, level, lifetime: Lifetime::Local });
        }
    }

    fn last(&self, space: Space, name: &str) -> Option<&Binding> {
        self.bindings[space as usize].get(name)?.last()
    }

    fn bind(&mut self, space: Space, name: &'a str, binding: Binding) {
        self.history.record(space, name, Some(&binding.meaning));
        if let Some(level) = binding.level {
            self.levels.entry(level).or_default().push((space, name));
        }
        self.bindings[space as usize].entry(name).or_default().push(binding);
    }

    /// Ends the meanings of this level and above. A name that may outlive its meaning is left unusable.
    pub(super) fn forget(&mut self, from: u64) {
        for (space, name) in self.levels.split_off(&from).into_values().flatten() {
            let all = self.bindings[space as usize].entry(name).or_default();
            for ended in all.extract_if(.., |binding| binding.level >= Some(from)).collect::<Vec<_>>() {
                // Z3's `reset-assertions` keeps all names.
                if from == 0 || self.may_be_global {
                    let kept = self.kept[space as usize].entry(name).or_default();
                    if kept.len() < 2 && !kept.contains(&ended.meaning) {
                        kept.push(ended.meaning);
                    }
                }
                let meaning = Meaning::Unusable(match ended.lifetime {
                    Lifetime::Local => continue,
                    Lifetime::Global => "it is global, but its declaration uses a name that was popped".into(),
                    Lifetime::Unclear(cause) => cause,
                });
                all.push(Binding { meaning, level: None, lifetime: Lifetime::Local });
            }
            self.history.record(space, name, all.last().map(|binding| &binding.meaning));
        }
    }

    pub(super) fn reset(&mut self) {
        let mut history = std::mem::take(&mut self.history);
        for space in [Space::Functions, Space::Sorts] {
            self.bindings[space as usize].keys().for_each(|name| history.record(space, name, None));
        }
        *self = Self { history, may_be_global: self.may_be_global, ..Self::default() };
    }
}
