//! Evaluates expressions for engines that keep a node's registers in a form of their own.

use crate::protocol::{Expr, Operator, Register, Value};

/// What all nodes know.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    pub shared: &'a [Value],
    pub tables: &'a [Vec<Value>],
}

impl Known<'_> {
    /// The value of an expression that reads no register.
    #[inline]
    pub fn value(&self, expr: &Expr) -> Value {
        self.value_in(expr, &|_| unreachable!("shared expressions are validated"))
    }

    /// The value in one node. Half of all expressions are leaves, so those cost no call.
    #[inline(always)]
    pub fn value_in(&self, expr: &Expr, node: &impl Fn(Register) -> Value) -> Value {
        match expr {
            Expr::Const(value) => *value,
            Expr::Register(register) => node(*register),
            Expr::Shared(variable) => self.shared[variable.index()],
            _ => self.compound(expr, node),
        }
    }

    fn compound(&self, expr: &Expr, node: &impl Fn(Register) -> Value) -> Value {
        match expr {
            Expr::Binary(operator, a, b) => match (operator, self.value_in(a, node)) {
                (Operator::And, 0) => 0,
                (_, a) => operator.apply(a, self.value_in(b, node)),
            },
            Expr::Not(inner) => self.value_in(inner, node) ^ 1,
            Expr::Select(condition, a, b) => {
                self.value_in(if self.value_in(condition, node) != 0 { a } else { b }, node)
            }
            Expr::Lookup(table, index) => {
                let index = self.value_in(index, node) as usize;
                self.tables[table.index()].get(index).copied().unwrap_or(0)
            }
            Expr::Const(_) | Expr::Register(_) | Expr::Shared(_) => unreachable!("a leaf"),
        }
    }
}
