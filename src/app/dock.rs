//! Tabs and splits. egui_tiles draws a copy of the workspace's layout, and a drag that changes
//! the copy is sent back as a command.

use std::collections::HashMap;

use egui::{
    Color32, Id, Rect, Response, Role, Sense, Stroke, Style, Ui, Visuals, WidgetInfo, WidgetText,
    pos2, vec2,
};
use egui_tiles::{
    Behavior, Container, EditAction, Linear, LinearDir, ResizeState, SimplificationOptions,
    TabState, Tabs, Tile, TileId, Tiles, Tree, UiResponse,
};

use super::{comparison, document, grid, panel, welcome};
use crate::command::standard::Focus;
use crate::drawing;
use crate::editor::commands::file::close::Close;
use crate::editor::commands::panes::{Arrange, NextTab, PreviousTab};
use crate::editor::panels::panel_named;
use crate::editor::prelude::*;
use crate::surface::{self, Button, Theme};

const WIDEST_TAB: f32 = 220.0;

#[derive(Default)]
pub struct Dock {
    /// The tiles, and the layout that they were made from.
    copy: Option<(Tree<ScopeId>, PaneTree<ScopeId>)>,
    /// Whether the tiles have been changed since, and the pane that was dragged.
    edited: Option<Option<ScopeId>>,
    scrolls: HashMap<ScopeId, grid::Scroll>,
}

fn to_tiles(layout: &PaneTree<ScopeId>, tiles: &mut Tiles<ScopeId>) -> TileId {
    match layout {
        PaneTree::Tabs { panes, active } => {
            let children: Vec<TileId> = panes.iter().map(|pane| tiles.insert_pane(*pane)).collect();
            tiles.insert_container(Tabs {
                active: children.get(*active).copied(),
                ..Tabs::new(children)
            })
        }
        PaneTree::Split { down, parts } => {
            let children = parts.iter().map(|(_, part)| to_tiles(part, tiles)).collect();
            let mut linear = Linear::new(
                if *down { LinearDir::Vertical } else { LinearDir::Horizontal },
                children,
            );
            // A tile that is dropped in gets a share of 1, which should be the mean.
            let mean = parts.iter().map(|(share, _)| share).sum::<f32>() / parts.len() as f32;
            for (child, (share, _)) in linear.children.clone().into_iter().zip(parts) {
                linear.shares.set_share(child, share / mean);
            }
            tiles.insert_container(linear)
        }
    }
}

fn from_tiles(tiles: &Tiles<ScopeId>, id: TileId) -> Option<PaneTree<u64>> {
    match tiles.get(id)? {
        Tile::Pane(pane) => Some(PaneTree::of(pane.number())),
        Tile::Container(Container::Linear(linear)) => {
            let parts = linear
                .children
                .iter()
                .filter_map(|child| Some((linear.shares[*child], from_tiles(tiles, *child)?)));
            Some(PaneTree::Split {
                down: linear.dir == LinearDir::Vertical,
                parts: parts.collect(),
            })
        }
        Tile::Container(group) => {
            // A drop at the side of one tab nests a split among the tabs. The others join its first part.
            let mut parts: Vec<PaneTree<u64>> =
                group.children().filter_map(|child| from_tiles(tiles, *child)).collect();
            let split = parts.iter().position(|part| matches!(part, PaneTree::Split { .. }));
            let mut layout = (!parts.is_empty()).then(|| parts.remove(split.unwrap_or(0)))?;
            let mut last = *layout.panes().next()?;
            let front = group
                .active_children(tiles)
                .find_map(|child| tiles.get_pane(&child))
                .map_or(last, |pane| pane.number());
            for pane in parts.iter().flat_map(PaneTree::panes) {
                layout.add_tab(&std::mem::replace(&mut last, *pane), *pane);
            }
            layout.bring_to_front(&front);
            Some(layout)
        }
    }
}

