//! The thresholds of the portfolio, the incremental solver and the final proofs.

super::thresholds! {
    PortfolioOptions {
    }
}
