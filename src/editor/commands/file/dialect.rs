//! Reading a file in another dialect, and converting it to one.

use crate::editor::prelude::*;
use crate::table::{self, Dialect, Edit, Overrides};

crate::command! {
    /// Reads the file again in another dialect. Undo brings back any unsaved edits.
    pub struct Reopen("file.reopen", "Reopen").hidden().tag(OCCUPIES).transient() {
        /// The character between cells.
        delimiter: Option<DelimiterName>,
        /// The character around quoted cells, or none.
        quote: Option<QuoteName>,
        /// The text encoding.
        encoding: Option<EncodingName>,
        /// The header's line, from 1, or 0 for none.
        header_row: Option<usize>,
        /// How a quote is written inside quotes: double or backslash.
        escape: Option<EscapeName>,
        /// The spaces that belong to the delimiter: none, after, around, aligned or wide.
        spacing: Option<SpacingName>,
        /// The sheet of a workbook, by its name or as #2.
        sheet: Option<SheetName>,
    }

    /// Reads the file again in another text encoding.
    pub struct WithEncoding("file.reopen_encoding", "Reopen with Encoding")
        .menu("File/Reopen", 3).alias("charset, code page, character set, file origin, fix garbled text")
        .tag(OCCUPIES).transient() {
        /// The text encoding.
        encoding: EncodingName,
    }

    /// Reads the file again with another character between cells.
    pub struct WithDelimiter("file.reopen_delimiter", "Reopen with Delimiter")
        .menu("File/Reopen", 3).alias("separator, change delimiter, text import wizard")
        .tag(OCCUPIES).transient() {
        /// The character between cells.
        delimiter: DelimiterName,
    }

    /// Reads the file again with another character around quoted cells.
    pub struct WithQuote("file.reopen_quote", "Reopen with Quote")
        .menu("File/Reopen", 3).alias("text qualifier, string delimiter, no quotes")
        .tag(OCCUPIES).transient() {
        /// The character around quoted cells, or none.
        quote: QuoteName,
    }

    /// Reads the file again with another way of writing a quote inside quotes.
    pub struct WithEscape("file.reopen_escape", "Reopen with Escape")
        .menu("File/Reopen", 3).alias("backslash, doubled quotes").tag(OCCUPIES).transient() {
        /// How a quote is written inside quotes: double or backslash.
        escape: EscapeName,
    }

    /// Reads the file again with other spaces counted as part of the delimiter.
    pub struct WithSpacing("file.reopen_spacing", "Reopen with Spacing")
        .menu("File/Reopen", 3).alias("skip initial space, merge delimiters, fixed width")
        .tag(OCCUPIES).transient() {
        /// The spaces that belong to the delimiter: none, after, around, aligned or wide.
        spacing: SpacingName,
    }

    /// Reads the file again with its header on another line, or with none.
    pub struct WithHeader("file.reopen_header", "Reopen with Header Row")
        .menu("File/Reopen", 3).alias("use first row as header, no header, skip lines")
        .tag(OCCUPIES).transient() {
        /// The header's line, from 1, or 0 for none.
        header_row: usize,
    }

    /// Changes how the table is saved, and no cell. What is left out stays as it is.
    pub struct Convert("file.convert", "Convert Format")
        .icon("arrow-right-left").menu("File", 3)
        .alias("change encoding, change delimiter, byte order mark, bom")
        .ask("encoding").ask("delimiter").ask("quote").ask("line_ends") {
        /// The text encoding.
        encoding: Option<EncodingName>,
        /// The character between cells.
        delimiter: Option<DelimiterName>,
        /// The character around quoted cells, or none.
        quote: Option<QuoteName>,
        /// The end to give every line.
        line_ends: Option<LineEndName>,
        /// Whether UTF-8 starts with a byte-order mark, by which Excel knows it.
        bom: Option<bool>,
    }

    /// Gives every line the same end when the table is saved.
    pub struct ConvertLineEnds("file.convert_line_ends", "Convert Line Ends")
        .alias("crlf, newlines, line endings, change end of line sequence, eol")
        .tag(OCCUPIES).transient() {
        /// The end to give every line.
        line_ends: LineEndName,
    }
}

