#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| sig_fuzz::authorization(
    &sig_testkit::subjects::ACS3,
    data
));
