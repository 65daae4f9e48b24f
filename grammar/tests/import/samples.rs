//! A small file in each format.

use beepc_grammar::import::Format;

pub fn sample(format: Format) -> &'static str {
    match format {
        Format::Cm => include_str!("samples/even.cm"),
        Format::Tm => include_str!("samples/even.tm"),
        Format::Beep => include_str!("samples/crowd.beep"),
        Format::Jflap => include_str!("samples/flip.jff"),
        Format::Tmio => include_str!("samples/flip.yaml"),
        Format::Morphett => include_str!("samples/flip.morphett"),
        Format::Tmsim => include_str!("samples/flip.tmsim"),
        Format::Bb => include_str!("samples/beaver.bb"),
    }
}
