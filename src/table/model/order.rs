//! The order of a table's rows: a persistent, balanced tree whose leaves are stretches of row ids.
//!
//! An edit shares all but a logarithmic number of nodes with the order it was made from.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::table::support::{RowSet, RowSetBuilder, low_bits};

/// Cutting out a stretch costs about as much as listing this many ids.
const IDS_PER_CUT: usize = 256;

#[derive(Clone, Default)]
pub(in crate::table) struct RowOrder(Option<Arc<Node>>);

struct Node {
    len: usize,
    height: u8,
    /// Bounds every id below this node.
    ids: Range<u32>,
    kind: Span,
}

enum Span {
    /// All of `ids`, ascending.
    Run,
    /// The ids of a list from an offset on.
    List(Arc<Vec<u32>>, usize),
    Pair(RowOrder, RowOrder),
}

/// The ids of consecutive rows.
pub(in crate::table) enum Piece<'a> {
    Run(Range<usize>),
    List(&'a [u32]),
}

impl RowOrder {
    pub fn run(ids: Range<u32>) -> Self {
        Self::leaf(ids.len(), ids, Span::Run)
    }

    pub fn list(list: Vec<u32>) -> Self {
        let (low, high) =
            list.iter().fold((u32::MAX, 0), |(low, high), &id| (low.min(id), high.max(id)));
        Self::leaf(list.len(), low..high + 1, Span::List(Arc::new(list), 0))
    }

