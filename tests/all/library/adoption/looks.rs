//! How the surfaces look among a program's own fonts, colours and window sizes.

use egui::{Color32, FontDefinitions, FontFamily, Rgba};
use rowcall::command::Level;

use super::*;

rowcall::command! {
    /// Sets several levels.
    struct SetMany("level.set_many", "Many Levels") {
        /// The levels.
        levels: Vec<u8>,
    }
}

#[test]
fn icons_come_back_after_the_program_sets_its_fonts() {
    let mut app = show(|_, _, _| ());
    app.harness.ctx.set_fonts(FontDefinitions::default());
    let family = FontFamily::Name("rowcall icons".into());
    assert!(app.settle().harness.ctx.fonts(|it| it.definitions().families.contains_key(&family)));
}

#[test]
fn fonts_that_are_set_on_every_frame_let_the_window_rest() {
    let mut app = show(|ui, _, _| ui.ctx().set_fonts(FontDefinitions::default()));
    assert!(app.settle().harness.run_ok().is_some());
}

#[test]
fn a_second_toast_is_in_its_place_with_no_further_input() {
    let mut app = show(|_, _, _| ());
    let feet = ["One", "Two"].map(|text| {
        app.system().notify(Level::Info, text);
        app.settle().all(text)[0].rect().bottom()
    });
    assert!((feet[0] - feet[1]).abs() <= 1.0, "{feet:?}");
}

#[test]
fn the_palette_fits_a_narrow_viewport() {
    let mut app = show(|_, _, _| ());
    app.harness.set_size(egui::vec2(340.0, 260.0));
    app.settle().keys("F1 'set_level");
    let palette = app.harness.ctx.memory(|it| it.area_rect(egui::Id::unique("rowcall palette")));
    assert!(palette.unwrap().width() < 340.0, "{palette:?}");
}

#[test]
fn muted_text_can_be_read_on_a_highlighted_row() {
    let mut app = show(|_, _, _| ());
    app.harness.ctx.set_theme(egui::Theme::Dark);
    app.harness
        .ctx
        .all_styles_mut(|it| it.visuals.selection.bg_fill = Color32::from_rgb(150, 70, 0));
    let theme = surface::theme(&app.settle().harness.ctx);
    let [ink, row] = [theme.muted, theme.raised.blend(theme.selection)]
        .map(Rgba::from)
        .map(|it| 0.2126 * it.r() + 0.7152 * it.g() + 0.0722 * it.b() + 0.05);
    assert!(ink / row >= 3.5, "{}", ink / row);
}

#[test]
fn the_prompt_for_a_list_tells_of_commas() {
    let mut app = show(|_, _, _| ());
    app.system().handle_with(|_: &mut Own, _: SetMany| Ok(()));
    app.keys("F1 'many_levels Enter");
    app.harness.get_by(|node| node.placeholder().is_some_and(|it| it.contains("commas")));
}
