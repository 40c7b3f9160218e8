//! Each fault that can be planted, in every scheme where it can happen.

use sig_testkit::reference::encode;

use super::{Keying, Plan, SECRET, Scene, canonical_text, replace_in, server};

const ALL: &str = "rpc acs acs3 tc3 cos oss4 oss1";
const ESCAPING: &str = "rpc acs3 tc3 cos oss4";
const WITH_PATH: &str = "acs acs3 cos oss4 oss1";
const STORAGE: &str = "cos oss4 oss1";

/// All is right, until a fault changes some of it.
pub struct Draft {
    /// What is sent.
    plan: Plan,
    /// What is signed, and what arrives, where they differ from that.
    signed: Option<Plan>,
    seen: Option<Plan>,
    /// Each first text is written as the second: in what is signed, and in what is sent.
    in_text: Vec<(String, String)>,
    on_wire: Vec<(String, String)>,
    keying: Keying,
}

pub struct Fault {
    pub cause: &'static str,
    pub schemes: &'static str,
    /// `None` if it cannot happen to this request.
    plant: fn(&mut Draft) -> Option<()>,
}

const fn fault(
    cause: &'static str,
    schemes: &'static str,
    plant: fn(&mut Draft) -> Option<()>,
) -> Fault {
    Fault { cause, schemes, plant }
}

pub const FAULTS: &[Fault] = &[
    fault("space-as-plus", ESCAPING, |it| it.misspells(" z", "%20z", "+z")),
    fault("marks-unescaped", ESCAPING, |it| it.misspells("(1)", "%281%29", "(1)")),
    fault("tilde-escaped", ESCAPING, |it| it.misspells("~z", "~z", "%7Ez")),
    fault("lower-case-hex", ESCAPING, |it| it.misspells("例", "%E4%BE%8B", "%e4%be%8b")),
    fault("value-not-encoded", ESCAPING, |it| it.misspells("@z", "%40z", "@z")),
    fault("wrong-charset", ESCAPING, |it| it.misspells("例", "%E4%BE%8B", "%C0%FD")),
    fault("wrong-charset", ALL, |it| it.signs_value("例子", "??")),
    fault("query-encoded", ALL, |it| it.signs_value("@z", "%40z")),
    fault("query-encoded", "rpc acs acs3 cos oss4 oss1", |it| it.signs_value("%40z", "@z")),
    fault("sort-order", "rpc acs acs3 cos oss4", |it| {
        it.plan.params.extend([("z.10", "b"), ("z.2", "a")].map(|(a, b)| (a.into(), b.into())));
        it.writes("z.10=b&z.2=a", "z.2=a&z.10=b")
    }),
    fault("wrong-method", "rpc acs acs3 cos oss4 oss1", |it| {
        it.signs(|plan| plan.method = "DELETE")
    }),
    fault("param-added", "rpc acs acs3 cos oss4 oss1", |it| {
        it.signs(|_| {});
        it.has_value("")
    }),
    fault("param-dropped", "rpc acs acs3 oss4", |it| {
        it.signs(|plan| plan.params.push((plan.word.clone(), String::new())))
    }),
    fault("wrong-path", "acs acs3 cos", |it| {
        let path = it.plan.path.clone();
        it.writes(&path, &path[1..])
    }),
    fault("wrong-path", "oss4 oss1", |it| it.writes("\n/demo/", "\n/")),
    fault("wrong-bucket", "oss4 oss1", |it| it.writes("\n/demo/", "\n/other/")),
    fault("path-encoded", "cos acs3 oss4 oss1", |it| {
        it.plan.path += " z";
        it.signs(|plan| plan.path = plan.path.replace(' ', "%20"))
    }),
    fault("wrong-host", "acs3 tc3 cos", |it| {
        let other = it.plan.host.replace(".cn-hangzhou", "").replace(".ap-guangzhou", "");
        it.signs(|plan| plan.host = other)
    }),
    fault("header-added", "acs acs3 tc3 cos oss4 oss1", |it| {
        it.plan.content_type = "application/json; charset=utf-8";
        it.signs(|plan| plan.content_type = "application/json")
    }),
    fault("header-added", "oss4 oss1", |it| {
        it.signs(|_| {});
        (it.plan.in_url && it.plan.method == "PUT").then(|| it.plan.content_type = "image/png")
    }),
    fault("body-mismatch", "tc3", |it| {
        (it.plan.method == "POST").then_some(())?;
        it.signs(|plan| plan.body = plan.body.replace(':', ": ").replace(',', ", "))
    }),
    fault("wrong-service", "tc3", |it| {
        it.plan.settings.push(("service", "sms"));
        Some(())
    }),
    fault("wrong-region", "oss4", |it| {
        it.plan.settings.push(("region", "cn-hangzhou"));
        Some(())
    }),
    fault("value-not-encoded", "rpc acs3 cos oss4", |it| {
        it.has_value("+z.z");
        it.on_wire.push(("%2Bz.z".to_owned(), "+z.z".to_owned()));
        it.arrives(|plan| plan.set(&format!("{} z.z", plan.word)))
    }),
    fault("value-not-encoded", STORAGE, |it| {
        it.plan.path += "+z.z";
        it.on_wire.push(("%2Bz.z".to_owned(), "+z.z".to_owned()));
        it.arrives(|plan| plan.path = plan.path.replace('+', " "))
    }),
    fault("changed-in-transit", WITH_PATH, |it| it.arrives(|plan| plan.path.insert_str(0, "/v2"))),
    fault("changed-in-transit", "rpc acs acs3 cos oss4 oss1", |it| {
        it.has_value("1");
        it.arrives(|plan| plan.set("another"))
    }),
    fault("key-suffix", ALL, |it| it.keys(|keying| keying.affix = false)),
    fault("raw-sign-key", "cos tc3 oss4", |it| it.keys(|keying| keying.wrong_form = true)),
    fault("secret-whitespace", ALL, |it| it.keys(|keying| keying.secret += "\n")),
    fault("secret-mangled", ALL, |it| it.keys(|keying| keying.secret = format!("\"{SECRET}\""))),
    fault("secret-mangled", ALL, |it| it.keys(|keying| keying.secret = "undefined".to_owned())),
    // The server holds another secret than the user, or the client does.
    fault("wrong-secret", ALL, |it| it.keys(|_| {})),
    fault("wrong-secret", ALL, |it| it.keys(|keying| keying.secret = "another".to_owned())),
];

