//! The forms in which people have a request and its reply.

use serde_json::json;
use sig_vectors::Request;

/// Writes a request and a reply, which may be empty, as one text.
pub type Form = fn(&Request, &str) -> String;

/// These show all of a request.
pub const WHOLE: [(&str, Form); 10] = [
    ("raw", |sent, reply| format!("{}\n\n{reply}", raw(sent))),
    ("typed curl", |sent, reply| {
        format!("$ {}\n{reply}", curl(sent, ["curl -s -X", "-H", "-d"], " ", quoted))
    }),
    ("Postman", |sent, reply| {
        let options = ["curl --location --request", "--header", "--data-raw"];
        format!("{}\n{reply}", curl(sent, options, " \\\n", quoted))
    }),
    ("browser, bash", |sent, reply| {
        let word = |text: &str| format!("$'{}'", text.replace('\\', r"\\").replace('!', r"\u0021"));
        format!("{} ;\n{reply}", curl(sent, ["curl -X", "-H", "--data-raw"], " \\\r\n  ", word))
    }),
    ("browser, cmd", |sent, reply| {
        let escape = |c: char| match c {
            '"' => r#"^\^""#.to_owned(),
            '%' => "^%^".to_owned(),
            '&' | '{' | '}' | '|' | '<' | '>' => format!("^{c}"),
            _ => c.to_string(),
        };
        let word = |text: &str| format!("^\"{}^\"", text.chars().map(escape).collect::<String>());
        format!("{}\n{reply}", curl(sent, ["curl -X", "-H", "--data-raw"], " ^\n  ", word))
    }),
    ("HAR", |sent, reply| {
        let headers: Vec<_> = sent
            .header_pairs()
            .map(|(name, value)| json!({"name": name, "value": value}))
            .collect();
        let mut request = json!({"method": sent.method, "url": sent.url, "headers": headers});
        if !sent.body.is_empty() {
            request["postData"] = json!({"text": sent.body});
        }
        let page = json!({"request": {"method": "GET", "url": "https://app.example/"}, "response": {"status": 404}});
        let refused =
            json!({"request": request, "response": {"status": 403, "content": {"text": reply}}});
        format!("{:#}", json!({"log": {"entries": [page, refused, page]}}))
    }),
    ("Apache", |sent, reply| {
        let lines = |text: &str, arrow: &str| -> String {
            let spell = |byte: u8| match byte {
                b'\r' => r"[\r]".to_owned(),
                b'\n' => r"[\n]".to_owned(),
                0x80.. => format!("[{byte:#x}]"),
                _ => char::from(byte).to_string(),
            };
            let line = |line: &str| {
                let quoted: String = line.bytes().map(spell).collect();
                format!(
                    "09:00:01 DEBUG wire - http-outgoing-0 {arrow} \"{quoted}\"\nINFO pool is busy\n"
                )
            };
            text.split_inclusive('\n').map(line).collect()
        };
        lines(&raw(sent), ">>") + &lines(reply, "<<")
    }),
    ("Python", |sent, reply| {
        let whole = raw(sent);
        let (head, body) = whole.split_at(whole.len() - sent.body.len());
        let line = |text: &str| {
            format!("send: b'{}'\n", text.as_bytes().escape_ascii()).replace("\\\"", "\"")
        };
        format!("{}{}reply: 'HTTP/1.1 403 Forbidden\\r\\n'\n{reply}", line(head), line(body))
    }),
    ("OkHttp", |sent, reply| {
        let length =
            (!sent.body.is_empty()).then(|| format!("Content-Length: {}", sent.body.len()));
        let mut lines = vec![format!("--> {} {}", sent.method, sent.url)];
        lines.extend(
            sent.headers.iter().cloned().chain([format!("Host: {}", host(sent))]).chain(length),
        );
        lines.extend(
            (!sent.body.is_empty())
                .then(|| [String::new(), sent.body.clone()])
                .into_iter()
                .flatten(),
        );
        lines.push(format!("--> END {}", sent.method));
        lines
            .iter()
            .map(|line| format!("03-04 05:06:07.123 D/OkHttp: {line}\n"))
            .collect::<String>()
            + reply
    }),
    ("curl -v, with its command", |sent, reply| {
        let whole = raw(sent);
        let head = whole.split("\r\n\r\n").next().unwrap();
        let trace: String = head.lines().map(|line| format!("> {line}\r\n")).collect();
        let command = curl(sent, ["curl -v -X", "-H", "-d"], " ", quoted);
        format!("$ {command}\n* Connected\n{trace}>\r\n< HTTP/1.1 403 Forbidden\r\n<\r\n{reply}")
    }),
];

/// These show only the part that has the signature.
pub const PARTIAL: [(&str, Form); 7] = [
    ("URL", |sent, reply| format!("{}\n{reply}", signed_part(sent))),
    ("Python's error", |sent, reply| {
        format!("HTTPError: 400 Client Error for url: {}\n{reply}", signed_part(sent))
    }),
    ("Go's error", |sent, reply| {
        format!(
            "{} \"{}\": status 400, see https://example.com/help\n{reply}",
            sent.method,
            signed_part(sent)
        )
    }),
    ("shell log", |sent, reply| {
        format!("[09:00:01] url='{}'\n[09:00:02] response='{reply}'", signed_part(sent))
    }),
    ("JSON log", |sent, reply| {
        json!({"level": "error", "url": signed_part(sent), "body": reply})
            .to_string()
            .replace('&', r"\u0026")
    }),
    ("query", |sent, reply| {
        format!("params={}\n{reply}", signed_part(sent).rsplit('?').next().unwrap())
    }),
    ("reply first", |sent, reply| {
        format!("Error: {reply:?}\n    at send (client.js:41:9)\n({}).", signed_part(sent))
    }),
];

/// What terminals, logs and issue trackers do to a text.
pub const DRESSINGS: [fn(&str) -> String; 5] = [
    str::to_owned,
    |text| format!("It fails:\n\n```text\n{text}\n```\nAny idea?"),
    |text| text.lines().map(|line| format!("\u{1B}[31m{line}\u{1B}[0m\n")).collect(),
    |text| text.lines().map(|line| format!("app-1  | {line}\n")).collect(),
    |text| text.replace("\r\n", "\n").replace('\n', "\r\n"),
];

pub fn raw(sent: &Request) -> String {
    let target = sent.url.splitn(4, '/').nth(3).unwrap();
    let length = (!sent.body.is_empty()).then(|| format!("Content-Length: {}", sent.body.len()));
    let headers =
        [format!("Host: {}", host(sent))].into_iter().chain(sent.headers.clone()).chain(length);
    let head: String = headers.map(|line| line + "\r\n").collect();
    format!("{} /{target} HTTP/1.1\r\n{head}\r\n{}", sent.method, sent.body)
}

fn host(sent: &Request) -> &str {
    sent.url.split('/').nth(2).unwrap()
}

fn signed_part(sent: &Request) -> &str {
    sent.headers.iter().find(|line| line.starts_with("authorization")).unwrap_or(&sent.url)
}

fn curl(
    sent: &Request,
    [start, header, data]: [&str; 3],
    between: &str,
    word: impl Fn(&str) -> String,
) -> String {
    let mut parts = vec![format!("{start} {} {}", sent.method, word(&sent.url))];
    parts.extend(sent.headers.iter().map(|line| format!("{header} {}", word(line))));
    parts.extend((!sent.body.is_empty()).then(|| format!("{data} {}", word(&sent.body))));
    parts.join(between)
}

fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}
