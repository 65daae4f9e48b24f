//! Checks brackets before parsing. That bounds the depth of every tree, and an unclosed block is
//! reported where it opens rather than at the end of the file.

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

pub(crate) fn check_brackets(text: &str) -> Result<(), Vec<Diagnostic>> {
    let at = |index: usize| Span::new(index..index + 1);
    let unclosed = |(index, bracket)| {
        Diagnostic::error(format!("this `{bracket}` is never closed")).at(at(index))
    };
    let mut open: Vec<(usize, char)> = Vec::new();
    let mut index = 0;
    while let Some(character) = text[index..].chars().next() {
        let rest = &text[index..];
        match character {
            '{' | '(' | '[' if open.len() == limits::NESTING => {
                let message = format!("brackets nest more than {} deep", limits::NESTING);
                return Err(vec![Diagnostic::error(message).at(at(index))]);
            }
            '{' | '(' | '[' => open.push((index, character)),
            '}' | ')' | ']' => match open.pop() {
                Some((_, opener)) if closer(opener) == character => {}
                Some(inner @ (_, '(' | '[')) => return Err(vec![unclosed(inner)]),
                _ => {
                    let message = format!("this `{character}` closes nothing");
                    return Err(vec![Diagnostic::error(message).at(at(index))]);
                }
            },
            _ => {}
        }
        index += match character {
            '#' => rest.find(['\n', '\r']).unwrap_or(rest.len()),
            '"' => text_length(rest).ok_or_else(|| vec![unclosed((index, '"'))])?,
            '\'' => symbol_length(rest).unwrap_or(1),
            _ => character.len_utf8(),
        };
    }
    open.pop().map_or(Ok(()), |inner| Err(vec![unclosed(inner)]))
}

fn closer(opener: char) -> char {
    match opener {
        '{' => '}',
        '(' => ')',
        _ => ']',
    }
}

fn text_length(rest: &str) -> Option<usize> {
    let mut characters = rest.char_indices().skip(1).peekable();
    loop {
        match characters.next()? {
            (index, '"') => return Some(index + 1),
            (_, '\n' | '\r') => return None,
            (_, '\\') => drop(characters.next_if(|(_, next)| matches!(next, '"' | '\\'))),
            _ => {}
        }
    }
}

fn symbol_length(rest: &str) -> Option<usize> {
    let mut characters = rest.char_indices().skip(1);
    match (characters.next()?, characters.next()?) {
        ((_, '\n' | '\r'), _) => None,
        (_, (index, '\'')) => Some(index + 1),
        _ => None,
    }
}
