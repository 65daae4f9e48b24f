//! Sets `beepc verify` beside Storm, at each n up to the largest that Storm finishes in a minute.
//!
//! It needs stormpy: run `.ci/storm` first, or name a Python that has it in `STORM_PYTHON`.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use serde_json::Value;

const BEEPC: &str = env!("CARGO_BIN_EXE_beepc");
const SOLVER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/.ci/storm_solve.py");
const PROGRAM: [&str; 5] = ["@election", "--election", "fixed-error", "--epsilon", "0.01"];

/// The minute is CPU time, so that other work on the machine does not change the n that is reached.
const LIMITS: &str = "ulimit -c 0 -t 60 -v 8000000";
const WALL_LIMIT: [&str; 2] = ["timeout", "600"];
/// One `verify` is too short for the shell's clock.
const REPEATS: u32 = 100;
/// Storm iterates to a tolerance.
const AGREEMENT: f64 = 1e-4;

struct Timed {
    answer: Value,
    wall_seconds: f64,
    cpu_seconds: f64,
}

/// The mean over whole processes, or what the command said when it failed.
fn timed(command: &[&str], repeats: u32) -> Result<Timed, String> {
    let script = format!(
        r#"{LIMITS}; LC_ALL=C TIMEFORMAT='%R %U %S'
        time for ((i = 0; i < {repeats}; i++)); do "$@" || exit; done"#
    );
    let ran = Command::new("bash").args(["-c", &script, "bash"]).args(command).output();
    let ran = ran.map_err(|cause| format!("cannot run bash: {cause}"))?;
    let [stdout, stderr] = [&ran.stdout, &ran.stderr].map(|it| String::from_utf8_lossy(it));
    if !ran.status.success() {
        return Err(format!("{}\n{stderr}", ran.status));
    }
    let clocks = stderr.lines().last().unwrap().split(' ');
    let clocks: Vec<f64> =
        clocks.map(|it| it.parse::<f64>().unwrap() / f64::from(repeats)).collect();
    let answer = serde_json::from_str(stdout.lines().last().unwrap()).unwrap();
    Ok(Timed { answer, wall_seconds: clocks[0], cpu_seconds: clocks[1] + clocks[2] })
}

fn main() -> ExitCode {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let usual = || scratch.with_file_name("storm-venv/bin/python");
    let python = std::env::var_os("STORM_PYTHON").map_or_else(usual, PathBuf::from);
    if !python.exists() {
        eprintln!("skipped: there is no {}; run .ci/storm to install it", python.display());
        return ExitCode::SUCCESS;
    }
    let model = scratch.join("election.prism");
    let (python, model) = (python.to_str().unwrap(), model.to_str().unwrap());

    println!(
        "| n | Storm's states | Storm, CPU s | wall s | configurations | `verify`, CPU ms | wall ms | CPU ratio |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    for n in 2.. {
        let nodes = ["-n", &n.to_string()];
        let mut export = Command::new(BEEPC);
        export.arg("compile").args(PROGRAM).args(nodes).args(["--emit", "prism", "-o", model]);
        assert!(export.status().unwrap().success());
        let storm = match timed(&[&WALL_LIMIT[..], &[python, "-B", SOLVER, model]].concat(), 1) {
            Ok(storm) => storm,
            Err(why) => {
                eprintln!("Storm did not finish at n = {n}: {why}");
                return if n > 2 { ExitCode::SUCCESS } else { ExitCode::FAILURE };
            }
        };
        let verify = [&[BEEPC, "verify", "--json"][..], &PROGRAM, &nodes].concat();
        let ours = timed(&verify, REPEATS).unwrap();
        for field in ["error", "expected_rounds"] {
            let [a, b] = [&storm, &ours].map(|it| it.answer[field].as_f64().unwrap());
            assert!((a - b).abs() <= AGREEMENT * b, "{field} at n = {n}: Storm {a}, verify {b}");
        }
        println!(
            "| {n} | {} | {:.2} | {:.2} | {} | {:.1} | {:.1} | {:.0} |",
            storm.answer["states"],
            storm.cpu_seconds,
            storm.wall_seconds,
            ours.answer["configurations"],
            1e3 * ours.cpu_seconds,
            1e3 * ours.wall_seconds,
            storm.cpu_seconds / ours.cpu_seconds,
        );
    }
    unreachable!("Storm's model outgrows any limit")
}
