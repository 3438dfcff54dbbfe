//! Runs one request without Node, for profiling. The answer goes to stdout and each round's time to stderr.
//!
//!     cargo run --profile quick --example check -- '{"project":"."}' '{"kind":"check"}' [ROUNDS]

use std::process::ExitCode;
use std::time::Instant;

use ts_variance::{Error, Options, Request, Session};

fn run() -> Result<String, Error> {
    let mut arguments = std::env::args().skip(1);
    let options = Options::from_json(arguments.next().as_deref().unwrap_or("{}"))?;
    let request = Request::from_json(arguments.next().as_deref().unwrap_or(r#"{"kind":"check"}"#))?;
    let rounds = arguments.next().map_or(Ok(1), |rounds| rounds.parse::<u32>());
    let mut answer = String::new();
    for _ in 0..rounds.map_err(|error| Error::Usage(format!("ROUNDS: {error}")))? {
        let start = Instant::now();
        answer = Session::new(options.clone())?.run(&request)?;
        eprintln!("{:.2?}", start.elapsed());
    }
    Ok(answer)
}

fn main() -> ExitCode {
    match run() {
        Ok(answer) => println!("{answer}"),
        Err(error) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}
