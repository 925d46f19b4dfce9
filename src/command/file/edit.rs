//! Changing a RON file's entries while keeping its comments and layout.

use super::{Fields, File, Node};
use crate::command::{Commands, Invocation, Kind};

/// Text as a RON string.
pub(crate) fn quote(text: &str) -> String {
    ron::to_string(text).unwrap_or_default()
}

/// The `run` and `args` fields that stand for an invocation.
pub(crate) fn invocation_fields(commands: &Commands, invocation: &Invocation) -> String {
    let declaration = commands.declaration(invocation.id());
    let arg = |(name, value): (&str, &str)| {
        let bare = match declaration.and_then(|d| d.find_param(name)).map(|param| &param.kind) {
            Some(Kind::Switch) => value.parse::<bool>().is_ok(),
            Some(Kind::Number | Kind::Custom("row")) => {
                value.parse::<i64>().is_ok_and(|number| number.to_string() == value)
            }
            _ => false,
        };
        format!("{name}: {}", if bare { value.to_owned() } else { quote(value) })
    };
    let args: Vec<String> = invocation.args().map(arg).collect();
    let args =
        if args.is_empty() { String::new() } else { format!(", args: ({})", args.join(", ")) };
    format!("run: {}{args}", quote(invocation.id()))
}

/// A file's text, being changed. Every step fails if the file does not parse or is too new.
pub(crate) struct Editor {
    name: String,
    pub text: String,
}

impl Editor {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), text: text.to_owned() }
    }

    /// Sets a field of the outermost `( ... )` to some RON.
    pub fn set(&mut self, field: &str, value: &str) -> Result<(), String> {
        self.change(|text, root| match root.get(field) {
            Some(old) => [&text[..old.span().start], value, &text[old.span().end..]].concat(),
            None if root.node.span().is_empty() => {
                let newline = if text.is_empty() || text.ends_with('\n') { "" } else { "\n" };
                format!("{text}{newline}(\n    {field}: {value},\n)\n")
            }
            None => {
                let last = root.all.last().map(|(_, node)| *node);
                let is_map = text[root.node.span()].ends_with('}');
                let name = if is_map { quote(field) } else { field.to_owned() };
                append(text, root.node, last, &format!("{name}: {value}"), "    ")
            }
        })
    }

    /// Adds an entry to the end of a list.
    pub fn push(&mut self, list: &str, entry: &str) -> Result<(), String> {
        let mut exists = false;
        self.change(|text, root| {
            match root.get(list).filter(|l| text[l.span()].starts_with('[')) {
                Some(list) => {
                    exists = true;
                    append(text, list, list.items().last().copied(), entry, "        ")
                }
                None => text.to_owned(),
            }
        })?;
        if exists { Ok(()) } else { self.set(list, &format!("[\n        {entry},\n    ]")) }
    }

    /// Removes the entries of a list that pass a test, and says whether there were any.
    pub fn remove(
        &mut self,
        list: &str,
        doomed: impl Fn(&Fields<'_>) -> bool,
    ) -> Result<bool, String> {
        let before = self.text.len();
        self.change(|text, root| {
            let mut text = text.to_owned();
            let items = root.list(list).into_iter().rev();
            for item in items.filter(|item| item.fields().is_some_and(|fields| doomed(&fields))) {
                let mut span = item.span();
                let gap = gap(&text[span.end..]);
                if text[span.end + gap..].starts_with(',') {
                    text.remove(span.end + gap);
                }
                let line_start = text[..span.start].trim_end_matches([' ', '\t']).len();
                let rest = text[span.end..].trim_start_matches([' ', '\t', '\r']);
                if text[..line_start].ends_with('\n') && rest.starts_with('\n') {
                    span = line_start..text.len() - rest.len() + 1;
                }
                text.replace_range(span, "");
            }
            text
        })?;
        Ok(self.text.len() != before)
    }

    fn change(&mut self, change: impl FnOnce(&str, &Fields<'_>) -> String) -> Result<(), String> {
        let file = File::new(&self.name, &self.text);
        let Some(root) = file.root(&[]) else {
            let cause = file.problems().first().map(ToString::to_string).unwrap_or_default();
            return Err(format!("The file was left alone, as it cannot be read: {cause}"));
        };
        let changed = change(file.text, &root);
        if File::new(&self.name, &changed).any_root().is_none() {
            let name = &self.name;
            return Err(format!(
                "{name} was left alone, as the change would have broken it; make it in a text editor"
            ));
        }
        self.text = changed;
        Ok(())
    }
}

/// The length of the space and comments at the start of `text`.
fn gap(text: &str) -> usize {
    let mut rest = text.trim_start();
    while let Some(end) =
        [("//", "\n"), ("/*", "*/")].iter().find(|(open, _)| rest.starts_with(open))
    {
        rest = rest.split_once(end.1).map_or("", |(_, after)| after).trim_start();
    }
    text.len() - rest.len()
}

/// Adds an entry before the closing bracket of `container`, whose last entry is `last`.
fn append(
    text: &str,
    container: Node<'_>,
    last: Option<Node<'_>>,
    entry: &str,
    indent: &str,
) -> String {
    let close = container.span().end - 1;
    let line_start = text[..close].trim_end_matches([' ', '\t']).len();
    let mut changed = text.to_owned();
    if text[..line_start].ends_with('\n') {
        changed.insert_str(line_start, &format!("{indent}{entry},\n"));
    } else {
        changed.insert_str(close, &format!("\n{indent}{entry},\n{}", &indent[4..]));
    }
    if let Some(end) = last.map(|last| last.span().end)
        && !text[end + gap(&text[end..])..].starts_with(',')
    {
        changed.insert(end, ',');
    }
    changed
}
