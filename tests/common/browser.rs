//! Drives an HTML report in headless Chromium.

#[path = "programs.rs"]
mod programs;

use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// Runs `script`, the body of a function, in the page at this window width, and returns what it returns.
///
/// Returns `None`, with a message, where there is no browser and `CHROMIUM` names none.
/// Panics if any script of the page throws.
pub fn drive(page: &Path, width: u32, script: &str) -> Option<Value> {
    let named = std::env::var("CHROMIUM").unwrap_or("chromium".into());
    let browser = programs::find(&[&named, "chromium", "chromium-browser", "google-chrome"], &["--version"])?;
    let watch = "<head><script>const errors = []; addEventListener('error', (event) => errors.push(event.message));</script>";
    let driver = format!(
        "<script>let value; try {{ value = (() => {{ {script} }})(); }} catch (error) {{ errors.push(String(error)); }}
         document.body.textContent = '@@' + encodeURIComponent(JSON.stringify({{ errors, value }})) + '@@';</script></body>"
    );
    let text = std::fs::read_to_string(page).expect("the page was written");
    let folder = tempfile::tempdir().expect("a scratch folder");
    let driven = folder.path().join("driven.html");
    std::fs::write(&driven, text.replacen("<head>", watch, 1).replacen("</body>", &driver, 1))
        .expect("a scratch file");

    let mut command = Command::new(browser);
    command.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
        "--dump-dom",
    ]);
    command.args(["--disable-background-networking", "--disable-component-update"]);
    command
        .arg(format!("--window-size={width},900"))
        .arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
    // Chromium refuses to start as root with its sandbox on.
    if Command::new("id").arg("-u").output().is_ok_and(|run| run.stdout == b"0\n") {
        command.arg("--no-sandbox");
    }
    let run = command.arg(&driven).output().expect("the browser starts");
    let dom = String::from_utf8_lossy(&run.stdout);
    let encoded = dom
        .rsplit("@@")
        .nth(1)
        .unwrap_or_else(|| panic!("no result: {}", String::from_utf8_lossy(&run.stderr)));
    let mut result: Value = serde_json::from_slice(&percent_decoded(encoded)).expect("the driver wrote JSON");
    assert_eq!(result["errors"], Value::Array(Vec::new()));
    Some(result["value"].take())
}

fn percent_decoded(text: &str) -> Vec<u8> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        bytes.push(u8::from_str_radix(&piece[..2], 16).expect("two hex digits"));
        bytes.extend(&piece.as_bytes()[2..]);
    }
    bytes
}
