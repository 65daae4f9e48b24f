//! Text derived from the user's file, which remembers where each of its characters came from.

use std::ops::Range;

use saphyr_parser::ScalarStyle;

use crate::diagnostic::Span;

pub struct Source<'a> {
    file: &'a str,
    text: String,
    /// For each character of `text`, a byte offset in `file`.
    origins: Vec<u32>,
}

impl<'a> Source<'a> {
    pub fn of_file(file: &'a str) -> Source<'a> {
        let origins = file.char_indices().map(|(offset, _)| offset as u32).collect();
        Source { file, text: file.to_owned(), origins }
    }

    /// An empty text, for characters out of the same file.
    pub fn derived(&self) -> Source<'a> {
        Source { file: self.file, text: String::new(), origins: Vec::new() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// In characters.
    pub fn len(&self) -> usize {
        self.origins.len()
    }

    pub fn push(&mut self, c: char, origin: u32) {
        self.text.push(c);
        self.origins.push(origin);
    }

    pub fn chars(&self) -> impl Iterator<Item = (char, u32)> {
        self.text.chars().zip(self.origins.iter().copied())
    }

    /// The place in the file of a range of characters; of the one after it, if it is empty.
    pub fn span(&self, range: Range<usize>) -> Span {
        let origin = |index: usize| self.origins.get(index).or(self.origins.last()).copied();
        let first = origin(range.start).unwrap_or(0) as usize;
        let last = origin(range.end.saturating_sub(1)).map_or(0, |last| last as usize).max(first);
        Span::new(first..self.file.ceil_char_boundary(last + 1))
    }

    /// The value of the scalar that starts at this character. Indentation and folding change only
    /// white space, so the value's other characters are matched with the source's in order.
    pub fn scalar(&self, value: &str, style: ScalarStyle, start: usize) -> Source<'a> {
        let mut raw = self.chars().skip(start);
        match style {
            ScalarStyle::Plain => {}
            ScalarStyle::SingleQuoted | ScalarStyle::DoubleQuoted => _ = raw.next(),
            ScalarStyle::Literal | ScalarStyle::Folded => _ = raw.find(|&(c, _)| c == '\n'),
        }
        let mut next_visible = || loop {
            let (mut c, origin) = raw.next()?;
            match (style, c) {
                (ScalarStyle::SingleQuoted, '\'') => _ = raw.next(),
                (ScalarStyle::DoubleQuoted, '\\') => c = skip_escape(&mut raw),
                _ => {}
            }
            if !c.is_whitespace() {
                return Some(origin);
            }
        };
        let mut inner = self.derived();
        let mut origin = self.origins.get(start).copied().unwrap_or(0);
        for c in value.chars().filter(|&c| c != '\r') {
            if !c.is_whitespace() {
                origin = next_visible().unwrap_or(origin);
            }
            inner.push(c, origin);
        }
        inner
    }
}

/// Reads what follows a backslash. The result is white space just when the escape's value is.
fn skip_escape(raw: &mut impl Iterator<Item = (char, u32)>) -> char {
    let digits = match raw.next().map_or(' ', |(c, _)| c) {
        'x' => 2,
        'u' => 4,
        'U' => 8,
        'n' | 'r' | 't' | 'v' | 'f' | '_' | 'N' | 'L' | 'P' => return ' ',
        other => return other,
    };
    let code: String = raw.take(digits).map(|(c, _)| c).collect();
    u32::from_str_radix(&code, 16).ok().and_then(char::from_u32).unwrap_or('?')
}
