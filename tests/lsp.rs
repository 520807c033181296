//! `hornbeam lsp`, with Neovim as the editor.
#![cfg(unix)]

#[path = "common/folder.rs"]
mod folder;

use folder::{Folder, HORNBEAM, is_installed};
use serde_json::{Value as Json, json};

/// What the steps of a test may call. `at` finds a text in the buffer, and puts the cursor at its end.
const CLIENT: &str = r#"
local exit, published = nil, 0
local publish = function(...) published = published + 1; vim.lsp.diagnostic.on_publish_diagnostics(...) end
local client = vim.lsp.start_client({
  cmd = { os.getenv('HORNBEAM'), 'lsp' }, flags = { debounce_text_changes = 0 },
  handlers = { ['textDocument/publishDiagnostics'] = publish }, on_exit = function(code) exit = code end,
})
local function settle(change)
  local before = published
  change()
  assert(vim.wait(60000, function() return published > before end), 'no diagnostics came')
  vim.lsp.buf_request_sync(0, 'textDocument/documentSymbol', { textDocument = vim.lsp.util.make_text_document_params() }, 60000)
end
local function open(name) settle(function() vim.cmd('hide edit ' .. vim.fn.fnameescape(name)); vim.lsp.buf_attach_client(0, client) end) end
local function write(line, text) settle(function() vim.api.nvim_buf_set_lines(0, line - 1, line, false, { text }) end) end
local function faults()
  return vim.tbl_map(function(it) return { it.lnum + 1, it.col, it.severity, it.message } end, vim.diagnostic.get(0))
end
local function ask(method, text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V' .. text, 'ce') > 0, text)
  local params = vim.lsp.util.make_position_params()
  params.context = { includeDeclaration = true }
  return vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 60000)[client].result
end
local function places(list)
  return vim.tbl_map(function(it) return vim.fn.fnamemodify(vim.uri_to_fname(it.uri), ':t') .. ':' .. it.range.start.line + 1 end, list)
end
local function fields(name, list) return vim.tbl_map(function(it) return it[name] end, list) end
local seen = {}
local is_done, failure = pcall(function() STEPS end)
vim.lsp.stop_client(client)
vim.wait(60000, function() return exit ~= nil end)
seen.exit, seen.failure = exit, failure
vim.fn.writefile({ vim.fn.json_encode(seen) }, 'seen.json')
"#;

/// What the steps have put into `seen`. Nothing where there is no Neovim.
fn edit(files: &[(&str, &str)], steps: &str) -> Option<Json> {
    is_installed("nvim", &["--version"]).then_some(())?;
    let folder = Folder::with(files);
    folder.write("steps.lua", CLIENT.replace("STEPS", steps));
    let mut command = folder.command("nvim", "--headless --clean -n -S steps.lua -c qa!");
    for name in ["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME"] {
        command.env(name, folder.path("home"));
    }
    let output = command.env("HORNBEAM", HORNBEAM).output().unwrap();
    assert!(folder.path("seen.json").exists(), "{output:?}");
    let seen: Json = serde_json::from_str(&folder.read("seen.json")).unwrap();
    assert_eq!((&seen["failure"], &seen["exit"]), (&Json::Null, &json!(0)), "{seen:#}");
    Some(seen)
}

fn has(list: &Json, names: &[&str]) -> bool {
    names.iter().all(|name| list.as_array().unwrap().contains(&json!(name)))
}

