use crate::tests::samples::*;

samples! {
    for Table: plant_table;
    table(it) {
        let vars = it.list(1, 4, |it| it.var(-1, 3));
        let entries = vars.len() as i64 * it.pick(&[0, 3, 20, 150]);
        Constraint::Table { vars, rows: it.list(entries, entries, |it| it.int(-1, 3)).into() }
    }
    table_with_runs(it) {
        let (vars, length) = (vec![it.var(-6, 9), it.var(-1, 3)], it.int(2, 5));
        let allowed = it.list(8, 8, |it| it.list(0, 3, |it| it.int(-1, 3)));
        let row = |x: i64| allowed[((x + 6) / length) as usize].iter().flat_map(move |&y| [x, y]);
        Constraint::Table { vars, rows: (-6..=9).flat_map(row).collect() }
    }
}

/// Two columns, in which neighbouring values of the first allow the same values of the second.
fn plant_runs(it: &mut Plant) {
    let (x, y, length) = (it.any(), it.any(), it.int(3, 12) as usize);
    let draw = |it: &mut Plant, x: IntVar| it.int(it.model.bounds(x).0, it.model.bounds(x).1);
    let (mut values, mut rows) = (it.list(40, |it| draw(it, x)), Vec::new());
    values.push(it.value(x));
    values.sort_unstable();
    for run in values.chunks(length) {
        let first = if run.contains(&it.value(x)) { it.value(y) } else { draw(it, y) };
        let second = draw(it, y);
        rows.extend(run.iter().flat_map(|&value| [value, first, value, second]));
    }
    it.post(Constraint::Table { vars: vec![x, y], rows: rows.into() });
}

fn plant_table(it: &mut Plant) {
    if it.random.chance(0.3) {
        return plant_runs(it);
    }
    let (width, height) = (it.int(1, 4) as usize, it.pick(&[3, 20, 200]));
    let vars = it.list(width, Plant::any);
    let mut rows: Vec<i64> = vars.iter().map(|&x| it.value(x)).collect();
    for &x in vars.iter().cycle().take(width * height) {
        let (min, max) = it.model.bounds(x);
        rows.push(if it.random.chance(0.3) { it.value(x) } else { it.int(min, max) });
    }
    it.post(Constraint::Table { vars, rows: rows.into() });
}
