//! The way in for every file: its encoding, its format, and other tools' Turing machines.
