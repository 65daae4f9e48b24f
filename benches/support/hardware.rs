//! What the figures were measured on, as far as the system tells.

use super::binary;
use super::markdown::Table;

pub fn describe() -> Table {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    let has = |flag| field("flags").is_some_and(|flags| flags.split(' ').any(|it| it == flag));
    let vectors = [("avx512f", "AVX-512"), ("avx2", "AVX2")].into_iter().find(|it| has(it.0));
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let loads = std::fs::read_to_string("/proc/loadavg").unwrap_or_default();

    let mut table = Table::new(&["processor", "threads", "vectors", "system", "load", "version"]);
    table.row([
        field("model name").unwrap_or("unknown").into(),
        threads.to_string(),
        vectors.map_or("portable", |it| it.1).into(),
        format!("{} on {}", std::env::consts::OS, std::env::consts::ARCH),
        loads.split_whitespace().next().unwrap_or("unknown").into(),
        binary::text("--version").trim().into(),
    ]);
    table
}
