//! The stages in order: text to a checked [`Source`], and that to a [`Compiled`] program.

use std::sync::Arc;

use beepc_grammar::beep::{self, File, Item};
use beepc_grammar::cm::{self, Role};
use beepc_grammar::common::{Capacity, Name, TapeLayout, Verdict};
use beepc_grammar::diagnostic::{Diagnostic, Span, clip};
use beepc_grammar::import::{Format, import};
use beepc_grammar::{expr, tm};
use beepc_runtime::protocol::Register;

use crate::budget::{Budget, Election, Options};
use crate::coordinator::{self, Plan};
use crate::counter::{self, Origin, Written};
use crate::inputs::{self, Input};
use crate::program::{Program, Quantity};
use crate::{Checked, Evaluation, library, node, turing};

#[derive(Clone, Debug)]
pub enum Source {
    Turing(Box<turing::Machine>),
    Counter(counter::Machine<Written>),
    /// It is checked when it is compiled, since what it uses depends on the options.
    Node(File),
}

/// What takes the place of a file's own word, space and initial state.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrides<'a> {
    pub word: Option<&'a str>,
    pub space: Option<tm::Space>,
    pub start: Option<&'a str>,
}

#[derive(Clone, Debug)]
pub struct Compiled {
    pub program: Program,
    /// The protocol with all that it takes from the library. It lowers to the same program.
    pub beep: File,
    /// `None` for a `.beep` that does not use the election that the options choose.
    pub budget: Option<Budget>,
    /// Whether the options have any effect on it.
    pub reads_options: bool,
    /// `None` for a `.beep`.
    pub listing: Option<Listing>,
}

/// How a compiled machine's protocol stands to its source.
#[derive(Clone, Debug)]
pub struct Listing {
    pub instructions: usize,
    /// With the temporaries.
    pub counters: Vec<Quantity>,
    pub coordinator: Register,
    pub position: Register,
    origins: Vec<Origin>,
    states: Vec<String>,
}

/// Where a machine stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place<'a> {
    /// Of the statement or the rule, in the user's text. `None` in code that several rules share.
    pub offset: Option<usize>,
    /// The Turing machine's state. `None` while its heads move.
    pub state: Option<&'a str>,
    /// Whether a Turing step starts here. The counters then spell whole tapes, at the first round
    /// of the operation itself, after any announcement.
    pub settled: bool,
}

impl Listing {
    /// What a value of the coordinator's `position` stands for.
    pub fn place(&self, position: u32) -> Place<'_> {
        let Origin { offset, state, settled } = self.origins[position as usize];
        Place { offset, state: state.map(|state| self.states[state as usize].as_str()), settled }
    }
}

impl Source {
    pub fn load(text: &str, format: Format, overrides: Overrides) -> Checked<Source> {
        let mut machine = match format {
            Format::Cm => {
                let mut machine = cm::parse(text)?;
                overrides.apply_to_pages(machine.tapes.iter_mut().flatten().next())?;
                return counter::check(&machine)
                    .map(|(machine, warnings)| (Source::Counter(machine), warnings));
            }
            Format::Beep => {
                let mut file = beep::parse(text)?;
                overrides.apply_to_pages(file.items.iter_mut().find_map(|item| {
                    if let Item::Tape(tape) = item { tape.as_mut() } else { None }
                }))?;
                return Ok((Source::Node(file), Vec::new()));
            }
            Format::Tm => overrides.apply_start(tm::parse(text)?)?,
            _ => import(text, format, overrides.start)?,
        };
        if let Some(word) = overrides.word {
            machine.words.word = word.into();
        }
        machine.tapes.iter_mut().for_each(|tape| tape.space = overrides.space.or(tape.space));
        turing::check(machine).map(|(machine, warnings)| (Source::Turing(machine.into()), warnings))
    }

