//! The flags, from which the help and the shell completions derive.

use std::path::PathBuf;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueHint};

use crate::table::{Encoding, Escape, Overrides, SheetChoice, Spacing, detect};

const EXAMPLES: &str = "\
Examples:
  rowcall orders.csv
  rowcall run orders.csv --do rows.sort column=total order=descending -o sorted.csv
  rowcall run *.csv --macro tidy.ron --in-place
  rowcall commands sort

Exit status: 0 on success, 1 if a command failed or problems were found, 2 on wrong usage.";

const RUN_EXAMPLES: &str = "\
Examples:
  rowcall run a.csv --do cell.set row=2 column=price value=9.50 --in-place
  rowcall run a.csv --do rows.filter column=country op=equals value=CA \\
                    --do file.export path=canada.json
  cat a.csv | rowcall run - --do rows.dedupe -o -
  rowcall run *.csv --macro tidy.ron country=CA --in-place

`rowcall commands` lists every command with its parameters.";

const SEND_EXAMPLES: &str = "\
Examples:
  rowcall send --do rows.sort column=total --do file.save
  rowcall send --do cells.get row=1-3 column=id,total
  rowcall send --macro tidy.ron country=CA

With no step, the exit status says whether a window is running.";

/// A keyboard-first editor for CSV tables that changes no byte you did not edit.
#[derive(Parser)]
#[command(name = "rowcall", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub task: Option<Task>,
    /// Files to open in the window
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Open them in the window that is running, if there is one
    #[arg(long)]
    pub reuse: bool,
    #[command(flatten)]
    pub dialect: DialectFlags,
}

#[derive(Subcommand)]
pub enum Task {
    /// Run commands and macros on files, with no window
    #[command(after_help = RUN_EXAMPLES)]
    Run(Run),
    /// Run commands and macros in the window that is running
    #[command(after_help = SEND_EXAMPLES)]
    Send {
        /// The window's process; by default the window that had the focus last
        #[arg(long, value_name = "N")]
        pid: Option<u32>,
        #[command(flatten)]
        steps: StepFlags,
    },
    /// Print what differs between two tables. Exits 0 if nothing does, 1 if so, and 2 on trouble
    Diff(Comparing),
    /// Print a file's format, encoding, delimiter, quote, header row, columns and row count as JSON
    Info {
        /// The table, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        dialect: DialectFlags,
    },
    /// Check a table's structure and, given one, a Frictionless Table Schema
    Validate {
        /// The table, or - for standard input
        file: PathBuf,
        /// The schema's JSON file
        #[arg(long, value_name = "S.json")]
        schema: Option<PathBuf>,
        /// Print the problems as JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        dialect: DialectFlags,
    },
    /// List all commands, or those that the palette finds for a query
    Commands {
        /// What to search for
        query: Vec<String>,
        /// Print them as JSON
        #[arg(long)]
        json: bool,
    },
    /// Check a keymap, menus, theme, macro or settings file
    Check {
        #[arg(value_name = "FILE.ron", required = true)]
        files: Vec<PathBuf>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, or write it and those of the subcommands into a folder
    Man {
        /// The folder, such as ~/.local/share/man/man1
        #[arg(value_hint = ValueHint::DirPath)]
        folder: Option<PathBuf>,
    },
}

#[derive(Args)]
pub struct Run {
    /// The tables, or - for standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub steps: StepFlags,
    /// Write the result here, or to standard output for -
    #[arg(short, long, value_name = "OUT", conflicts_with = "in_place")]
    pub output: Option<PathBuf>,
    /// Replace each file that the steps changed
    #[arg(long)]
    pub in_place: bool,
    /// Write no file at all, and print what would change, as `diff` does
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    pub dialect: DialectFlags,
}

#[derive(Args)]
pub struct Comparing {
    /// The older table, or - for standard input
    pub old: PathBuf,
    /// The newer table, or - for standard input
    pub new: PathBuf,
    /// The columns that say which row is which, with commas between them
    #[arg(long, value_name = "COLUMNS")]
    pub key: Option<String>,
    /// Print the differences as JSON, and not as Tabular Diff
    #[arg(long)]
    pub json: bool,
    /// Whether to use colours; auto does on a terminal, unless NO_COLOR is set
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
    #[command(flatten)]
    pub dialect: DialectFlags,
}

#[derive(Args)]
pub struct StepFlags {
    /// Play a macro file, with NAME=VALUE for its parameters
    #[arg(long = "macro", num_args = 1.., value_names = ["M.ron", "NAME=VALUE"])]
    #[arg(value_hint = ValueHint::FilePath)]
    pub macros: Vec<String>,
    /// Run a command. Steps run in the order given
    #[arg(long = "do", num_args = 1.., value_names = ["ID", "NAME=VALUE"])]
    pub steps: Vec<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Overriding detection")]
pub struct DialectFlags {
    /// The character between cells, or comma, semicolon, tab, pipe or space
    #[arg(long, value_parser = detect::parse_delimiter)]
    delimiter: Option<u8>,
    /// The character around quoted cells, or double, single or none
    #[arg(long, value_parser = detect::parse_quote)]
    quote: Option<u8>,
    /// How a quote is written inside quotes: double or backslash
    #[arg(long, value_parser = detect::parse_escape)]
    escape: Option<Escape>,
    /// The spaces that belong to the delimiter: none, after, around, aligned or wide
    #[arg(long, value_parser = detect::parse_spacing)]
    spacing: Option<Spacing>,
    /// The text encoding, such as utf-8, utf-16le, windows-1252, cp850 or shift_jis
    #[arg(long, value_parser = detect::parse_encoding)]
    encoding: Option<Encoding>,
    /// The header's line, from 1, or 0 for none
    #[arg(long, value_name = "N")]
    header_row: Option<usize>,
    /// The sheet of a workbook, by its name or as #2
    #[arg(long, value_parser = SheetChoice::parse)]
    sheet: Option<SheetChoice>,
}

impl DialectFlags {
    pub fn overrides(&self) -> Overrides {
        let Self { delimiter, quote, escape, spacing, encoding, header_row, sheet } = *self;
        Overrides { encoding, delimiter, quote, escape, spacing, header_row, sheet }
    }
}
