//! The one way in for every file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use beepc_grammar::diagnostic::Diagnostic;
use beepc_grammar::{import, limits};

use super::failure::{Failure, Result};
use super::render;

/// A user's text, and what messages call it.
#[derive(Clone, Debug)]
pub struct Text {
    pub name: String,
    pub content: String,
}

impl Text {
    /// Reads a file in any usual encoding. `-` is standard input.
    pub fn read(path: &Path) -> Result<Text> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "standard input".into() } else { path.display().to_string() };
        let open = || -> std::io::Result<Box<dyn Read>> {
            Ok(if is_stdin { Box::new(std::io::stdin()) } else { Box::new(File::open(path)?) })
        };
        let mut bytes = Vec::new();
        let read = open()
            .and_then(|file| file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|cause| Diagnostic::error(format!("cannot read {name}: {cause}")))?;
        match import::decode(&bytes) {
            Ok(content) => {
                let (text, warning) = (Text { name, content }, import::encoding_warning(&bytes));
                render::to_stderr(&render::render(Some(&text), warning.as_slice()));
                Ok(text)
            }
            Err(error) => Err(Failure::within(&Text { name, content: String::new() }, &[error])),
        }
    }
}

/// Keeps a user's text on one line, and free of terminal controls.
pub fn printable(text: &str) -> String {
    let is_control =
        |it: char| it.is_control() && it != '\t' || matches!(it, '\u{2028}' | '\u{2029}');
    text.replace(is_control, "\u{fffd}")
}
