//! The key editor: every command with its keys, context and source.

use egui::{Frame, Id, Rect, Ui};

use super::chrome::{close_panel, heading, open_panel};
use super::text_field::text_field_with;
use super::{Theme, button, config, paint, panel_toolbar, recorder, theme};
use crate::command::keymap::keys::Keys;
use crate::command::keymap::{Binding, edit};
use crate::command::standard::Cancel;
use crate::command::standard::chrome::{
    Accept, AddKey, FindKey, MoveInList, RecordKey, RemoveKey, ResetKeys, SelectInList, ShowKeys,
};
use crate::command::{
    CanExecute, Commands, Context, Declaration, Fallible, Invocation, Query, Scope, ScopeId,
    TextEdited, TextField, Window,
};

#[derive(Default)]
struct KeyEditor {
    field: TextField,
    /// The key that is searched for in place of the text.
    pressed: Option<Keys>,
    highlight: usize,
}

impl Scope for KeyEditor {
    const NAME: &'static str = "keys";

    fn text(&self) -> Option<&TextField> {
        Some(&self.field)
    }
}

/// A command, with one of its bindings if it has any.
type Row<'a> = (&'a Declaration, Option<&'a Binding>);

impl KeyEditor {
    fn rows<'a>(&self, commands: &'a Commands) -> Vec<Row<'a>> {
        let query = if self.pressed.is_some() { String::new() } else { self.field.get() };
        let mut rows = Vec::new();
        for declaration in commands.search_all(&query) {
            let before = rows.len();
            rows.extend(
                commands
                    .keymap
                    .of_command(declaration.id())
                    .map(|(_, binding)| (declaration, Some(binding))),
            );
            if rows.len() == before {
                rows.push((declaration, None));
            }
        }
        if let Some(pressed) = &self.pressed {
            rows.retain(|(_, binding)| {
                binding.is_some_and(|binding| binding.keys.0.starts_with(&pressed.0))
            });
        }
        rows
    }

    /// The highlighted row's action and binding.
    fn current(&self, commands: &Commands) -> Option<(Invocation, Option<Binding>)> {
        let rows = self.rows(commands);
        let (declaration, binding) = *rows.get(self.highlight).or(rows.last())?;
        Some((
            binding.map_or_else(|| Invocation::new(declaration.id()), |b| b.run.clone()),
            binding.cloned(),
        ))
    }
}

pub(super) fn open_scope(commands: &Commands) -> Option<ScopeId> {
    commands.scopes::<KeyEditor>().next().map(|(scope, _)| scope)
}

fn open(commands: &mut Commands) -> Option<&mut KeyEditor> {
    let scope = open_scope(commands).unwrap_or_else(|| {
        let scope = open_panel(commands, KeyEditor::default());
        commands.subscribe(scope, |editor: &mut Context<KeyEditor>, _: &TextEdited| {
            if editor.target() == editor.scope() {
                (editor.pressed, editor.highlight) = (None, 0);
            }
            Ok(())
        });
        scope
    });
    commands.focus(scope);
    commands.state_mut(scope)
}

/// Opens the editor on one command.
pub(super) fn reveal(commands: &mut Commands, id: &str) {
    let field = TextField::new(id);
    field.select_all();
    if let Some(editor) = open(commands) {
        *editor = KeyEditor { field, ..KeyEditor::default() };
    }
}

/// Opens the editor on the bindings of one key.
pub(super) fn look_up(commands: &mut Commands, keys: Keys) {
    let field = TextField::new(&keys.to_string());
    field.select_all();
    if let Some(editor) = open(commands) {
        *editor = KeyEditor { field, pressed: Some(keys), highlight: 0 };
    }
}

/// Keeps the highlight on a binding that has just been made, wherever it is listed.
pub(super) fn follow(commands: &mut Commands, new: &Binding) {
    let Some((scope, editor)) = commands.scopes::<KeyEditor>().next() else { return };
    let is_new = |old: &Binding| old.own && old.keys == new.keys && old.run.same_action(&new.run);
    let row = editor.rows(commands).iter().position(|(_, binding)| binding.is_some_and(is_new));
    if let Some((editor, row)) = commands.state_mut::<KeyEditor>(scope).zip(row) {
        editor.highlight = row;
    }
}

fn record(editor: &mut Context<'_, KeyEditor>, replace: bool) -> Fallible {
    let (action, binding) = editor.current(editor.commands).ok_or("No command is highlighted")?;
    recorder::open(
        editor.commands,
        Some(action),
        binding.filter(|binding| binding.event.is_none()),
        replace,
    );
    Ok(())
}

