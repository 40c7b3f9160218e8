//! The readers of `sig-credentials`. No environment here has a transport that sends.

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use sig_credentials::http::{Response, StatusCode};
use sig_credentials::{Environment, Error, Key, Role, Source, alibaba, tencent};
use sig_testkit::{at, credentials};

/// The time of the samples, whose keys are good then.
const NOW: u64 = 1_797_768_000;
const TOKEN: &str = "example-header.example-claims.example-mac";

static HOME: LazyLock<PathBuf> =
    LazyLock::new(|| std::env::temp_dir().join(format!("sig-fuzz-{}", std::process::id())));

/// Each profile file gives a usable key or a printable error, and the same as UTF-16.
pub fn profile_files(data: &[u8]) {
    let environment = environment().offline();
    for path in [
        ".aliyun/config.json",
        ".alibabacloud/credentials",
        ".tencentcloud/credentials",
        ".tccli/default.credential",
    ] {
        let read = |bytes: &[u8]| {
            let file = save(path, bytes);
            let chain = if path.starts_with(".ali") { alibaba::chain() } else { tencent::chain() };
            let outcome = checked(chain.key(&environment));
            fs::remove_file(file).unwrap();
            outcome
        };
        let plain = read(data);
        if let Some(text) =
            str::from_utf8(data).ok().filter(|text| !text.contains(['\0', '\u{FEFF}']))
        {
            let wide = "\u{FEFF}".encode_utf16().chain(text.encode_utf16());
            assert_eq!(read(&wide.flat_map(u16::to_le_bytes).collect::<Vec<_>>()), plain);
        }
    }
}

/// No reply gives a key without an end, a key despite its status, or an error with the pod's token.
pub fn key_replies(data: &[u8]) {
    static TOKEN_FILE: LazyLock<PathBuf> = LazyLock::new(|| save("token", TOKEN.as_bytes()));
    let role = Role::new("role");
    let sources: [(&dyn Source, bool); 6] = [
        (&alibaba::Oidc::new(role.clone(), "provider", &*TOKEN_FILE), true),
        (&tencent::WebIdentity::new(role.clone(), "provider", &*TOKEN_FILE), true),
        (&alibaba::AssumeRole::new(credentials(), role), false),
        (&alibaba::CredentialsUri::new("http://127.0.0.1:0/"), false),
        (&alibaba::EcsRole::new(), false),
        (&tencent::CvmRole::named("role"), false),
    ];
    for status in [StatusCode::OK, StatusCode::FORBIDDEN] {
        let body = data.to_vec();
        let environment = environment().with_transport(move |_, _| {
            Ok(Response::builder().status(status).body(body.clone())?)
        });
        for (source, sends_token) in sources {
            let key = source.key(&environment);
            assert!(key.iter().all(|key| status == StatusCode::OK && key.expires_at().is_some()));
            assert!(!(checked(key).is_err_and(|message| message.contains(TOKEN)) && sends_token));
        }
    }
}

/// Whatever a command prints gives a usable key or a printable error.
pub fn key_command(data: &[u8]) {
    let command = format!("/bin/cat '{}'", save("output", data).display());
    let _ = checked(alibaba::External::new(command).key(&environment()));
}

fn environment() -> Environment {
    Environment::empty()
        .with_home(&*HOME)
        .with_clock(|| at(NOW))
        .with_sts_endpoint("http://127.0.0.1:0")
        .with_metadata_endpoint("http://127.0.0.1:0")
}

fn save(path: &str, bytes: &[u8]) -> PathBuf {
    let path = HOME.join(path);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(&path, bytes).unwrap();
    path
}

/// The key's secret, or the error's message.
fn checked(key: Result<Key, Error>) -> Result<String, String> {
    assert!(key.iter().all(|key| key.expires_at().is_none_or(|end| end > at(NOW))));
    let outcome = key.map(|key| key.credentials().expose_secret().to_owned());
    let outcome = outcome.map_err(|error| error.to_string());
    let (Ok(text) | Err(text)) = &outcome;
    assert!(!text.is_empty() && !text.contains(char::is_control));
    outcome
}
