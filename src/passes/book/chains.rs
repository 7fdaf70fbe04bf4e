//! Chains of Next links, and the page that a book starts with.

use super::signposts::Signposts;

/// Every page is in one chain. One that has no Next link, and is no page's Next, is a chain by itself.
pub(super) struct Chains {
    chains: Vec<Vec<usize>>,
    /// The chain of each page.
    homes: Vec<usize>,
}

impl Chains {
    /// A chain that leads into `first` ends before it, so a ring of pages is opened there.
    pub(super) fn new(pages: &[Signposts], first: Option<usize>) -> Self {
        // Of several pages with the same Next, the one that it names as Previous comes before it.
        let mut before = vec![None; pages.len()];
        for (page, signposts) in pages.iter().enumerate() {
            if let Some(next) = signposts.next.filter(|&next| Some(next) != first)
                && (before[next].is_none() || pages[next].previous == Some(page))
            {
                before[next] = Some(page);
            }
        }
        let mut all = Self { chains: Vec::new(), homes: vec![usize::MAX; pages.len()] };
        let heads = (0..pages.len()).filter(|&page| before[page].is_none());
        // What the heads do not reach is in rings.
        for head in heads.chain(0..pages.len()) {
            let (mut chain, mut at) = (Vec::new(), Some(head));
            while let Some(page) = at.filter(|&page| all.homes[page] == usize::MAX) {
                all.homes[page] = all.chains.len();
                chain.push(page);
                at = pages[page].next.filter(|&next| before[next] == Some(page));
            }
            if !chain.is_empty() {
                all.chains.push(chain);
            }
        }
        all
    }

    /// The whole chain that a page is in.
    pub(super) fn of(&self, page: usize) -> &[usize] {
        &self.chains[self.homes[page]]
    }

    /// The page that a page's chain hangs from. In Texinfo, where Next is the next sibling, the first section of a
    /// chapter names that chapter as Up, and as Previous too.
    pub(super) fn parent(&self, pages: &[Signposts], page: usize) -> Option<usize> {
        let chain = self.of(page);
        let head = &pages[chain[0]];
        let previous = head.previous.filter(|_| chain.len() > 1);
        head.up.or(previous).filter(|&parent| self.homes[parent] != self.homes[page])
    }

    /// The head of the longest chain, or of the chain that it hangs from, if there is any Next link.
    pub(super) fn first_page(&self, pages: &[Signposts]) -> Option<usize> {
        let longest = self.chains.iter().rev().max_by_key(|chain| chain.len()).filter(|chain| chain.len() > 1)?;
        let outer = |&head: &usize| self.parent(pages, head).map(|parent| self.of(parent));
        let heads = std::iter::successors(Some(longest[0]), |head| Some(outer(head).filter(|up| up.len() > 1)?[0]));
        heads.take(pages.len()).last()
    }

    /// How many pages are chained to another.
    pub(super) fn chained(&self) -> usize {
        self.chains.iter().map(Vec::len).filter(|&length| length > 1).sum()
    }
}
