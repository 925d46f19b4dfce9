//! How panes are docked: groups of tabs, side by side or one above another.

use serde::{Deserialize, Serialize};

/// A tree of splits. Session files store it, so its names must not change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum PaneTree<P> {
    Tabs {
        panes: Vec<P>,
        active: usize,
    },
    Split {
        /// Whether the parts are stacked, and not side by side.
        down: bool,
        /// Each part, after its share of the room.
        parts: Vec<(f32, PaneTree<P>)>,
    },
}

impl<P> PaneTree<P> {
    pub fn of(pane: P) -> Self {
        Self::Tabs { panes: vec![pane], active: 0 }
    }

    /// Each group's panes and the index of the one in front, in reading order.
    pub fn groups(&self) -> Vec<(&[P], usize)> {
        match self {
            Self::Tabs { panes, active } => vec![(panes, *active)],
            Self::Split { parts, .. } => parts.iter().flat_map(|(_, part)| part.groups()).collect(),
        }
    }

    pub fn panes(&self) -> impl Iterator<Item = &P> {
        self.groups().into_iter().flat_map(|(panes, _)| panes)
    }

    /// The panes that are in front.
    pub fn shown(&self) -> impl Iterator<Item = &P> {
        self.groups().into_iter().filter_map(|(panes, active)| panes.get(active))
    }

    /// The same layout of other panes. Where one has no counterpart, its room goes to the rest.
    pub fn filter_map<Q>(
        &self,
        counterpart: &mut impl FnMut(&P) -> Option<Q>,
    ) -> Option<PaneTree<Q>> {
        match self {
            Self::Tabs { panes, active } => {
                let mapped: Vec<Option<Q>> = panes.iter().map(&mut *counterpart).collect();
                let before = mapped.iter().take(*active).flatten().count();
                let panes: Vec<Q> = mapped.into_iter().flatten().collect();
                Some(PaneTree::Tabs { active: before.min(panes.len().checked_sub(1)?), panes })
            }
            Self::Split { down, parts } => {
                let usable =
                    |share: f32| if share.is_finite() { share.clamp(0.01, 100.0) } else { 1.0 };
                let kept = parts.iter().filter_map(|(share, part)| {
                    Some((usable(*share), part.filter_map(counterpart)?))
                });
                let mut parts: Vec<_> = kept.collect();
                if parts.len() > 1 {
                    Some(PaneTree::Split { down: *down, parts })
                } else {
                    Some(parts.pop()?.1)
                }
            }
        }
    }

    /// Puts `other` to the right of all this, or below it, with a share of the room.
    pub fn split(&mut self, other: Self, down: bool, share: f32) {
        let own = std::mem::replace(self, Self::Split { down, parts: Vec::new() });
        *self = Self::Split { down, parts: vec![(1.0 - share, own), (share, other)] };
    }
}

impl<P: PartialEq> PaneTree<P> {
    /// The group of tabs that has `pane`.
    pub fn group_of(&mut self, pane: &P) -> Option<&mut Self> {
        match self {
            Self::Tabs { panes, .. } => panes.contains(pane).then_some(self),
            Self::Split { parts, .. } => parts.iter_mut().find_map(|(_, part)| part.group_of(pane)),
        }
    }

    pub fn bring_to_front(&mut self, pane: &P) {
        if let Some(Self::Tabs { panes, active }) = self.group_of(pane) {
            *active = panes.iter().position(|other| other == pane).unwrap_or(0);
        }
    }

    /// Gives the column that has `pane` at least a share of the width.
    pub fn widen(&mut self, pane: &P, least: f32) {
        let Self::Split { down: false, parts } = self else { return };
        let whole: f32 = parts.iter().map(|(share, _)| share).sum();
        if let Some((share, _)) = parts.iter_mut().find(|it| it.1.panes().any(|it| it == pane)) {
            *share = share.max((whole - *share) * least / (1.0 - least));
        }
    }

    /// Adds a tab after `neighbour`, in front.
    pub fn add_tab(&mut self, neighbour: &P, pane: P) {
        if let Some(Self::Tabs { panes, active }) = self.group_of(neighbour) {
            *active = panes.iter().position(|other| other == neighbour).map_or(0, |at| at + 1);
            panes.insert(*active, pane);
        }
    }
}
