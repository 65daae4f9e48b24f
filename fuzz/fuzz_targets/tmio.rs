#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| beepc_fuzz::reads(bytes, beepc_fuzz::Format::Tmio));
