//! In a site, `<A NAME=tex2html57>` is left out if no link of any page leads to it.

use foldhash::HashSet;

use super::prune::Cut;
use crate::names::AttributeId;
use crate::outline::loosely;
use crate::tree::Document;
use crate::tree::arena::Kind;

/// `targets` are the fragments by which other pages link to this one.
pub(super) fn find(page: &Document, targets: &HashSet<String>) -> Vec<(usize, Cut)> {
    let anchors = || page.descendants().filter(|part| matches!(part.stored_kind(), Kind::Link | Kind::Anchor));
    let named: Vec<_> =
        anchors().filter_map(|part| Some((part.index(), part.attribute_by_id(AttributeId::NAME)?))).collect();
    if named.is_empty() {
        return Vec::new();
    }
    // A page may link to itself by its file's name, which is not known here, so every fragment counts.
    let own = anchors().filter_map(|part| Some(part.attribute_by_id(AttributeId::HREF)?.split_once('#')?.1));
    let wanted: HashSet<String> = own.chain(targets.iter().map(String::as_str)).map(loosely).collect();
    let unused = named.into_iter().filter(|(_, name)| !targets.contains(*name) && !wanted.contains(&loosely(name)));
    unused.map(|(index, _)| (index, Cut::Name)).collect()
}
