//! Prints the answers to `--query` as they are found. Both forms return whether there was one.

use std::io::{self, Write};

use clp_core::{Answer, Error, Query};
use serde_json::{Map, Value, json};

use super::{UNCAUGHT, complain, standard_output};

pub fn print(mut query: Query, most: u64) -> Result<bool, Error> {
    for count in 1.. {
        let Some(answer) = query.next().transpose()? else {
            return query.print("false.\n").map(|()| count > 1);
        };
        if answer.is_last || count == most {
            query.print(&format!("{answer}.\n"))?;
            break;
        }
        query.print(&format!("{answer} ;\n"))?;
    }
    Ok(true)
}

/// The object is whole even if an error ends the query.
pub fn print_json(query: Query, most: u64) -> Result<bool, Error> {
    write_json(query, most, &mut standard_output()).unwrap_or_else(|error| {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Err(Error::Halt(0));
        }
        complain("error", format_args!("cannot write the answers: {error}"));
        Err(Error::Halt(UNCAUGHT.into()))
    })
}

fn write_json(mut query: Query, most: u64, out: &mut dyn Write) -> io::Result<Result<bool, Error>> {
    let (mut found, mut complete, mut ending) = (0, false, Ok(()));
    write!(out, "{{\"answers\":[")?;
    while found < most && !complete && ending.is_ok() {
        match query.next() {
            Some(Ok(answer)) => {
                write!(out, "{}{}", if found == 0 { "" } else { "," }, object(&answer))?;
                (found, complete) = (found + 1, answer.is_last);
            }
            Some(Err(error)) => ending = Err(error),
            None => complete = true,
        }
    }
    writeln!(out, "],\"complete\":{complete}}}")?;
    out.flush()?;
    Ok(ending.map(|()| found > 0))
}

fn object(answer: &Answer) -> Value {
    let bindings: Map<_, _> =
        answer.bindings.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
    json!({"bindings": bindings, "residuals": answer.residuals})
}
