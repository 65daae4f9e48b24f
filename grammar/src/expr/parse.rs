//! Reads an expression by precedence climbing, and explains other languages' operators.

use std::iter::Peekable;
use std::vec::IntoIter;

use super::{Expr, Kind, NOT, OPERATORS, Operator};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::syntax::{Language, Node, Pair, Reader, Rule, check_brackets};

const FORMULA: Language = Language {
    rule: Rule::formula,
    noun: "a formula",
    keywords: &[],
    example: "a formula reads like `x * y == n and not x == 1`",
};

/// Parses one formula, as `-e` takes it.
pub fn parse(text: &str) -> Result<Expr, Vec<Diagnostic>> {
    check_brackets(text)?;
    Reader::read(text, &FORMULA, |reader, pairs| reader.expression(&pairs[0]))
}

type Tokens<'t> = Peekable<IntoIter<Pair<'t>>>;

impl Reader<'_> {
    pub(crate) fn expression(&mut self, pair: &Pair) -> Expr {
        let operators = pair.clone().into_inner().flatten().filter(|part| {
            matches!(part.as_rule(), Rule::operator | Rule::kw_not | Rule::prefix_slip)
        });
        if operators.count() > limits::OPERATORS {
            let message = format!("an expression has at most {} operators", limits::OPERATORS);
            self.report(Diagnostic::error(message).at(pair.span()).help("compute it in parts"));
            return Expr::number(0u8);
        }
        self.climb(&mut pair.clone().into_inner().collect::<Vec<_>>().into_iter().peekable(), 0)
    }

    /// Reads an operand, and then the operators that bind more tightly than `floor`.
    fn climb(&mut self, tokens: &mut Tokens, floor: u8) -> Expr {
        let mut left = self.operand(tokens);
        while let Some(token) = tokens.peek().filter(|token| token.as_rule() == Rule::operator) {
            let (operator, slip) = operator(token.as_str());
            if operator.precedence() <= floor {
                break;
            }
            if let Some(advice) = slip {
                let message = format!("`{}` is not an operator here", token.as_str());
                self.report(Diagnostic::error(message).at(token.span()).help(advice));
            }
            tokens.next();
            left = Expr::binary(operator, left, self.climb(tokens, operator.precedence()));
        }
        left
    }

    fn operand(&mut self, tokens: &mut Tokens) -> Expr {
        let token = tokens.next().expect("an operand follows every operator");
        let span = token.span();
        match token.as_rule() {
            Rule::kw_not => {
                let inner = self.climb(tokens, NOT);
                Expr { span: span.to(inner.span), kind: Kind::Not(Box::new(inner)) }
            }
            Rule::prefix_slip => {
                self.report(prefix_slip(token.as_str(), span));
                self.operand(tokens)
            }
            Rule::open => {
                let inner = self.expression(&tokens.next().expect("a group holds an expression"));
                let close = tokens.next().expect("a group is closed");
                Expr { span: span.to(close.span()), ..inner }
            }
            _ => Expr { kind: self.value(&token), span },
        }
    }

    pub(crate) fn value(&mut self, pair: &Pair) -> Kind {
        if let Some(number) = pair.find(Rule::number) {
            Kind::Number(self.number(&number, u128::MAX))
        } else if let Some(arguments) = pair.find(Rule::arguments) {
            let arguments = arguments.all(Rule::expression).map(|it| self.expression(&it));
            Kind::Call(pair.name(), arguments.collect())
        } else if let Some(index) = pair.find(Rule::index) {
            Kind::Index(pair.name(), Box::new(self.expression(&index.one(Rule::expression))))
        } else if let Some(test) = pair.find(Rule::is_full) {
            let full = Expr { kind: Kind::Full(pair.name()), span: pair.span() };
            if test.has(Rule::kw_not) { Kind::Not(Box::new(full)) } else { full.kind }
        } else {
            Kind::Name(pair.name())
        }
    }
}

/// The operator that was meant, and advice if it is not spelt our way.
fn operator(spelling: &str) -> (Operator, Option<&'static str>) {
    let (operator, advice) = match spelling {
        "≤" => return (Operator::LessOrEqual, None),
        "≥" => return (Operator::GreaterOrEqual, None),
        "≠" => return (Operator::NotEqual, None),
        "×" | "·" => return (Operator::Multiply, None),
        "÷" => return (Operator::Divide, None),
        "−" => return (Operator::Subtract, None),
        "=" | "===" => (Operator::Equal, "compare with `==`, as in `x == 0`"),
        "&&" | "&" | "AND" => (Operator::And, "write `and`, as in `x > 0 and y > 0`"),
        "||" | "|" | "OR" => (Operator::Or, "write `or`, as in `x == 0 or y == 0`"),
        "=<" => (Operator::LessOrEqual, "write `<=`, as in `x <= y`"),
        "=>" => (Operator::GreaterOrEqual, "write `>=`, as in `x >= y`"),
        "<>" => (Operator::NotEqual, "write `!=`, as in `x != 0`"),
        "**" | "^" => (Operator::Multiply, "write a power as a product, as in `x * x`"),
        "//" => (Operator::Divide, "`/` rounds down, as in `x / 2`; a comment starts with `#`"),
        "mod" => (Operator::Remainder, "write `%`, as in `x % 2`"),
        _ => {
            let entry = OPERATORS.iter().find(|entry| entry.1 == spelling);
            return (entry.expect("the grammar lists these operators").0, None);
        }
    };
    (operator, Some(advice))
}

fn prefix_slip(spelling: &str, span: Span) -> Diagnostic {
    let (message, advice) = match spelling {
        "!" => ("`!` is not an operator here", "write `not`, as in `not x == 0`"),
        _ => (
            "there are no negative numbers",
            "numbers are 0, 1, 2, …: move the term across, as in `x + 1 > y` for `x - y > -1`",
        ),
    };
    Diagnostic::error(message).at(span).help(advice)
}
