//! Counts what is in a table's cells, and says from that whether they look like data.
//!
//! The columns of data differ in kind: a name beside a value. The cells of a layout are all alike, each a link or a
//! small page.

use super::data_tables::is_bold;
use crate::names::AttributeId;
use crate::tree::arena::Kind;
use crate::tree::{Block, BlockKind, Mark};

/// Sizes of text, in bytes: the most for a label in the first column, for a header, and for a value.
const LONGEST_LABEL: usize = 48;
const LONGEST_HEADER: usize = 120;
const LONGEST_VALUE: usize = 400;
/// A cell with more text than this is a column of the page.
const LONGEST_CELL: usize = 1500;

/// What is in one cell.
#[derive(Default)]
struct Content {
    /// Bytes of text, and how many of them are in links.
    text: usize,
    linked: usize,
    links: usize,
    starts_with_link: bool,
    lines: usize,
    has_picture: bool,
    /// It has a heading over other blocks, a list, a table, a form or a quotation.
    has_structure: bool,
    has_table: bool,
}

impl Content {
    fn of(cell: Block<'_>, counts_links: bool) -> Self {
        let mut content = Self::default();
        let (mut link_end, mut has_heading) = (0, false);
        for (index, slot) in cell.span().zip(cell.slots()) {
            let kind = slot.kind;
            if kind == Kind::Text {
                let (length, is_linked) = ((slot.end - slot.start) as usize, index < link_end);
                content.starts_with_link |= is_linked && content.text == 0;
                content.text += length;
                content.linked += if is_linked { length } else { 0 };
            } else if kind == Kind::Link && counts_links {
                // An address for mail is a value, though it is a link.
                if !cell.attribute_of(*slot, AttributeId::HREF).is_some_and(|address| address.starts_with("mailto:")) {
                    link_end = slot.end as usize;
                    content.links += 1;
                }
            } else if kind == Kind::Break || kind.holds_phrases() {
                content.lines += 1;
                has_heading |= kind.is_heading();
            } else {
                let is_whole_form = kind == Kind::Form && slot.has_mark(Mark::None);
                content.has_structure |= kind.is_list() || is_whole_form || matches!(kind, Kind::Table | Kind::Quote);
                content.has_table |= kind == Kind::Table;
                content.has_picture |= kind == Kind::Image;
            }
        }
        content.has_structure |= has_heading && content.lines > 1;
        content
    }

    /// Whether it is a part of a page more than a value.
    fn is_heavy(&self) -> bool {
        self.has_structure || self.text > LONGEST_VALUE
    }

    /// Whether its text is links, with little more than a bar or a bullet to each.
    fn is_links(&self) -> bool {
        self.linked > 0 && self.text - self.linked <= 2 + self.linked / 3
    }

    fn is_label(&self) -> bool {
        self.text <= LONGEST_LABEL && self.lines <= 2 && !self.has_structure
    }
}

/// How many rows and cells of each sort a table has. But for `pictures`, only those with text count.
#[derive(Default, Debug)]
pub(super) struct Survey {
    rows: usize,
    /// Rows with two cells or more.
    full_rows: usize,
    /// Full rows that begin with a short label.
    labelled_rows: usize,
    /// Full rows that have nothing but links and heavy cells.
    page_rows: usize,
    /// Full rows whose cells after the first are each several links.
    menu_rows: usize,
    cells: usize,
    heavy: usize,
    /// Cells that are heavy or have four lines or more.
    tall: usize,
    tables: usize,
    /// Cells that are links, or a link over some lines.
    links: usize,
    pictures: usize,
    /// `TH` cells and those of `THEAD` that could be names.
    headers: usize,
    /// The first row has no link and the rest are links, as under the headings of an index.
    has_plain_first_row: bool,
    /// The first row is short names in bold, and the second is not.
    has_bold_names: bool,
    /// Rows with a label and then only pictures or nothing, in two cells or more: a chart of ticks.
    ticked_rows: usize,
    has_caption: bool,
    longest: usize,
}

impl Survey {
    pub(super) fn of(table: Block<'_>) -> Self {
        let mut survey = Self::default();
        let counts_links = !is_in_one_link(table);
        for part in table.children() {
            if part.kind() == BlockKind::Caption {
                survey.has_caption |= part.text_size() > 0;
            } else {
                survey.add_row(part, counts_links);
            }
        }
        survey
    }

