//! Runs what the README and the docs show.
//!
//! A fenced block with `file=NAME` is saved. In a `console` block, each `$` line is run, and the
//! lines under it must appear in its output, in order; `...` stands for anything.

#![cfg(unix)]

mod common;

use std::path::{Path, PathBuf};
use std::process::Command;

use common::{BEEPC, Folder};

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|it| it == "md"))
        .chain([root.join("README.md")])
        .collect()
}

/// Each fenced block's info string and content.
fn blocks(page: &str) -> impl Iterator<Item = (&str, String)> {
    let fenced = page.split("\n```").skip(1).step_by(2);
    fenced
        .map(|block| block.split_once('\n').unwrap())
        .map(|(info, content)| (info, format!("{content}\n")))
}

fn matches(pattern: &str, line: &str) -> bool {
    match pattern.split_once("...") {
        None => pattern == line,
        Some((head, rest)) => line.strip_prefix(head).is_some_and(|line| {
            (0..=line.len())
                .filter_map(|skipped| line.get(skipped..))
                .any(|tail| matches(rest, tail))
        }),
    }
}

/// Gives what is wrong, if anything.
fn run(folder: &Folder, command: &str, shown: &str) -> Option<String> {
    let path = format!(
        "{}:{}",
        Path::new(BEEPC).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let script = format!("exec 2>&1; {command}");
    let ran = Command::new("sh")
        .args(["-c", &script])
        .env("PATH", path)
        .env_remove("COLUMNS")
        .current_dir(folder.path())
        .output()
        .unwrap();
    let output = String::from_utf8(ran.stdout).unwrap();
    let mut lines = output.lines();
    let mut expected = shown.lines().map(str::trim).filter(|line| !["", "..."].contains(line));
    let missing = expected.find(|pattern| !lines.any(|line| matches(pattern, line.trim())));
    let shows_failure = ["error", "limit", "overflow"]
        .iter()
        .any(|word| shown.lines().any(|line| line.starts_with(word)));
    match missing {
        Some(line) => Some(format!("$ {command}\nlacks `{line}` in\n{output}")),
        None => (!ran.status.success() && !shows_failure)
            .then(|| format!("$ {command}\nfails with\n{output}")),
    }
}

#[test]
fn commands_print_what_the_pages_show() {
    let mut faults = Vec::new();
    for page in pages() {
        let folder = Folder::new();
        for (info, content) in blocks(&std::fs::read_to_string(&page).unwrap()) {
            if let Some(name) = info.split_whitespace().find_map(|word| word.strip_prefix("file="))
            {
                folder.write(name, content);
            } else if info == "console" {
                for step in format!("\n{}", content.replace("\\\n", " ")).split("\n$ ").skip(1) {
                    let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                    faults.extend(
                        run(&folder, command, shown)
                            .map(|fault| format!("{}: {fault}", page.display())),
                    );
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn links_lead_somewhere_and_the_readme_lists_every_page() {
    let pages = pages();
    let readme = std::fs::read_to_string(pages.last().unwrap()).unwrap();
    for page in &pages {
        let text = std::fs::read_to_string(page).unwrap();
        let targets = text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.is_empty() && !target.starts_with("http")) {
            assert!(page.with_file_name(target).exists(), "{} links to {target}", page.display());
        }
        let name = page.file_name().unwrap().to_str().unwrap();
        assert!(
            name == "README.md" || readme.contains(&format!("(docs/{name})")),
            "the README lacks {name}"
        );
    }
}
