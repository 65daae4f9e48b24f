//! Many runs of one protocol, and their statistics.
