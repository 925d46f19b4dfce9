//! Seeded mutation fuzzing of the two parsers. Each runs a few hundred rounds, or for
//! `ROWCALL_FUZZ_SECONDS` if that is set.

use std::time::{Duration, Instant};

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::journal::{crash_after, every_edit, recover_bytes};
use super::scanning::check_scanner;
use super::*;

const ROUNDS: usize = 300;

struct Mutator(TestRng);

impl Mutator {
    fn run(mut round: impl FnMut(&mut Self)) {
        let seconds =
            std::env::var("ROWCALL_FUZZ_SECONDS").ok().map(|seconds| seconds.parse().unwrap());
        let end = seconds.map(|seconds| Instant::now() + Duration::from_secs(seconds));
        let (mut mutator, mut rounds) = (Self(TestRng::deterministic_rng(RngAlgorithm::ChaCha)), 0);
        while end.map_or(rounds < ROUNDS, |end| Instant::now() < end) {
            round(&mut mutator);
            rounds += 1;
        }
        println!("{rounds} rounds");
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn mutate(&mut self, bytes: &mut Vec<u8>, tokens: &[&[u8]]) {
        let start = self.below(bytes.len() + 1);
        let range = start..bytes.len().min(start + self.pick(&[0, 0, 1, 2, 9, 70]));
        let new = match self.below(6) {
            0 => Vec::new(),
            1 => vec![self.below(256) as u8],
            2 => bytes[range.clone()].repeat(2),
            _ => self.pick(tokens).to_vec(),
        };
        bytes.splice(range, new);
    }

    /// Swaps a number for another, which keeps JSON valid where most mutations do not.
    fn renumber(&mut self, bytes: &mut Vec<u8>) {
        let starts: Vec<_> = (1..bytes.len())
            .filter(|&at| bytes[at].is_ascii_digit() && !bytes[at - 1].is_ascii_digit())
            .collect();
        if !starts.is_empty() {
            let start = self.pick(&starts);
            let len = bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            let number =
                self.pick(&[0, 1, 2, 3, 4, 5, 10, 34, 64, 200, u64::from(u32::MAX), u64::MAX]);
            bytes.splice(start..start + len, number.to_string().into_bytes());
        }
    }
}

#[test]
fn fuzz_the_csv_scanner() {
    let seeds: [&[u8]; 4] = [
        b"id,name\n1,\"a, \"\"b\"\"\"\r\n2,\"line\nbreak\"\r3,\n\n",
        b"\xEF\xBB\xBFsep=;\nTitle\n\nk;v\n'a\\'b';1,5\n\x83\x7C|\x83\x5C\n",
        b"\xFF\xFEa\0\t\0b\0\n\0=\xD8\0\xDE\t\0\"\0x\0\"\0",
        &b"\"a field long enough to reach across a window of sixty-four bytes\",x\n".repeat(4),
    ];
    let tokens: [&[u8]; 12] =
        [b"\"", b"\"\"", b"'", b",", b";", b"\n", b"\r", b"\r\n", b"\\", b"\0", b"\xFF", b",\""];
    Mutator::run(|mutator| {
        let mut input = mutator.pick(&seeds).to_vec();
        (0..=mutator.below(12)).for_each(|_| mutator.mutate(&mut input, &tokens));
        let copies = if mutator.below(40) == 0 { 60 } else { 1 };
        let input = input.repeat(copies);
        let (delimiter, quote) = (mutator.pick(b",,;\0"), mutator.pick(b"\"\"'"));
        let (escape, chunk) =
            (mutator.pick(&[Escape::Doubled, Escape::Backslash]), 1 + mutator.below(150 * copies));
        check_scanner(&input, Dialect { delimiter, quote, escape, ..Dialect::default() }, chunk);
        if let Ok(table) =
            Input::bytes(input.clone(), tiny(chunk)).detect(None, &Overrides::default(), &Unwatched)
        {
            assert_eq!(cells(&table).len(), table.row_count());
            assert_eq!(bytes(&table), input);
        }
    });
}

/// The kind and payload of each record after the version line.
fn records(journal: &[u8]) -> Vec<(u8, Vec<u8>)> {
    let (mut rest, mut records) = (&journal[b"rowcall journal 1\n".len()..], Vec::new());
    while !rest.is_empty() {
        let len = u64::from_le_bytes(rest[1..9].try_into().unwrap()) as usize;
        records.push((rest[0], rest[9..9 + len].to_vec()));
        rest = &rest[13 + len..];
    }
    records
}

#[test]
fn fuzz_the_journal_reader() {
    let (folder, scratch) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let mut seed =
        records(&crash_after(folder.path(), None, &open("k,v\nb,2\na,1\n"), every_edit()));
    seed.push((b'J', br#"{"Keep":20}"#.to_vec()));
    let tokens: [&[u8]; 8] = [b"\"", b",", b"\n", b"[", b"{", b"null", b"-1", b"\\"];
    Mutator::run(|mutator| {
        // Records are changed and then given right checksums, or nothing would get past those.
        let mut records = seed.clone();
        for _ in 0..=mutator.below(3) {
            let (at, other) = (mutator.below(records.len()), mutator.below(records.len()));
            match mutator.below(8) {
                0 => drop(records.remove(at)),
                1 => records.swap(at, other),
                2 => records.insert(at, records[other].clone()),
                3 => mutator.mutate(&mut records[at].1, &tokens),
                _ => mutator.renumber(&mut records[at].1),
            }
        }
        let mut journal = b"rowcall journal 1\n".to_vec();
        for (kind, payload) in records {
            let record = [&[kind][..], &(payload.len() as u64).to_le_bytes(), &payload].concat();
            journal.extend([&record[..], &crc32fast::hash(&record).to_le_bytes()].concat());
        }
        if mutator.below(8) == 0 {
            mutator.mutate(&mut journal, &tokens);
        }
        if let Ok(recovered) = recover_bytes(scratch.path(), &journal) {
            let (Outcome::Restored { current: table, .. }
            | Outcome::Copy(table)
            | Outcome::List(table)) = recovered.outcome;
            assert_eq!(cells(&table).len(), table.row_count());
            bytes(&table);
        }
    });
}
