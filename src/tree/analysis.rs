//! What further runs tell: which cuts change the answers, and which answers were not intended.

use clp_core::{Error, Tree, TreeStep};

use super::TreeArgs;

/// How many intended answers are looked for in the tree.
const MOST_INTENDED: usize = 100;

pub struct Cut {
    pub name: String,
    /// For a red cut, an answer that the goal has only without it, or only with it.
    pub differing: Option<String>,
    /// Whether both trees were complete.
    pub is_certain: bool,
}

pub struct Meaning {
    pub incorrect: Vec<String>,
    pub missing: Vec<String>,
}

pub fn answers(tree: &Tree) -> Vec<String> {
    tree.answers.iter().filter_map(|&at| tree.nodes[at].result.clone()).collect()
}

/// Runs the goal again without each cut that it reaches. The commitment of `->` has no name, and stays.
pub fn cuts(args: &TreeArgs, tree: &Tree) -> Result<Vec<Cut>, Error> {
    let (mut cuts, with) = (Vec::<Cut>::new(), answers(tree));
    for node in tree.nodes.iter().filter(|node| node.step == TreeStep::Cut && !node.clause.is_empty()) {
        if cuts.iter().all(|cut| cut.name != node.clause) {
            let mut options = args.options();
            options.without_cut = Some(node.clause.clone());
            let other = args.load(false)?.tree(&args.goal, &options)?;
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

pub fn meaning(args: &TreeArgs, tree: &Tree) -> Result<Option<Meaning>, Error> {
    let Some(predicate) = args.options().meaning else { return Ok(None) };
    let (mut missing, found) =
        (args.load(false)?.intended_answers(&args.goal, &predicate, MOST_INTENDED)?, answers(tree));
    missing.retain(|answer| !found.contains(answer));
    let incorrect = tree.answers.iter().map(|&at| &tree.nodes[at]).filter(|node| node.is_incorrect);
    Ok(Some(Meaning { incorrect: incorrect.filter_map(|node| node.result.clone()).collect(), missing }))
}
