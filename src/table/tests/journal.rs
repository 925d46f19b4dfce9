//! Journals: what comes back after a crash, and what is left alone.

use std::fs;

use super::*;

/// Journals each edit in turn and lets go, as a crash does. Returns the journal's bytes.
pub fn crash_after(folder: &Path, path: Option<&Path>, saved: &Table, edits: Vec<Edit>) -> Vec<u8> {
    let (mut journal, mut current) = (Journal::new(folder), saved.clone());
    for edit in edits {
        current = apply(&current, [edit]);
        journal.record(path, "Untitled 1", saved.stamp(), saved, &current);
        journal.flush().unwrap();
    }
    drop(journal);
    fs::read(Orphan::find(folder)[0].path()).unwrap()
}

pub fn recover_bytes(folder: &Path, journal: &[u8]) -> Result<Recovered> {
    fs::write(folder.join("only.journal"), journal).unwrap();
    Orphan::find(folder)[0].recover(&Unwatched)
}

fn recover(folder: &Path) -> Outcome {
    Orphan::find(folder)[0].recover(&Unwatched).unwrap().outcome
}

fn restored(outcome: Outcome) -> String {
    let Outcome::Restored { current, .. } = outcome else { panic!("{outcome:?}") };
    text(&current)
}

/// One edit of each kind, for the table `k,v` with the rows `b,2` and `a,1`.
pub fn every_edit() -> Vec<Edit> {
    let (rows, columns) = (|| RowSet::all(2), || vec![0]);
    vec![
        Edit::set_cell(0, 0, " b c "),
        Edit::Trim { rows: rows(), columns: columns() },
        Edit::ChangeCase { rows: rows(), columns: columns(), case: Case::Upper },
        Edit::Replace {
            rows: rows(),
            columns: columns(),
            pattern: Pattern::new("(a)", true, true, false).unwrap(),
            with: "$1 z".into(),
        },
        sort(1),
        Edit::InsertRows { at: 1, count: 1 },
        Edit::DuplicateRows { rows: [0, 2].into_iter().collect() },
        Edit::RemoveEmptyRows { rows: rows() },
        Edit::Dedupe { rows: RowSet::all(3), columns: columns(), likeness: Default::default() },
        Edit::DeleteRows { rows: RowSet::single(2) },
        Edit::MoveRows { rows: RowSet::single(1), to: 0 },
        Edit::InsertColumn { at: 2, name: "w".into() },
        Edit::Paste { rows: rows(), columns: vec![2], cells: vec![vec!["é".into()]] },
        Edit::FillDown { rows: rows(), columns: vec![2] },
        Edit::SplitColumn { column: 0, separator: " ".into(), parts: None },
        Edit::MergeColumns { columns: vec![2, 3], separator: "+".into() },
        Edit::DeleteColumns { columns: vec![1] },
        Edit::MoveColumn { column: 1, to: 0 },
        Edit::RenameColumn { column: 0, name: "x".into() },
        Edit::Convert {
            dialect: Dialect { delimiter: b';', ..Dialect::default() },
            unify_line_ends: false,
        },
    ]
}

#[test]
fn a_journal_of_version_1_is_still_read() {
    let folder = tempfile::tempdir().unwrap();
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/journal-v1.journal");
    let recovered = recover_bytes(folder.path(), &fs::read(fixture).unwrap()).unwrap();
    assert_eq!(
        (recovered.name.as_str(), recovered.path, recovered.is_torn),
        ("Untitled 1", None, false)
    );
    assert_eq!(restored(recovered.outcome), "x;k\n2+é;B\n1+é;A\n");
}

#[test]
fn each_version_of_journal_reads_quotes_spaces_and_comments_as_it_was_written() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    for (name, merged) in [
        ("journal-v1-quotes.journal", "k\n\"Tiny Tim+ 1\"\n# end\n"),
        ("journal-v2.journal", "k\n\"\"\"Tiny\"\" Tim+1\"\nb+2\n# end\n"),
    ] {
        let (folder, journal) =
            (tempfile::tempdir().unwrap(), fs::read(fixtures.join(name)).unwrap());
        assert_eq!(restored(recover_bytes(folder.path(), &journal).unwrap().outcome), merged);
    }
}

#[test]
fn a_journal_cut_or_damaged_at_any_byte_gives_the_edits_before_that() {
    let (folder, scratch) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let edits = ["1", "2", "3"].map(|value| Edit::set_cell(0, 0, value));
    let whole = crash_after(folder.path(), None, &open("v\n0\n"), edits.into());
    let value = |journal: &[u8]| match recover_bytes(scratch.path(), journal) {
        Ok(Recovered { outcome: Outcome::Restored { current, .. }, .. }) => {
            current.cell(0, 0).unwrap()
        }
        _ => String::new(),
    };
    let mut seen: Vec<_> = (0..=whole.len()).map(|len| value(&whole[..len])).collect();
    for at in "rowcall journal 1\n".len()..whole.len() {
        let mut damaged = whole.clone();
        damaged[at] ^= 0x10;
        assert_eq!(value(&damaged), seen[at]);
    }
    seen.dedup();
    assert_eq!(seen, ["", "0", "1", "2", "3"]);
    assert!(recover_bytes(scratch.path(), &whole[..whole.len() - 1]).unwrap().is_torn);
}