impl Fault {
    pub fn plant(&self, plan: &Plan) -> Option<Scene> {
        let (plan, keying) = (plan.is(self.schemes).then(|| plan.clone())?, Keying::right(SECRET));
        let mut draft =
            Draft { plan, keying, signed: None, seen: None, in_text: vec![], on_wire: vec![] };
        (self.plant)(&mut draft)?;
        let Draft { plan, signed, seen, in_text, on_wire, keying } = draft;

        let stages = signed.as_ref().unwrap_or(&plan).stages();
        let own_text =
            in_text.iter().fold(canonical_text(&stages).to_owned(), |text, (from, to)| {
                assert!(text.contains(from), "{from:?} is not in {text:?}");
                text.replace(from, to)
            });
        let bare = keying.sign(plan.subject.name, &stages, &own_text);
        let (mut sent, signature) = plan.sent_with(&bare);
        on_wire.iter().for_each(|(from, to)| replace_in(&mut sent, from, to));
        let reply = server::mismatch(seen.as_ref().unwrap_or(&plan), &bare);
        Some(Scene { plan, sent, signature, own_text, reply })
    }
}

impl Draft {
    /// TC3 signs no query with a POST.
    fn has_value(&mut self, end: &str) -> Option<()> {
        let value = format!("{}{end}", self.plan.word);
        (!self.plan.is("tc3") || self.plan.method == "GET").then(|| self.plan.set(&value))
    }

    /// RPC's text has all this encoded once more.
    fn writes(&mut self, right: &str, wrong: &str) -> Option<()> {
        let spell = |text: &str| if self.plan.is("rpc") { encode(text) } else { text.to_owned() };
        self.in_text.push((spell(right), spell(wrong)));
        Some(())
    }

    fn misspells(&mut self, end: &str, right: &str, wrong: &str) -> Option<()> {
        self.has_value(end)?;
        self.writes(right, wrong)
    }

    fn signs(&mut self, change: impl FnOnce(&mut Plan)) -> Option<()> {
        change(self.signed.insert(self.plan.clone()));
        Some(())
    }

    fn signs_value(&mut self, sent: &str, signed: &str) -> Option<()> {
        self.has_value(sent)?;
        self.signs(|plan| plan.set(&format!("{}{signed}", plan.word)))
    }

    fn arrives(&mut self, change: impl FnOnce(&mut Plan)) -> Option<()> {
        change(self.seen.insert(self.plan.clone()));
        Some(())
    }

    fn keys(&mut self, change: impl FnOnce(&mut Keying)) -> Option<()> {
        change(&mut self.keying);
        Some(())
    }
}
