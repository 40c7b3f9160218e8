//! The `sig` command.

mod args;
mod credentials;
mod explain;
mod input;
mod output;
mod payload;
mod request;
mod schemes;
mod send;
mod serve;
mod sign;
mod terminal;
mod verify;

use std::io::{self, Write};
use std::process::ExitCode;

use args::{Cli, Command};
use clap::{CommandFactory, Parser};

/// How a command that could do its work ended.
enum Outcome {
    Done,
    Rejected,
}

fn main() -> ExitCode {
    match run(Cli::parse().command) {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::Rejected) => ExitCode::FAILURE,
        Err(error) => {
            // A reader such as `head` has seen enough, and needs no message.
            if error
                .downcast_ref::<io::Error>()
                .is_none_or(|error| error.kind() != io::ErrorKind::BrokenPipe)
            {
                terminal::log(&format!("sig: {error:#}"));
            }
            ExitCode::from(2)
        }
    }
}

fn run(command: Command) -> anyhow::Result<Outcome> {
    match command {
        Command::Sign { signing, output } => sign::run(&signing, output),
        Command::Verify(check) => verify::run(&check),
        Command::Explain { check, reply } => explain::run(&check, reply.as_deref()),
        Command::Send(signing) => send::run(&signing),
        Command::Serve(serve) => serve::run(&serve),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "sig", &mut script);
            io::stdout().write_all(&script)?;
            Ok(Outcome::Done)
        }
    }
}
