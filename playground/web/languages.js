// Highlighting. These only colour the text: the real readers are in the module.
import { StreamLanguage } from "@codemirror/language";

/** @typedef {[RegExp, string | null][]} Rules */

/**
 * A language whose tokens are the first rule that fits, with the comments that both languages have.
 * @param {Rules} rules
 * @param {string[]} brackets those that the editor closes
 */
function language(rules, brackets) {
  return StreamLanguage.define({
    languageData: { commentTokens: { line: "%" }, closeBrackets: { brackets } },
    startState: () => ({ isInComment: false }),
    token(stream, state) {
      if (state.isInComment || stream.match("/*")) {
        state.isInComment = !stream.match(/^.*?\*\//);
        if (state.isInComment) stream.skipToEnd();
        return "comment";
      }
      if (stream.match(/^%.*/)) return "comment";
      const rule = rules.find(([pattern]) => stream.match(pattern));
      if (rule === undefined) stream.next();
      return rule?.[1] ?? null;
    },
  });
}

/** @param {string} words */
const anyOf = (words) => new RegExp(`^(${words.split(/\s+/).join("|")})\\b`);

const prolog = language([
  [/^0'(\\.|''|.)|^0x[\da-fA-F]+|^\d[\d_]*(\.\d+)?([eE][+-]?\d+)?/, "number"],
  [/^"(\\.|[^"\\])*"?|^'(\\.|[^'\\])*'?|^`[^`]*`?/, "string"],
  [/^[\p{Lu}_][\p{L}\d_]*/u, "typeName"],
  [/^\p{L}[\p{L}\d_]*(?=\()/u, "def"],
  [anyOf("is in ins mod rem rdiv div xor dynamic discontiguous table"), "keyword"],
  [/^\p{L}[\p{L}\d_]*/u, null],
  [/^[-+*/\\^<>=~:?@#&$][-+*/\\^<>=~:?@#&$.]*|^\.\.|^[!;]/, "keyword"],
], ["(", "[", "{", '"', "'"]);

const minizinc = language([
  [/^0x[\da-fA-F]+|^\d+(\.\d+)?([eE][+-]?\d+)?/, "number"],
  [/^"(\\.|[^"\\])*"?/, "string"],
  [anyOf("ann any array bool enum float int list of opt par record set string tuple var"), "typeName"],
  [
    anyOf(`annotation constraint default diff div else elseif endif false function if in include intersect let maximize
      minimize mod not output predicate satisfy solve subset superset symdiff test then true type union where xor`),
    "keyword",
  ],
  [/^[\p{L}_][\p{L}\d_]*(?=\()/u, "def"],
  [/^[\p{L}_][\p{L}\d_]*|^'[^']*'/u, null],
  [/^(\/\\|\\\/|<->|->|<-|::)/, "keyword"],
], ["(", "[", "{", '"']);

const logic = StreamLanguage.define({
  languageData: { closeBrackets: { brackets: ["(", "[", "{"] } },
  token: (stream) => (stream.match(/^[-~&|<>=¬∧∨→↔⇒⇔⊨≡∀∃≠]+/) ? "keyword" : (stream.next(), null)),
});

export const languages = { prolog, minizinc, logic };
