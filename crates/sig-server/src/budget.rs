//! The memory that all buffered bodies share.
//!
//! A limit alone would let stalled bodies keep everyone out. So when it is reached, a body that is
//! not large, or whose signature is proven, displaces those that have been arriving the longest.
//!
//! Bodies arrive into equal blocks, which are kept for the next ones. An allocator holds what one
//! thread frees back from the others, so freeing them would take more memory than the budget counts.

use std::collections::BTreeMap;
use std::mem::take;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll};

use tokio::sync::oneshot;

use crate::RefusalCause;
use crate::size::Size;

const DEFAULT_BYTES: usize = 256 << 20;
pub const BLOCK: usize = 8 << 10;

pub type Block = Vec<u8>;

#[derive(Default)]
pub struct Budget {
    bytes: Option<usize>,
    ledger: Mutex<Ledger>,
}

#[derive(Default)]
struct Ledger {
    used: usize,
    next_ticket: u64,
    /// In the order in which they are displaced.
    holders: BTreeMap<(Standing, u64), Holder>,
    spare: Vec<Block>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// Anyone could have sent it.
    Unproven,
    /// The signature in its head holds.
    Proven,
    /// It has all arrived, and is never displaced.
    Whole,
}

struct Holder {
    bytes: usize,
    /// Here, so that whoever displaces the body can use them at once.
    blocks: Vec<Block>,
    /// Dropping it tells the holder that it was displaced.
    _notice: oneshot::Sender<()>,
}

/// One body's part of the budget, which it gives back when it is dropped.
pub struct Charge {
    budget: Arc<Budget>,
    total: usize,
    place: (Standing, u64),
    notice: oneshot::Receiver<()>,
}

/// There is no room for the body, or no longer.
#[derive(Debug, thiserror::Error)]
#[error("the budget for bodies is used up")]
pub struct NoRoom;

impl Budget {
    pub fn new(bytes: usize) -> Self {
        Self { bytes: Some(bytes), ..Self::default() }
    }

    /// A charge of nothing yet, for a body that may have up to `body_limit` bytes.
    pub fn open(self: &Arc<Self>, standing: Standing, body_limit: usize) -> Charge {
        let total = self.bytes.unwrap_or(DEFAULT_BYTES.max(body_limit.saturating_mul(2)));
        let (sender, notice) = oneshot::channel();
        let mut ledger = self.ledger();
        let place = (standing, ledger.next_ticket);
        ledger.next_ticket += 1;
        ledger.holders.insert(place, Holder { bytes: 0, blocks: Vec::new(), _notice: sender });
        Charge { budget: self.clone(), total, place, notice }
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Ledger {
    fn release(&mut self, place: (Standing, u64)) {
        if let Some(holder) = self.holders.remove(&place) {
            self.used -= holder.bytes;
            self.spare.extend(holder.blocks);
        }
    }
}

impl Charge {
    /// Takes `bytes` more, for a body of `size`.
    pub fn add(&mut self, bytes: usize, size: Size) -> Result<(), NoRoom> {
        let (ceiling, displaces_below) = match size {
            Size::Small => (self.total, Standing::Whole),
            Size::Medium => (self.total - self.total / 16, Standing::Whole),
            Size::Large => (self.total - self.total / 8, self.place.0),
        };
        let mut ledger = self.budget.ledger();
        while ledger.used.saturating_add(bytes) > ceiling
            && ledger.holders.contains_key(&self.place)
        {
            let first = ledger.holders.keys().next().filter(|first| first.0 < displaces_below);
            let loser = first.copied().unwrap_or(self.place);
            ledger.release(loser);
        }
        ledger.holders.get_mut(&self.place).ok_or(NoRoom)?.bytes += bytes;
        ledger.used += bytes;
        Ok(())
    }

    /// Stores a `full` block, if there is one yet, and pays for an empty one.
    pub fn swap(&mut self, full: Option<Block>, size: Size) -> Result<Block, NoRoom> {
        self.add(BLOCK, size)?;
        let mut ledger = self.budget.ledger();
        ledger.holders.get_mut(&self.place).ok_or(NoRoom)?.blocks.extend(full);
        let mut block = ledger.spare.pop().unwrap_or_else(|| Vec::with_capacity(BLOCK));
        block.clear();
        Ok(block)
    }

    /// Ready once another body has taken its room. The charge is of no use afterwards.
    pub fn poll_displaced(&mut self, context: &mut Context<'_>) -> Poll<NoRoom> {
        Pin::new(&mut self.notice).poll(context).map(|_| NoRoom)
    }

    /// The body has all arrived, and ends with `last`.
    pub fn settle(&mut self, last: Option<Block>) -> Result<(), NoRoom> {
        let mut ledger = self.budget.ledger();
        let mut holder = ledger.holders.remove(&self.place).ok_or(NoRoom)?;
        holder.blocks.extend(last);
        self.place.0 = Standing::Whole;
        ledger.holders.insert(self.place, holder);
        Ok(())
    }

    /// Moves the body to the end of `whole`. It stays paid for.
    pub fn move_into(&mut self, whole: &mut Vec<u8>) {
        let taken =
            self.budget.ledger().holders.get_mut(&self.place).map(|it| take(&mut it.blocks));
        let blocks = taken.unwrap_or_default();
        blocks.iter().for_each(|block| whole.extend_from_slice(block));
        let mut ledger = self.budget.ledger();
        ledger.spare.extend(blocks);
        // Many such copies may wait for a slow key look-up.
        let room = self.total.saturating_add(self.total / 8).saturating_sub(ledger.used);
        ledger.spare.truncate(room / BLOCK);
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.budget.ledger().release(self.place);
    }
}

impl From<NoRoom> for RefusalCause {
    fn from(error: NoRoom) -> Self {
        Self::Unavailable(error.into())
    }
}
