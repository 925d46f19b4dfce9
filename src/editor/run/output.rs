//! The one way in which a command writes a file, and what a path that it is given means.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::atomic;
use crate::command::{Commands, Context, Fallible, Level};
use crate::editor::model::{
    DocumentId, HasWorkspace, PIPE, Script, View, file_name, fill_template, is_template,
};
use crate::table::{self, Staged, Stamp, Table, Watch};

/// Whether a path stands for standard input or output.
pub fn is_pipe(commands: &Commands, path: &Path) -> bool {
    !commands.has_window() && path == Path::new(PIPE)
}

/// The file that a command is to write, with `{stem}` and `{name}` filled in: from the script's
/// FILE, or else from the table's own.
pub fn path_to_write(cx: &mut Context<'_, View>, given: PathBuf) -> PathBuf {
    if is_template(&given) && cx.commands.workspace().document_of(&given).is_some() {
        return given;
    }
    let own = PathBuf::from(&cx.commands.document(cx.document()).name);
    match cx.commands.service_mut::<Script>() {
        Some(script) => script.fill(&given),
        None => fill_template(&given, &own),
    }
}

/// The file that a command is to read. One that really has braces in its name is left alone.
pub fn path_to_read(commands: &mut Commands, given: PathBuf) -> PathBuf {
    match commands.service_mut::<Script>() {
        Some(script) if !(is_template(&given) && given.exists()) => script.fill(&given),
        _ => commands.sender_folder().unwrap_or_default().join(given),
    }
}

/// Where the contents of `path` are, which in a script may be a file that is held back.
pub fn source_of(commands: &Commands, path: &Path) -> PathBuf {
    commands.service::<Script>().map_or(path, |script| script.source(path)).to_owned()
}

enum Manner {
    Pipe,
    AtOnce,
    /// Until the script has succeeded.
    HeldBack,
    /// Not at all. For a save, it has the document's table as it was saved last and as it is.
    Pretended(Option<[Table; 2]>),
}

/// A file that may be written. It can go to a job's thread.
pub struct Output {
    path: PathBuf,
    document: Option<DocumentId>,
    expected: Option<Stamp>,
    manner: Manner,
}

/// What came of an [`Output`], to be [kept](Written::keep) on the window's thread.
pub struct Written {
    output: Output,
    stamp: Option<Stamp>,
    staged: Option<Staged>,
}

impl Output {
    /// Checks that `path` may be written: with `document`, if this is a save. The file of any
    /// other open document may not.
    pub fn to(
        commands: &mut Commands,
        path: &Path,
        document: Option<DocumentId>,
    ) -> Fallible<Self> {
        let output = |expected, manner| Self { path: path.to_owned(), document, expected, manner };
        let pretended = commands.service::<Script>().is_some_and(Script::is_dry).then(|| {
            let document = document.map(|id| commands.document(id));
            Manner::Pretended(document.map(|it| [it.saved().clone(), it.table().clone()]))
        });
        if is_pipe(commands, path) {
            return Ok(output(None, pretended.unwrap_or(Manner::Pipe)));
        }
        let open = commands.workspace().document_of(path);
        if open.is_some() && open != document {
            let name = file_name(path);
            return Err(
                format!("{name} is open, so it was not overwritten. Choose another name").into()
            );
        }
        let expected = open.and_then(|id| commands.document(id).expected_stamp());
        let Some(script) = commands.service_mut::<Script>() else {
            return Ok(output(expected, Manner::AtOnce));
        };
        script.claim(path)?;
        Ok(output(script.expected(path, expected), pretended.unwrap_or(Manner::HeldBack)))
    }

    pub fn write(
        self,
        watch: &dyn Watch,
        write: impl FnOnce(&mut dyn Write) -> table::Result<()>,
    ) -> table::Result<Written> {
        if let Manner::Pipe = self.manner {
            write_to_pipe(write)?;
            return Ok(Written { output: self, stamp: None, staged: None });
        }
        if let Manner::Pretended(saved) = &self.manner {
            let is_file = self.path != Path::new(PIPE);
            if is_file {
                let folder = atomic::folder_of(&self.path).metadata();
                folder.map_err(table::Error::io("write", &self.path))?;
            }
            // A save may find a cell that it cannot write. An export may need a temporary file.
            if saved.is_some() {
                write(&mut std::io::sink())?;
            }
            return Ok(Written { stamp: is_file.then(Stamp::default), output: self, staged: None });
        }
        let staged = Staged::write(&self.path, self.expected, watch, |out| write(out))?;
        let (stamp, staged) = match self.manner {
            Manner::HeldBack => (staged.stamp(), Some(staged)),
            _ => (staged.commit()?, None),
        };
        Ok(Written { output: self, stamp: Some(stamp), staged })
    }
}

impl Written {
    /// Returns the file's stamp; standard output has none.
    pub fn keep(self, commands: &mut Commands) -> Option<Stamp> {
        let Output { path, document, manner, .. } = self.output;
        if let (Manner::Pretended(saved), Some(script)) = (manner, commands.service_mut::<Script>())
        {
            script.pretend(path, document.zip(saved));
            return self.stamp;
        }
        if let Some((staged, script)) = self.staged.zip(commands.service_mut::<Script>())
            && script.hold(&path, document, staged)
        {
            let warning = format!("{} is written twice, and only the last is kept", path.display());
            commands.notify(Level::Warning, warning);
        }
        self.stamp
    }
}

/// Writes to standard output. A reader that has seen enough and gone away is no failure.
fn write_to_pipe(write: impl FnOnce(&mut dyn Write) -> table::Result<()>) -> table::Result<()> {
    let mut out = std::io::stdout().lock();
    match write(&mut out).and_then(|()| Ok(out.flush()?)) {
        Err(table::Error::Write(error)) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}