#[test]
fn a_model_and_its_data() {
    let model = "include \"globals.mzn\";\ninclude \"part é.mzn\";\nint: n; % the size\nenum Day = {Mon, Tue};
array[Day] of var 1..n: x;\nconstraint forall(d in Day)(small(x[d], n));\nconstraint /* 🌳 */ all_different(y);\n";
    let part =
        "% Whether a value is within a limit.\npredicate small(var int: a, int: limit) = a <= limit;\n";
    let steps = "open('w/m.mzn')
        seen.first = faults()
        seen.own = ask('hover', '(small').contents.value
        seen.generator = ask('hover', 'x[d').contents.value
        seen.library = ask('hover', 'all_diff').contents.value
        seen.definition = places(ask('definition', '(small'))
        seen.references = places(ask('references', 'int: n'))
        seen.outline = fields('name', ask('documentSymbol', 'n'))
        write(7, 'constraint forall(e in Day)(small(x[e], ma')
        seen.signature = ask('signatureHelp', ', ma')
        seen.completions = fields('label', ask('completion', ', ma'))
        write(7, 'constraint all_different(x);')
        seen.mended = faults()
        open('w/m.dzn')
        seen.data = faults()
        seen.parameter = ask('hover', 'n').contents.value";
    let files = [("w/m.mzn", model), ("w/part é.mzn", part), ("w/m.dzn", "n = 2.5;\n")];
    let Some(seen) = edit(&files, steps) else { return };
    assert_eq!((&seen["first"], &seen["mended"]), (&json!([[7, 36, 1, "`y` is not declared"]]), &json!([])));
    let own = "```minizinc\npredicate small(var int: a, int: limit)\n```\nWhether a value is within a limit.";
    assert_eq!((&seen["own"], &seen["generator"]), (&json!(own), &json!("```minizinc\nDay: d\n```\n")));
    assert!(seen["library"].as_str().unwrap().contains("No two items are equal"));
    assert_eq!(seen["definition"], json!(["part é.mzn:2"]));
    assert_eq!(seen["references"], json!(["m.mzn:3", "m.mzn:5", "m.mzn:6"]));
    assert_eq!(seen["outline"], json!(["n", "Day", "x"]));
    assert_eq!(seen["signature"]["activeParameter"], 1);
    assert_eq!(seen["signature"]["signatures"][0]["parameters"][1]["label"], json!([28, 38]));
    assert!(
        has(&seen["completions"], &["e", "Mon", "small", "max", "maximize"])
            && !has(&seen["completions"], &["d"])
    );
    assert_eq!(seen["data"], json!([[1, 4, 1, "type error: expected `int`, found `float`"]]));
    assert_eq!(seen["parameter"], "```minizinc\nint: n\n```\nthe size");
}

#[test]
fn a_program_in_two_files() {
    let main = ":- ensure_loaded(kin).\nelder(ann).\nmain(Old) :- parent(Old, Young), append([], [], _).\n";
    let kin =
        "%! parent(?Parent, ?Child)\n%  One generation apart.\nparent(P, bo) :- elder(P).\nparent(bo, cy).\n";
    let steps = "open('main.pl')
        seen.first = faults()
        seen.own = ask('hover', 'parent').contents.value
        seen.library = ask('hover', 'append').contents.value
        seen.definition = places(ask('definition', 'parent'))
        seen.references = places(ask('references', 'elder'))
        seen.variable = places(ask('references', 'Old'))
        seen.outline = fields('name', ask('documentSymbol', 'main'))
        write(3, 'main(Old) :- parent(Old, Yo')
        seen.signature = ask('signatureHelp', 'Yo')
        seen.completions = fields('label', ask('completion', 'Yo'))
        open('kin.pl')
        seen.part = faults()";
    let Some(seen) = edit(&[("main.pl", main), ("kin.pl", kin)], steps) else { return };
    let singleton = "singleton variable Young\nhint: if that is meant, write _Young or _";
    assert_eq!((&seen["first"], &seen["part"]), (&json!([[3, 25, 2, singleton]]), &json!([])));
    assert_eq!(seen["own"], "```prolog\nparent(?Parent, ?Child)\n```\nOne generation apart.");
    assert!(seen["library"].as_str().unwrap().contains("library(lists)"));
    assert_eq!(seen["definition"], json!(["kin.pl:3"]));
    assert_eq!(seen["references"], json!(["main.pl:2", "kin.pl:3"]));
    assert_eq!(seen["variable"], json!(["main.pl:3", "main.pl:3"]));
    assert_eq!(seen["outline"], json!(["elder/1", "main/1"]));
    assert_eq!(seen["signature"]["signatures"][0]["label"], "parent(?Parent, ?Child)");
    assert!(
        has(&seen["completions"], &["Old", "parent/2", "append/3"]) && !has(&seen["completions"], &["Yo"])
    );
}
