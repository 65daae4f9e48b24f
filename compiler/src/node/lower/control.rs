//! Lowers choices and loops.

use beepc_grammar::beep::{Case, Kind, Scope, Statement};
use beepc_grammar::diagnostic::Span;
use beepc_grammar::expr::{self, Expr as Written, Operator as WrittenOperator};
use beepc_runtime::protocol::{BlockId, Exit, Expr, Operator, Step};
use rustc_hash::FxHashMap;

use super::builder::Slot;
use super::expression::calls_proc;
use super::{Guard, Landing, Lowerer, Type};

/// The largest value of a `when`.
const MAX_CASE: u32 = 65_535;

impl<'f> Lowerer<'f> {
    pub(super) fn conditional(
        &mut self,
        statement: &Statement,
        arms: &'f [(Written, Vec<Statement>)],
        otherwise: &'f [Statement],
    ) {
        let (join, outer_guards) = (self.code.block(), self.guards.len());
        let mut remaining = None;
        for (index, (test, body)) in arms.iter().enumerate() {
            let is_last = index + 1 == arms.len() && otherwise.is_empty();
            let condition =
                if is_last { self.branch_early(test, join) } else { self.typed(test, Type::Bool) };
            if condition.is_shared() {
                let next = self.code.block();
                self.code.unless(condition, next);
                self.block(body);
                self.code.end(Exit::Jump(join), next);
                continue;
            }
            if !is_last && remaining.is_none() {
                remaining = Some(self.code.hold(Scope::Local, "remaining", 1));
            }
            let mark = self.code.mark();
            let mut taken = self.guard().and(condition);
            if !(is_last && is_stable(statement, test, body)) {
                taken = self.snapshot("taken", taken);
            }
            if let Some(slot) = remaining.filter(|_| !is_last) {
                self.code.store(slot, self.guard().and(taken.clone().negated()), Expr::TRUE);
            }
            self.guarded(taken, test.span, |this| this.block(body));
            self.code.release(mark, 0);
            if let Some(slot) = remaining {
                self.guards.truncate(outer_guards);
                self.guards.push(Guard { holds: slot.read(), span: self.own_span(test.span) });
            }
        }
        self.block(otherwise);
        self.guards.truncate(outer_guards);
        self.code.fall_into(join);
    }

    /// Branches on the shared tests that open a conjunction, and gives the rest of it.
    fn branch_early(&mut self, test: &'f Written, otherwise: BlockId) -> Expr {
        let expr::Kind::Binary(WrittenOperator::And, a, b) = &test.kind else {
            return self.typed(test, Type::Bool);
        };
        let left =
            self.nested(a.span, |this| this.branch_early(a, otherwise)).unwrap_or(Expr::FALSE);
        if left.is_shared() {
            self.code.unless(left, otherwise);
            return self.typed(b, Type::Bool);
        }
        let left = self.protect(left, b);
        let right =
            self.guarded(self.guard().and(left.clone()), a.span, |this| this.typed(b, Type::Bool));
        left.and(right)
    }

    pub(super) fn cases(&mut self, written: &'f Written, cases: &'f [Case]) {
        let value = self.typed(written, Type::Number);
        let mut chosen: FxHashMap<u32, usize> = FxHashMap::default();
        for (index, case) in cases.iter().enumerate() {
            if case.values.is_empty() && index + 1 != cases.len() {
                self.error(written.span, "`else` must be the last case of this `match`", "");
            }
            for label in &case.values {
                match self.constant(label) {
                    Some(number) if number > MAX_CASE => {
                        self.error(label.span, format!("a case is at most {MAX_CASE}"), "");
                    }
                    Some(number) if *chosen.entry(number).or_insert(index) != index => {
                        self.error(label.span, format!("{number} has a case already"), "");
                    }
                    _ => {}
                }
            }
        }
        let mut labels: Vec<(u32, usize)> = chosen.into_iter().collect();
        labels.sort_unstable();
        match value.is_shared() {
            true => self.switch(value, &labels, cases),
            false => self.guarded_cases(value, &labels, cases, written.span),
        }
    }

    fn switch(&mut self, value: Expr, labels: &[(u32, usize)], cases: &'f [Case]) {
        let join = self.code.block();
        let blocks: Vec<BlockId> = cases.iter().map(|_| self.code.block()).collect();
        let max = self.code.max(&value);
        let otherwise = match (cases.last(), labels.get(max as usize)) {
            (Some(last), _) if last.values.is_empty() => blocks[cases.len() - 1],
            // Every value has a case, so no path passes them all by.
            (_, Some(&(label, case))) if label == max => blocks[case],
            _ => join,
        };
        let mut table = vec![otherwise; labels.last().map_or(0, |&(label, _)| label as usize + 1)];
        labels.iter().for_each(|&(label, case)| table[label as usize] = blocks[case]);
        self.size += table.len() / 16;
        let mut exit = Exit::Switch { value, cases: table, otherwise };
        for (case, &block) in cases.iter().zip(&blocks) {
            self.code.end(exit, block);
            self.block(&case.body);
            exit = Exit::Jump(join);
        }
        self.code.end(exit, join);
    }

