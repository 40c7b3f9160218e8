//! Which node holds which key. A cluster teaches that by its redirects, one slot at a time, and a
//! single server never redirects.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::failure::{Failure, Redirect};
use super::node::Node;

const SLOTS: u16 = 16_384;
/// The largest cluster that Redis supports. Only addresses that keep changing add up to more.
const MOST_NODES: usize = 1000;

pub struct Routes(Mutex<Known>);

struct Known {
    /// The first is asked about any slot whose owner is not known.
    nodes: VecDeque<Arc<Node>>,
    owners: HashMap<u16, Arc<Node>>,
}

impl Routes {
    pub fn new(nodes: Vec<Node>) -> Self {
        let nodes = nodes.into_iter().map(Arc::new).collect();
        Self(Mutex::new(Known { nodes, owners: HashMap::new() }))
    }

    #[cfg(feature = "redis-tls")]
    pub fn nodes(&self) -> VecDeque<Arc<Node>> {
        self.known().nodes.clone()
    }

    pub fn is_cluster(&self) -> bool {
        let nodes = &self.known().nodes;
        nodes.len() > 1 || nodes.iter().any(|node| node.must_be_in_cluster)
    }

    pub fn owner(&self, slot: u16) -> Result<Arc<Node>, Failure> {
        let known = self.known();
        known.owners.get(&slot).or(known.nodes.front()).cloned().ok_or(Failure::NoCluster)
    }

    /// The node to which `from` has redirected a command for `slot`.
    pub fn follow(
        &self,
        from: &Node,
        slot: u16,
        redirect: &Redirect,
    ) -> Result<Arc<Node>, Failure> {
        let (peer, mut known) = (from.peer(redirect)?, self.known());
        let node = known.nodes.iter().find(|node| node.address() == peer.address()).cloned();
        let node = node.unwrap_or_else(|| {
            let peer = Arc::new(peer);
            known.nodes.truncate(MOST_NODES - 1);
            known.nodes.push_back(peer.clone());
            peer
        });
        if redirect.lasts {
            known.owners.insert(slot, node.clone());
        }
        Ok(node)
    }

    /// After a failure, other nodes are asked first, since one may have taken over.
    pub fn avoid(&self, failed: &Arc<Node>) {
        let mut known = self.known();
        known.owners.retain(|_, owner| !Arc::ptr_eq(owner, failed));
        known.nodes.retain(|node| !Arc::ptr_eq(node, failed));
        known.nodes.push_back(failed.clone());
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The CRC-16/XMODEM of the key, or of what its first braces hold.
pub fn slot_of(key: &[u8]) -> u16 {
    let tag = key.iter().position(|byte| *byte == b'{').and_then(|open| {
        let rest = &key[open + 1..];
        rest.iter().position(|byte| *byte == b'}').map(|close| &rest[..close])
    });
    let shift = |crc: u16, _| (crc << 1) ^ if crc & 0x8000 == 0 { 0 } else { 0x1021 };
    let hashed = tag.filter(|tag| !tag.is_empty()).unwrap_or(key);
    hashed.iter().fold(0, |crc, byte| (0..8).fold(crc ^ (u16::from(*byte) << 8), shift)) % SLOTS
}

#[cfg(test)]
mod tests {
    /// The answers of `CLUSTER KEYSLOT`.
    #[test]
    fn slots_are_those_of_redis() {
        let keys = ["123456789", "a{user1000}.b", "foo{}{bar}", "foo{{bar}}zap"];
        assert_eq!(keys.map(|key| super::slot_of(key.as_bytes())), [12739, 3443, 8363, 4015]);
    }
}