pub(super) fn install(commands: &mut Commands) {
    commands.take_reserved::<KeyEditor>();
    let has_row = |editor: &Query<'_, KeyEditor>| {
        CanExecute::when(editor.current(editor.commands).is_some(), "No command is highlighted")
    };
    commands.handle_text::<KeyEditor>();
    commands
        .handle(|cx: &mut Context<Window>, _: ShowKeys| {
            match open_scope(cx.commands) {
                Some(scope) => close_panel(cx.commands, scope),
                None => drop(open(cx.commands)),
            }
            Ok(())
        })
        .checked(|window, _| open_scope(window.commands).is_some());
    commands.handle(|editor: &mut Context<KeyEditor>, _: Cancel| editor.forward(ShowKeys {}));
    commands.handle(|editor: &mut Context<KeyEditor>, by: MoveInList| {
        let count = editor.rows(editor.commands).len();
        editor.highlight = paint::step(Some(editor.highlight), by.by, count).unwrap_or(0);
        Ok(())
    });
    commands.handle(|editor: &mut Context<KeyEditor>, select: SelectInList| {
        editor.highlight = select.entry.saturating_sub(1);
        editor.commands.focus(editor.scope());
        Ok(())
    });
    commands.handle(|editor: &mut Context<KeyEditor>, _: Accept| record(editor, true)).can(has_row);
    commands
        .handle(|editor: &mut Context<KeyEditor>, _: AddKey| record(editor, false))
        .can(has_row);
    commands
        .handle(|editor: &mut Context<KeyEditor>, _: RecordKey| record(editor, true))
        .can_with(|_, record| CanExecute::or_pass(record.command.is_none()))
        .can(has_row);
    commands.handle(|editor: &mut Context<KeyEditor>, _: FindKey| {
        recorder::open(editor.commands, None, None, false);
        Ok(())
    });
    commands
        .handle(|editor: &mut Context<KeyEditor>, _: RemoveKey| {
            let binding = editor
                .current(editor.commands)
                .and_then(|(_, binding)| binding)
                .ok_or("It has no key")?;
            config::change_keymap(editor.commands, |commands, file| {
                edit::unbind(commands, file, &binding)
            })
        })
        .can(|editor| {
            CanExecute::when(
                editor.current(editor.commands).is_some_and(|row| row.1.is_some()),
                "It has no key",
            )
        });
    commands
        .handle(|editor: &mut Context<KeyEditor>, _: ResetKeys| {
            let (action, _) = editor.current(editor.commands).ok_or("No command is highlighted")?;
            config::change_keymap(editor.commands, |commands, file| {
                edit::reset(commands, file, action.id())
            })
        })
        .can(has_row);
}

pub(super) fn show(ui: &mut Ui, commands: &Commands) {
    let Some((scope, editor)) = commands.scopes::<KeyEditor>().next() else { return };
    super::scope(ui, commands, scope, |ui| {
        let theme = theme(ui.ctx());
        Frame::new().inner_margin(theme.spacing * 1.5).show(ui, |ui| {
            heading(ui, commands, ShowKeys {}, |ui| panel_toolbar(ui, commands, "keys", scope));
            let by_key = commands.key_for(&Invocation::of::<FindKey>().at(scope));
            let hint = by_key.map(|keys| format!(", or press {keys} and then a key"));
            let hint = format!("Search by name{}", hint.unwrap_or_default());
            text_field_with(ui, commands, scope, "Search keys", |edit| edit.hint_text(hint));
            let (_, names) =
                ui.allocate_space(egui::vec2(ui.available_width(), theme.small_font_size + 2.0));
            for (rect, name) in columns(names.shrink2(egui::vec2(theme.spacing + 2.0, 0.0)))
                .into_iter()
                .zip(["Command", "Key", "When", "Source"])
            {
                paint::text(ui.painter(), rect, name, theme.small_font(), theme.muted);
            }
            let rows = editor.rows(commands);
            let highlight = editor.highlight.min(rows.len().saturating_sub(1));
            if rows.is_empty() {
                paint::empty_state(
                    ui,
                    &theme,
                    "keyboard",
                    if editor.pressed.is_some() {
                        "This key is free."
                    } else {
                        "No command matches."
                    },
                );
            }
            paint::list(
                ui,
                Id::unique("rowcall keys"),
                (rows.len(), theme.row_height + 2.0),
                Some(highlight),
                |ui, index| {
                    let response = row_ui(ui, commands, &theme, rows[index], index == highlight);
                    if response.clicked() {
                        commands.send(
                            Invocation::from(SelectInList { entry: index + 1, extend: false })
                                .at(scope),
                        );
                    }
                    if response.double_clicked() {
                        commands.send(Invocation::of::<Accept>().at(scope));
                    }
                },
            );
        });
    });
}

fn columns(row: Rect) -> [Rect; 4] {
    let at = |share: f32| row.left() + row.width() * share;
    [(0.0, 0.39), (0.4, 0.69), (0.7, 0.88), (0.89, 1.0)]
        .map(|(from, to)| row.with_min_x(at(from)).with_max_x(at(to)))
}

fn row_ui(
    ui: &mut Ui,
    commands: &Commands,
    theme: &Theme,
    (declaration, binding): Row<'_>,
    highlighted: bool,
) -> egui::Response {
    let title = binding
        .map_or(declaration.title().to_owned(), |binding| button::title(commands, &binding.run));
    let keys =
        binding.map(|b| b.event.as_ref().map_or(b.keys.to_string(), |event| format!("on:{event}")));
    let label = format!("{title}, {}", keys.as_deref().unwrap_or("no key"));
    let (response, rect) =
        paint::list_row(ui, theme, theme.row_height + 2.0, paint::entry(&label, highlighted));
    let [name, key, when, source] = columns(rect);
    paint::text(ui.painter(), name, &title, theme.font(), theme.text);
    if let Some((binding, keys)) = binding.zip(keys) {
        let right =
            key.left_center() + egui::vec2(paint::keys_width(ui.painter(), theme, &keys), 0.0);
        paint::keys(&ui.painter_at(key), theme, right, &keys, theme.text);
        paint::text(ui.painter(), when, &binding.when.to_string(), theme.small_font(), theme.muted);
        let (file, ink) =
            if binding.own { ("yours", theme.accent) } else { (&*binding.file, theme.muted) };
        paint::text(ui.painter(), source, file, theme.small_font(), ink);
    }
    response.on_hover_text(format!("{}\n{}", declaration.id(), declaration.help()))
}