    /// The machine that accepts when the formula holds. The formula's names are its inputs.
    pub fn formula(text: &str, overrides: Overrides) -> Checked<Source> {
        overrides.apply_to_pages(None)?;
        let formula = expr::parse(text)?;
        let mut counters: Vec<cm::Counter> = Vec::new();
        formula.visit(&mut |part| {
            if let expr::Kind::Name(name) | expr::Kind::Full(name) = &part.kind
                && name.text != "n"
                && counters.iter().all(|known| known.name != *name)
            {
                counters.push(cm::Counter {
                    name: name.clone(),
                    role: Role::Input,
                    max: Capacity::N,
                });
            }
        });
        let (span, stop) = (formula.span, |verdict| vec![cm::Kind::Stop(verdict).into()]);
        let kind = cm::Kind::If {
            arms: vec![(formula, stop(Verdict::Accept))],
            otherwise: stop(Verdict::Reject),
        };
        let machine =
            cm::Machine { counters, tapes: None, body: vec![cm::Statement { kind, span }] };
        counter::check(&machine).map(|(machine, warnings)| (Source::Counter(machine), warnings))
    }

    /// Runs a machine directly.
    pub fn eval(
        &self,
        given: &[(String, u128)],
        nodes: Option<u64>,
        max_steps: u64,
    ) -> Result<Evaluation, Vec<Diagnostic>> {
        let check_room =
            |inputs: &[Input]| nodes.map_or(Ok(()), |nodes| inputs::check_room(inputs, nodes));
        match self {
            Source::Counter(machine) => {
                machine.eval(&inputs::bind(machine.inputs(), given)?, nodes, max_steps)
            }
            Source::Turing(machine) => {
                let inputs = inputs::bind(machine.inputs(), given)?;
                check_room(&inputs)?;
                machine.eval(&inputs, max_steps).map_err(|error| vec![error])
            }
            Source::Node(_) => {
                Err(vec![no_machine().help("it has a meaning only on a network: use `run`")])
            }
        }
    }

    /// The machine in basic operations, as it is compiled.
    pub fn counter_machine(&self, options: &Options) -> Result<counter::Machine, Diagnostic> {
        let plain = match self {
            Source::Turing(machine) => turing::reduce(machine, options.optimize)?,
            Source::Counter(machine) => counter::expand(machine.clone())?,
            Source::Node(_) => return Err(no_machine()),
        };
        plain.check_length()?;
        Ok(if options.optimize { counter::optimize(plain) } else { plain }
            .without_unused_temporaries())
    }

    pub fn compile(&self, options: &Options) -> Checked<Compiled> {
        match self {
            Source::Node(file) => compile_protocol(file, options),
            _ => compile_machine(
                self.counter_machine(options).map_err(|error| vec![error])?,
                options,
            ),
        }
    }
}

fn no_machine() -> Diagnostic {
    Diagnostic::error("this program is a protocol, and not a counter machine or a Turing machine")
}

fn compile_protocol(file: &File, options: &Options) -> Checked<Compiled> {
    let mut budget = Budget::single(options);
    let mut linked = library::link(file, &budget)?;
    if linked.replaces_library {
        budget.promise = Err("the file replaces a part of the library".into());
    }
    let elects = linked.borrowed.contains("elect");
    let reads_options =
        elects || Budget::CONSTANTS.iter().any(|name| linked.borrowed.contains(*name));
    let proved = budget.promise.as_ref().ok().filter(|_| elects);
    linked.file.items.retain_mut(|item| match item {
        Item::Promise(promise @ None, _) => {
            *promise = proved.copied();
            promise.is_some()
        }
        _ => true,
    });
    let (program, warnings) = node::lower(&linked)?;
    Ok((
        Compiled {
            program,
            beep: linked.file,
            budget: elects.then_some(budget),
            reads_options,
            listing: None,
        },
        warnings,
    ))
}

fn compile_machine(machine: counter::Machine, options: &Options) -> Checked<Compiled> {
    let count = if options.optimize {
        counter::sharp_count(&machine)
    } else {
        counter::plain_count(&machine)
    };
    let (budget, instructions) = (Budget::machine(options, count), machine.instruction_count());
    let (machine, limbs) = counter::split_limbs(machine).map_err(|error| vec![error])?;
    let plan = if options.optimize { Plan::optimized(&machine) } else { Plan::plain(&machine) };
    let (file, registers) = coordinator::emit(&machine, &limbs, &plan, &budget);
    let linked = library::link(&file, &budget)?;
    let (program, _) = node::lower(&linked)?;

    let globals: rustc_hash::FxHashMap<&str, Register> =
        program.globals.iter().map(|(name, it)| (name.as_str(), *it)).collect();
    let quantity = |(limbs, counter): (&Vec<usize>, &counter::Counter)| Quantity {
        name: counter.name.clone(),
        limbs: limbs.iter().map(|&limb| globals[registers[limb].as_str()]).collect(),
    };
    let listing = Listing {
        instructions,
        counters: limbs.iter().zip(&machine.counters).map(quantity).collect(),
        coordinator: globals["coordinator"],
        position: globals["position"],
        origins: plan.origins(),
        states: machine.states,
    };
    Ok((
        Compiled {
            program,
            beep: linked.file,
            budget: Some(budget),
            reads_options: true,
            listing: Some(listing),
        },
        Vec::new(),
    ))
}

