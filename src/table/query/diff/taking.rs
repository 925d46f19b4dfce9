//! The edits that make one table like the other where they differ.

use super::{Diff, Spot, Version};
use crate::table::model::Edit;
use crate::table::support::{Error, MAX_TAKEN_CELLS, Result, RowSet};

impl Diff {
    /// What makes the table `into` like the other in a selection: `rows` and `columns` of the table
    /// that `cursor` is in. That is its changed cells and the rows that only one table has; or else
    /// the place of the cursor's row; or else the cursor's column.
    pub fn take(
        &self,
        into: Version,
        cursor: Spot,
        rows: &RowSet,
        columns: &[usize],
    ) -> Result<Vec<Edit>> {
        let (at, from) = (cursor.version, into.other());
        let within = |set: &RowSet| rows.and(set);
        let (changed, lone) = (within(&self.half(at).changed), within(&self.half(at).lone));
        // Positions in `into` and in `from`.
        let ordered =
            |own: usize, partner: usize| if at == into { (own, partner) } else { (partner, own) };
        let mut edits = Vec::new();

        let paired = |&column: &usize| Some(ordered(column, self.column_partner(at, column)?));
        let columns: Vec<_> = columns.iter().filter_map(paired).collect();
        check_size(changed.len() * columns.len())?;
        let mut rows: Vec<_> =
            changed.iter().filter_map(|row| Some(ordered(row, self.partner(at, row)?))).collect();
        rows.sort_unstable();
        let (mut differs, target) = (false, self.table(into));
        for &(own, other) in &rows {
            let (own, other) = (target.row(own)?, self.table(from).row(other)?);
            differs |= columns.iter().any(|pair| own.cell(pair.0) != other.cell(pair.1));
        }
        if differs {
            edits.push(self.copy(from, &rows, &columns)?);
        }

        if at == into && !lone.is_empty() {
            edits.push(Edit::DeleteRows { rows: lone });
        } else if at == from {
            let paired = |column| Some((column, self.column_partner(into, column)?));
            let columns: Vec<_> = (0..target.column_count()).filter_map(paired).collect();
            check_size(lone.len() * columns.len().max(1))?;
            // From the foot up, so that no insertion moves the place of the next.
            for run in lone.runs().collect::<Vec<_>>().into_iter().rev() {
                let place = self.level_with(from, run.start);
                edits.push(Edit::InsertRows { at: place, count: run.len() });
                edits.push(self.copy(from, &(place..).zip(run).collect::<Vec<_>>(), &columns)?);
            }
        }

        if edits.is_empty()
            && let Some(partner) =
                self.partner(at, cursor.row).filter(|_| self.is_moved(at, cursor.row))
        {
            let (own, other) = ordered(cursor.row, partner);
            let place = self.level_with(from, other);
            let to = place - usize::from(place > own);
            edits.push(Edit::MoveRows { rows: RowSet::single(own), to });
        }
        if edits.is_empty() { self.take_column(into, cursor) } else { Ok(edits) }
    }

    fn take_column(&self, into: Version, Spot { version, column, .. }: Spot) -> Result<Vec<Edit>> {
        let (from, target) = (into.other(), self.table(into));
        let name = |column| self.table(from).column_name(column).to_owned();
        Ok(match self.column_partner(version, column) {
            Some(partner) => {
                let (own, other) =
                    if version == into { (column, partner) } else { (partner, column) };
                let is_renamed = target.column_name(own) != name(other);
                Vec::from_iter(
                    is_renamed.then(|| Edit::RenameColumn { column: own, name: name(other) }),
                )
            }
            None if version == into => vec![Edit::DeleteColumns { columns: vec![column] }],
            None => {
                check_size(target.row_count())?;
                let before = (0..column).rev().find_map(|it| self.column_partner(from, it));
                let at = before.map_or(0, |before| before + 1);
                let paired = |row| Some((row, self.partner(into, row)?));
                let rows: Vec<_> = (0..target.row_count()).filter_map(paired).collect();
                let cells = self.copy(from, &rows, &[(at, column)])?;
                vec![Edit::InsertColumn { at, name: name(column) }, cells]
            }
        })
    }

    /// Pastes cells of `from`. Each pair is a position in the other table, then one in `from`.
    fn copy(
        &self,
        from: Version,
        rows: &[(usize, usize)],
        columns: &[(usize, usize)],
    ) -> Result<Edit> {
        let line = |&(_, row): &(usize, usize)| {
            let row = self.table(from).row(row)?;
            Ok(columns.iter().map(|pair| row.cell(pair.1).into_owned()).collect())
        };
        Ok(Edit::Paste {
            rows: rows.iter().map(|pair| pair.0).collect(),
            columns: columns.iter().map(|pair| pair.0).collect(),
            cells: rows.iter().map(line).collect::<Result<_>>()?,
        })
    }
}

fn check_size(cells: usize) -> Result<()> {
    if cells <= MAX_TAKEN_CELLS {
        return Ok(());
    }
    Err(Error::Refused(format!(
        "That is {cells} cells, and at most {MAX_TAKEN_CELLS} are taken across at once. \
         Select fewer rows, or add a whole column with Join Table"
    )))
}
