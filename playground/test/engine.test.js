// The module without a page: what differs from the native build is its word size, its clock, its stack and its memory.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { start } from "../web/engine.js";

const dist = new URL("../dist/", import.meta.url);
const module = new WebAssembly.Module(readFileSync(new URL(readdirSync(dist).find((it) => it.endsWith(".wasm")) ?? "", dist)));

/** The events of some requests to one instance. @param {...Order} orders */
function run(...orders) {
  /** @type {any[]} */
  const events = [];
  orders.forEach(start(module, (news) => events.push(news)));
  return events;
}

/** The first answer, or the error. @param {string} text @param {Record<string, string>} files */
function answer(text, files = {}) {
  const last = run({ do: "query", text, files }, { do: "next" }).at(-1);
  return (last.text ?? last.message ?? "false").replaceAll("\n", " ");
}

/** @param {string} model @param {object} options */
const solve = (model, options = {}) => run({ do: "solve", files: { "m.mzn": model }, load: ["m.mzn"], ...options });

test("integers are as wide as in the native build", () => {
  assert.equal(answer("X is 2**32 + 1, \\+ arg(X, f(a), _), \\+ sub_atom(abc, X, _, _, _)"), "X = 4294967297");
  const quotient = 2n ** 100n / 3n ** 20n;
  assert.equal(answer("X is 2**100 // 3**20, Y is X rdiv 2**70 * 2**68"), `X = ${quotient}, Y = ${quotient / 2n}r2`);
  assert.match(answer("N is 2**32 + 1, length([a|_], N)"), /limit/);
  assert.match(answer("N is 2**32 + 1, functor(_, f, N)"), /limit/);
  assert.equal(solve("var 0..2^40: x; constraint x mod 2^33 = 5; solve maximize x;").at(-1).objective, `${2 ** 40 - 2 ** 33 + 5}`);
  assert.equal(solve("array[1..2^32 + 1] of var bool: b;").at(-1).type, "error");
});

test("the clock runs", () => {
  assert.equal(answer("catch(call_with_time_limit(0.05, (repeat, fail)), E, true)"), "E = time_limit_exceeded");
  assert.equal(answer("get_time(_A), sleep(0.02), get_time(_B), _A > 1.7e9, _B - _A > 0.019"), "true");
});

test("a program has files of its own", () => {
  const goal = "open(f, write, _O), format(_O, 'p(~w).~n', [1]), close(_O), consult(f), consult(g), p(X), q(Y)";
  assert.equal(answer(goal, { "g.pl": "q(2)." }), "X = 1, Y = 2");
  assert.match(answer("consult('/etc/hostname')"), /hostname/);
});

test("library(minizinc) needs no thread", () => {
  const files = { "m.mzn": 'include "n.mzn"; var 1..n: x;', "n.mzn": "int: n;" };
  /** @param {string} goal */
  const ask = (goal) => answer(`use_module(library(minizinc)), ${goal}`, files);
  assert.equal(ask("findall(_X, minizinc('m.mzn', [n = 40], [x = _X]), _L), msort(_L, _S), numlist(1, 40, _S)"), "true");
  assert.equal(ask("findall(_X, limit(5, minizinc('m.mzn', [n = 1000000000], [x = _X])), _L), length(_L, N)"), "N = 5");
  assert.equal(ask(`minizinc(['m.mzn', text("solve maximize x;")], [n = 9], [x = X], [status(S)])`), "X = 9, S = optimal");
  assert.equal(ask("minizinc('m.mzn', [n = 0], _)"), "false");
  assert.match(ask(`minizinc(text("include \\"none.mzn\\";"), [], _)`), /none\.mzn/);
});

test("a flood of solutions is counted, and the last is sent", () => {
  const events = solve("array[1..4] of var 0..9: x;", { all: true, room: 5000 });
  const counts = events.filter((it) => it.type === "solution").map((it) => it.count);
  assert.deepEqual([counts.slice(0, 5), counts.at(-1), events.at(-1).status], [[1, 2, 3, 4, 5], 10000, "all_solutions"]);
  assert.ok(counts.length < 5000);
});

test("arrays for charts leave the solutions as they are printed", () => {
  const events = solve("array[1..2] of var 1..2: x; array[1..2] of int: d = [7, 8]; output [show(x[1])];", { all: true, arrays: true });
  const found = events.filter((it) => it.type === "solution").map((it) => [it.text, JSON.parse(it.arrays).x[0]]);
  assert.deepEqual(found.sort(), [["1", 1], ["2", 2]]);
  assert.deepEqual(JSON.parse(events[0].arrays), { d: [7, 8] });
});

test("running out of memory is told from a runaway recursion", () => {
  assert.match(solve("function int: f(int: n) = 1 + f(n + 1); int: x = f(1);").at(-1).message, /recursion is too deep/);
  assert.match(answer("set_prolog_flag(stack_limit, 4000000000), functor(_, f, 400000000)"), /out of memory/);
});
