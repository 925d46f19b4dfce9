//! Reading a file in another dialect, and converting it to one.

use super::outside;
use crate::command::{Command, Commands, Context, Kind, Param, Route};
use crate::editor::view::View;
use crate::editor::work::{EDITS, edit};
use crate::table::{self, Dialect, Edit, Overrides, detect};

/// Declares a parameter type for one part of a dialect.
macro_rules! part {
    ($type:ident($value:ty), $kind:literal, $parse:path, $name:path, $names:expr) => {
        #[derive(Clone, Copy)]
        pub struct $type(pub $value);

        impl Param for $type {
            fn kind() -> Kind {
                Kind::Custom($kind)
            }

            fn parse(text: &str, _: &Route<'_>) -> Result<Self, String> {
                $parse(text).map(Self).map_err(|error| error.to_string())
            }

            fn to_text(&self) -> String {
                $name(self.0).to_string()
            }

            fn complete(_: &str, _: &Route<'_>) -> Vec<String> {
                $names.map(str::to_owned).collect()
            }
        }
    };
}

part!(
    Delimiter(u8),
    "delimiter",
    detect::parse_delimiter,
    detect::delimiter_name,
    detect::DELIMITERS.iter().map(|it| it.0)
);
part!(
    Quote(u8),
    "quote",
    detect::parse_quote,
    detect::quote_name,
    detect::QUOTES.iter().map(|it| it.0)
);
part!(
    Encoding(&'static encoding_rs::Encoding),
    "encoding",
    detect::parse_encoding,
    detect::encoding_name,
    detect::ENCODINGS.iter().map(|it| it.0)
);
part!(
    LineEnds(table::LineEnd),
    "line_ends",
    detect::parse_line_end,
    detect::line_end_name,
    ["LF", "CRLF", "CR"].into_iter()
);

crate::command! {
    /// Reads the file again in another dialect. Undo brings back any unsaved edits.
    pub struct Reopen("file.reopen", "Reopen").hidden().tag(EDITS).transient() {
        /// The character between cells.
        delimiter: Option<Delimiter>,
        /// The character around quoted cells.
        quote: Option<Quote>,
        /// The text encoding.
        encoding: Option<Encoding>,
        /// The header's line, from 1, or 0 for none.
        header_row: Option<usize>,
    }

    /// Reads the file again in another text encoding.
    pub struct WithEncoding("file.reopen_encoding", "Reopen with Encoding")
        .menu("File", 3).alias("charset code page").tag(EDITS).transient() {
        /// The text encoding.
        encoding: Encoding,
    }

    /// Reads the file again with another character between cells.
    pub struct WithDelimiter("file.reopen_delimiter", "Reopen with Delimiter")
        .menu("File", 3).alias("separator").tag(EDITS).transient() {
        /// The character between cells.
        delimiter: Delimiter,
    }

    /// Reads the file again with another character around quoted cells.
    pub struct WithQuote("file.reopen_quote", "Reopen with Quote")
        .menu("File", 3).tag(EDITS).transient() {
        /// The character around quoted cells.
        quote: Quote,
    }

    /// Reads the file again with its header on another line, or with none.
    pub struct WithHeader("file.reopen_header", "Reopen with Header Row")
        .menu("File", 3).tag(EDITS).transient() {
        /// The header's line, from 1, or 0 for none.
        header_row: usize,
    }

    /// Changes how the table is saved, and no cell. What is left out stays as it is.
    pub struct Convert("file.convert", "Convert Format")
        .icon("arrow-right-left").menu("File", 3).alias("change encoding delimiter")
        .ask("encoding").ask("delimiter").ask("quote").ask("line_ends").tag(EDITS) {
        /// The text encoding.
        encoding: Option<Encoding>,
        /// The character between cells.
        delimiter: Option<Delimiter>,
        /// The character around quoted cells.
        quote: Option<Quote>,
        /// The end to give every line.
        line_ends: Option<LineEnds>,
        /// Whether UTF-8 starts with a byte-order mark, by which Excel knows it.
        bom: Option<bool>,
    }

    /// Gives every line the same end when the table is saved.
    pub struct ConvertLineEnds("file.convert_line_ends", "Convert Line Ends")
        .alias("crlf newlines").tag(EDITS).transient() {
        /// The end to give every line.
        line_ends: LineEnds,
    }
}

impl Convert {
    /// The edit that converts from a dialect, unless nothing is to change.
    pub fn edit(&self, from: &Dialect) -> Option<Edit> {
        let encoding = self.encoding.map_or(from.encoding, |it| it.0);
        let dialect = Dialect {
            encoding,
            bom: self.bom.unwrap_or(from.bom && encoding == from.encoding),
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
        let (delimiter, quote, encoding) =
            (it.delimiter.map(Delimiter), it.quote.map(Quote), it.encoding.map(Encoding));
        Self { delimiter, quote, encoding, header_row: it.header_row }
    }
}

fn reopen_by<C: Command>(commands: &mut Commands, change: fn(C, &mut Overrides)) {
    commands
        .handle(move |cx: &mut Context<View>, command: C| {
            let mut overrides = cx.commands.document(cx.document).overrides;
            change(command, &mut overrides);
            outside::read_again(cx, overrides)
        })
        .can(outside::can_read_again);
}

pub(super) fn install(commands: &mut Commands) {
    reopen_by(commands, |it: Reopen, old| {
        old.delimiter = it.delimiter.map(|it| it.0).or(old.delimiter);
        old.quote = it.quote.map(|it| it.0).or(old.quote);
        old.encoding = it.encoding.map(|it| it.0).or(old.encoding);
        old.header_row = it.header_row.or(old.header_row);
    });
    reopen_by(commands, |it: WithEncoding, old| old.encoding = Some(it.encoding.0));
    reopen_by(commands, |it: WithDelimiter, old| old.delimiter = Some(it.delimiter.0));
    reopen_by(commands, |it: WithQuote, old| old.quote = Some(it.quote.0));
    reopen_by(commands, |it: WithHeader, old| old.header_row = Some(it.header_row));
    commands.handle(|cx: &mut Context<View>, convert: Convert| {
        convert
            .edit(cx.table.dialect())
            .map_or(Ok(()), |conversion| edit(cx, conversion, |_, _| ()))
    });
    commands.handle(|cx: &mut Context<View>, it: ConvertLineEnds| {
        cx.forward(Convert {
            encoding: None,
            delimiter: None,
            quote: None,
            line_ends: Some(it.line_ends),
            bom: None,
        })
    });
}