    fn guarded_cases(
        &mut self,
        value: Expr,
        labels: &[(u32, usize)],
        cases: &'f [Case],
        span: Span,
    ) {
        // Numbering the cases first keeps each guard small, and safe from what the bodies assign.
        let unmatched = cases.iter().position(|case| case.values.is_empty()).unwrap_or(cases.len());
        let value = self.simple("matched", value);
        let chosen = self.code.hold(Scope::Local, "case", cases.len() as u32);
        let equals = |a: Expr, b: u32| Expr::binary(Operator::Equal, a, Expr::Const(b));
        self.code.store(chosen, Expr::Const(unmatched as u32), Expr::TRUE);
        for &(label, case) in labels {
            self.code.store(chosen, Expr::Const(case as u32), equals(value.clone(), label));
        }
        for (index, case) in cases.iter().enumerate() {
            let holds = self.guard().and(equals(chosen.read(), index as u32));
            self.guarded(holds, span, |this| this.block(&case.body));
        }
    }

    /// `loop` is a `while` with no test.
    pub(super) fn while_loop(
        &mut self,
        test: Option<&'f Written>,
        body: &'f [Statement],
        span: Span,
    ) {
        let (after, head) = (self.code.block(), self.code.block());
        self.code.fall_into(head);
        let mut is_sound = true;
        if let Some(test) = test {
            let condition = self.typed(test, Type::Bool);
            is_sound = condition.is_shared();
            if is_sound {
                self.code.unless(condition, after);
            } else {
                let help = "all nodes leave a loop together, so ask the channel, as in `while round(flag)`";
                self.error(
                    test.span,
                    "a loop may depend only on what all nodes know",
                    &self.advice_on_local(test.span, help),
                );
            }
        }
        self.loop_body(after, body);
        if is_sound && !self.findings.has_errors() && self.code.is_reached_without_round(head) {
            let keyword = span.start().map_or(Span::NONE, |start| Span::new(start..start + 4));
            let help =
                "put a round on every path through it, or use `repeat` with a constant count";
            self.error(
                keyword.to(test.map_or(keyword, |it| it.span)),
                "this loop can go round without a round",
                help,
            );
        }
        self.code.end(Exit::Jump(head), after);
    }

    pub(super) fn repeat(&mut self, count: &'f Written, body: &'f [Statement]) {
        let times = self.constant(count).unwrap_or(1);
        let left = self.code.hold(Scope::Shared, "repeats", times);
        let (before, after, head) = (self.code.current(), self.code.block(), self.code.block());
        self.code.end(Exit::Jump(if times == 0 { after } else { head }), head);
        self.loop_body(after, body);
        if times > 1 && self.code.is_reached_without_round(head) {
            // A protocol's cycles all hold a round, so this one is written out.
            for _ in 1..times {
                if self.nested(count.span, |this| this.loop_body(after, body)).is_none() {
                    break;
                }
            }
        } else if let (2.., Slot::Shared(variable)) = (times, left) {
            self.code.push_to(before, Step::Share { variable, value: Expr::Const(times) });
            self.code.store(
                left,
                Expr::binary(Operator::Subtract, left.read(), Expr::Const(1)),
                Expr::TRUE,
            );
            let condition = Expr::binary(Operator::Less, Expr::Const(0), left.read());
            return self.code.end(Exit::Branch { condition, then: head, otherwise: after }, after);
        }
        self.code.fall_into(after);
    }

    fn loop_body(&mut self, after: BlockId, body: &'f [Statement]) {
        self.frame.loops.push(Landing { block: after, guards: self.guards.len() });
        self.block(body);
        self.frame.loops.pop();
    }

    pub(super) fn leave_loop(&mut self, span: Span) {
        let Some(&Landing { block, guards }) = self.frame.loops.last() else {
            self.error(span, "`break` stands outside any loop", "");
            return;
        };
        let help = "all nodes leave a loop together: test a round's result, or keep a flag for the nodes that are done";
        self.require_all_nodes("`break`", span, guards, help);
        self.code.leave(Exit::Jump(block));
    }
}

/// Whether an `if`'s test can be evaluated again at each step of its body, with the same result.
/// It can if the body calls no proc and assigns nothing that the test names.
fn is_stable(statement: &Statement, test: &Written, body: &[Statement]) -> bool {
    let mut read = Vec::new();
    test.visit(&mut |part| {
        if let expr::Kind::Name(name) = &part.kind {
            read.push(&name.text);
        }
    });
    // What the last step assigns comes too late to matter.
    let last = body.last().filter(|last| matches!(last.kind, Kind::Assign(..)));
    let mut stable = true;
    statement.visit(&mut |inner| {
        let is_last = last.is_some_and(|last| std::ptr::eq(last, inner));
        stable &=
            !matches!(&inner.kind, Kind::Assign(name, _) if !is_last && read.contains(&&name.text));
        stable &=
            std::ptr::eq(inner, statement) || !inner.expressions().into_iter().any(calls_proc);
    });
    stable
}
