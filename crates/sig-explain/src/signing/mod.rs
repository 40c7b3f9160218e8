//! Signs a request again, with mistakes, until the signature that was sent comes out.

mod canonical;
mod mistake;
mod order;
mod signature;
mod wire;

pub use canonical::canonical_text;
pub use mistake::Mistake;
use signature::signature;
pub use signature::text_hash;

use crate::request::{Scheme, SignedRequest};

/// The most bytes of request to work through: a second or so.
const BUDGET: usize = 24 << 20;

pub enum Finding {
    /// These reproduce the signature. With none, it is right.
    Reproduced(Vec<Mistake>),
    NotReproduced {
        tried: usize,
        exhausted: bool,
    },
}

pub fn search(request: &SignedRequest, secret: &str, sent: &str) -> Finding {
    let sign = |mistakes: &[Mistake]| signature(request, secret, mistakes);
    let right = sign(&[]);
    if right == sent || (request.scheme == Scheme::Acs && sign(&[Mistake::EmptyWithEquals]) == sent)
    {
        return Finding::Reproduced(Vec::new());
    }
    let allowance = (BUDGET / request.size().max(1)).clamp(8, 20_000);
    let mut tried = 0;

    // Only a mistake that changes something on its own is worth pairing.
    let mut effective = Vec::new();
    for mistake in Mistake::candidates(request).into_iter().take(allowance) {
        tried += 1;
        match sign(std::slice::from_ref(&mistake)) {
            made if made == sent => return Finding::Reproduced(vec![mistake]),
            made if made != right && mistake.is_common() => effective.push(mistake),
            _ => {}
        }
    }
    for mistakes in combinations(&effective).take(allowance - tried) {
        tried += 1;
        if sign(&mistakes) == sent {
            return Finding::Reproduced(mistakes);
        }
    }
    Finding::NotReproduced { tried, exhausted: tried < allowance }
}

fn combinations(mistakes: &[Mistake]) -> impl Iterator<Item = Vec<Mistake>> {
    // Java's URLEncoder, like other form encoders, makes these three at once.
    let marks = mistakes.iter().filter(|mistake| matches!(mistake, Mistake::Marks { .. }));
    let others = [Mistake::Tilde(mistake::Pass::First), Mistake::SpaceAsPlus];
    let triples = marks.map(move |marks| [std::slice::from_ref(marks), &others].concat());
    let triples = triples.filter(|triple| triple.iter().all(|mistake| mistakes.contains(mistake)));

    let pairs = mistakes.iter().enumerate().flat_map(|(index, second)| {
        let firsts = mistakes[..index].iter().filter(|first| first.goes_with(second));
        firsts.map(|first| vec![first.clone(), second.clone()])
    });
    pairs.chain(triples)
}
