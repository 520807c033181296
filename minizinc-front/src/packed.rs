//! Compiled solution checkers (`.mzc`): a model's text, compressed by zlib, in Base64, after an `@`.

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;

/// No checker is near this size, but a damaged file might unpack to any.
const LONGEST: usize = 1 << 28;

pub(crate) fn pack(model: &str) -> String {
    format!("@{}", BASE64.encode(miniz_oxide::deflate::compress_to_vec_zlib(model.as_bytes(), 6)))
}

/// The model in what follows the `@`, unless that is damaged.
pub(crate) fn unpack(packed: &str) -> Option<String> {
    let bytes = BASE64.decode(packed.split_whitespace().collect::<String>()).ok()?;
    let text = miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(&bytes, LONGEST).ok()?;
    Some(String::from_utf8(text).ok()?.trim_end_matches('\0').into())
}
