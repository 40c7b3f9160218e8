//! A command that prints a key. It gets only the variables of the test's environment.

use std::time::Duration;

use sig_credentials::alibaba::{External, Profile};
use sig_credentials::{Environment, Source};
use sig_testkit::at;

use crate::{NOW, World, fails, id, sample};

fn environment(world: &World) -> Environment {
    world.environment(&[("PATH", "/usr/bin:/bin"), ("HOME", world.home.path().to_str().unwrap())])
}

#[test]
fn the_sampled_outputs_are_read() {
    let world = World::new();
    let key = |name| {
        let command = format!("cat '{}'", world.write("my team", sample(name)));
        let profile =
            serde_json::json!({"name": "default", "mode": "External", "process_command": command});
        world.write(".aliyun/config.json", format!(r#"{{"profiles": [{profile}]}}"#));
        Profile::new().key(&environment(&world)).unwrap()
    };
    let lasting = key("alibaba/external-ak.stdout.json");
    assert_eq!(
        (lasting.credentials().key_id(), lasting.expires_at()),
        ("example-external-id", None)
    );
    let temporary = key("alibaba/external-sts.stdout.json");
    assert_eq!(
        temporary.credentials().expose_token(),
        Some("CAISexample+external/token+not/real==")
    );
    assert_eq!(temporary.expires_at(), Some(at(NOW + 3600)));
}

#[test]
fn no_shell_reads_the_words_and_no_other_variable_reaches_the_command() {
    let world = World::new();
    let print = r#"printf '{"access_key_id": "%s", "access_key_secret": "s"}'"#;
    let key =
        |command: String| External::new(command).key(&environment(&world).with_variable("A", "a"));
    assert_eq!(id(key(format!(r#"{print} "a b"$A;`c`*"#))), "a b$A;`c`*");
    let script = world.write("script", format!(r#"{print} "$A-$CARGO_PKG_NAME""#));
    assert_eq!(id(key(format!("sh '{script}'"))), "a-");
}

#[test]
fn a_command_that_goes_wrong_is_named_and_never_quoted() {
    let world = World::new();
    for (command, message) in [
        (
            "sh -c 'echo hush; echo hush >&2; exit 3'",
            "the command sh: it ended with exit status: 3",
        ),
        ("echo hush", "its output: it is not JSON"),
        (r#"echo '{"mode": "hush"}'"#, "neither AK nor StsToken"),
        ("yes hush", "over 64 KiB"),
        ("echo 'hush", "a quote that is not closed"),
        ("KEY=hush print-keys", "the command KEY=: it cannot be run"),
    ] {
        fails(External::new(command).key(&environment(&world)), message);
    }
}

#[test]
fn a_command_that_hangs_is_ended() {
    let world = World::new();
    let hurried = environment(&world).with_timeout(Duration::from_millis(100));
    for command in ["sleep 30", "sh -c 'exec sleep 30 >&-'"] {
        fails(External::new(command).key(&hurried), "timed out after 100ms");
    }
}
