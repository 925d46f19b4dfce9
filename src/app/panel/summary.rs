//! The figures and bars of one column.

use egui::{Frame, RichText, Role, Sense, Ui, WidgetInfo, vec2};

use super::{Click, Side};
use crate::drawing;
use crate::editor::panel::SummaryPanel;
use crate::editor::params::Column;
use crate::editor::view::View;
use crate::editor::wording::grouped;
use crate::table::summary::Summary;

fn figures(summary: &Summary) -> Vec<(&'static str, String)> {
    let at_least = if summary.is_capped { "over " } else { "" };
    let all = [
        ("Type", Some(summary.kind_name().to_owned())),
        ("Rows", Some(grouped(summary.rows))),
        ("Empty", Some(grouped(summary.empty))),
        ("Distinct", Some(format!("{at_least}{}", grouped(summary.distinct)))),
        ("Not of this type", (summary.unreadable > 0).then(|| grouped(summary.unreadable))),
        ("Minimum", summary.minimum.clone()),
        ("Maximum", summary.maximum.clone()),
        ("Mean", summary.mean.clone()),
        ("Sum", summary.sum.clone()),
    ];
    all.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}

pub(super) fn show(ui: &mut Ui, side: &Side<'_>, view: &View, panel: &SummaryPanel) {
    let theme = side.theme;
    if view.columns.is_empty() {
        return side.empty(ui, "chart-bar", "The table has no columns.");
    }
    side.heading(ui, &Column::at(&view.table, view.cursor().column).reference);
    let summary = match panel.summary.current() {
        Some(Ok(summary)) => summary,
        Some(Err(fault)) => return side.empty(ui, "triangle-alert", fault),
        None => return side.empty(ui, "loader", "Summarising…"),
    };
    Frame::new().inner_margin(vec2(theme.spacing * 2.0, theme.spacing)).show(ui, |ui| {
        for (name, value) in figures(summary) {
            let (rect, response) = ui.allocate_exact_size(
                vec2(ui.available_width(), theme.row_height - 2.0),
                Sense::hover(),
            );
            response
                .widget_info(|| WidgetInfo::labeled(Role::Label, true, format!("{name}: {value}")));
            let end = drawing::text(ui.painter(), rect, name, theme.font(), theme.muted);
            drawing::text_right(
                ui.painter(),
                rect.with_min_x(end + theme.spacing * 2.0),
                &value,
                theme.font(),
                theme.text,
            );
        }
        ui.add_space(theme.spacing * 2.0);
        let what = if summary.is_histogram { "Ranges" } else { "Commonest values" };
        ui.label(RichText::new(format!("{what}. Choose one to filter by it.")).small().weak());
    });
    let longest = summary.bars.iter().map(|bar| bar.count).max().unwrap_or(0).max(1);
    let label = |index: usize| summary.bars[index].label.clone();
    side.list(
        ui,
        (&panel.list, summary.bars.len()),
        (1.3, Click::Accepts),
        label,
        |ui, rect, index| {
            let (bar, (line, under)) = (
                &summary.bars[index],
                rect.shrink2(vec2(0.0, 3.0)).split_top_bottom_at_y(rect.bottom() - 8.0),
            );
            let end = drawing::text_right(
                ui.painter(),
                line,
                &grouped(bar.count),
                theme.small_font(),
                theme.muted,
            );
            drawing::text(
                ui.painter(),
                line.with_max_x(end - theme.spacing),
                &bar.label,
                theme.font(),
                theme.text,
            );
            let length = (under.width() * bar.count as f32 / longest as f32)
                .max(if bar.count > 0 { 2.0 } else { 0.0 });
            ui.painter().rect_filled(under, 2.0, theme.grid_line);
            ui.painter().rect_filled(under.with_max_x(under.left() + length), 2.0, theme.accent);
        },
    );
}