    fn add_row(&mut self, row: Block<'_>, counts_links: bool) {
        let (mut cells, mut values, mut menus, mut links, mut is_labelled) = (0, 0, 0, 0, false);
        let (mut names, mut ticks, mut blanks) = (0, 0, 0);
        for cell in row.children().filter(|cell| !cell.has_mark(Mark::StrayCell)) {
            let content = Content::of(cell, counts_links);
            if content.text == 0 {
                self.pictures += usize::from(content.has_picture);
                ticks += usize::from(cells > 0 && content.has_picture && content.links == 0);
                blanks += usize::from(cells > 0 && !content.has_picture);
                continue;
            }
            let is_header = cell.kind() == BlockKind::HeaderCell || row.has_mark(Mark::HeadRow);
            // A bar of links in TH cells was a way to make them bold, but a column's name may be a link too.
            let is_name = content.text <= LONGEST_HEADER && !content.has_structure;
            self.headers += usize::from(is_header && is_name && (!content.is_links() || row.has_mark(Mark::HeadRow)));
            self.heavy += usize::from(content.is_heavy());
            self.tall += usize::from(content.is_heavy() || content.lines >= 4);
            self.tables += usize::from(content.has_table);
            self.longest = self.longest.max(content.text);
            is_labelled |= cells == 0 && content.is_label();
            links += usize::from(content.is_links() || (content.starts_with_link && content.lines > 1));
            menus += usize::from(cells > 0 && content.is_links() && content.links >= 3);
            values += usize::from(!content.is_heavy() && !content.is_links());
            names += usize::from(self.rows < 2 && content.is_label() && content.links == 0 && is_bold(cell));
            cells += 1;
        }
        let is_names = cells > 1 && names == cells;
        if self.rows == 0 {
            self.has_bold_names = is_names;
        } else if self.rows == 1 && is_names {
            self.has_bold_names = false;
        }
        self.ticked_rows += usize::from(cells == 1 && is_labelled && ticks > 0 && ticks + blanks >= 2);
        self.has_plain_first_row |= self.rows == 0 && cells > 1 && links == 0 && values == cells;
        self.rows += usize::from(cells > 0);
        self.cells += cells;
        self.links += links;
        if cells > 1 {
            self.full_rows += 1;
            self.labelled_rows += usize::from(is_labelled);
            self.page_rows += usize::from(values == 0);
            self.menu_rows += usize::from(menus == cells - 1);
        }
    }

    pub(super) fn looks_like_data(&self, has_borders: bool) -> bool {
        let is_page = self.longest > LONGEST_CELL && self.full_rows < 3;
        if self.is_named() && (has_borders || !is_page) {
            return true;
        }
        let has_named_columns = self.has_bold_names && self.rows >= 2 && self.tables == 0 && !is_page;
        let is_chart = self.ticked_rows >= 2 && self.ticked_rows * 2 >= self.rows;
        if has_borders && (has_named_columns || is_chart) {
            return true;
        }
        // Pictures beside text leave one column.
        if self.full_rows < 2 || is_page || self.is_menu() || self.is_gallery() {
            return false;
        }
        let is_regular = self.full_rows * 2 >= self.rows;
        let has_labels = self.full_rows >= 3 && self.labelled_rows * 4 >= self.full_rows * 3;
        if has_borders && self.headers > 0 {
            return true;
        }
        if has_labels && (has_borders || (is_regular && self.longest <= LONGEST_CELL)) {
            return true;
        }
        let is_mostly_values = self.page_rows * 2 < self.full_rows;
        if has_borders {
            self.tables * 4 <= self.cells && (is_mostly_values || self.heavy == 0)
        } else {
            is_regular && is_mostly_values && self.tables == 0 && self.heavy * 8 <= self.cells
        }
    }

    /// Whether the author named its columns or rows, which makes it data whatever the cells hold.
    fn is_named(&self) -> bool {
        let has_shape = self.rows >= 2 && self.full_rows >= 1;
        // With a single row or column, a header may be the title of a box.
        let is_plain = self.heavy == 0 && self.links * 2 < self.cells;
        let has_any_name = self.headers > 0 || self.has_caption;
        (has_shape && self.headers >= 2)
            || (has_any_name && is_plain)
            || (has_shape && self.has_caption && !self.is_menu())
    }

    fn is_menu(&self) -> bool {
        let is_grid_of_links = self.links * 5 >= self.cells * 4 && !self.has_plain_first_row;
        is_grid_of_links || self.menu_rows * 3 >= self.full_rows * 2
    }

    /// Whether every cell is a small page of its own, or has a picture beside it.
    fn is_gallery(&self) -> bool {
        self.tall * 4 >= self.cells * 3 || (self.pictures >= self.cells && self.full_rows < 3)
    }
}

/// `<A HREF=x><TABLE>…</TABLE></A>` puts that link in every cell, which does not make a menu of them.
fn is_in_one_link(table: Block<'_>) -> bool {
    let links = table.slots().iter().filter(|slot| slot.kind == Kind::Link);
    let mut addresses = links.map(|&link| table.attribute_of(link, AttributeId::HREF));
    let first = addresses.next();
    addresses
        .try_fold(1, |count, address| (Some(address) == first).then_some(count + 1))
        .is_some_and(|count| count >= 4)
}
