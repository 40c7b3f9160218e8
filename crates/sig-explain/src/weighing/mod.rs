//! Puts the evidence in order: the server's word, the signature, the echo, and last the
//! circumstances.

mod circumstances;
mod shape;

pub use circumstances::{Circumstances, sentence};
use sig_core::Rejection;

use crate::mistakes::{self, Mistake};
use crate::reply::{Comparison, Complaint, Reply};
use crate::search::{Finding, Search};
use crate::{Cause, Diagnosis};

pub const NO_BODY: &str =
    "The signature covers the body, which is not at hand, so it cannot be tested.";
const NO_SECRET: &str =
    "The signature has the right form. Without the secret, no mistake in signing can be tested.";
const NO_REPLY: &str =
    "Not tested: a change on the way. That takes the client's request and the reply to it.";
const RIGHT: &str = "The signature is right for this secret";

struct Scales<'a> {
    case: &'a Circumstances<'a>,
    complaint: Option<Complaint>,
    diagnosis: Diagnosis,
    /// These lines matter only if nothing explains the refusal.
    ruled_out: Vec<String>,
    signature_is_right: bool,
}

pub fn weigh(case: &Circumstances<'_>, reply: &Reply<'_>) -> Diagnosis {
    let complaint = reply.complaint();
    let mut scales = Scales {
        case,
        complaint,
        diagnosis: Diagnosis::new(),
        ruled_out: Vec::new(),
        signature_is_right: false,
    };
    if let Some(complaint) = complaint {
        case.weigh_complaint(complaint, &mut scales.diagnosis);
    }
    scales.weigh_signature();
    let flaw = (case.request.scheme.flaw)(case.request).filter(|_| scales.diagnosis.is_open());
    if let Some((cause, evidence)) = flaw {
        scales.diagnosis.prove(cause, evidence);
    }
    if scales.server_says_mismatch() && scales.diagnosis.is_open() {
        scales.weigh_echo(reply);
    }
    scales.weigh_circumstances();
    if scales.diagnosis.is_open() {
        scales.conclude(reply);
    }
    scales.diagnosis
}