impl Convert {
    /// The edit that converts from a dialect, unless nothing is to change.
    pub fn edit(&self, from: &Dialect) -> Option<Edit> {
        let named = self.encoding.map_or(from.encoding, |it| it.0);
        let (encoding, is_marked) = (named.unmarked(), named == table::Encoding::MARKED_UTF_8);
        let dialect = Dialect {
            encoding,
            bom: self.bom.unwrap_or(is_marked || (from.bom && encoding == from.encoding)),
            delimiter: self.delimiter.map_or(from.delimiter, |it| it.0),
            quote: self.quote.map_or(from.quote, |it| it.0),
            line_end: self.line_ends.map_or(from.line_end, |it| it.0),
            ..*from
        };
        let unify_line_ends = self.line_ends.is_some();
        (dialect != *from || unify_line_ends).then_some(Edit::Convert { dialect, unify_line_ends })
    }
}

impl From<&Overrides> for Reopen {
    fn from(it: &Overrides) -> Self {
        Self {
            delimiter: it.delimiter.map(DelimiterName),
            quote: it.quote.map(QuoteName),
            encoding: it.encoding.map(EncodingName),
            header_row: it.header_row,
            escape: it.escape.map(EscapeName),
            spacing: it.spacing.map(SpacingName),
            sheet: it.sheet.map(SheetName),
        }
    }
}

impl From<Reopen> for Overrides {
    fn from(it: Reopen) -> Self {
        Self {
            delimiter: it.delimiter.map(|it| it.0),
            quote: it.quote.map(|it| it.0),
            encoding: it.encoding.map(|it| it.0),
            header_row: it.header_row,
            escape: it.escape.map(|it| it.0),
            spacing: it.spacing.map(|it| it.0),
            sheet: it.sheet.map(|it| it.0),
        }
    }
}

/// Handles a way to reopen. One that is `for_text` means nothing to an imported table.
fn reopen_by<C: Command>(commands: &mut Commands, for_text: bool, choose: fn(C, &mut Overrides)) {
    commands
        .handle(move |cx: &mut Context<View>, command: C| {
            let mut chosen = Overrides::default();
            choose(command, &mut chosen);
            read_again(cx, chosen.or(cx.commands.document(cx.document()).overrides()))
        })
        .can(can_read_again)
        .can(move |view| {
            let is_imported = view.commands.document(view.document()).is_imported();
            CanExecute::when(!(for_text && is_imported), "The file is not delimited text")
        });
}

pub(super) fn install(commands: &mut Commands) {
    reopen_by(commands, false, |it: Reopen, chosen| *chosen = it.into());
    reopen_by(commands, true, |it: WithEncoding, chosen| chosen.encoding = Some(it.encoding.0));
    reopen_by(commands, true, |it: WithDelimiter, chosen| chosen.delimiter = Some(it.delimiter.0));
    reopen_by(commands, true, |it: WithQuote, chosen| chosen.quote = Some(it.quote.0));
    reopen_by(commands, true, |it: WithEscape, chosen| chosen.escape = Some(it.escape.0));
    reopen_by(commands, true, |it: WithSpacing, chosen| chosen.spacing = Some(it.spacing.0));
    reopen_by(commands, false, |it: WithHeader, chosen| chosen.header_row = Some(it.header_row));
    handle_edit(commands, |cx, convert: &mut Convert| {
        Ok(convert.edit(cx.table().dialect()).map_or_else(Plan::nothing, Plan::of))
    });
    commands.handle(|cx: &mut Context<View>, it: ConvertLineEnds| {
        cx.forward(invocation!(Convert { line_ends: Some(it.line_ends) }))
    });
}
