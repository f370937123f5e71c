//! The versions of the other programs that a method relies on.

use crate::error::one_line;
use crate::{Method, verified};

impl Method {
    /// The version of the libz3 that is loaded, if this method uses it.
    pub fn z3_version(self) -> Option<String> {
        match self {
            #[cfg(feature = "z3")]
            Self::Z3 | Self::Both => Some(z3::full_version().to_owned()),
            Self::Replay | Self::Verified => None,
        }
    }

    /// What `maxdiff-verified --version` prints, if this method uses that program: `unknown` if it gives no answer.
    pub fn verified_version(self) -> Option<String> {
        if self != Self::Verified {
            return None;
        }
        Some(match verified::command().arg("--version").output() {
            Ok(output) if output.status.success() => one_line(String::from_utf8_lossy(&output.stdout).trim()),
            _ => "unknown".to_owned(),
        })
    }
}
