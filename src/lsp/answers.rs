//! The analysis, in the words of the Language Server Protocol.

use std::collections::BTreeMap;

use hornbeam_analysis::{Analysis, Call, Kind, Place, Severity, Symbol};
use serde_json::{Value as Json, json};

use super::documents::Documents;
use crate::source::Language;

/// The diagnostics for each address.
pub type Faults = BTreeMap<String, Vec<Json>>;

pub fn capabilities() -> Json {
    const WHOLE_TEXT: u8 = 1;
    json!({
        "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT, "save": true },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentSymbolProvider": true,
        "completionProvider": {},
        "signatureHelpProvider": { "triggerCharacters": ["(", ","] },
    })
}

fn range(analysis: &Analysis, place: Place) -> Json {
    let [start, end] = [place.start, place.end].map(|offset| {
        let (line, character) = analysis.sources[place.file].position(offset);
        json!({ "line": line, "character": character })
    });
    json!({ "start": start, "end": end })
}

/// The faults of each open file, and of the files that are not open which it loads.
pub fn diagnostics(documents: &Documents) -> Faults {
    let mut faults = Faults::new();
    for path in documents.paths() {
        let (Some((analysis, own)), Some(uri)) = (documents.analyse(&path), documents.uri(&path)) else {
            continue;
        };
        faults.entry(uri).or_default();
        let uris: Vec<_> = analysis.sources.iter().map(|source| documents.uri(source.path())).collect();
        for fault in &analysis.diagnostics {
            let place = fault.place.unwrap_or(Place::new(own, 0..0));
            let is_ours = |uri: &&String| place.file == own || documents.path(uri).is_none();
            let Some(uri) = uris[place.file].as_ref().filter(is_ours) else { continue };
            let hint = fault.hint.as_ref().map(|hint| format!("\nhint: {hint}")).unwrap_or_default();
            let entry = json!({
                "range": range(&analysis, place),
                "severity": if fault.severity == Severity::Error { 1 } else { 2 },
                "source": "hornbeam",
                "message": format!("{}{hint}", fault.message),
            });
            let listed = faults.entry(uri.clone()).or_default();
            if place.file == own || !listed.contains(&entry) {
                listed.push(entry);
            }
        }
    }
    faults
}

/// The result for a request. Nothing if the method is not one of ours.
pub fn answer(documents: &Documents, method: &str, params: &Json) -> Option<Json> {
    let question: fn(&Cursor) -> Option<Json> = match method.strip_prefix("textDocument/")? {
        "hover" => |it| it.hover(),
        "definition" => |it| it.locations(it.analysis.definitions(it.file, it.offset)),
        "references" => |it| {
            let with_definitions = it.params["context"]["includeDeclaration"] == true;
            it.locations(it.analysis.references(it.file, it.offset, with_definitions))
        },
        "completion" => |it| it.completions(),
        "signatureHelp" => |it| it.signatures(),
        "documentSymbol" => |it| it.outline(),
        _ => return None,
    };
    let result = || {
        let (analysis, file) =
            documents.analyse(&documents.path(params["textDocument"]["uri"].as_str()?)?)?;
        let [line, units] =
            ["line", "character"].map(|it| params["position"][it].as_u64().unwrap_or(0) as usize);
        let offset = analysis.sources[file].offset(line, units);
        question(&Cursor { documents, params, analysis, file, offset })
    };
    Some(result().unwrap_or_default())
}

struct Cursor<'a> {
    documents: &'a Documents,
    params: &'a Json,
    analysis: Analysis,
    file: usize,
    offset: usize,
}

/// The protocol's number for a kind of completion, and that for a kind of symbol.
fn numbers(kind: Kind) -> (u8, u8) {
    match kind {
        Kind::Function => (3, 12),
        Kind::Parameter => (21, 14),
        Kind::Type => (13, 10),
        Kind::Case => (20, 22),
        Kind::Keyword => (14, 20),
        _ => (6, 13),
    }
}

/// A comment is plain text, in which only backquotes mean what they do in Markdown.
fn markdown(doc: &str) -> String {
    let escaped = |(number, part): (usize, &str)| match number % 2 {
        0 => part.replace('\\', "\\\\").replace('*', "\\*").replace('<', "\\<"),
        _ => part.into(),
    };
    doc.split('`').enumerate().map(escaped).collect::<Vec<_>>().join("`")
}

impl Cursor<'_> {
    fn hover(&self) -> Option<Json> {
        let (place, symbols) = self.analysis.meaning(self.file, self.offset)?;
        let is_model = Language::of(self.analysis.sources[self.file].path()) == Some(Language::MiniZinc);
        let language = if is_model { "minizinc" } else { "prolog" };
        let parts = symbols.chunk_by(|a, b| a.doc == b.doc).map(|alike| {
            let signatures: Vec<_> = alike.iter().flat_map(|it| &it.signatures).map(String::as_str).collect();
            format!("```{language}\n{}\n```\n{}", signatures.join("\n"), markdown(&alike[0].doc))
        });
        let value = parts.collect::<Vec<_>>().join("\n\n");
        Some(
            json!({ "contents": { "kind": "markdown", "value": value }, "range": range(&self.analysis, place) }),
        )
    }

    fn locations(&self, places: Vec<Place>) -> Option<Json> {
        let located = places.into_iter().filter_map(|place| {
            let uri = self.documents.uri(self.analysis.sources[place.file].path())?;
            Some(json!({ "uri": uri, "range": range(&self.analysis, place) }))
        });
        Some(located.collect())
    }

    fn completions(&self) -> Option<Json> {
        let item = |symbol: &Symbol| {
            let nearness = u8::from(symbol.scope.is_none()) + u8::from(symbol.definitions.is_empty());
            json!({
                "label": symbol.title(), "insertText": symbol.name, "filterText": symbol.name,
                "sortText": format!("{nearness}{}", symbol.title()), "kind": numbers(symbol.kind).0,
                "detail": symbol.signatures.first().map_or("", String::as_str), "documentation": symbol.doc,
            })
        };
        Some(self.analysis.completions(self.file, self.offset).iter().map(item).collect())
    }

    fn signatures(&self) -> Option<Json> {
        let Call { symbols, argument, .. } = self.analysis.call(self.file, self.offset)?;
        let (mut signatures, mut active) = (Vec::new(), None);
        for (symbol, label) in
            symbols.iter().flat_map(|it| it.signatures.iter().map(move |label| (it, label)))
        {
            let units = |offset: usize| label[..offset].encode_utf16().count();
            let parameters = Call::parameters(label).into_iter();
            let parameters: Vec<_> =
                parameters.map(|bytes| json!({ "label": [units(bytes.start), units(bytes.end)] })).collect();
            active = active.or((argument < parameters.len()).then_some(signatures.len()));
            signatures.push(json!({ "label": label, "documentation": symbol.doc, "parameters": parameters }));
        }
        Some(
            json!({ "signatures": signatures, "activeSignature": active.unwrap_or(0), "activeParameter": argument }),
        )
    }

    fn outline(&self) -> Option<Json> {
        let entry = |(place, symbol): (Place, &Symbol)| {
            let range = range(&self.analysis, place);
            json!({
                "name": symbol.title(), "detail": symbol.signatures.first().map_or("", String::as_str),
                "kind": numbers(symbol.kind).1, "range": range, "selectionRange": range,
            })
        };
        Some(self.analysis.outline(self.file).into_iter().map(entry).collect())
    }
}