impl Dock {
    pub fn show(&mut self, ui: &mut Ui, commands: &Commands) {
        let layout = &commands.workspace().layout;
        self.scrolls.retain(|scope, _| commands.is_open(*scope));
        self.copy.take_if(|(_, source)| source != layout);
        let (tree, _) = self.copy.get_or_insert_with(|| {
            let mut tiles = Tiles::default();
            (Tree::new(Id::unique("dock"), to_tiles(layout, &mut tiles), tiles), layout.clone())
        });
        let dragged =
            tree.dragged_id(ui.ctx()).and_then(|tile| tree.tiles.get_pane(&tile).copied());
        let welcome =
            commands.scopes::<Welcome>().next().and_then(|(scope, _)| tree.tiles.find_pane(&scope));
        let theme = surface::theme(ui.ctx());
        let mut panes = Panes {
            commands,
            theme: &theme,
            scrolls: &mut self.scrolls,
            welcome,
            edited: false,
            next_tab: 0.0,
        };
        tree.ui(&mut panes, ui);
        if panes.edited || dragged.is_some() {
            self.edited = Some(dragged.or(self.edited.flatten()));
        }
        if let Some(dragged) = self.edited.take_if(|_| !ui.input(|input| input.pointer.any_down()))
        {
            let arranged = tree.root().and_then(|root| from_tiles(&tree.tiles, root));
            if let Some(layout) = arranged.and_then(|layout| ron::to_string(&layout).ok()) {
                commands.send(Arrange { layout });
            }
            dragged.into_iter().for_each(|pane| commands.send(Invocation::of::<Focus>().at(pane)));
            self.copy = None;
        }
    }
}

struct Panes<'a> {
    commands: &'a Commands,
    theme: &'a Theme,
    scrolls: &'a mut HashMap<ScopeId, grid::Scroll>,
    welcome: Option<TileId>,
    edited: bool,
    /// Where the next tab begins, from the left of its strip.
    next_tab: f32,
}

/// What a strip of tabs remembers.
#[derive(Clone, Copy, Default)]
struct Strip {
    /// The front tab and the room, when it was last brought into sight.
    revealed: Option<(ScopeId, f32)>,
    offset: f32,
}

impl Panes<'_> {
    /// Room for the title, and for the button that closes the tab.
    fn tab_width(&self, ui: &Ui, pane: ScopeId) -> f32 {
        let text = drawing::text_width(ui.painter(), self.title(pane), self.theme.font());
        text.min(WIDEST_TAB).ceil() + self.theme.row_height - 6.0 + self.theme.spacing * 3.5
    }

    fn title(&self, pane: ScopeId) -> &str {
        match self.commands.state::<View>(pane) {
            Some(view) => &self.commands.document(view.document()).name,
            None => {
                panel_named(self.commands.scope_name(pane)).map_or("Welcome", |kind| kind.title)
            }
        }
    }
}

