//! The open connections. When there are too many, the one that has gone longest without a verified
//! request makes way, so that idle ones keep nobody out.

use std::collections::HashMap;
use std::time::Duration;

use tokio::task::{AbortHandle, Id, JoinError, JoinSet};
use tokio::time::{sleep, timeout};

use super::activity::Activity;

const MOST_CONNECTIONS: usize = 1000;
/// The least time that a connection gets for its next request.
const FAIR_CHANCE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Places {
    tasks: JoinSet<()>,
    holders: HashMap<Id, (Activity, AbortHandle)>,
}

impl Places {
    /// Runs a connection, once there is a place for it.
    pub async fn give<F>(&mut self, converse: impl FnOnce(Activity) -> F)
    where
        F: Future<Output = ()> + Send + 'static,
    {
        while let Some(ended) = self.tasks.try_join_next_with_id() {
            self.forget(ended);
        }
        while self.holders.len() >= MOST_CONNECTIONS {
            self.make_room().await;
        }
        let activity = Activity::new();
        let task = self.tasks.spawn(converse(activity.clone()));
        self.holders.insert(task.id(), (activity, task));
    }

    /// Closes a connection if one has had its chance, and waits a moment for any to end.
    pub async fn make_room(&mut self) {
        let unproven = self.holders.values();
        let unproven = unproven.filter_map(|(it, task)| Some((it.unproven_since()?, task)));
        let oldest = unproven.min_by_key(|(since, _)| *since);
        if let Some((_, task)) = oldest.filter(|(since, _)| since.elapsed() >= FAIR_CHANCE) {
            task.abort();
        }
        let moment = FAIR_CHANCE / 10;
        match timeout(moment, self.tasks.join_next_with_id()).await {
            Ok(Some(ended)) => self.forget(ended),
            Ok(None) => sleep(moment).await,
            Err(_) => {}
        }
    }

    pub async fn all_ended(mut self) {
        while self.tasks.join_next().await.is_some() {}
    }

    fn forget(&mut self, ended: Result<(Id, ()), JoinError>) {
        self.holders.remove(&ended.map_or_else(|error| error.id(), |(id, ())| id));
    }
}