    fn leaf(len: usize, ids: Range<u32>, kind: Span) -> Self {
        Self((len > 0).then(|| Arc::new(Node { len, height: 1, ids, kind })))
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |node| node.len)
    }

    fn height(&self) -> u8 {
        self.0.as_ref().map_or(0, |node| node.height)
    }

    fn id_bounds(&self) -> Range<usize> {
        self.0.as_ref().map_or(0..0, |node| node.ids.start as usize..node.ids.end as usize)
    }

    pub fn same(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }

    fn halves(&self) -> Option<(&Self, &Self)> {
        match &self.0.as_ref()?.kind {
            Span::Pair(left, right) => Some((left, right)),
            _ => None,
        }
    }

    fn pair(left: &Self, right: &Self) -> Self {
        let (Some(a), Some(b)) = (&left.0, &right.0) else {
            return Self(left.0.clone().or(right.0.clone()));
        };
        Self(Some(Arc::new(Node {
            len: a.len + b.len,
            height: a.height.max(b.height) + 1,
            ids: a.ids.start.min(b.ids.start)..a.ids.end.max(b.ids.end),
            kind: Span::Pair(left.clone(), right.clone()),
        })))
    }

    /// Pairs two trees whose heights differ by at most two, rotating if they do.
    fn balanced(left: &Self, right: &Self) -> Self {
        match (left.halves(), right.halves()) {
            (Some((outer, inner)), _) if left.height() > right.height() + 1 => match inner.halves()
            {
                Some((a, b)) if inner.height() > outer.height() => {
                    Self::pair(&Self::pair(outer, a), &Self::pair(b, right))
                }
                _ => Self::pair(outer, &Self::pair(inner, right)),
            },
            (_, Some((inner, outer))) if right.height() > left.height() + 1 => match inner.halves()
            {
                Some((a, b)) if inner.height() > outer.height() => {
                    Self::pair(&Self::pair(left, a), &Self::pair(b, outer))
                }
                _ => Self::pair(&Self::pair(left, inner), outer),
            },
            _ => Self::pair(left, right),
        }
    }

    /// These rows, then those of `next`.
    pub fn then(&self, next: &Self) -> Self {
        match (self.halves(), next.halves()) {
            _ if self.len() == 0 || next.len() == 0 => Self::pair(self, next),
            (Some((a, b)), _) if self.height() > next.height() + 1 => {
                Self::balanced(a, &b.then(next))
            }
            (_, Some((a, b))) if next.height() > self.height() + 1 => {
                Self::balanced(&self.then(a), b)
            }
            _ => Self::pair(self, next),
        }
    }

    pub fn slice(&self, positions: Range<usize>) -> Self {
        let (start, end) = (positions.start, positions.end.min(self.len()));
        let Some(node) = self.0.as_ref().filter(|_| start < end) else { return Self(None) };
        match &node.kind {
            _ if end - start == node.len => self.clone(),
            Span::Run => Self::run(node.ids.start + start as u32..node.ids.start + end as u32),
            Span::List(list, offset) => {
                Self::leaf(end - start, node.ids.clone(), Span::List(list.clone(), offset + start))
            }
            Span::Pair(left, right) => {
                let rest = start.saturating_sub(left.len())..end.saturating_sub(left.len());
                left.slice(start..end).then(&right.slice(rest))
            }
        }
    }

    pub fn insert(&self, at: usize, rows: &Self) -> Self {
        self.slice(0..at).then(rows).then(&self.slice(at..self.len()))
    }

    /// Only the rows at `positions`.
    pub fn select(&self, positions: &RowSet) -> Self {
        if positions.runs().nth(positions.len() / IDS_PER_CUT + 8).is_some() {
            return Self::list(self.ids(positions));
        }
        positions.runs().fold(Self(None), |order, run| order.then(&self.slice(run)))
    }

    /// All but the rows at `positions`.
    pub fn remove(&self, positions: &RowSet) -> Self {
        let bounds = positions.bounds();
        let between = match positions.len() == bounds.len() {
            true => Self(None),
            false => self.select(&RowSet::range(bounds.clone()).without(positions)),
        };
        self.slice(0..bounds.start).then(&between).then(&self.slice(bounds.end..self.len()))
    }

    /// Visits the pieces that cover `positions`, in order, each with its first position.
    pub fn pieces<'a>(&'a self, positions: Range<usize>, visit: &mut impl FnMut(usize, Piece<'a>)) {
        self.pieces_from(0, &positions, visit);
    }

    fn pieces_from<'a>(
        &'a self,
        at: usize,
        wanted: &Range<usize>,
        visit: &mut impl FnMut(usize, Piece<'a>),
    ) {
        let (start, end) =
            (wanted.start.saturating_sub(at), wanted.end.saturating_sub(at).min(self.len()));
        let Some(node) = self.0.as_ref().filter(|_| start < end) else { return };
        let first = node.ids.start as usize;
        match &node.kind {
            Span::Run => visit(at + start, Piece::Run(first + start..first + end)),
            Span::List(list, offset) => {
                visit(at + start, Piece::List(&list[offset + start..offset + end]))
            }
            Span::Pair(left, right) => {
                left.pieces_from(at, wanted, visit);
                right.pieces_from(at + left.len(), wanted, visit);
            }
        }
    }

    /// Whether each row has a higher id than the one above it.
    pub fn is_ascending(&self) -> bool {
        let (mut next, mut ascends) = (0, true);
        self.pieces(0..self.len(), &mut |_, piece| {
            let ids = match piece {
                Piece::Run(ids) => ids,
                Piece::List(ids) => {
                    ascends &= ids.is_sorted();
                    ids[0] as usize..ids[ids.len() - 1] as usize + 1
                }
            };
            ascends &= std::mem::replace(&mut next, ids.end) <= ids.start;
        });
        ascends
    }

    pub fn id(&self, position: usize) -> Option<u32> {
        let mut id = None;
        self.pieces(position..position.saturating_add(1), &mut |_, piece| match piece {
            Piece::Run(ids) => id = Some(ids.start as u32),
            Piece::List(ids) => id = Some(ids[0]),
        });
        id
    }

    pub fn position(&self, id: u32) -> Option<usize> {
        let node = self.0.as_ref().filter(|node| node.ids.contains(&id))?;
        match &node.kind {
            Span::Run => Some((id - node.ids.start) as usize),
            Span::List(list, offset) => {
                // Asking whether a chunk contains the id is vectorised; asking where is not.
                let mut chunks = list[*offset..offset + node.len].chunks(4096).enumerate();
                let (number, chunk) = chunks.find(|(_, chunk)| chunk.contains(&id))?;
                Some(number * 4096 + chunk.iter().position(|&other| other == id)?)
            }
            Span::Pair(left, right) => {
                left.position(id).or_else(|| Some(left.len() + right.position(id)?))
            }
        }
    }

    /// The ids at `positions`, in the table's order.
    pub fn ids(&self, positions: &RowSet) -> Vec<u32> {
        let mut found = Vec::with_capacity(positions.len());
        self.pieces(positions.bounds(), &mut |at, piece| match piece {
            Piece::Run(ids) => {
                let wanted = positions.within(at..at + ids.len());
                found.extend(wanted.iter().map(|position| (ids.start + position - at) as u32));
            }
            Piece::List(ids) => {
                found.extend(
                    positions.within(at..at + ids.len()).iter().map(|position| ids[position - at]),
                );
            }
        });
        found
    }

    /// The set of the ids at `positions`.
    pub fn id_set(&self, positions: &RowSet) -> RowSet {
        let mut marks = RowSetBuilder::new(self.slice(positions.bounds()).id_bounds());
        self.pieces(positions.bounds(), &mut |at, piece| match piece {
            Piece::Run(ids) => (0..ids.len()).step_by(64).for_each(|step| {
                let word = positions.word_at(at + step) & low_bits(ids.len() - step);
                marks.insert_word(ids.start + step, word);
            }),
            Piece::List(ids) => {
                let wanted = positions.within(at..at + ids.len());
                wanted.iter().for_each(|position| marks.insert(ids[position - at] as usize));
            }
        });
        marks.finish()
    }

    /// The positions of those of `wanted` that are in this order.
    pub fn positions(&self, wanted: &RowSet) -> RowSet {
        let mut marks = RowSetBuilder::new(0..self.len());
        self.pieces(0..self.len(), &mut |at, piece| match piece {
            Piece::Run(ids) => (0..ids.len()).step_by(64).for_each(|step| {
                let word = wanted.word_at(ids.start + step) & low_bits(ids.len() - step);
                marks.insert_word(at + step, word);
            }),
            Piece::List(ids) => ids.chunks(64).enumerate().for_each(|(number, ids)| {
                let bits = ids.iter().rev().map(|&id| u64::from(wanted.contains(id as usize)));
                marks.insert_word(at + number * 64, bits.fold(0, |word, bit| word << 1 | bit));
            }),
        });
        marks.finish()
    }
}

/// The ids in an order, worked out when first asked for and shared by the snapshots that have them.
#[derive(Clone, Default)]
pub(in crate::table) struct MemberIds(Arc<OnceLock<RowSet>>);

impl MemberIds {
    pub fn of(&self, order: &RowOrder) -> &RowSet {
        self.0.get_or_init(|| order.id_set(&RowSet::all(order.len())))
    }
}
