use beepc_grammar::import::Format::{self, *};
use beepc_grammar::import::detect;

use crate::report::render;
use crate::samples::sample;

#[test]
fn the_content_outweighs_any_extension() {
    for format in Format::ALL {
        for extension in [None, Some("tm"), Some("CM"), Some("beep"), Some("yaml"), Some("txt")] {
            assert_eq!(detect(sample(format), extension), Ok(format), "{extension:?}");
        }
    }
}

#[test]
fn one_slip_does_not_change_the_format() {
    for format in Format::ALL {
        let text = sample(format);
        for (at, c) in text.char_indices().filter(|&(_, c)| c != '\n') {
            let slipped = [&text[..at], &text[at + c.len_utf8()..]].concat();
            assert_eq!(detect(&slipped, None), Ok(format), "{slipped}");
        }
    }
}

#[test]
fn short_and_misleading_files() {
    let files = [
        ("accept", Cm),
        ("INC x; Accept", Cm),
        ("input a, b\nc = a * b", Cm),
        ("blank:\ntable:\ninit: inc x\ngoto table", Cm),
        ("counter l, r\ntape \"_a\" head h left l right r\ncopy l to r # q t=1 -> r", Cm),
        ("// Not our comment.\ninput x\nif x == 0 { accept }", Cm),
        ("q -> accept", Tm),
        ("q t=1 => r t:R", Tm),
        ("Tape t\nStart q\nq t=1 > r t:R", Tm),
        ("input x\nstart q # first", Tm),
        ("main { output done }", Beep),
        ("input x: 0..1\nmain\n{\nif x == 0 { y = 1 }\n}", Beep),
        ("; q t=1 -> r\n0 1 1 r 0 ; 1 -> 1", Morphett),
        ("start a b r tape\ntape , , l input", Morphett),
        ("0 < > r <q>\n<q> = : * 0", Morphett),
        ("# A course's header.\n0 # # r 0", Morphett),
        ("q0,;\nq1,#,>", Tmsim),
        ("# The champion.\n1RB1LB_1LA1RZ", Bb),
    ];
    for (text, format) in files {
        assert_eq!(detect(text, None), Ok(format), "{text}");
    }
}

#[test]
fn the_extension_breaks_ties() {
    for text in ["input x", "# Nothing yet.", "hello"] {
        assert_eq!(detect(text, Some("TM")), Ok(Tm));
        assert_eq!(detect(text, Some("beep")), Ok(Beep));
    }
    assert_eq!(detect("input x", None), Ok(Cm));
}

#[test]
fn refused() {
    let report = |text| render(text, &[detect(text, Some("txt")).unwrap_err()]) + "\n";
    insta::assert_snapshot!([" \n", "Dear reader"].map(report).concat());
}
