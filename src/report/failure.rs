//! How a command ends.

use std::io::{self, Write};
use std::process::ExitCode;

/// Why a command gave no result.
pub enum Failure {
    /// The program, the model or the command line is at fault.
    Input(String),
    /// A fault in a MiniZinc model, which `solve` can also show in colour or as JSON.
    Model(minizinc_front::Error),
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<clp_core::Error> for Failure {
    fn from(error: clp_core::Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<teaching::Error> for Failure {
    fn from(error: teaching::Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<minizinc_front::Error> for Failure {
    fn from(error: minizinc_front::Error) -> Self {
        Self::Model(error)
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Input(message)
    }
}

impl Failure {
    /// Says what went wrong, and gives `status`. A closed pipe is no error: the reader has all that it wants.
    pub fn exit(self, status: u8) -> ExitCode {
        let message = match self {
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
            Self::Output(error) => format!("cannot write the output: {error}"),
            Self::Input(message) => message,
            Self::Model(error) => error.to_string(),
        };
        _ = writeln!(io::stderr(), "error: {}", message.strip_prefix("error: ").unwrap_or(&message));
        ExitCode::from(status)
    }
}
