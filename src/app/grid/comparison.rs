//! The marks on a table that is being compared with another.

use egui::{Align2, Color32, Rect, Stroke, Ui, pos2};

use super::Scene;
use crate::editor::prelude::*;
use crate::table::{Diff, Difference, Row, Version};

pub(super) struct ComparisonMarks<'a> {
    diff: &'a Diff,
    version: Version,
}

impl<'a> ComparisonMarks<'a> {
    /// There are none while the grid shows rows other than those compared, as in a preview.
    pub fn of(scene: &Scene<'a>) -> Option<Self> {
        let compared = Compared::at(scene.commands, scene.scope)?;
        let version = compared.version;
        let is_shown = compared.view(version).table().same(scene.view.table());
        Some(Self { diff: compared.known().filter(|_| is_shown)?, version })
    }

    pub fn fill(
        &self,
        scene: &Scene<'_>,
        position: usize,
        row: &Row<'_>,
        column: usize,
    ) -> Option<Color32> {
        Some(match self.diff.of_cell(self.version, position, row, column)? {
            Difference::Removed => scene.theme.invalid,
            Difference::Added => scene.theme.added,
            Difference::Changed | Difference::Moved => scene.theme.changed,
        })
    }
}

/// A sign beside the number of each row that differs, so that colour is not all there is to go by,
/// and a line where the other table has rows of its own.
pub(super) fn show(ui: &Ui, scene: &Scene<'_>) {
    let Some(ComparisonMarks { diff, version }) = ComparisonMarks::of(scene) else { return };
    let Scene { view, theme, at, .. } = scene;
    let painter = ui.painter_at(at.body.union(at.gutter()));
    let across = at.outer.left()..=at.x_range(at.column_count()).min.min(at.body.right());
    let lacking =
        Stroke::new(2.0, if version == Version::Old { theme.success } else { theme.error });
    let positions = view.rows().slice(at.rows());
    let end = (at.rows().end == view.rows().len()).then(|| view.table().row_count());
    for (index, row) in (at.rows().start..).zip(positions.iter().chain(end)) {
        if diff.lacks_rows_above(version, row) {
            painter.hline(across.clone(), at.y_range(index).min, lacking);
        }
        let (sign, ink) = match diff.of_row(version, row) {
            None => continue,
            Some(Difference::Removed) => ("−", theme.error),
            Some(Difference::Added) => ("+", theme.success),
            Some(Difference::Changed) => ("~", theme.warning),
            Some(Difference::Moved) => ("↕", theme.accent),
        };
        // The row under the pointer has its delete button there.
        if ui.rect_contains_pointer(Rect::from_x_y_ranges(at.outer.x_range(), at.y_range(index))) {
            continue;
        }
        let centre = pos2(at.outer.left() + theme.row_height / 2.0, at.first_line(index).center());
        painter.text(centre, Align2::CENTER_CENTER, sign, theme.font(), ink);
    }
}
