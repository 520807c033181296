//! The `tree` command: the SLD tree of a goal, and what can be read from it.

mod analysis;
mod export;
mod text;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clp_core::{ComputationRule, Error, Options, Prolog, SearchRule, Tree, TreeOptions};

use crate::report::{Destination, Failure, Page};
use analysis::{Cut, Meaning};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Select {
    Leftmost,
    Rightmost,
    Safe,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Search {
    Depth,
    Breadth,
    Iterative,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  hornbeam tree family.pl -g 'sibling(dora, X)'
  hornbeam tree family.pl -g 'cousin(X, ines)' --html tree.html")]
pub struct TreeArgs {
    /// Programs to load
    files: Vec<PathBuf>,
    /// The goal at the root
    #[arg(short, long, allow_hyphen_values = true)]
    goal: String,
    /// The computation rule; `safe` delays a negation until it is ground
    #[arg(long, value_enum, default_value = "leftmost")]
    select: Select,
    /// The search rule
    #[arg(long, value_enum, default_value = "depth")]
    search: Search,
    /// The most steps on a branch
    #[arg(long, value_name = "N", default_value_t = TreeOptions::default().depth)]
    depth: usize,
    /// The most nodes
    #[arg(long, value_name = "N", default_value_t = TreeOptions::default().nodes)]
    nodes: usize,
    /// Print each refutation step by step, in place of the tree
    #[arg(long)]
    derivation: bool,
    /// Print each answer's proof tree, in place of the tree
    #[arg(long)]
    proof: bool,
    /// Say of each cut whether it is green or red for this goal
    #[arg(long)]
    cuts: bool,
    /// Hold the answers against a predicate that enumerates the intended ones
    #[arg(long, value_name = "PRED")]
    meaning: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write a page to fold, pan and zoom
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    /// Write a Graphviz file
    #[arg(long, value_name = "OUT")]
    dot: Option<PathBuf>,
}

/// All that the command found out.
struct Findings {
    tree: Tree,
    cuts: Option<Vec<Cut>>,
    meaning: Option<Meaning>,
}

impl TreeArgs {
    /// A machine with the program, whose own output is dropped. Only the first one reports mistakes.
    fn load(&self, reports: bool) -> Result<Prolog, Error> {
        let mut options = Options::default();
        options.read_source = Box::new(crate::source::read);
        if reports {
            options.errors = Box::new(io::stderr());
        }
        let mut prolog = Prolog::new(options);
        self.files.iter().try_for_each(|file| prolog.consult(file)).map(|()| prolog)
    }

    fn options(&self) -> TreeOptions {
        let mut options = TreeOptions::default();
        options.select = [ComputationRule::Leftmost, ComputationRule::Rightmost, ComputationRule::Safe]
            [self.select as usize];
        options.search =
            [SearchRule::Depth, SearchRule::Breadth, SearchRule::Iterative][self.search as usize];
        (options.depth, options.nodes) = (self.depth, self.nodes);
        options.meaning =
            self.meaning.as_ref().map(|pred| pred.split('/').next().unwrap_or(pred).to_string());
        options
    }
}

pub fn tree(args: &TreeArgs) -> ExitCode {
    report(args).map_or_else(|failure| failure.exit(2), |()| ExitCode::SUCCESS)
}

fn report(args: &TreeArgs) -> Result<(), Failure> {
    let tree = args.load(true)?.tree(&args.goal, &args.options())?;
    let cuts = args.cuts.then(|| analysis::cuts(args, &tree)).transpose()?;
    let findings = Findings { meaning: analysis::meaning(args, &tree)?, tree, cuts };
    if let Some(path) = &args.dot {
        let mut file = Destination::open(Some(path))?;
        file.write_all(export::dot(&findings.tree).as_bytes())?;
        file.commit()?;
    }
    if let Some(path) = &args.html {
        let page = Page {
            body: include_str!("page.html"),
            style: include_str!("page.css"),
            script: include_str!("page.js"),
        };
        page.write(path, &format!("?- {}", args.goal), &export::page_data(&findings))?;
    }
    let output =
        if args.json { format!("{}\n", export::json(&findings)) } else { text::report(args, &findings) };
    Ok(io::stdout().write_all(output.as_bytes())?)
}
