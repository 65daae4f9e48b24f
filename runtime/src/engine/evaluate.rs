//! Evaluates expressions for engines that keep a node's registers in a form of their own.

use crate::protocol::{Expr, Operator, Protocol, Register, Value};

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

/// Upper bounds on expressions. Unlike [`Expr::max`], it reads each table only once.
pub(super) struct Bounds<'p> {
    protocol: &'p Protocol,
    tables: Vec<Value>,
}

impl<'p> Bounds<'p> {
    pub fn new(protocol: &'p Protocol) -> Self {
        let largest = |table: &Vec<Value>| table.iter().copied().max().unwrap_or(0);
        Bounds { protocol, tables: protocol.tables.iter().map(largest).collect() }
    }

    pub fn of(&self, expr: &Expr) -> Value {
        use Operator::{Add, And, Equal, Less, Multiply, Or, Remainder};
        match expr {
            Expr::Const(value) => *value,
            Expr::Register(register) => self.protocol.register(*register).max,
            Expr::Shared(variable) => self.protocol.shared[variable.index()].max,
            Expr::Not(_) | Expr::Binary(And | Or | Equal | Less, ..) => 1,
            Expr::Select(_, a, b) => self.of(a).max(self.of(b)),
            Expr::Lookup(table, _) => self.tables[table.index()],
            Expr::Binary(operator, a, b) => match (operator, &**b) {
                (Remainder, Expr::Const(divisor @ 1..)) => self.of(a).min(divisor - 1),
                (Add | Multiply, _) | (_, Expr::Const(_)) if *operator != Remainder => {
                    operator.apply(self.of(a), self.of(b))
                }
                _ => self.of(a),
            },
        }
    }
}

/// How many bits hold `0..=max`.
pub(super) fn width(max: Value) -> u32 {
    Value::BITS - max.leading_zeros()
}
