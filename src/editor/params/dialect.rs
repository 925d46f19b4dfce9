//! The parts of a dialect, as arguments.

use crate::command::{Kind, Param, Route};
use crate::table::{self, detect};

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
    DelimiterName(u8),
    "delimiter",
    detect::parse_delimiter,
    detect::delimiter_name,
    detect::DELIMITERS.iter().map(|it| it.0)
);
part!(
    QuoteName(u8),
    "quote",
    detect::parse_quote,
    detect::quote_name,
    detect::QUOTES.iter().map(|it| it.0)
);
part!(
    EscapeName(table::Escape),
    "escape",
    detect::parse_escape,
    detect::escape_name,
    detect::ESCAPES.iter().map(|it| it.0)
);
part!(
    SpacingName(table::Spacing),
    "spacing",
    detect::parse_spacing,
    detect::spacing_name,
    detect::SPACINGS.iter().map(|it| it.0)
);
part!(
    EncodingName(table::Encoding),
    "encoding",
    detect::parse_encoding,
    detect::encoding_name,
    detect::ENCODINGS.iter().map(|it| it.0)
);
part!(
    SheetName(table::SheetChoice),
    "sheet",
    table::SheetChoice::parse,
    sheet_name,
    std::iter::empty()
);
part!(
    LineEndName(table::LineEnd),
    "line_ends",
    detect::parse_line_end,
    detect::line_end_name,
    ["LF", "CRLF", "CR"].into_iter()
);

fn sheet_name(choice: table::SheetChoice) -> String {
    choice.as_str().to_owned()
}
