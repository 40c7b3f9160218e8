//! A client with a planted fault, and a server that refuses it. Every text and signature comes from
//! the naive reference.

pub mod faults;
pub mod forms;
mod server;

use proptest::prelude::*;
use sig_explain::Credentials;
use sig_testkit::reference::{
    self, base64, encode, hex, hmac_sha1, hmac_sha256, sha1_hex, sha256_hex,
};
use sig_testkit::subjects::{ACS, ACS3, COS, OSS1, OSS4, RPC, TC3};
use sig_testkit::{NOW, Subject, fixtures};
use sig_vectors::{Key, Request, Stages, Vector};

pub const KEY_ID: &str = "LTAI5tDemoKeyId";
pub const SECRET: &str = "q7Vw3kZp9sLmN2xB5tRy8cHd";
pub const TOKEN: &str = "CAIS+demo/Token0123456789==";

/// Each scheme, and whether its signature is in the URL.
pub const STYLES: [(Subject, bool); 10] = [
    (RPC, true),
    (ACS, false),
    (ACS3, false),
    (TC3, false),
    (COS, false),
    (COS, true),
    (OSS4, false),
    (OSS4, true),
    (OSS1, false),
    (OSS1, true),
];

/// A request before it is signed, with nothing escaped.
#[derive(Clone, Debug)]
pub struct Plan {
    pub subject: Subject,
    pub in_url: bool,
    pub method: &'static str,
    pub host: String,
    pub path: String,
    pub params: Vec<(String, String)>,
    pub content_type: &'static str,
    pub body: String,
    pub settings: Vec<(&'static str, &'static str)>,
    pub token: Option<&'static str>,
    /// Random letters, for faults to make values of.
    pub word: String,
}

/// How a client makes its key.
#[derive(Clone, Debug)]
pub struct Keying {
    pub secret: String,
    /// Whether it adds to the secret what the scheme wants, and nothing else.
    pub affix: bool,
    pub wrong_form: bool,
}

#[derive(Clone, Debug)]
pub struct Scene {
    pub plan: Plan,
    pub sent: Request,
    /// As it stands in the request.
    pub signature: String,
    pub own_text: String,
    /// The body of the refusal.
    pub reply: String,
}

pub fn plans() -> impl Strategy<Value = Plan> {
    (0..STYLES.len(), "[a-w]{4,9}", any::<bool>(), 0..4).prop_map(
        |(style, word, uploads, token)| Plan {
            token: (token == 0).then_some(TOKEN),
            ..Plan::new(STYLES[style], &word, uploads)
        },
    )
}

