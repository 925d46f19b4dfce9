//! Colours and sizes, and the egui style that follows from them.

pub(crate) mod files;

use std::sync::Arc;

use egui::{Color32, CornerRadius, FontId, Id, Margin, Shadow, Stroke, Style, TextStyle, vec2};

macro_rules! theme {
    (colors { $($(#[$cm:meta])* $color:ident,)+ } sizes { $($(#[$sm:meta])* $size:ident: $range:expr,)+ }) => {
        /// The colours and sizes in force. Panels take them from [`theme`], and name none of their own.
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct Theme {
            /// Whether it is light on dark.
            pub dark: bool,
            $($(#[$cm])* pub $color: Color32,)+
            $($(#[$sm])* pub $size: f32,)+
        }

        /// Each colour's name in a file, and its field.
        const COLORS: &[(&str, fn(&mut Theme) -> &mut Color32)] =
            &[$((stringify!($color), |theme| &mut theme.$color),)+];
        /// Each size's name in a file, its field, and the values that it may have.
        const SIZES: &[(&str, SizeField, std::ops::RangeInclusive<f32>)] =
            &[$((stringify!($size), |theme| &mut theme.$size, $range),)+];
    };
}

type SizeField = fn(&mut Theme) -> &mut f32;

theme! {
    colors {
        /// Bars and the gaps between panels.
        background,
        /// A panel's content.
        panel,
        /// Every other row.
        stripe,
        /// Column headers and row numbers.
        header,
        /// Menus, dialogs and toasts.
        raised,
        /// Text fields.
        field,
        /// Outlines and dividers.
        border,
        /// Lines between cells.
        grid_line,
        /// Text.
        text,
        /// Less important text.
        muted,
        /// The label of a disabled control.
        disabled,
        /// Focus, matches and the main button.
        accent,
        /// Text on the accent.
        on_accent,
        /// Behind what the pointer is over.
        hover,
        /// Behind what is selected.
        selection,
        /// Behind what has been changed.
        changed,
        /// Behind what has been added.
        added,
        /// Behind what a search has found.
        found,
        /// Behind what is not valid.
        invalid,
        /// Errors.
        error,
        /// Warnings.
        warning,
        /// Good news.
        success,
        /// Under popups.
        shadow,
        /// Over the window, behind a dialog.
        backdrop,
    }
    sizes {
        /// The gap between controls.
        spacing: 0.0..=32.0,
        /// The radius of corners.
        rounding: 0.0..=16.0,
        /// The height of a row in a list or a table.
        row_height: 12.0..=96.0,
        /// The size of text.
        font_size: 6.0..=48.0,
        /// The size of captions and keys.
        small_font_size: 6.0..=48.0,
        /// The size of headings.
        heading_font_size: 6.0..=96.0,
    }
}

fn slot() -> Id {
    Id::unique("rowcall theme")
}

/// The theme in force, with the overrides of the [`scope`](super::scope) being drawn.
pub fn theme(ctx: &egui::Context) -> Arc<Theme> {
    let current = ctx.data(|data| data.get_temp(slot()));
    current.unwrap_or_else(|| Arc::new(files::Themes::built_in().resolve("dark").base))
}

pub(super) fn set_current(ctx: &egui::Context, theme: Arc<Theme>) {
    ctx.data_mut(|data| data.insert_temp(slot(), theme));
}

/// The program's selection colour, thinned until muted text can be read on it. egui changes the
/// text's colour there, which the surfaces' rows do not.
fn readable_selection(visuals: &egui::Visuals) -> Color32 {
    const LEAST_CONTRAST: f32 = 3.5;
    let light = |color: Color32| {
        let linear = egui::Rgba::from(visuals.window_fill.blend(color));
        0.2126 * linear.r() + 0.7152 * linear.g() + 0.0722 * linear.b() + 0.05
    };
    let (ink, full) = (light(visuals.text_color()), visuals.selection.bg_fill);
    let is_readable =
        |fill: &Color32| (ink / light(*fill)).max(light(*fill) / ink) >= LEAST_CONTRAST;
    let mut thinner = [1.0, 0.8, 0.6, 0.5, 0.4].into_iter().map(|part| full.gamma_multiply(part));
    thinner.find(is_readable).unwrap_or(full.gamma_multiply(0.3))
}

impl Theme {
    /// The font of text.
    pub fn font(&self) -> FontId {
        FontId::proportional(self.font_size)
    }

    /// The font of captions and keys.
    pub fn small_font(&self) -> FontId {
        FontId::proportional(self.small_font_size)
    }

    /// The stroke of outlines and dividers.
    pub fn line(&self) -> Stroke {
        Stroke::new(1.0, self.border)
    }

    /// The colour that marks a notice or a problem.
    pub fn level_color(&self, level: crate::command::Level) -> Color32 {
        match level {
            crate::command::Level::Info => self.accent,
            crate::command::Level::Warning => self.warning,
            crate::command::Level::Error => self.error,
        }
    }

    /// The theme that looks like a program's own style.
    pub(super) fn like(style: &Style) -> Self {
        let (visuals, size) = (&style.visuals, |text: TextStyle| text.resolve(style).size);
        let name = if visuals.dark_mode { "dark" } else { "light" };
        Self {
            background: visuals.panel_fill,
            panel: visuals.panel_fill,
            stripe: visuals.faint_bg_color,
            header: visuals.widgets.inactive.weak_bg_fill,
            raised: visuals.window_fill,
            field: visuals.text_edit_bg_color(),
            border: visuals.window_stroke.color,
            text: visuals.widgets.inactive.text_color(),
            muted: visuals.text_color(),
            disabled: visuals.weak_text_color(),
            accent: visuals.selection.stroke.color,
            on_accent: visuals.panel_fill,
            hover: visuals.widgets.hovered.weak_bg_fill,
            selection: readable_selection(visuals),
            error: visuals.error_fg_color,
            warning: visuals.warn_fg_color,
            rounding: visuals.widgets.inactive.corner_radius.average(),
            row_height: style.spacing.interact_size.y.max(size(TextStyle::Body) + 8.0),
            font_size: size(TextStyle::Body),
            small_font_size: size(TextStyle::Small).max(size(TextStyle::Body) * 0.85),
            heading_font_size: size(TextStyle::Heading),
            ..files::Themes::built_in().resolve(name).base
        }
    }

    pub(super) fn style(&self) -> Style {
        let mut style = Style {
            visuals: if self.dark { egui::Visuals::dark() } else { egui::Visuals::light() },
            animation_time: 0.0,
            scroll_animation: egui::style::ScrollAnimation::none(),
            ..Style::default()
        };
        style.text_styles.extend([
            (TextStyle::Small, self.small_font()),
            (TextStyle::Body, self.font()),
            (TextStyle::Button, self.font()),
            (TextStyle::Monospace, FontId::monospace(self.small_font_size)),
            (TextStyle::Heading, FontId::proportional(self.heading_font_size)),
        ]);
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(self.spacing, self.spacing);
        style.spacing.button_padding = vec2(self.spacing * 1.5, self.spacing / 2.0);
        style.spacing.interact_size.y = self.row_height;
        style.spacing.menu_margin = Margin::same(self.spacing as i8);
        // Otherwise nothing shows that a menu or a list goes on, until the pointer is over it.
        style.spacing.scroll.dormant_handle_opacity = 0.35;
        style.spacing.scroll.floating_width = 3.0;
        style.spacing.tooltip_width = 340.0;

        let corners = CornerRadius::same(self.rounding as u8);
        let shadow = Shadow { offset: [0, 6], blur: 20, spread: 0, color: self.shadow };
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill) = (self.background, self.raised);
        (visuals.extreme_bg_color, visuals.faint_bg_color) = (self.field, self.stripe);
        (visuals.warn_fg_color, visuals.error_fg_color) = (self.warning, self.error);
        (visuals.window_shadow, visuals.popup_shadow) = (shadow, shadow);
        visuals.window_corner_radius = CornerRadius::same((self.rounding * 1.6) as u8);
        visuals.menu_corner_radius = visuals.window_corner_radius;
        visuals.window_stroke = self.line();
        visuals.weak_text_color = Some(self.muted);
        visuals.hyperlink_color = self.accent;
        visuals.code_bg_color = self.header;
        visuals.selection.bg_fill = self.accent.gamma_multiply(0.35);
        visuals.selection.stroke = Stroke::new(1.0, self.text);
        visuals.text_cursor.stroke = Stroke::new(1.5, self.accent);
        // A blinking caret would keep an idle window drawing.
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        for (widget, fill) in [
            (&mut widgets.noninteractive, self.panel),
            (&mut widgets.inactive, self.hover),
            (&mut widgets.hovered, self.border),
            (&mut widgets.active, self.selection),
            (&mut widgets.open, self.hover),
        ] {
            (widget.bg_fill, widget.weak_bg_fill) = (fill, fill);
            (widget.bg_stroke, widget.fg_stroke) = (self.line(), Stroke::new(1.0, self.text));
            (widget.corner_radius, widget.expansion) = (corners, 0.0);
        }
        style
    }
}
