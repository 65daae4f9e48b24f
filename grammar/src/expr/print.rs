//! Prints an expression with the fewest parentheses that keep its shape.

use std::fmt::{self, Display, Formatter};

use super::{Expr, Kind, NOT};
use crate::syntax::print::list;

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match &self.kind {
            Kind::Number(value) => write!(f, "{value}"),
            Kind::Name(name) => write!(f, "{name}"),
            Kind::Full(name) => write!(f, "{name} is full"),
            Kind::Call(name, arguments) => write!(f, "{name}({})", list(arguments)),
            Kind::Index(name, index) => write!(f, "{name}[{index}]"),
            Kind::Not(inner) => write!(f, "not {}", Operand(inner, NOT)),
            Kind::Binary(operator, a, b) => {
                let precedence = operator.precedence();
                let (a, b) = (Operand(a, precedence), Operand(b, precedence + 1));
                write!(f, "{a} {} {b}", operator.spelling())
            }
        }
    }
}

/// An expression in a place that needs at least this precedence.
struct Operand<'a>(&'a Expr, u8);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Operand(expr, needed) = *self;
        let precedence = match expr.kind {
            Kind::Not(_) => NOT,
            Kind::Binary(operator, ..) => operator.precedence(),
            _ => u8::MAX,
        };
        if precedence < needed { write!(f, "({expr})") } else { write!(f, "{expr}") }
    }
}
