//! What further runs tell: which cuts change the answers, and which answers were not intended.

use clp_core::{Tree, TreeLeaf, TreeStep};

use super::{Findings, Request};
use crate::{Error, Program};

/// How many intended answers are looked for in the tree.
const MOST_INTENDED: usize = 100;

#[derive(Debug)]
pub struct Cut {
    pub name: String,
    /// For a red cut, an answer that the goal has only without it, or only with it.
    pub differing: Option<String>,
    /// Whether both trees were complete.
    pub is_certain: bool,
}

#[derive(Debug)]
pub struct Meaning {
    pub incorrect: Vec<String>,
    pub missing: Vec<String>,
}

pub fn answers(tree: &Tree) -> Vec<String> {
    tree.answers.iter().filter_map(|&at| tree.nodes[at].result.clone()).collect()
}

/// Why the tree is not complete: a line for each error, and for each kind of limit that was reached.
pub fn endings(Findings { tree, request, .. }: &Findings) -> Vec<String> {
    let ending_in =
        |leaf: TreeLeaf| tree.nodes.iter().enumerate().filter(move |(_, node)| node.leaf == Some(leaf));
    let (depth, nodes) = (request.options.depth, request.options.nodes);
    let is_childless = |at: usize| tree.nodes.get(at + 1).is_none_or(|next| next.parent != Some(at));
    let is_too_deep = ending_in(TreeLeaf::CutOff).any(|(_, node)| node.depth >= depth);
    let is_endless = ending_in(TreeLeaf::CutOff).any(|(at, node)| node.depth < depth && is_childless(at));
    let limits = [
        (is_too_deep, format!("cut off: a branch reached the limit of {depth} steps; raise --depth")),
        (tree.is_full, format!("cut off: the search reached the limit of {nodes} nodes; raise --nodes")),
        (is_endless && !tree.is_full, "cut off: one step reached the limit of 100 million inferences".into()),
        (
            ending_in(TreeLeaf::Floundered).next().is_some(),
            "floundered: only negations with variables are left".into(),
        ),
    ];
    let errors =
        ending_in(TreeLeaf::Error).filter_map(|(_, node)| Some(format!("error: {}", node.result.as_ref()?)));
    errors.chain(limits.into_iter().filter_map(|(is_reached, line)| is_reached.then_some(line))).collect()
}

/// Runs the goal again without each cut that it reaches. The commitment of `->` has no name, and stays.
pub fn cuts(program: &Program, request: &Request, tree: &Tree) -> Result<Vec<Cut>, Error> {
    let (mut cuts, with) = (Vec::<Cut>::new(), answers(tree));
    for node in tree.nodes.iter().filter(|node| node.step == TreeStep::Cut && !node.clause.is_empty()) {
        if cuts.iter().all(|cut| cut.name != node.clause) {
            let mut options = request.options.clone();
            options.without_cut = Some(node.clause.clone());
            let other = program.machine(false)?.tree(&request.goal, &options)?;
            let without = answers(&other);
            // An answer that an unfinished tree lacks may lie beyond its limits.
            let gained = without.iter().find(|answer| tree.complete && !with.contains(answer));
            let lost = with.iter().find(|answer| other.complete && !without.contains(answer));
            let is_certain = tree.complete && other.complete;
            cuts.push(Cut { name: node.clause.clone(), differing: gained.or(lost).cloned(), is_certain });
        }
    }
    Ok(cuts)
}

pub fn meaning(program: &Program, request: &Request, tree: &Tree) -> Result<Option<Meaning>, Error> {
    let Some(predicate) = &request.options.meaning else { return Ok(None) };
    let (mut missing, found) =
        (program.machine(false)?.intended_answers(&request.goal, predicate, MOST_INTENDED)?, answers(tree));
    missing.retain(|answer| !found.contains(answer));
    let incorrect = tree.answers.iter().map(|&at| &tree.nodes[at]).filter(|node| node.is_incorrect);
    Ok(Some(Meaning { incorrect: incorrect.filter_map(|node| node.result.clone()).collect(), missing }))
}
