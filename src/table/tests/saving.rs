//! Saving when things go wrong: failed writes, cancels, and other programs.

use std::fs;
use std::io::{self, Write};

use super::*;

/// Fails as a full disk does, after `room` bytes.
struct Full<W> {
    out: W,
    room: usize,
}

impl<W: Write> Write for Full<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.room == 0 {
            return Err(io::ErrorKind::StorageFull.into());
        }
        let written = self.out.write(&bytes[..bytes.len().min(self.room)])?;
        self.room -= written;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

fn assert_untouched(path: &Path, source: &str) {
    assert_eq!(fs::read_to_string(path).unwrap(), source);
    assert_eq!(
        fs::read_dir(path.parent().unwrap()).unwrap().count(),
        1,
        "a temporary file was left"
    );
}

fn append(path: &Path, text: &str) {
    fs::OpenOptions::new().append(true).open(path).unwrap().write_all(text.as_bytes()).unwrap();
}

#[test]
fn a_write_that_fails_at_any_byte_leaves_the_old_file_and_the_edits() {
    let source = numbered(40);
    let (_folder, path) = file(&source);
    let table = apply(&open_file(&path, tiny(16)), [Edit::set_cell(20, 1, "edited")]);
    let expected = bytes(&table);
    for room in 0..expected.len() {
        let write =
            |out: &mut (dyn Write + Send)| table.write_to(&mut Full { out, room }, &Unwatched);
        let error = write_atomically(&path, table.stamp(), &Unwatched, write).unwrap_err();
        assert!(error.to_string().contains("table.csv"), "{error}");
        assert_untouched(&path, &source);
    }
    let stamp = table.save(&path, table.stamp(), &Unwatched).unwrap();
    assert_eq!((fs::read(&path).unwrap(), Stamp::of(&path)), (expected, Some(stamp)));
}

#[test]
fn a_file_long_enough_to_be_synced_in_the_background_is_whole_or_not_there() {
    let (_folder, path) = file("v\na\n");
    let line = |number: u8| vec![number; 1 << 20];
    let fill =
        |out: &mut (dyn Write + Send)| Ok((0..40).try_for_each(|n| out.write_all(&line(n)))?);
    let cancelled = write_atomically(&path, None, &CancelAfter(0.into()), fill);
    assert!(matches!(cancelled, Err(Error::Cancelled)));
    assert_untouched(&path, "v\na\n");
    write_atomically(&path, None, &Unwatched, fill).unwrap();
    assert!(fs::read(&path).unwrap() == (0..40).map(line).collect::<Vec<_>>().concat());
}

#[test]
fn a_folder_that_vanishes_during_a_save_is_an_error_and_the_table_can_be_saved_elsewhere() {
    let (folder, path) = file(numbered(200));
    let table = apply(&open_file(&path, tiny(64)), [Edit::set_cell(0, 1, "edited")]);
    let saved = write_atomically(&path, table.stamp(), &Unwatched, |out| {
        folder.close()?;
        table.write_to(out, &Unwatched)
    });
    assert!(saved.unwrap_err().to_string().contains("table.csv"));
    let (_folder, other) = file("");
    table.save(&other, None, &Unwatched).unwrap();
    assert_untouched(&other, &numbered(200).replace("name 0", "edited"));
}

#[test]
fn a_large_file_that_is_truncated_during_a_save_is_not_saved() {
    /// Cuts the file short at the first sign of progress.
    struct Truncate<'a>(&'a Path);

    impl Watch for Truncate<'_> {
        fn cancelled(&self) -> bool {
            false
        }

        fn report(&self, _done: u64, _total: u64) {
            fs::OpenOptions::new().write(true).open(self.0).unwrap().set_len(100).unwrap();
        }
    }

    for edit in [sort(0), Edit::set_cell(0, 1, "edited")] {
        let ((_folder, path), (_other_folder, other)) = (file(numbered(2000)), file("old"));
        // With this much memory, the sorted rows are read in several passes.
        let table = apply(&open_file(&path, Tuning { budget: 16_000, ..tiny(64) }), [edit]);
        let saved = table.save(&other, None, &Truncate(&path));
        assert!(matches!(saved, Err(Error::SourceChanged { .. })));
        assert_untouched(&other, "old");
    }
}

/// Cancels `work` at each of its looks at the flag in turn, until it gets to finish.
fn cancel_everywhere<T>(work: impl Fn(&dyn Watch) -> Result<T>, after_cancel: impl Fn()) {
    for patience in 0.. {
        match work(&CancelAfter(patience.into())) {
            Ok(_) => return assert!(patience > 2, "it hardly looks at the flag"),
            Err(error) => assert!(matches!(error, Error::Cancelled), "{error}"),
        }
        after_cancel();
    }
}