/// Reads a user's own election: a `.beep` that defines `proc elect(candidate) -> bool`.
pub fn own_election(text: &str) -> Result<Election, Vec<Diagnostic>> {
    let mut file = beep::parse(text)?;
    file.items.retain(|item| {
        matches!(
            item,
            Item::Use(_) | Item::Const(..) | Item::Table(..) | Item::Variable(_) | Item::Proc(_)
        )
    });
    if !file.items.iter().any(|item| matches!(item, Item::Proc(proc) if proc.name.text == "elect"))
    {
        let help = "define `proc elect(candidate) -> bool`, which is true in the winner";
        return Err(vec![Diagnostic::error("this file has no election").help(help)]);
    }
    let mut used = file
        .items
        .iter()
        .filter_map(|item| if let Item::Use(name) = item { Some(name) } else { None });
    if let Some(name) = used.find(|name| ["election", "coordinator"].contains(&name.text.as_str()))
    {
        let error = Diagnostic::error(format!("an election cannot use `{name}`")).at(name.span);
        return Err(vec![error.help("use a file that holds one election, such as `double_safe`")]);
    }
    let mut defined = file.items.iter().filter_map(Item::defines);
    if let Some(name) = defined.find(|name| coordinator::OWN_NAMES.contains(&name.text.as_str())) {
        let error = Diagnostic::error(format!("compiled machines have their own `{name}`"));
        return Err(vec![error.at(name.span).help("choose another name")]);
    }
    // Checking it alone first lets its errors point into its own text.
    let call = expr::Expr::call("elect", vec![expr::Expr::name("true")]);
    let use_it = beep::Kind::If { arms: vec![(call, Vec::new())], otherwise: Vec::new() };
    let mut alone = file.clone();
    // Any `use` brings the constants, as the program's own will.
    alone.items.push(Item::Use(Name::generated("universal")));
    alone.items.push(Item::Main(vec![use_it.into()], Span::NONE));
    compile_protocol(&alone, &Options::default())?;
    Ok(Election::Own(Arc::new(file)))
}

impl Overrides<'_> {
    /// For a program that is no Turing machine, though it may hold a tape in pages.
    fn apply_to_pages(self, first_tape: Option<&mut TapeLayout>) -> Result<(), Vec<Diagnostic>> {
        let refuse =
            |flag, why| Err(vec![Diagnostic::error(format!("`{flag}` does not apply: {why}"))]);
        match (self.word, first_tape) {
            _ if self.space.is_some() => {
                return refuse(
                    "--space",
                    "only a Turing machine has space, which is fixed once it is compiled",
                );
            }
            _ if self.start.is_some() => {
                return refuse("--start", "only a Turing machine has an initial state");
            }
            (Some(_), None) => return refuse("--word", "the program has no work tape"),
            (Some(word), Some(tape)) => tape.words.word = word.into(),
            (None, _) => {}
        }
        Ok(())
    }

    fn apply_start(self, mut machine: tm::Machine) -> Result<tm::Machine, Vec<Diagnostic>> {
        let Some(start) = self.start else { return Ok(machine) };
        let named = machine.otherwise.iter().flat_map(|line| &line.states);
        let known: Vec<&str> = machine
            .rules
            .iter()
            .map(|rule| &rule.state)
            .chain(named)
            .map(|name| name.text.as_str())
            .collect();
        if !known.contains(&start) {
            let error = Diagnostic::error(format!(
                "--start names `{}`, but there is no such state",
                clip(start)
            ));
            return Err(vec![error.suggest(start, known)]);
        }
        machine.start = Some(tm::Target::State(Name::generated(start)));
        Ok(machine)
    }
}
