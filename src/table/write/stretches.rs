//! Cutting rows that are mostly in the file's order into stretches, each read from one block.

use std::ops::Range;

use crate::table::model::{Piece, State};
use crate::table::read::Block;
use crate::table::support::RowSet;

/// Below this many rows to a stretch, it is quicker to gather the rows as shuffled ones.
const LEAST_MEAN_ROWS: usize = 16;

/// Rows that follow each other in the table, and in a block, though not always closely.
pub(super) struct Stretch<'a> {
    pub positions: Range<usize>,
    /// `None` for inserted rows.
    pub block: Option<&'a Block>,
}

/// The stretches that cover `rows`, none with more than `longest` positions. `None` if the rows
/// are shuffled.
pub(super) fn stretches<'a>(
    state: &'a State,
    rows: &RowSet,
    longest: usize,
) -> Option<Vec<Stretch<'a>>> {
    let (base, mut found) = (&*state.base, Vec::<Stretch<'a>>::new());
    let expected = base.index.blocks.len() + rows.bounds().len() / longest;
    let most = expected + rows.len() / LEAST_MEAN_ROWS + 1;
    // The ids that the last stretch may go on with.
    let mut open = 0..0;
    state.order.pieces(rows.bounds(), &mut |start, piece| {
        let (len, mut done) = (piece.len(), 0);
        while done < len && found.len() <= most {
            let (id, at) = (piece.id(done), start + done);
            if !open.contains(&id) || found.last().is_none_or(|it| it.positions.len() >= longest) {
                let block = (id < base.rows).then(|| base.index.block_of(id));
                open.end = block.map_or(usize::MAX, |block| block.rows().end.min(base.rows));
                found.push(Stretch { positions: at..at, block });
            }
            let Some(stretch) = found.last_mut() else { return };
            let room = (longest - stretch.positions.len()).min(len - done);
            let taken = match piece {
                Piece::Run(_) => room.min(open.end - id),
                Piece::List(ids) => {
                    let goes_on =
                        |pair: &&[u32]| pair[0] < pair[1] && (pair[1] as usize) < open.end;
                    1 + ids[done..done + room].windows(2).take_while(goes_on).count()
                }
            };
            (done, stretch.positions.end) = (done + taken, at + taken);
            open.start = piece.id(done - 1) + 1;
        }
    });
    (found.len() <= most).then(|| {
        found.retain(|it| rows.rank(it.positions.start) < rows.rank(it.positions.end));
        found
    })
}

impl Piece<'_> {
    fn len(&self) -> usize {
        match self {
            Piece::Run(ids) => ids.len(),
            Piece::List(ids) => ids.len(),
        }
    }

    fn id(&self, index: usize) -> usize {
        match self {
            Piece::Run(ids) => ids.start + index,
            Piece::List(ids) => ids[index] as usize,
        }
    }
}