#[test]
fn edits_are_shown_and_not_applied_when_the_file_has_changed() {
    for tuning in [Tuning::default(), tiny(16)] {
        let (folder, path) = file("k,v\na,1\nb,2\n");
        crash_after(
            folder.path(),
            Some(&path),
            &open_file(&path, tuning),
            vec![Edit::set_cell(1, 1, "9")],
        );
        assert_eq!(restored(recover(folder.path())), "k,v\na,1\nb,9\n");
        fs::write(&path, "k,v\nnew,0\na,1\nb,2\n").unwrap();
        match recover(folder.path()) {
            Outcome::Copy(copy) if tuning.memory > 0 => assert_eq!(text(&copy), "k,v\na,1\nb,9\n"),
            Outcome::List(list) if tuning.memory == 0 => {
                assert_eq!(text(&list), "edit,row,column,value\nset,2,#2,9\n")
            }
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn a_file_replaced_by_the_same_bytes_has_not_changed() {
    let (folder, path) = file("v\na\n");
    crash_after(
        folder.path(),
        Some(&path),
        &open_file(&path, Tuning::default()),
        vec![Edit::set_cell(0, 0, "b")],
    );
    open("v\na\n").save(&path, None, &Unwatched).unwrap();
    assert_eq!(restored(recover(folder.path())), "v\nb\n");
}

#[test]
fn a_journal_is_private_held_while_in_use_and_gone_when_not_needed() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("state/recovery");
    let files = || fs::read_dir(&folder).unwrap().map(Result::unwrap).collect::<Vec<_>>();
    let (saved, mut journal) = (open("v\na\n"), Journal::new(&folder));
    let current = apply(&saved, [Edit::set_cell(0, 0, "b")]);
    for is_undone in [true, false] {
        journal.record(None, "t", None, &saved, &current);
        journal.flush().unwrap();
        assert_eq!((files().len(), Orphan::find(&folder).len()), (1, 0));
        #[cfg(unix)]
        assert_eq!(
            std::os::unix::fs::MetadataExt::mode(&files()[0].metadata().unwrap()) & 0o777,
            0o600
        );
        if is_undone {
            journal.record(None, "t", None, &saved, &saved)
        } else {
            journal.discard()
        }
        journal.flush().unwrap();
        assert!(files().is_empty());
    }
}

#[test]
fn an_adopted_journal_survives_a_second_crash() {
    let folder = tempfile::tempdir().unwrap();
    crash_after(folder.path(), None, &open("v\na\nb\n"), vec![Edit::set_cell(0, 0, "x")]);
    let orphan = Orphan::find(folder.path()).remove(0);
    assert!(Orphan::find(folder.path()).is_empty(), "a second instance would recover it too");
    let Outcome::Restored { saved, current } = orphan.recover(&Unwatched).unwrap().outcome else {
        panic!()
    };
    let mut journal = Journal::new(folder.path());
    journal.adopt(orphan);
    journal.record(None, "t", None, &saved, &apply(&current, [Edit::set_cell(1, 0, "y")]));
    drop(journal);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(restored(recover(folder.path())), "v\nx\ny\n");
}

#[test]
fn a_newer_journal_is_kept_and_an_unreadable_one_set_aside() {
    let folder = tempfile::tempdir().unwrap();
    let error = recover_bytes(folder.path(), b"rowcall journal 3\n...").unwrap_err().to_string();
    assert!(error.contains("only.journal") && error.contains("version 3"), "{error}");
    assert_eq!(Orphan::find(folder.path()).len(), 1);
    assert!(
        recover_bytes(folder.path(), b"noise").unwrap_err().to_string().contains("only.damaged")
    );
    assert!(Orphan::find(folder.path()).is_empty());
}

#[test]
fn a_journal_that_cannot_be_written_says_so_and_tries_again() {
    let (_folder, path) = file("in the way");
    let (saved, mut journal) = (open("v\na\n"), Journal::new(&path));
    let current = apply(&saved, [Edit::set_cell(0, 0, "b")]);
    journal.record(None, "t", None, &saved, &current);
    assert!(
        journal.flush().unwrap_err().to_string().starts_with("Cannot journal unsaved edits in")
    );
    fs::remove_file(&path).unwrap();
    journal.record(None, "t", None, &saved, &current);
    drop(journal);
    assert_eq!(restored(recover(&path)), "v\nb\n");
}
