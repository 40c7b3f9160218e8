//! `sig explain`. The causes themselves are tested in `sig-explain`.

use crate::{feed, keyless, run, sig, sig_with};

#[test]
fn it_exits_0_with_or_without_a_secret_and_a_reply() {
    let url = run(sig(&["sign", "rpc", "https://a.example/?A=1"])).ok();
    let with_secret = run(sig(&["explain", &url, "-X", "POST", "--json"])).json(0);
    assert_eq!(with_secret["cause"], "wrong-method");
    assert!(
        with_secret["evidence"].as_str().unwrap().contains("signed as GET")
            && with_secret["fix"].is_string()
    );

    assert_eq!(run(keyless(&["explain", &url, "--json"])).json(0)["cause"], "unknown");
    let wide: Vec<u8> =
        "\u{FEFF}SignatureNonceUsed".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(
        feed(keyless(&["explain", &url, "--json", "--reply", "-"]), wide).json(0)["cause"],
        "nonce-reused"
    );
    run(sig(&["explain", &url, "--reply", "/no/such/file"])).fails_with("cannot read");
}

#[test]
fn colour_is_for_terminals_only() {
    let url = run(sig_with("testid", "other", &["sign", "rpc", "https://a.example/"])).ok();
    let plain = run(sig(&["explain", &url])).ok();
    assert!(
        plain.starts_with("cause:    unknown\nevidence: ") && plain.contains("Ruled out"),
        "{plain}"
    );
    let mut forced = sig(&["explain", &url]);
    forced.env("CLICOLOR_FORCE", "1");
    assert!(run(forced).ok().contains("\u{1B}[33munknown"));
}