#[test]
fn slow_work_can_be_cancelled_at_any_point() {
    let source = numbered(60);
    let (_folder, path) = file(&source);
    let table = open_file(&path, tiny(64));
    let filter = [Filter { column: None, op: FilterOp::Empty, value: String::new() }];
    cancel_everywhere(
        |watch| Input::file(&path, tiny(64), watch)?.detect(None, &Overrides::default(), watch),
        || (),
    );
    cancel_everywhere(|watch| table.filter(&filter, watch), || ());
    for edit in [
        sort(0),
        Edit::Trim { rows: table.all_rows(), columns: vec![1] },
        Edit::Dedupe { rows: table.all_rows(), columns: vec![1], likeness: Default::default() },
    ] {
        cancel_everywhere(|watch| table.apply(&edit, watch), || ());
    }
    let sorted = apply(&table, [sort(0)]);
    cancel_everywhere(|watch| sorted.save(&path, None, watch), || assert_untouched(&path, &source));
}

#[test]
fn another_programs_change_is_a_conflict_even_in_the_middle_of_the_save() {
    let (_folder, path) = file("v\na\n");
    let table = apply(&open_file(&path, Tuning::default()), [Edit::set_cell(0, 0, "z")]);
    let during = write_atomically(&path, table.stamp(), &Unwatched, |out| {
        append(&path, "b\n");
        table.write_to(out, &Unwatched)
    });
    assert!(matches!(during, Err(Error::Conflict { .. })));
    assert!(matches!(table.save(&path, table.stamp(), &Unwatched), Err(Error::Conflict { .. })));
    assert_untouched(&path, "v\na\nb\n");
}

#[test]
fn a_large_file_that_is_truncated_or_rewritten_gives_errors_and_never_mixed_bytes() {
    let source = numbered(200);
    for damaged in
        [&source[..100], &source.replace("name 150", "NAME 150").replace("name 199", "name 1999")]
    {
        let (folder, path) = file(&source);
        let table = apply(&open_file(&path, tiny(64)), [Edit::set_cell(0, 0, "x")]);
        fs::write(&path, damaged).unwrap();
        assert!(matches!(table.row(150), Err(Error::SourceChanged { .. })));
        assert!(matches!(table.apply(&sort(0), &Unwatched), Err(Error::SourceChanged { .. })));
        let saved = table.save(&folder.path().join("other.csv"), None, &Unwatched);
        assert!(matches!(saved, Err(Error::SourceChanged { .. })));
        assert_untouched(&path, damaged);
    }
}

#[test]
fn a_large_file_that_only_grew_or_was_deleted_can_still_be_saved() {
    let (_folder, path) = file(numbered(200));
    let table = apply(&open_file(&path, tiny(64)), [sort(0)]);
    let expected = text(&table);
    append(&path, "more,rows\n");
    assert_eq!(text(&table), expected);
    assert_eq!(table.cell(199, 0).unwrap(), "199");
    fs::remove_file(&path).unwrap();
    table.save(&path, table.stamp(), &Unwatched).unwrap();
    assert_untouched(&path, &expected);
}

#[test]
fn a_read_only_file_and_a_vanished_folder_are_refused_by_name() {
    let (folder, path) = file("v\na\n");
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert!(
        open("v\nb\n")
            .save(&path, None, &Unwatched)
            .unwrap_err()
            .to_string()
            .contains("table.csv: it is read-only")
    );
    assert_untouched(&path, "v\na\n");
    let error =
        open("v\nb\n").save(&folder.path().join("gone/x.csv"), None, &Unwatched).unwrap_err();
    assert!(
        error.to_string().contains("x.csv") && !error.to_string().contains(".rowcall"),
        "{error}"
    );
}

#[cfg(unix)]
#[test]
fn permissions_and_symbolic_links_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (folder, path) = file("v\na\n");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    for (link, target) in [("link.csv", "table.csv"), ("dangling.csv", "new.csv")] {
        let link = folder.path().join(link);
        symlink(target, &link).unwrap();
        open("v\nb\n").save(&link, Stamp::of(&link), &Unwatched).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(folder.path().join(target)).unwrap(), b"v\nb\n");
    }
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_written_to_and_read_from_directly() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    std::thread::scope(|scope| {
        scope.spawn(|| open("v\na\n").save(&pipe, None, &Unwatched).unwrap());
        assert_eq!(text(&Table::open(&pipe, &Overrides::default(), &Unwatched).unwrap()), "v\na\n");
    });
    assert!(!pipe.is_file());
}
