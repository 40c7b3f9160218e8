//! Makes a request's signature or text again, with mistakes, until the client's own comes out.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use crate::budget::Budget;
use crate::client::Client;
use crate::mistakes::Mistake;
use crate::request::SignedRequest;

/// Small requests would otherwise get more tries than are of any use.
const MOST_TRIES: usize = 20_000;

pub enum Finding {
    /// With no faults, it was made rightly.
    Reproduced(Mistake),
    NotReproduced {
        tried: usize,
        is_complete: bool,
    },
}

pub struct Search<'a> {
    pub request: &'a SignedRequest,
    pub budget: &'a Budget,
    /// What a client makes of the request.
    pub make: &'a dyn Fn(&Client<'_>) -> String,
    pub is_wanted: &'a dyn Fn(&str) -> bool,
}

impl Search<'_> {
    /// Tries no mistake, then each of `candidates`, then each pair.
    pub fn run(&self, candidates: impl FnOnce() -> Vec<Mistake>) -> Finding {
        let make = |mistake: &Mistake| (self.make)(&Client::new(self.request, &mistake.effects));
        let right = make(&Mistake::default());
        if (self.is_wanted)(&right) {
            return Finding::Reproduced(Mistake::default());
        }
        let (cost, mut tried) = (self.request.cost(), 0);
        let mut attempt = |mistake: &Mistake| {
            let is_paid = tried < MOST_TRIES && self.budget.spend(cost);
            tried += usize::from(is_paid);
            match is_paid.then(|| make(mistake)) {
                Some(made) if (self.is_wanted)(&made) => Err(Finding::Reproduced(mistake.clone())),
                Some(made) => Ok(made),
                None => Err(Finding::NotReproduced { tried, is_complete: false }),
            }
        };
        let outcome = singles_and_pairs(candidates(), &right, &mut attempt);
        outcome.err().unwrap_or(Finding::NotReproduced { tried, is_complete: true })
    }
}

/// Ends with the first error of `attempt`.
fn singles_and_pairs(
    candidates: Vec<Mistake>,
    right: &str,
    attempt: &mut impl FnMut(&Mistake) -> Result<String, Finding>,
) -> Result<(), Finding> {
    // Only a mistake that changes something, and in its own way, is worth pairing.
    let hasher = RandomState::new();
    let mut seen = HashSet::from([hasher.hash_one(right)]);
    let mut distinct = Vec::new();
    for mistake in candidates {
        let made = attempt(&mistake)?;
        if !mistake.is_rare && seen.insert(hasher.hash_one(made.as_str())) {
            distinct.push(mistake);
        }
    }
    // Two faults of one kind are one cause, and so the better explanation.
    for is_one_cause in [true, false] {
        for (index, second) in distinct.iter().enumerate() {
            for first in &distinct[..index] {
                if (first.cause() == second.cause()) == is_one_cause {
                    attempt(&first.clone().and(second))?;
                }
            }
        }
    }
    Ok(())
}
