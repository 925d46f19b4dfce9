//! Tests of the key and `when` parsers.
