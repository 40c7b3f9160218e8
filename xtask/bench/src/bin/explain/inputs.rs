//! Inputs that are ten times the usual size, or at a limit, and made to cost as much as they can.

use sig_core::{Body, Verify};
use sig_testkit::{request, signed};

const MIB: usize = 1 << 20;
const FORM: &str = "Content-Type: application/x-www-form-urlencoded";
const MISMATCH: &str =
    "Specified signature is not matched with our calculation. server string to sign is:";

/// A paste, and the client's own text.
pub type Input = (Vec<u8>, String);
pub type Make = fn() -> Input;

pub const ALL: [(&str, Make); 19] = [
    ("usual call", || call(10, 20)),
    ("call, 10x", || call(100, 20)),
    ("call, 9,000 parameters", || call(9000, 20)),
    ("call, 1 MiB of values", || call(10, MIB / 10)),
    ("backslashes, 4 MiB", || log(MISMATCH, "\\\\\\\\&amp;\u{A0}\\\"\n ", 4 * MIB)),
    ("backslashes, 64 MiB", || log(MISMATCH, "\\\\\\\\&amp;\u{A0}\\\"\n ", 64 * MIB)),
    ("no refusal, 64 MiB", || log("", "Invalid signature does not INFO ok\n", 64 * MIB)),
    ("refusals, 4 MiB", || log("", &format!("{MISMATCH}GET&%2F&a%3D1\n"), 4 * MIB)),
    ("one echo, 4 MiB", || {
        log("SignatureDoesNotMatch StringToSign sha1 FormatString a", "\n,", 4 * MIB)
    }),
    ("open curl commands, 4 MiB", || log("", "curl $'a' \"a ", 4 * MIB)),
    ("marks on one line, 4 MiB", || log("", "{a=}&Signature=", 4 * MIB)),
    ("heads, 4 MiB", || log("", "x GET / a: b\nx a: GET /\n", 4 * MIB)),
    ("wire log, 4 MiB", || log("", "http-1 >> \"GET /[\\r]\"\nhttp-2 >> \"a\"\n\n\n\n", 4 * MIB)),
    ("UTF-16, 64 MiB", || {
        ([b"\xFF\xFE".to_vec(), b"\x8B\x4F".repeat(32 * MIB - 1)].concat(), String::new())
    }),
    ("HAR, 64 MiB", har),
    ("form, repeated Host, 16 MiB", || form("Host: a\nHost: a", b"a=1&", 16 * MIB)),
    ("form of marks, 16 MiB", || form("Host: a", b"*", 16 * MIB)),
    ("form, not UTF-8, 4 MiB", || form("Host: a", b"\xFF", 4 * MIB - 1000)),
    ("nested JSON body, 32 KiB", json_body),
];

/// Signed with another key, so that no search ends early. The client's text differs too.
fn call(count: usize, length: usize) -> Input {
    let value = "a+b~*()%E4%BE%8B".repeat(length / 16);
    let body: String = (0..count).map(|index| format!("Id.{index}={value}&")).collect();
    let other = sig_rpc::Signer::new(sig_rpc::Credentials::new("testid", "another").unwrap());
    let (parts, body) = signed(&other, request("POST", "/", &[FORM], &body)).into_parts();
    let steps = sig_rpc::Verifier::new().read(&parts, Body::Bytes(&body)).unwrap().steps();
    let text = steps.get("string_to_sign").unwrap();
    let head =
        format!("POST {} HTTP/1.1\nHost: a\n{FORM}\nContent-Length: {}\n\n", parts.uri, body.len());
    let reply = format!("\n{{\"Message\":\"{MISMATCH}{text}\"}}");
    ([head.as_bytes(), &body, reply.as_bytes()].concat(), text.replace("%3D", "%3D%3D"))
}

fn log(start: &str, piece: &str, size: usize) -> Input {
    let url = "https://a/?AccessKeyId=testid&Signature=AAAABBBBCCCCDDDDEEEEFFFFGGG%3D";
    let mut text = format!("{url}\n{start}").into_bytes();
    text.reserve(size);
    while text.len() + piece.len() <= size {
        text.extend(piece.bytes());
    }
    (text, piece.repeat(4 * MIB / piece.len()))
}

fn har() -> Input {
    let entry = r#"{"request":{"method":"GET","url":"/?Signature=a"},"response":{"status":403}},"#;
    let mut file = br#"{"log":{"entries":["#.to_vec();
    (0..64 * MIB / entry.len() - 1).for_each(|_| file.extend(entry.bytes()));
    file.pop();
    file.extend(b"]}}");
    (file, String::new())
}

fn form(hosts: &str, piece: &[u8], size: usize) -> Input {
    let (parts, _) =
        signed(&sig_rpc::Signer::new(sig_testkit::credentials()), request("POST", "/", &[], ""))
            .into_parts();
    let body = piece.repeat(size / piece.len());
    let head =
        format!("POST {} HTTP/1.1\n{hosts}\n{FORM}\nContent-Length: {}\n\n", parts.uri, body.len());
    ([head.as_bytes(), &body].concat(), String::new())
}

fn json_body() -> Input {
    let body = format!("{}\"例\"{}{}", "[".repeat(100), ",1".repeat(16_000), "]".repeat(100));
    let other = sig_tc3::Signer::new(sig_tc3::Credentials::new("testid", "another").unwrap());
    let (parts, _) =
        signed(&other, request("POST", "https://cvm.example/", &[], &body)).into_parts();
    let headers: String = parts
        .headers
        .iter()
        .map(|(name, it)| format!("{name}: {}\n", it.to_str().unwrap()))
        .collect();
    (format!("POST {} HTTP/1.1\n{headers}\n{body}", parts.uri).into_bytes(), String::new())
}
