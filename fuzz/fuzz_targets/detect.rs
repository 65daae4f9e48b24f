#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    beepc_fuzz::detects(text);
});
