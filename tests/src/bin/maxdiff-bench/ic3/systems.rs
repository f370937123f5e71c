//! Safe transition systems over Booleans and integers, on which a plain IC3 needs many lemmas.

pub struct StateVariable {
    pub name: String,
    pub is_integer: bool,
    /// A Boolean is 0 or 1.
    pub initial: i64,
}

/// The formulas are in SMT-LIB. A variable's next value is named by [`next`].
pub struct System {
    pub name: &'static str,
    pub variables: Vec<StateVariable>,
    pub transition: String,
    pub bad: String,
}

pub fn next(name: &str) -> String {
    format!("{name}.next")
}

/// A guard, and the variables that change with their new values.
type Command = (String, Vec<(String, String)>);

fn command<const N: usize>(guard: &str, updates: [(&str, &str); N]) -> Command {
    (guard.to_owned(), updates.map(|(name, value)| (name.to_owned(), value.to_owned())).into())
}

fn boolean(name: &str) -> StateVariable {
    StateVariable { name: name.to_owned(), is_integer: false, initial: 0 }
}

fn integer(name: &str, initial: i64) -> StateVariable {
    StateVariable { name: name.to_owned(), is_integer: true, initial }
}

/// Each step takes one command, or changes nothing.
fn system(name: &'static str, variables: Vec<StateVariable>, mut commands: Vec<Command>, bad: String) -> System {
    commands.push(command("true", []));
    let mut cases = String::new();
    for (guard, updates) in commands {
        cases += &format!(" (and {guard}");
        for StateVariable { name, .. } in &variables {
            let value = updates.iter().find(|(updated, _)| updated == name).map_or(name, |(_, value)| value);
            cases += &format!(" (= {} {value})", next(name));
        }
        cases += ")";
    }
    System { name, variables, transition: format!("(or{cases})"), bad }
}

/// Each step flips two neighbouring bits, so the first is never set alone.
fn parity(count: usize) -> System {
    let bits: Vec<_> = (0..count).map(|position| format!("bit{position}")).collect();
    let flip = |a: &str, b: &str| command("true", [(a, &format!("(not {a})")), (b, &format!("(not {b})"))]);
    let commands = bits.windows(2).map(|pair| flip(&pair[0], &pair[1])).collect();
    let bad = format!("(and {} (not (or {})))", bits[0], bits[1..].join(" "));
    system("parity", bits.iter().map(|bit| boolean(bit)).collect(), commands, bad)
}

/// No more processes are inside than a counting semaphore admits.
fn semaphore(processes: usize, capacity: i64) -> System {
    let (mut variables, mut commands, mut inside_count) = (vec![integer("free", capacity)], Vec::new(), String::new());
    for process in 0..processes {
        let inside = format!("inside{process}");
        variables.push(boolean(&inside));
        commands.push(command(&format!("(not {inside}) (> free 0)"), [(&inside, "true"), ("free", "(- free 1)")]));
        commands.push(command(&inside, [(&inside, "false"), ("free", "(+ free 1)")]));
        inside_count += &format!(" (ite {inside} 1 0)");
    }
    system("semaphore", variables, commands, format!("(> (+{inside_count}) {capacity})"))
}

/// The first two processes never hold a ticket lock together. No finite set of boxes shows that.
fn ticket_lock(processes: usize) -> System {
    let (mut variables, mut commands) = (vec![integer("issued", 0), integer("served", 0)], Vec::new());
    for process in 0..processes {
        let [waits, holds, ticket] = ["waits", "holds", "ticket"].map(|name| format!("{name}{process}"));
        variables.extend([boolean(&waits), boolean(&holds), integer(&ticket, 0)]);
        let is_idle = format!("(not {waits}) (not {holds})");
        commands.push(command(&is_idle, [(&waits, "true"), (&ticket, "issued"), ("issued", "(+ issued 1)")]));
        commands.push(command(&format!("{waits} (= {ticket} served)"), [(&waits, "false"), (&holds, "true")]));
        commands.push(command(&holds, [(&holds, "false"), ("served", "(+ served 1)")]));
    }
    system("ticket lock", variables, commands, "(and holds0 holds1)".to_owned())
}

pub fn all() -> [System; 3] {
    [parity(12), semaphore(12, 5), ticket_lock(3)]
}
