use crate::tests::samples::*;

samples! {
    for Element: plant_element;
    element(it) { Constraint::Element { index: it.var(-1, 4), result: it.var(-2, 3), array: it.vars(4, -2, 3).into() } }
    element_with_a_fixed_result(it) {
        Constraint::Element { index: it.var(-1, 4), result: it.int(-2, 3).into(), array: it.vars(4, -2, 3).into() }
    }
    element_of_constants(it) {
        Constraint::Element { index: it.var(-1, 7), result: it.var(-3, 5), array: it.list(0, 8, |it| it.int(-3, 5).into()).into() }
    }
}

fn plant_element(it: &mut Plant) {
    let count = 2 * it.count();
    let array = if it.flag() { it.list(count, Plant::any) } else { it.list(count, |it| it.factor().into()) };
    let at = it.random.below(count);
    let (index, value) = (it.var_in(at as i64, 0, count as i64), it.value(array[at]));
    let reach = value.abs().max(it.factors);
    let result = match it.random.below(5) {
        0 => value.into(),
        1 | 2 => it.with_value(value),
        _ => it.var_in(value, -reach, reach),
    };
    it.post(Constraint::Element { index, array: array.into(), result });
}
