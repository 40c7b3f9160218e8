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
use crate::budget::{Charge, NoRoom};
use crate::size::Size;

/// Equal blocks are used again once they are freed. One growing buffer for each body would leave
/// the allocator with holes that no budget counts.
const BLOCK: usize = 64 << 10;
/// About what a waiting request takes besides the text of its head, and each header besides its own.
const REQUEST_COST: usize = 8 << 10;
const HEADER_COST: usize = 128;

pub struct Buffer {
    /// Data is copied here, since tiny frames would take many times their length.
    blocks: Vec<Vec<u8>>,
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
        let mut buffer =
            Self { blocks: Vec::new(), length: 0, declared, limit, charge, trailers: None };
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
        buffer.charge.settle()?;
        Ok(buffer)
    }

    pub fn size(&self) -> Size {
        Size::of(self.length.max(self.declared))
    }

    pub fn take_bytes(&mut self) -> Bytes {
        match <[_; 1]>::try_from(std::mem::take(&mut self.blocks)) {
            Ok([only]) => only.into(),
            Err(blocks) => blocks.concat().into(),
        }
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
        while !data.is_empty() {
            match self.blocks.last_mut().filter(|block| block.len() < block.capacity()) {
                Some(block) => {
                    let (now, later) =
                        data.split_at(data.len().min(block.capacity() - block.len()));
                    block.extend_from_slice(now);
                    self.length += now.len();
                    data = later;
                }
                None => self.add_block(data.len())?,
            }
        }
        Ok(())
    }

    /// Never more than doubles what has arrived, so a promised length reserves nothing.
    fn add_block(&mut self, waiting: usize) -> Result<(), NoRoom> {
        let capacity = waiting.max(self.length).min(BLOCK);
        self.charge.add(capacity, Size::of(self.declared.max(self.length + waiting)))?;
        self.blocks.push(Vec::with_capacity(capacity));
        Ok(())
    }
}

fn head_cost(parts: &Parts) -> usize {
    let target = parts.uri.path_and_query().map_or(0, |target| target.as_str().len());
    let headers = parts.headers.iter().map(|(name, value)| name.as_str().len() + value.len());
    REQUEST_COST + target + headers.map(|length| length + HEADER_COST).sum::<usize>()
}
