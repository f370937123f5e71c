//! The cost of many small checks: records the requests of an IC3 run, and replays them through the library interfaces
//! of maxdiff and of Z3. Z3 answers the recorded run, so the requests do not depend on maxdiff's models.

mod algorithm;
mod apis;
mod client;
mod systems;

use std::fs;
use std::path::Path;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

use self::algorithm::{Request, record};
use self::apis::{Maxdiff, Z3};
use self::client::{Answer, Api, Client, Style};
use self::systems::System;
use crate::Result;

const HEADER: &str = "\
| System | Temporary clauses | Checks | Satisfiable | Clauses | maxdiff | Last quarter | Z3 | Last quarter | Speed-up |
|---|---|--:|--:|--:|--:|--:|--:|--:|--:|
";

const LEGEND: &str = "
Times are of the processor, for one check on average, with its clauses, its model or its failed assumptions.
";

/// The length of the runs.
#[derive(clap::Args)]
pub struct Length {
    /// The most checks of one run
    #[arg(long, default_value = "20000")]
    checks: usize,
}

pub fn run(length: &Length, out: &Path) -> Result<()> {
    let mut table = HEADER.to_owned();
    for system in systems::all() {
        let requests = record(&system, Client::<Z3>::new(&system, Style::Assumed)?, length.checks)?;
        let checks = requests.iter().filter(|request| matches!(request, Request::Check { .. })).count();
        let satisfiable =
            requests.iter().filter(|request| matches!(request, Request::Check { is_sat: true, .. })).count();
        let counts = format!("{checks} | {satisfiable} | {}", requests.len() - checks);
        for style in Style::ALL {
            let ours = replay::<Maxdiff>(&system, style, &requests)?;
            let theirs = replay::<Z3>(&system, style, &requests)?;
            let speed_up = theirs.total.as_secs_f64() / ours.total.as_secs_f64();
            let (name, style) = (system.name, style.name());
            table +=
                &format!("| {name} | {style} | {counts} | {} | {} | {speed_up:.1} |\n", ours.cells(), theirs.cells());
        }
    }
    table += &format!("{LEGEND}Z3's version is {}.\n", z3::full_version());
    print!("{table}");
    Ok(fs::write(out.join("ic3.md"), table)?)
}

struct Times {
    total: Duration,
    checks: usize,
    last_quarter: Duration,
    checks_in_last_quarter: usize,
}

impl Times {
    fn cells(&self) -> String {
        let average = |time: Duration, checks: usize| time.as_secs_f64() * 1e6 / checks.max(1) as f64;
        let late = average(self.last_quarter, self.checks_in_last_quarter);
        format!("{:.0} µs | {late:.0} µs", average(self.total, self.checks))
    }
}

fn processor_time() -> Duration {
    clock_gettime(ClockId::ProcessCPUTime).try_into().expect("it is not negative")
}

fn replay<A: Api>(system: &System, style: Style, requests: &[Request]) -> Result<Times> {
    let (early, late) = requests.split_at(requests.len() * 3 / 4);
    let start = processor_time();
    let mut client = Client::<A>::new(system, style)?;
    let early_checks = send(&mut client, early)?;
    let start_of_last_quarter = processor_time();
    let late_checks = send(&mut client, late)?;
    let end = processor_time();
    Ok(Times {
        total: end - start,
        checks: early_checks + late_checks,
        last_quarter: end - start_of_last_quarter,
        checks_in_last_quarter: late_checks,
    })
}

/// Returns the number of checks. Fails if one has another status than in the recording.
fn send<A: Api>(client: &mut Client<A>, requests: &[Request]) -> Result<usize> {
    let mut checks = 0;
    for request in requests {
        match request {
            Request::AddClause(clause) => client.add_clause(clause)?,
            Request::Check { query, is_sat } => {
                if matches!(client.check(query)?, Answer::Sat(_)) != *is_sat {
                    return Err(format!("the solvers disagree on {query:?}").into());
                }
                checks += 1;
            }
        }
    }
    Ok(checks)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_solvers_give_the_same_statuses_in_every_style() {
        for system in systems::all() {
            let requests = record(&system, Client::<Z3>::new(&system, Style::Assumed).unwrap(), 600).unwrap();
            for style in Style::ALL {
                assert_eq!(replay::<Maxdiff>(&system, style, &requests).unwrap().checks, 600);
            }
        }
    }
}
