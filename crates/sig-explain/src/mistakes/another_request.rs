//! The client signed one request, and sent another. Each function says what was signed.

use std::collections::HashSet;

use super::{FIELDS_TRIED, Mistake, body};
use crate::Cause;
use crate::client::{Edit, Effect};
use crate::difference::Label;
use crate::message::{FORM, Field, METHODS, decoded, read_params};
use crate::request::SignedRequest;
use crate::screen::Screen;

/// The first few are tried in pairs too.
const CONTENT_TYPES: [&str; 18] = [
    "application/json",
    "application/json; charset=utf-8",
    "application/octet-stream",
    FORM,
    "application/json;charset=utf-8",
    "application/json; charset=UTF-8",
    "application/json;charset=UTF-8",
    "application/x-www-form-urlencoded; charset=utf-8",
    "application/xml",
    "application/pdf",
    "application/zip",
    "binary/octet-stream",
    "multipart/form-data",
    "text/plain",
    "image/jpeg",
    "image/jpg",
    "image/png",
    "video/mp4",
];

pub struct Edits<'a> {
    pub request: &'a SignedRequest,
    /// Empty if it is not at hand.
    pub body: &'a [u8],
    pub screen: &'a Screen,
}

impl Edits<'_> {
    /// What can be guessed from the request itself.
    pub fn guesses(&self) -> Vec<Mistake> {
        let methods = METHODS.map(str::to_owned);
        let methods = methods.into_iter().chain([self.request.method.to_lowercase()]);
        let mut all: Vec<_> = methods.map(|signed| self.method(&signed)).collect();
        all.extend(self.other_paths().iter().map(|signed| self.path(signed)));
        all.extend(self.other_hosts().iter().map(|signed| self.header("host", Some(signed))));
        all.extend(self.earlier_headers());
        all.extend(self.fewer_params());
        all
    }

    pub fn method(&self, signed: &str) -> Mistake {
        let condition = format!("the method is signed as {signed:.20}");
        Mistake::signed(Cause::WrongMethod, condition, Edit::Method(signed.to_owned()))
    }

    pub fn path(&self, signed: &str) -> Mistake {
        let [was, sent] =
            [signed, &self.request.path].map(|path| self.screen.quote(&decoded(path)));
        let condition = format!("the path is signed as {was}, not {sent}");
        let key = self.request.bucket.as_ref().and_then(|it| self.request.path.get(1 + it.len()..));
        let bucket =
            key.and_then(|key| decoded(signed).strip_suffix(&decoded(key)).map(str::to_owned));
        let is_bucket = |name: String| name.len() > 1 && name.rfind('/') == Some(0);
        let cause =
            if bucket.is_some_and(is_bucket) { Cause::WrongBucket } else { Cause::WrongPath };
        Mistake::signed(cause, condition, Edit::Path(signed.to_owned()))
    }

    /// Another scope than the credential's, in the string to sign, in the key, or in both.
    pub fn scopes(&self, cause: Cause, condition: &str, scope: String) -> [Mistake; 3] {
        let signed = Effect::Signed(Edit::Scope(scope.clone()));
        let effects = [
            vec![signed.clone()],
            vec![Effect::KeyScope(scope)],
            vec![signed, Effect::KeyScope(self.request.scope.clone())],
        ];
        effects.map(|effects| Mistake::of(effects, vec![(cause, condition.to_owned())]).rare())
    }

    pub fn header(&self, name: &str, signed: Option<&str>) -> Mistake {
        let show = |value: &str| self.screen.value(name, value);
        let was =
            signed.map_or("left out".to_owned(), |value| format!("signed as {}", show(value)));
        let sent = self.request.header(name).as_deref().map_or("none".to_owned(), show);
        let cause =
            if name == "host" && signed.is_some() { Cause::WrongHost } else { Cause::HeaderAdded };
        let condition = format!("header {} is {was}; {sent} was sent", self.screen.quote(name));
        Mistake::signed(cause, condition, Edit::Header(name.to_owned(), signed.map(str::to_owned)))
    }

    /// A parameter that was signed, and not sent so.
    pub fn param(&self, cause: Cause, name: &str, signed: &str) -> Mistake {
        let (quoted, value) = (self.screen.quote(name), self.screen.value(name, signed));
        let condition =
            format!("parameter {quoted} is signed as {value}, which the server did not get");
        Mistake::signed(cause, condition, Edit::Param(name.to_owned(), signed.to_owned()))
    }

    pub fn without_param(&self, name: &str) -> Mistake {
        let condition = format!("parameter {} is left out", self.screen.quote(name));
        Mistake::signed(Cause::ParamAdded, condition, Edit::WithoutParams([name.to_owned()].into()))
    }

    /// The parameters that `is_left_out` picks, if there are any, were not signed.
    pub fn without_params(
        &self,
        which: &str,
        is_left_out: impl Fn(&Field) -> bool,
    ) -> Option<Mistake> {
        let left_out = self.request.params.iter().filter(|param| is_left_out(param));
        let names: HashSet<_> = left_out.map(|param| param.name.clone()).collect();
        let condition = format!("{which} are left out");
        (!names.is_empty())
            .then(|| Mistake::signed(Cause::ParamAdded, condition, Edit::WithoutParams(names)))
    }

    pub fn other_bodies(&self) -> Vec<Mistake> {
        let signs_hash = self.request.body_hash.as_ref().is_some_and(|hash| hash.len() == 64);
        let Some(hashing) = self.request.scheme.hashing.as_ref().filter(|_| signs_hash) else {
            return Vec::new();
        };
        let mistake = |other: body::OtherBody| {
            let edit = Edit::BodyHash((hashing.hash)(&other.bytes));
            Mistake::signed(other.cause, format!("the body that is hashed is {}", other.how), edit)
        };
        body::others(self.body).into_iter().map(mistake).collect()
    }

    fn other_paths(&self) -> Vec<String> {
        let path = self.request.path.as_str();
        let key = path.strip_prefix('/').unwrap_or(path);
        let mut all = vec![
            key.to_owned(),
            "/".to_owned(),
            String::new(),
            format!("/{path}"),
            path.replace("//", "/"),
            path.strip_suffix('/').map_or_else(|| format!("{path}/"), str::to_owned),
        ];
        // A gateway's prefix, a bucket or a folder that was not signed.
        let slashes = key.match_indices('/').map(|(slash, _)| slash);
        all.extend(slashes.take(2).chain(key.rfind('/')).map(|slash| key[slash..].to_owned()));
        all.extend(self.request.sent_path.iter().cloned());
        if let Some(host) = self.request.header("host") {
            all.push(format!("/{}{path}", host.split('.').next().unwrap_or_default()));
        }
        if !self.request.query.is_empty() {
            all.push(format!("{path}?{}", self.request.query));
        }
        all
    }

    fn other_hosts(&self) -> Vec<String> {
        let Some(host) = self.request.header("host").filter(|host| host.len() < 256) else {
            return Vec::new();
        };
        let name = host.rsplit_once(':').map_or(&*host, |(name, _)| name);
        let mut all = vec![name.to_owned(), host.to_lowercase()];
        all.extend([":443", ":80", "/"].map(|end| format!("{name}{end}")));
        all.extend(["https://", "http://"].map(|start| format!("{start}{host}")));
        all.push(format!("https://{host}/"));
        // Without its region, its bucket or a word such as "internal".
        let labels: Vec<_> = name.split('.').collect();
        let droppable = 0..labels.len().saturating_sub(2).min(4);
        all.extend(
            droppable.map(|index| [&labels[..index], &labels[index + 1..]].concat().join(".")),
        );
        all.extend(["-internal", "-vpc", "-intl"].map(|word| name.replace(word, "")));
        if let Some((service, domain)) = name.split_once('.') {
            let region = self.request.region.iter().map(String::as_str);
            let inserted = region.chain(["internal", "intl"]);
            all.extend(inserted.map(|label| format!("{service}.{label}.{domain}")));
        }
        all
    }

    /// What headers may have been before an HTTP client added or replaced them.
    fn earlier_headers(&self) -> Vec<Mistake> {
        let (request, mut all) = (self.request, Vec::new());
        for header in request.headers.iter().take(FIELDS_TRIED) {
            all.extend([None, Some("")].map(|signed| self.header(&header.name, signed)));
        }
        let is_signed = |name: &str| {
            request.header(name).is_some()
                || request.scheme.line_headers.contains(&name)
                || request.absent.contains(&Label::Header(name.to_owned()))
        };
        if is_signed("accept") {
            all.push(self.header("accept", Some("application/json")));
            all.extend(
                ["application/xml", "*/*"].map(|was| self.header("accept", Some(was)).rare()),
            );
        }
        if is_signed("content-type") || request.scheme.signs_content_type {
            let sent = request.header("content-type").unwrap_or_default();
            let bare = sent.split(';').next().unwrap_or_default();
            let like_it =
                [bare.to_owned(), format!("{bare}; charset=utf-8"), sent.replace("; ", ";")];
            all.extend(like_it.iter().map(|was| self.header("content-type", Some(was))));
            for (index, was) in CONTENT_TYPES.into_iter().enumerate() {
                all.push(Mistake { is_rare: index > 3, ..self.header("content-type", Some(was)) });
            }
        }
        for (start, which) in [("x-", "every x- header"), ("", "every header")] {
            let left_out = request.headers.iter().filter(|header| header.name.starts_with(start));
            let effects =
                left_out.map(|header| Effect::Signed(Edit::Header(header.name.clone(), None)));
            let faults = vec![(Cause::HeaderAdded, format!("{which} is left out"))];
            all.push(Mistake::of(effects.collect(), faults));
        }
        all
    }

    fn fewer_params(&self) -> Vec<Mistake> {
        let request = self.request;
        let named = request.params.iter().take(FIELDS_TRIED);
        let mut all: Vec<_> = named.map(|param| self.without_param(&param.name)).collect();
        let in_query = read_params(request.query.as_bytes()).unwrap_or_default();
        let in_query: HashSet<_> = in_query.iter().map(|param| &param.name).collect();
        let groups = [
            self.without_params("the parameters with empty values", |param| param.value.is_empty()),
            self.without_params("your own parameters", |param| !request.scheme.fills(&param.name)),
            self.without_params("the form's parameters", |param| !in_query.contains(&param.name)),
            self.without_params("the query's parameters", |param| in_query.contains(&param.name)),
        ];
        all.extend(groups.into_iter().flatten());
        all
    }
}
