//! Named arguments of the standard functions that are built in, or whose text calls a parameter otherwise.

use crate::syntax::ast::Name;

/// Lines of `PARAMETER …: FUNCTION …`.
const LISTS: &str = include_str!("../library/parameters.txt");

/// For each list of parameters that `function` has and that the arguments fill, the position of each argument.
/// The `names` are those of the last of `count` arguments.
pub(super) fn positions<'n>(
    function: &'n str,
    count: usize,
    names: &'n [Name],
) -> impl Iterator<Item = Vec<usize>> + 'n {
    let lists = LISTS.lines().filter(|line| !line.starts_with('%')).filter_map(|line| line.split_once(": "));
    lists.filter(move |list| list.1.split(' ').any(|it| it == function)).filter_map(move |(parameters, _)| {
        let parameters: Vec<_> = parameters.split(' ').collect();
        let mut positions: Vec<_> = (0..count - names.len()).collect();
        for name in names {
            positions
                .push(parameters.iter().position(|it| *it == &**name).filter(|at| !positions.contains(at))?);
        }
        (parameters.len() == count).then_some(positions)
    })
}
