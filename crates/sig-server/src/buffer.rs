//! Reads a body into memory, and pays for it as it arrives.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::Poll;

use bytes::Bytes;
use http_body::{Body, Frame};
use sig_core::http::request::Parts;
use sig_core::{Limit, Rejection};

use crate::RefusalCause;
use crate::body::Source;
use crate::budget::{BLOCK, Block, Charge};
use crate::size::Size;

/// glibc hands an allocation this large back to the system. A smaller one it keeps, once for each
/// thread. What is never written to costs nothing.
const RETURNED_WHEN_FREED: usize = if cfg!(target_env = "gnu") { 32 << 20 } else { 0 };
/// About what a waiting request takes besides the text of its head, and each header besides its own.
const REQUEST_COST: usize = 8 << 10;
const HEADER_COST: usize = 128;

pub struct Buffer {
    /// Data is copied here, since tiny frames would take many times their length.
    block: Option<Block>,
    length: usize,
    declared: usize,
    limit: usize,
    pub charge: Charge,
    pub trailers: Option<Frame<Bytes>>,
}

/// The length that `body` promises, which may be less than it has.
pub fn declared_length(body: &Source, limit: usize) -> Result<usize, Rejection> {
    let declared = usize::try_from(body.size_hint().lower()).ok();
    declared.filter(|declared| *declared <= limit).ok_or(Rejection::TooLarge(Limit::Body(limit)))
}

impl Buffer {
    pub async fn read(
        parts: &Parts,
        body: &mut Source,
        limit: usize,
        charge: Charge,
    ) -> Result<Self, RefusalCause> {
        let declared = declared_length(body, limit)?;
        let mut buffer = Self { block: None, length: 0, declared, limit, charge, trailers: None };
        // Or requests that never send a byte would be free, and so without number.
        buffer.charge.add(head_cost(parts), Size::of(declared))?;
        while let Some(frame) = buffer.next_frame(body).await? {
            match frame.into_data() {
                Ok(data) => buffer.push(&data)?,
                Err(trailers) => {
                    buffer.trailers = Some(trailers);
                    break;
                }
            }
        }
        buffer.charge.settle(buffer.block.take())?;
        Ok(buffer)
    }

    pub fn size(&self) -> Size {
        Size::of(self.length.max(self.declared))
    }

    pub fn take_bytes(&mut self) -> Bytes {
        let least = if self.size() == Size::Large { RETURNED_WHEN_FREED } else { 0 };
        let mut whole = Vec::with_capacity(self.length.max(least));
        self.charge.move_into(&mut whole);
        whole.into()
    }

    async fn next_frame(
        &mut self,
        body: &mut Source,
    ) -> Result<Option<Frame<Bytes>>, RefusalCause> {
        // A body that is always ready must not keep the thread.
        tokio::task::coop::consume_budget().await;
        poll_fn(|context| match self.charge.poll_displaced(context) {
            Poll::Ready(no_room) => Poll::Ready(Err(no_room.into())),
            Poll::Pending => Pin::new(&mut *body)
                .poll_frame(context)
                .map(|frame| frame.transpose().map_err(RefusalCause::UnreadableBody)),
        })
        .await
    }

    fn push(&mut self, mut data: &[u8]) -> Result<(), RefusalCause> {
        if data.len() > self.limit - self.length {
            return Err(Rejection::TooLarge(Limit::Body(self.limit)).into());
        }
        self.length += data.len();
        while !data.is_empty() {
            let block = match self.block.take() {
                Some(block) if block.len() < BLOCK => block,
                full => self.charge.swap(full, self.size())?,
            };
            let (now, later) = data.split_at(data.len().min(BLOCK - block.len()));
            self.block.insert(block).extend_from_slice(now);
            data = later;
        }
        Ok(())
    }
}

fn head_cost(parts: &Parts) -> usize {
    let target = parts.uri.path_and_query().map_or(0, |target| target.as_str().len());
    let headers = parts.headers.iter().map(|(name, value)| name.as_str().len() + value.len());
    REQUEST_COST + target + headers.map(|length| length + HEADER_COST).sum::<usize>()
}
