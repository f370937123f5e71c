//! Each interpolant uses shared symbols only.

use maxdiff_certs::{Op, SymbolId};

use super::Interpolation;
use crate::error::{Result, require};
use crate::terms::{Term, Terms};

fn symbols(terms: &Terms, formulas: &[Term]) -> Result<Vec<SymbolId>> {
    let symbol = |term| if let Op::Apply(f) = *terms.op(term) { Some(f) } else { None };
    let mut symbols: Vec<SymbolId> = terms.applications(formulas)?.into_iter().filter_map(symbol).collect();
    symbols.sort_unstable();
    symbols.dedup();
    Ok(symbols)
}

pub(crate) fn check(terms: &Terms, claim: &Interpolation) -> Result<()> {
    let background = symbols(terms, &claim.query.background)?;
    // For each symbol, the partitions in which it occurs, ascending.
    let mut homes = vec![Vec::new(); terms.symbols.len()];
    for (position, partition) in claim.query.partitions.iter().enumerate() {
        for symbol in symbols(terms, &partition.formulas)? {
            terms.budget.keep(size_of::<usize>())?;
            homes[symbol.0 as usize].push(position);
        }
    }
    for (position, &interpolant) in claim.interpolants.iter().enumerate() {
        for symbol in symbols(terms, &[interpolant])? {
            let homes = &homes[symbol.0 as usize];
            let before = homes.partition_point(|&home| home < claim.subtree_starts[position]);
            let inside = homes.partition_point(|&home| home <= position) - before;
            let shared = (0 < inside && inside < homes.len()) || background.binary_search(&symbol).is_ok();
            let name = &terms.symbol(symbol).name;
            require!(shared, NotShared, "interpolant {} uses {name}, which is not shared", position + 1);
        }
    }
    Ok(())
}