impl Plan {
    pub fn new((subject, in_url): (Subject, bool), word: &str, uploads: bool) -> Self {
        let (host, path, method) = match subject.name {
            "rpc" => ("alidns.aliyuncs.com", "/".to_owned(), "POST"),
            "acs" | "acs3" => ("cs.cn-hangzhou.aliyuncs.com", format!("/things/{word}"), "POST"),
            "tc3" => ("cvm.ap-guangzhou.tencentcloudapi.com", "/".to_owned(), "POST"),
            "cos" => {
                ("demo-1250000000.cos.ap-guangzhou.myqcloud.com", format!("/d/{word}.txt"), "PUT")
            }
            _ => ("demo.oss-cn-beijing.aliyuncs.com", format!("/d/{word}.txt"), "PUT"),
        };
        let has_body = uploads && !in_url;
        let mut plan = Self {
            subject,
            in_url,
            method: if uploads { method } else { "GET" },
            host: host.to_owned(),
            path,
            params: Vec::new(),
            content_type: if has_body { "application/json" } else { "" },
            body: if has_body { format!(r#"{{"a":1,"b":"{word}"}}"#) } else { String::new() },
            settings: Vec::new(),
            token: None,
            word: word.to_owned(),
        };
        if plan.is("rpc") {
            plan.params =
                vec![("Action".into(), "Describe".into()), ("Version".into(), "2015-01-09".into())];
        }
        plan
    }

    /// `names` has spaces between its schemes.
    pub fn is(&self, names: &str) -> bool {
        names.split(' ').any(|name| name == self.subject.name)
    }

    /// Gives the one parameter that every scheme signs this value.
    pub fn set(&mut self, value: &str) {
        self.params.retain(|(name, _)| name != "versionId");
        self.params.push(("versionId".to_owned(), value.to_owned()));
    }

    pub fn key(&self, secret: &str) -> Credentials {
        fixtures::credentials(&Key::new(KEY_ID, secret, self.token)).unwrap()
    }

    pub fn vector(&self) -> Vector {
        let pair = |(name, value): &(String, String)| format!("{}={}", encode(name), encode(value));
        let query = self.params.iter().map(pair).collect::<Vec<_>>().join("&");
        let (path, mark) =
            (encode(&self.path).replace("%2F", "/"), if query.is_empty() { "" } else { "?" });
        let mut headers = Vec::new();
        headers.extend(
            (!self.content_type.is_empty()).then(|| format!("content-type: {}", self.content_type)),
        );
        headers.extend(self.is("acs acs3").then(|| "x-acs-version: 2015-12-15".to_owned()));
        let headers: Vec<_> = headers.iter().map(String::as_str).collect();
        let url = format!("https://{}{path}{mark}{query}", self.host);

        let mut vector = Vector::default();
        vector.request = Some(Request::new(self.method, &url, &headers, &self.body));
        (vector.key, vector.time) = (Key::new(KEY_ID, SECRET, self.token), Some(NOW));
        vector.nonce = Some(format!("nonce-of-{}", self.word));
        let presign = (self.in_url && !self.is("rpc")).then_some(("presign", "true"));
        let settings = self.settings.iter().copied().chain(presign);
        vector.settings.extend(settings.map(|(name, value)| (name.to_owned(), value.to_owned())));
        vector
    }

    pub fn stages(&self) -> Stages {
        reference::derive(self.subject.reference.unwrap(), &self.vector()).unwrap()
    }

    /// The request that sends this plan with `signature`, and that as it is spelled there.
    pub fn sent_with(&self, signature: &str) -> (Request, String) {
        let spell =
            |signature: &str| if self.in_url { encode(signature) } else { signature.to_owned() };
        let mut sent =
            fixtures::from_http(&fixtures::sign(&self.subject, &self.vector()).unwrap().0);
        let right = spell(&self.stages()["signature"]);
        assert!(format!("{sent:?}").contains(&right), "{sent:?}");
        replace_in(&mut sent, &right, &spell(signature));
        (sent, spell(signature))
    }
}

impl Keying {
    pub fn right(secret: &str) -> Self {
        Self { secret: secret.to_owned(), affix: true, wrong_form: false }
    }

    /// Signs `text` in place of the canonical text of `stages`.
    pub fn sign(&self, scheme: &str, stages: &Stages, text: &str) -> String {
        let secret = match (scheme, self.affix) {
            ("rpc", true) | ("acs" | "acs3" | "cos" | "oss1", false) => format!("{}&", self.secret),
            ("tc3", true) => format!("TC3{}", self.secret),
            ("oss4", true) => format!("aliyun_v4{}", self.secret),
            _ => self.secret.clone(),
        };
        let start = stages["string_to_sign"].trim_end().rsplit_once('\n').unwrap_or_default().0;
        let in_form = |key: Vec<u8>, as_hex| if as_hex { hex(&key).into_bytes() } else { key };
        match scheme {
            "rpc" | "acs" | "oss1" => base64(&hmac_sha1(secret, text)),
            "cos" => {
                let key = in_form(hmac_sha1(secret, &stages["key_time"]), !self.wrong_form);
                hex(&hmac_sha1(key, &format!("{start}\n{}\n", sha1_hex(text))))
            }
            _ => {
                let links = stages.get("scope").into_iter().flat_map(|scope| scope.split('/'));
                let derive = |key, link| in_form(hmac_sha256(key, link), self.wrong_form);
                let key = links.fold(secret.into_bytes(), derive);
                hex(&hmac_sha256(key, &format!("{start}\n{}", sha256_hex(text))))
            }
        }
    }
}

pub fn canonical_text(stages: &Stages) -> &str {
    ["http_string", "canonical_request", "string_to_sign"]
        .iter()
        .find_map(|it| stages.get(*it))
        .unwrap()
}

pub fn replace_in(request: &mut Request, from: &str, to: &str) {
    for text in request.headers.iter_mut().chain([&mut request.url]) {
        *text = text.replace(from, to);
    }
}
