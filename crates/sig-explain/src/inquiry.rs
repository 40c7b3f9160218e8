use std::fmt;
use std::time::SystemTime;

use sig_core::http::request::Parts;
use sig_core::{Body, Credentials, Vendor};
use sig_oss::Addressing;

use crate::budget::Budget;
use crate::reply::{Heard, LONGEST, Reply, start_of};
use crate::scheme::{self, Scheme};
use crate::screen::{Screen, labelled_secrets, paired_secrets};
use crate::sent::{self, Judge, Sent};
use crate::shown::Shown;
use crate::weighing::{Case, weigh};
use crate::{Capture, Diagnosis, Paste, retry};

/// Whatever is known about a refusal.
#[derive(Clone, Copy)]
#[must_use]
pub struct Inquiry<'a> {
    request: Option<(&'a Parts, Body<'a>, Shown)>,
    credentials: Option<&'a Credentials>,
    reply: &'a str,
    own_text: &'a str,
    sent_at: Option<SystemTime>,
    addressing: Option<&'a Addressing>,
    paste: Option<&'a Paste>,
}

impl<'a> Inquiry<'a> {
    /// Starts from the request as it was sent.
    pub fn new(parts: &'a Parts, body: Body<'a>) -> Self {
        Self { request: Some((parts, body, Shown::of(parts))), ..Self::from_reply("") }
    }

    /// Starts from the server's reply alone, or from an SDK's error that holds it.
    pub fn from_reply(reply: &'a str) -> Self {
        Self {
            request: None,
            credentials: None,
            reply,
            own_text: "",
            sent_at: None,
            addressing: None,
            paste: None,
        }
    }

    /// Starts from all that a paste holds.
    pub fn from_paste(paste: &'a Paste) -> Self {
        let request = paste.request().map(|it| (&it.parts, it.body(), it.shown));
        Self { request, paste: Some(paste), ..Self::from_reply(paste.reply()) }
    }

    /// The key that it should have been signed with. With it, a mistake in signing can be proven.
    pub fn credentials(self, credentials: &'a Credentials) -> Self {
        Self { credentials: Some(credentials), ..self }
    }

    /// The server's reply, in whatever form it was copied. With it, a change on the way can be
    /// proven.
    pub fn reply(self, reply: &'a str) -> Self {
        Self { reply, ..self }
    }

    /// The text that the client signed or hashed, as it printed it. With it, a mistake in signing
    /// can be proven without the secret.
    pub fn signed(self, own_text: &'a str) -> Self {
        Self { own_text: start_of(own_text, LONGEST), ..self }
    }

    /// When the request was sent, by a trusted clock. The default is the reply's Date, or else now.
    pub fn sent_at(self, time: SystemTime) -> Self {
        Self { sent_at: Some(time), ..self }
    }

    /// An OSS request's bucket and region, where its host does not tell them.
    pub fn addressing(self, addressing: &'a Addressing) -> Self {
        Self { addressing: Some(addressing), ..self }
    }

    /// Whose key to give to [`credentials`](Self::credentials), if the evidence tells.
    pub fn vendor(&self) -> Option<Vendor> {
        let of_request = self.request.and_then(|(parts, body, _)| sent::recognize(parts, body));
        let scheme = of_request.or_else(|| Reply::new(self.reply).schemes().first().copied());
        scheme.map(|scheme| scheme.vendor)
    }

    /// Weighs the evidence. It takes up to a second or so of processor time.
    pub fn explain(&self) -> Diagnosis {
        let budget = self.paste.map_or_else(Budget::new, |paste| Budget::of(paste.allowance));
        let reply = Reply::new(self.reply);
        let sent_at = self.sent_at.or_else(|| reply.date().map(SystemTime::from));
        let (now, credentials) = (sent_at.unwrap_or_else(SystemTime::now), self.credentials);
        let addressing = &self.addressing.cloned().unwrap_or_default();
        let judge =
            Judge { verifiers: scheme::verifiers(addressing), addressing, credentials, now };
        let mut sent =
            self.request.map(|(parts, body, shown)| Sent::read(parts, body, shown, &judge));

        let request = sent.as_ref().and_then(|sent| sent.request.as_ref());
        let heard = match reply.says_mismatch() {
            true => budget.with_share(|budget| reply.hear(request, budget)),
            false => Heard::default(),
        };
        if let (Some(sent), Some(seen)) = (&mut sent, &heard.seen) {
            sent.complete(seen);
        }

        let case = Case {
            scheme: scheme_of(sent.as_ref(), &heard, &reply),
            screen: &self.screen(sent.as_ref(), &heard, &reply),
            sent: sent.as_ref(),
            reply: &reply,
            heard: &heard,
            own_text: self.own_text,
            credentials,
            now,
            knows_when_sent: sent_at.is_some(),
            is_pasted: self.paste.is_some(),
            budget: &budget,
        };
        let mut diagnosis = weigh(&case);
        let remark = self.paste.and_then(Paste::request).and_then(Capture::remark);
        remark.into_iter().for_each(|remark| diagnosis.note(remark));
        diagnosis.scheme = case.scheme.map(|scheme| scheme.name);
        diagnosis.saw = case.seen().map(|seen| seen.describe(case.screen));
        diagnosis.retry = retry::command(&case.as_refused());
        diagnosis
    }

    fn screen(&self, sent: Option<&Sent<'_>>, heard: &Heard, reply: &Reply<'_>) -> Screen {
        let own = self.credentials.map(|key| [Some(key.expose_secret()), key.expose_token()]);
        let requests =
            [sent.and_then(|it| it.request.as_ref()), heard.seen.as_ref().map(|it| &it.request)];
        let tokens = requests.map(|request| request?.token.as_deref());
        let paired = requests.into_iter().flatten().flat_map(paired_secrets);
        let known = own.into_iter().flatten().chain(tokens).flatten().chain(paired);
        Screen::new(
            known.chain(
                [reply.text, self.own_text, self.paste.map_or("", |paste| &paste.text)]
                    .into_iter()
                    .flat_map(labelled_secrets),
            ),
        )
    }
}

fn scheme_of(sent: Option<&Sent<'_>>, heard: &Heard, reply: &Reply<'_>) -> Option<&'static Scheme> {
    let by_signs = || reply.schemes().try_into().ok().map(|[only]: [_; 1]| only);
    match sent.and_then(|sent| sent.scheme) {
        _ if sent.is_some_and(|sent| sent.foreign().is_some()) => None,
        None => heard.seen.as_ref().map(|seen| seen.request.scheme).or_else(by_signs),
        of_request => of_request,
    }
}

impl fmt::Debug for Inquiry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The URI and the reply may both hold a token.
        f.debug_struct("Inquiry").field("credentials", &self.credentials).finish_non_exhaustive()
    }
}