impl Behavior<ScopeId> for Panes<'_> {
    fn pane_ui(&mut self, ui: &mut Ui, _: TileId, pane: &mut ScopeId) -> UiResponse {
        let (commands, pane) = (self.commands, *pane);
        match commands.state::<View>(pane) {
            Some(view) => {
                document::show(ui, commands, pane, view, self.scrolls.entry(pane).or_default());
                comparison::scroll_along(ui, commands, pane, self.scrolls);
            }
            None if commands.state::<Welcome>(pane).is_some() => welcome::show(ui, commands, pane),
            None => panel::show(ui, commands, pane),
        }
        UiResponse::None
    }

    fn tab_title_for_pane(&mut self, pane: &ScopeId) -> WidgetText {
        self.title(*pane).into()
    }

    fn tab_ui(
        &mut self,
        tiles: &mut Tiles<ScopeId>,
        ui: &mut Ui,
        id: Id,
        tile: TileId,
        state: &TabState,
    ) -> Response {
        let (commands, theme) = (self.commands, self.theme);
        let pane = tiles.get_pane(&tile).copied().unwrap_or(commands.root());
        // It takes up no space, or egui_tiles would scroll with arrows that are no commands.
        let size = vec2(self.tab_width(ui, pane), ui.available_height());
        let rect = Rect::from_min_size(ui.max_rect().min + vec2(self.next_tab, 0.0), size);
        self.next_tab += size.x;
        let (title, side, pad) = (self.title(pane), theme.row_height - 6.0, theme.spacing * 2.0);
        let mut response = ui.interact(rect, id, Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::selected(Role::Tab, true, state.active, title));
        drawing::stands_for(&response, Focus::ID);
        if state.is_being_dragged {
            return response;
        }
        let document = commands.state::<View>(pane).map(|view| view.document());
        let painter = ui.painter();
        if state.active {
            painter.rect_filled(rect, 0.0, theme.panel);
        }
        if commands.pane_of(commands.focused()) == Some(pane) {
            painter.rect_filled(rect.with_max_y(rect.top() + 2.0), 0.0, theme.accent);
        }
        painter.vline(rect.right() - 0.5, rect.y_range(), theme.line());
        let close = Rect::from_center_size(
            pos2(rect.right() - side / 2.0 - theme.spacing * 0.8, rect.center().y),
            vec2(side, side),
        );
        let label = Rect::from_x_y_ranges(rect.left() + pad..=close.left(), rect.y_range());
        drawing::text(
            painter,
            label,
            title,
            theme.font(),
            if state.active { theme.text } else { theme.muted },
        );
        let close_command = Invocation::of::<Close>().at(pane);
        if document.is_some_and(|id| commands.is_unsaved(id)) && !ui.rect_contains_pointer(rect) {
            painter.circle_filled(close.center(), 4.0, theme.accent);
        } else if state.active || ui.rect_contains_pointer(rect) {
            Button::new(commands, close_command.clone()).icon_only().show_at(
                ui,
                close,
                id.with("close"),
            );
        }
        if response.clicked() {
            commands.send(Invocation::of::<Focus>().at(pane));
        } else if response.middle_clicked() {
            commands.send(close_command);
        }
        surface::context_menu(&response, commands, "tab", pane);
        if let Some(path) = document
            .and_then(|id| commands.document(id).source())
            .filter(|_| commands.overlay().is_none())
        {
            response = response.on_hover_text(path.to_string_lossy());
        }
        response
    }

    /// Gives a strip that is too long its arrows, and scrolls it: by the wheel, and to a tab that
    /// comes to the front.
    fn top_bar_right_ui(
        &mut self,
        tiles: &Tiles<ScopeId>,
        ui: &mut Ui,
        _: TileId,
        tabs: &Tabs,
        _: &mut f32,
    ) {
        self.next_tab = 0.0;
        let Some(&front) = tabs.active.and_then(|tile| tiles.get_pane(&tile)) else { return };
        let panes = tabs.children.iter().filter_map(|tile| tiles.get_pane(tile)).copied();
        let length: f32 = panes.clone().map(|pane| self.tab_width(ui, pane)).sum();
        if length <= ui.available_width() {
            return;
        }
        if tabs.children.len() > 1 {
            ui.spacing_mut().item_spacing.x = 0.0;
            let arrow = |step: Invocation, icon| {
                Button::new(self.commands, step.at(front)).icon(icon).icon_only()
            };
            ui.add(arrow(NextTab {}.into(), "chevron-right"));
            ui.add(arrow(PreviousTab {}.into(), "chevron-left"));
        }
        let (room, id) = (
            ui.available_width(),
            Id::unique(("strip", tabs.children.first().and_then(|tile| tiles.get_pane(tile)))),
        );
        let mut strip: Strip = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        if strip.revealed.replace((front, room)) != Some((front, room)) {
            let before = panes.take_while(|pane| *pane != front);
            let left: f32 = before.map(|pane| self.tab_width(ui, pane)).sum();
            strip.offset = strip.offset.max(left + self.tab_width(ui, front) - room).min(left);
        }
        if ui.rect_contains_pointer(ui.max_rect()) {
            let wheel = ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta));
            strip.offset -= wheel.x + wheel.y;
        }
        strip.offset = strip.offset.min(length - room).max(0.0);
        self.next_tab = -strip.offset;
        ui.data_mut(|data| data.insert_temp(id, strip));
    }

    /// Names the strip's background, by which the whole group is dragged.
    fn tab_bar_trailing_ui(&mut self, _: &Tiles<ScopeId>, ui: &mut Ui, _: TileId, _: &Tabs) {
        let background = ui.scope_id().with("background");
        if ui.ctx().has_accesskit_node(background) {
            ui.ctx().accesskit_node_builder(background, |node| {
                node.set_role(Role::TabList);
                node.set_label("Tabs");
                node.set_author_id(Arrange::ID);
            });
        }
    }

    fn is_tab_bar_visible(&self, _: TileId, tabs: &Tabs) -> bool {
        tabs.children.len() > 1 || tabs.children.first() != self.welcome.as_ref()
    }

    fn tab_bar_height(&self, _: &Style) -> f32 {
        self.theme.row_height + 6.0
    }

    fn tab_bar_color(&self, _: &Visuals) -> Color32 {
        self.theme.background
    }

    fn resize_stroke(&self, _: &Style, state: ResizeState) -> Stroke {
        if state == ResizeState::Idle {
            self.theme.line()
        } else {
            Stroke::new(2.0, self.theme.accent)
        }
    }

    fn min_size(&self) -> f32 {
        120.0
    }

    fn simplification_options(&self) -> SimplificationOptions {
        SimplificationOptions { all_panes_must_have_tabs: true, ..Default::default() }
    }

    fn cycle_tabs_with_keyboard(&self) -> bool {
        false
    }

    fn on_edit(&mut self, _: EditAction) {
        self.edited = true;
    }
}
