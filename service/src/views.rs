//! The requests `tree`, `compare` and `logic`. Each ends with the text and the page that its command gives.

use clp_core::{ComputationRule, SearchRule};
use serde_json::json;
use teaching::{Program, compare, logic, tree};

use crate::host::{Host, Reply};
use crate::problem::Problem;
use crate::request::Request;

fn program(host: &Host, request: &Request) -> Program {
    let (reader, listener) = (host.clone(), host.clone());
    let mut program = Program::new(move |path| reader.read(path));
    program.files = request.texts("load").map(Into::into).collect();
    program.on_warning(move |text| listener.complain(text));
    if host.disk.is_none() {
        program.use_files(host.files.clone());
    }
    program
}

pub fn tree(host: &Host, request: &Request) -> Reply {
    use ComputationRule::{Leftmost, Rightmost, Safe};
    use SearchRule::{Breadth, Depth, Iterative};

    let mut wanted = tree::Request::new(request.text("goal"));
    let options = &mut wanted.options;
    let selections = [("leftmost", Leftmost), ("rightmost", Rightmost), ("safe", Safe)];
    let searches = [("depth", Depth), ("breadth", Breadth), ("iterative", Iterative)];
    options.select = request.choice("select", &selections)?.unwrap_or_default();
    options.search = request.choice("search", &searches)?.unwrap_or_default();
    options.depth = request.size("depth")?.unwrap_or(options.depth);
    options.nodes = request.size("nodes")?.unwrap_or(options.nodes);
    let (findings, mut view) = (tree::grow(&program(host, request), &wanted)?, tree::View::default());
    view.tree = true;
    Ok(json!({ "type": "page", "text": findings.text(view), "html": findings.page() }))
}

pub fn compare(host: &Host, request: &Request) -> Reply {
    let mut wanted = compare::Request::default();
    (wanted.goals, wanted.illustrated) = (request.texts("goals").map(Into::into).collect(), true);
    wanted.limit = request.seconds("time_limit")?.unwrap_or(wanted.limit);
    let mut report = |progress: compare::Progress| {
        host.send(json!({ "type": "progress", "text": progress.to_string() }));
    };
    let comparison = compare::run(&program(host, request), &wanted, &mut report)?;
    let title = match &wanted.goals[..] {
        [] => request.texts("load").next().unwrap_or_default().to_owned(),
        goals => goals.join("  vs  "),
    };
    Ok(json!({ "type": "page", "text": comparison.text(), "html": compare::page(&title, &[comparison]) }))
}

pub fn logic(request: &Request) -> Reply {
    let report = match request.texts("unify").collect::<Vec<_>>()[..] {
        [] => logic::analyse(request.text("formula"), request.flag("proof"))?,
        [left, right] => logic::unify(left, right)?,
        _ => return Err(Problem::new("unification takes two terms, each on a line of its own")),
    };
    Ok(json!({ "type": "page", "text": report.text }))
}
