//! The order of the pages, and the reason for each one's place.
//!
//! The main line is the start page's chain of Next links or, if it has none, the pages that it links to. Each page of
//! that line is followed by those that hang from it or that only it leads to. Then come the pages that several lead
//! to, and last those that nothing reaches.

use super::chains::Chains;
use super::signposts::Signposts;

/// Why a page has its place. The numbers are those of other pages.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Reason {
    Chosen,
    HeadOfChain,
    IndexPage,
    MostLinks,
    NextOf(usize),
    /// It names that page as Up or Previous.
    Under(usize),
    OnlyFrom(usize),
    LinkedFrom(usize),
    Unreached,
}

#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) page: usize,
    pub(super) reason: Reason,
    /// The page that it is a part of, where the links tell.
    pub(super) parent: Option<usize>,
}

/// Which pages of the main line lead to a page, without passing through another of them.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    None,
    Only(usize),
    Several,
}

/// There must be at least one page. `chosen` is the user's start page, and `index` the site's index page.
pub(super) fn arrange(pages: &[Signposts], chosen: Option<usize>, index: Option<usize>) -> Vec<Position> {
    let (start, reason) = chosen.map_or_else(|| find_start(pages, index), |page| (page, Reason::Chosen));
    let chains = Chains::new(pages, Some(start));
    let mut hanging = vec![Vec::new(); pages.len()];
    let parents: Vec<_> = (0..pages.len()).map(|page| chains.parent(pages, page).filter(|&up| up != start)).collect();
    for (page, parent) in parents.iter().enumerate() {
        parent.iter().for_each(|&parent| hanging[parent].push(page));
    }
    let mut order = Order { pages, chains, parents, hanging, is_claimed: vec![false; pages.len()], placed: Vec::new() };
    order.main_line(start, reason);
    order.rest();
    order.placed
}

fn find_start(pages: &[Signposts], index: Option<usize>) -> (usize, Reason) {
    let is_in_ring = |page: usize| {
        let followers = std::iter::successors(pages[page].next, |&at| pages[at].next);
        followers.take(pages.len()).any(|at| at == page)
    };
    let chains = Chains::new(pages, index.filter(|&page| is_in_ring(page)));
    // A few slides in the corner of a large site do not start it.
    let head = chains.first_page(pages).filter(|_| index.is_none() || chains.chained() * 4 >= pages.len());
    match (head, index) {
        (Some(head), _) => (head, Reason::HeadOfChain),
        (None, Some(index)) => (index, Reason::IndexPage),
        (None, None) => {
            let most_links = (0..pages.len()).rev().max_by_key(|&page| pages[page].links.len());
            (most_links.unwrap_or(0), Reason::MostLinks)
        }
    }
}

struct Order<'a> {
    pages: &'a [Signposts],
    chains: Chains,
    /// The page that each page's chain hangs from, unless that is the start page, and the reverse of that.
    parents: Vec<Option<usize>>,
    hanging: Vec<Vec<usize>>,
    /// Whether a page has its place, or is waiting for its turn.
    is_claimed: Vec<bool>,
    placed: Vec<Position>,
}

impl Order<'_> {
    fn main_line(&mut self, start: usize, reason: Reason) {
        let mut line = self.claim(start, reason, None);
        if line.len() == 1 {
            for &page in &self.pages[start].links {
                if self.parents[page].is_none() {
                    line.extend(self.claim(page, Reason::LinkedFrom(start), None));
                }
            }
        }
        let reach = self.reach(&line[1..]);
        self.placed.push(line[0]);
        for &position in &line[1..] {
            self.place(position, Reason::OnlyFrom, |page| reach[page] == Reach::Only(position.page));
        }
    }

    fn rest(&mut self) {
        let mut is_linked = vec![false; self.pages.len()];
        self.pages.iter().flat_map(|page| &page.links).for_each(|&page| is_linked[page] = true);
        let all = 0..self.pages.len();
        let mut unreached = all.clone().filter(|&page| !is_linked[page]).chain(all);
        let mut swept = 0;
        loop {
            let waiting = if let Some(&Position { page: from, .. }) = self.placed.get(swept) {
                swept += 1;
                let links = self.pages[from].links.iter();
                links.flat_map(|&page| self.claim(page, Reason::LinkedFrom(from), None)).collect()
            } else if let Some(page) = unreached.next() {
                self.claim(page, Reason::Unreached, None)
            } else {
                return;
            };
            for position in waiting {
                self.place(position, Reason::LinkedFrom, |_| true);
            }
        }
    }

    /// Takes the whole chain that a page is in, unless it is taken.
    fn claim(&mut self, page: usize, reason: Reason, parent: Option<usize>) -> Vec<Position> {
        if self.is_claimed[page] {
            return Vec::new();
        }
        let chain = self.chains.of(page);
        chain.iter().for_each(|&page| self.is_claimed[page] = true);
        let reasons = std::iter::once(reason).chain(chain.iter().map(|&before| Reason::NextOf(before)));
        chain.iter().zip(reasons).map(|(&page, reason)| Position { page, reason, parent }).collect()
    }

    /// Places a page, and after it the pages below it: those that hang from it, and those of its links that it `owns`.
    fn place(&mut self, first: Position, reason: fn(usize) -> Reason, owns: impl Fn(usize) -> bool) {
        let mut waiting = vec![first];
        while let Some(position) = waiting.pop() {
            self.placed.push(position);
            let from = position.page;
            let mut below = Vec::new();
            for &page in self.pages[from].links.iter().chain(&std::mem::take(&mut self.hanging[from])) {
                match self.parents[page] {
                    Some(parent) if parent == from => below.extend(self.claim(page, Reason::Under(from), Some(from))),
                    None if owns(page) => below.extend(self.claim(page, reason(from), Some(from))),
                    _ => {}
                }
            }
            waiting.extend(below.into_iter().rev());
        }
    }

    /// A page's reach changes twice at most, so this takes time in step with the links.
    fn reach(&self, line: &[Position]) -> Vec<Reach> {
        let mut reach = vec![Reach::None; self.pages.len()];
        let mut changed: Vec<_> = line.iter().map(|position| (position.page, Reach::Only(position.page))).collect();
        while let Some((from, given)) = changed.pop() {
            for &page in self.pages[from].links.iter().filter(|&&page| !self.is_claimed[page]) {
                let joined = if reach[page] == Reach::None || reach[page] == given { given } else { Reach::Several };
                if std::mem::replace(&mut reach[page], joined) != joined {
                    changed.push((page, joined));
                }
            }
        }
        reach
    }
}