impl Scales<'_> {
    fn weigh_signature(&mut self) {
        let request = self.case.request;
        let Some(sent) = shape::examine(request, &mut self.diagnosis) else { return };
        let Some(credentials) = self.case.credentials else { return self.rule_out(NO_SECRET) };
        if request.body_hash.is_none() {
            return self.rule_out(NO_BODY);
        }
        let search = Search {
            request,
            budget: self.case.budget,
            make: &|client| client.signature(credentials.expose_secret()),
            is_wanted: &|made| made == sent,
        };
        // A verifier may follow the order of the request's own lists, where the search sorts.
        let finding = match self.case.rejection {
            None if !self.server_says_mismatch() => Finding::Reproduced(Mistake::default()),
            _ => self.case.budget.with_half(|budget| {
                Search { budget, ..search }
                    .run(|| mistakes::candidates(request, self.case.body, self.case.screen))
            }),
        };
        match finding {
            Finding::Reproduced(mistake) if !mistake.faults.is_empty() => self.name(&mistake),
            Finding::Reproduced(_)
                if sent == request.signature
                    && self.case.rejection == Some(Rejection::SignatureMismatch) =>
            {
                let evidence = "The names were signed sorted, but are listed in another order.";
                self.diagnosis.prove(Cause::SortOrder, evidence);
            }
            Finding::Reproduced(_)
                if request.scheme.path_is_form
                    && request.path.contains('+')
                    && !self.server_says_mismatch() =>
            {
                let evidence = "The path has a + where a space was signed.";
                self.diagnosis.prove(Cause::SpaceAsPlus, evidence);
            }
            Finding::Reproduced(_) => {
                self.signature_is_right = true;
                self.rule_out(format!("{RIGHT}, which rules out a mistake in signing."));
            }
            Finding::NotReproduced { tried, is_complete } => {
                self.rule_out("The signature is not the one that this secret gives.");
                let kinds = "known mistakes in escaping, order, case, method, headers and key";
                self.rule_out(match is_complete {
                    true => format!("Ruled out, singly and in pairs: {kinds} ({tried} tries)."),
                    false => format!(
                        "The request is large: only the {tried} likeliest mistakes were tried."
                    ),
                });
            }
        }
    }

    fn name(&mut self, mistake: &Mistake) {
        for (index, (cause, condition)) in mistake.faults.iter().enumerate() {
            let start = if index == 0 { "The signature that was sent comes out" } else { "and" };
            let end = if index + 1 == mistake.faults.len() { '.' } else { ',' };
            self.diagnosis.prove(*cause, format!("{start} if {condition}{end}"));
        }
    }

    fn weigh_echo(&mut self, reply: &Reply<'_>) {
        let (screen, diagnosis) = (self.case.screen, &mut self.diagnosis);
        match reply.compare(self.case.request, self.case.budget) {
            Comparison::Same(how) if self.signature_is_right => {
                diagnosis.prove(Cause::WrongSecret, format!("{RIGHT}."));
                diagnosis
                    .note(format!("{how}, so the server holds another secret for this key id."));
            }
            Comparison::Same(how) => {
                self.rule_out(format!("{how}, which rules out a change on the way."))
            }
            Comparison::Differs(difference) => {
                let (place, [ours, theirs]) =
                    (difference.label.describe(screen), difference.values(screen));
                let evidence =
                    format!("The server saw another request. It first differs in {place}:");
                diagnosis.prove(Cause::ChangedInTransit, evidence);
                diagnosis.note(format!("  sent:   {ours}"));
                diagnosis.note(format!("  server: {theirs}"));
                if difference.marks_an_attempt() {
                    diagnosis
                        .note("Each attempt changes that, so is this the reply to this request?");
                }
            }
            Comparison::Unusable(flaw) => {
                self.rule_out(format!(
                    "{}, so a change on the way cannot be seen.",
                    flaw.describe()
                ));
            }
        }
    }

    fn weigh_circumstances(&mut self) {
        let (case, is_right) = (self.case, self.signature_is_right);
        // The server does not say which part it wants signed, and our verifier does.
        if self.diagnosis.is_open() || self.complaint == Some(Complaint::Strict) {
            case.weigh_rejection(self.complaint, &mut self.diagnosis);
        }
        if self.diagnosis.is_open() {
            case.weigh_token(&mut self.diagnosis);
        }
        match case.other_key_id() {
            Some(line) if !is_right => self.rule_out(line),
            Some(line) if self.diagnosis.is_open() => self.diagnosis.prove(Cause::UnknownKey, line),
            Some(line) => self.diagnosis.note(line),
            None => {}
        }
        // A wrong signature would be refused at any time.
        let is_wrong = self.server_says_mismatch() || (case.credentials.is_some() && !is_right);
        if self.diagnosis.is_open() && !is_wrong {
            case.weigh_time(is_right, &mut self.diagnosis);
        }
    }

    fn conclude(&mut self, reply: &Reply<'_>) {
        let is_cut = self.complaint.is_none() && reply.is_cut();
        if self.signature_is_right && !self.server_says_mismatch() && !is_cut {
            self.diagnosis.prove(Cause::Valid, format!("{RIGHT}, and the request is in time."));
        } else {
            self.ruled_out.iter().for_each(|line| self.diagnosis.note(line));
        }
        let about_reply = match self.complaint {
            None if is_cut => "The reply is cut short before it names an error.",
            None if !reply.is_empty() => "The reply names no signature error that we know.",
            None if !self.signature_is_right => NO_REPLY,
            _ => return,
        };
        self.diagnosis.note(about_reply);
    }

    fn server_says_mismatch(&self) -> bool {
        self.complaint == Some(Complaint::Mismatch)
    }

    fn rule_out(&mut self, line: impl Into<String>) {
        self.ruled_out.push(line.into());
    }
}
