//! Decides how wide the columns of a table are.

use super::wrap::Extent;
use crate::GridCell;

pub(super) const GUTTER: usize = 2;
/// One very long line does not make its column wider than this. It pushes the rest of its row aside instead.
const WIDEST_COLUMN: usize = 120;
/// A table that must overrun the line gains nothing from columns of one word, so each gets this much if it wants it.
const NARROWEST_OVERRUNNING: usize = 16;
/// A label of this width is not broken to make room for one long word beside it.
const WHOLE_LABEL: usize = 24;

/// The least and the most width that each column has use for. One that is empty has none, and no gutter.
pub(super) struct Needs {
    least: Vec<usize>,
    most: Vec<usize>,
    /// The widest of the cells that span to the last column. They may run on past it, and so do not widen it.
    overhang: usize,
}

/// The columns as they are set.
pub(super) struct Columns {
    pub(super) widths: Vec<usize>,
    /// Where each starts, and then where one more would.
    starts: Vec<usize>,
    room: usize,
}

impl Needs {
    pub(super) fn of<'a>(cells: impl Iterator<Item = (GridCell<'a>, Extent)> + Clone, columns: usize) -> Self {
        let (mut least, mut most) = (vec![0; columns], vec![0; columns]);
        for (place, extent) in cells.clone().filter(|(place, _)| place.columns == 1) {
            least[place.column] = extent.least.min(WIDEST_COLUMN).max(least[place.column]);
            most[place.column] = extent.most.min(WIDEST_COLUMN).max(most[place.column]);
        }
        let mut overhang = 0;
        for (place, extent) in cells.filter(|(place, _)| place.columns > 1) {
            let span = place.column..place.column + place.columns;
            widen(&mut least[span.clone()], extent.least.min(WIDEST_COLUMN));
            span.clone().for_each(|column| most[column] = most[column].max(least[column]));
            if span.end == columns {
                overhang = overhang.max(extent.most);
            } else {
                widen(&mut most[span], extent.most.min(WIDEST_COLUMN));
            }
        }
        Self { least, most, overhang }
    }

    /// That of the whole table.
    pub(super) fn extent(&self) -> Extent {
        Extent { least: total(&self.least), most: total(&self.most).max(self.overhang) }
    }

    /// Each column gets at least its longest word. The room that is left goes to the narrowest of those that want more.
    pub(super) fn fit(mut self, room: usize) -> Columns {
        self.let_address_overrun(room);
        let at_level = |level: usize| -> Vec<_> {
            self.least.iter().zip(&self.most).map(|(&least, &most)| level.min(most).max(least)).collect()
        };
        let widths = if total(&self.most) <= room {
            self.most
        } else if total(&self.least) > room {
            at_level(NARROWEST_OVERRUNNING)
        } else {
            let levels: [_; WIDEST_COLUMN] = std::array::from_fn(|index| index + 1);
            let level = levels.partition_point(|&level| total(&at_level(level)) <= room);
            let mut widths = at_level(level);
            let spare = room.saturating_sub(total(&widths));
            let wanting = widths.iter_mut().zip(&self.most).filter(|(width, most)| **width == level && level < **most);
            wanting.take(spare).for_each(|(width, _)| *width += 1);
            widths
        };
        let mut starts = vec![0];
        for (column, &width) in widths.iter().enumerate() {
            starts.push(starts[column] + if width > 0 { width + GUTTER } else { 0 });
        }
        Columns { widths, starts, room }
    }

    /// A long address in the second of two columns runs past the line's end, so that the labels are not cut into words.
    fn let_address_overrun(&mut self, room: usize) {
        if let ([least_label, longest_word], [label, _]) = (&mut self.least[..], &self.most[..]) {
            let label = (*label).min(WHOLE_LABEL).max(*least_label);
            *longest_word = (*longest_word).min(room.saturating_sub(label + GUTTER).max(room / 2));
        }
    }
}

impl Columns {
    pub(super) fn start_of(&self, place: GridCell<'_>) -> usize {
        self.starts[place.column]
    }

    pub(super) fn width_of(&self, place: GridCell<'_>) -> usize {
        let (start, end) = (self.starts[place.column], place.column + place.columns);
        let width = (self.starts[end] - start).saturating_sub(GUTTER).max(1);
        let overhangs = place.columns > 1 && end == self.widths.len();
        if overhangs { width.max(self.room.saturating_sub(start)) } else { width }
    }

    pub(super) fn total(&self) -> usize {
        total(&self.widths)
    }
}

/// With the gutters between them.
fn total(widths: &[usize]) -> usize {
    widths.iter().filter(|&&width| width > 0).map(|width| width + GUTTER).sum::<usize>().saturating_sub(GUTTER)
}

/// Shares out among the columns under a cell what they lack of its width.
fn widen(widths: &mut [usize], needed: usize) {
    let missing = needed.saturating_sub(total(widths));
    let used = widths.iter().filter(|&&width| width > 0).count();
    if used == 0 {
        widths[0] = needed;
        return;
    }
    for (index, width) in widths.iter_mut().filter(|width| **width > 0).enumerate() {
        *width += missing / used + usize::from(index < missing % used);
    }
}
