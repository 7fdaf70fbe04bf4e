//! Finds the entry whose bytes a revisit, or a link in an archive, stands for.

use std::collections::HashMap;

use html2x::archive::{Kind, Member, Original};
use url::Url;

use super::addresses::{Addresses, MOST_STEPS, Timeline, nearest, time_of};
use super::spelling;

/// Entries are known by their place in the list that this was made from.
pub(super) struct Originals<'a> {
    members: &'a [&'a Member],
    by_id: HashMap<&'a str, usize>,
    /// In lower case, since crawlers differ in that.
    by_digest: HashMap<String, usize>,
    by_address: HashMap<Vec<u8>, Timeline<usize>>,
    /// In the order of the archive.
    by_path: HashMap<Vec<u8>, Vec<usize>>,
    /// For the links to folders that a path may lead through.
    folders: Addresses,
}

fn key(url: &str) -> Vec<u8> {
    Url::parse(url).map_or_else(|_| url.into(), |url| spelling::key(&url))
}

impl<'a> Originals<'a> {
    /// The members are in the order of the input.
    pub(super) fn new(members: &'a [&'a Member]) -> Self {
        let links: Vec<_> = members
            .iter()
            .filter(|member| matches!(member.kind, Kind::Link { .. }))
            .map(|&link| link.clone())
            .collect();
        let (by_id, by_digest, by_address, by_path) = Default::default();
        let mut originals =
            Self { members, by_id, by_digest, by_address, by_path, folders: Addresses::new(&[], &links) };
        for (index, member) in members.iter().enumerate() {
            let Some(url) = member.url() else {
                originals.by_path.entry(member.path()).or_default().push(index);
                continue;
            };
            originals.by_id.extend(member.record_id().map(|id| (id, index)));
            if let Some(digest) = member.digest().filter(|_| !matches!(member.kind, Kind::Revisit(_))) {
                let known = originals.by_digest.entry(digest.to_ascii_lowercase()).or_insert(index);
                if member.is_complete && !members[*known].is_complete {
                    *known = index;
                }
            }
            if member.kind == Kind::File {
                originals.by_address.entry(key(url)).or_default().push((time_of(member).unwrap_or_default(), index));
            }
        }
        originals.by_address.values_mut().for_each(|timeline| timeline.sort_unstable());
        originals
    }

    /// The entry that has the bytes, if it is in the input.
    pub(super) fn of(&self, member: &Member) -> Option<&'a Member> {
        let mut found = self.members[self.step(member)?];
        for _ in 0..MOST_STEPS {
            if !matches!(found.kind, Kind::Revisit(_) | Kind::Link { .. }) {
                let has_own_status = matches!(&member.kind, Kind::Revisit(original) if original.has_own_status);
                return (found.kind == Kind::File || has_own_status).then_some(found);
            }
            found = self.members[self.step(found)?];
        }
        None
    }

    fn step(&self, member: &Member) -> Option<usize> {
        match &member.kind {
            Kind::Revisit(original) => self.revisited(member, original),
            Kind::Link { to, is_hard, .. } => {
                let (folder, name) = to.split_at(memchr::memrchr(b'/', to).map_or(0, |slash| slash + 1));
                let through_links = || self.by_path.get(&[&self.folders.walk(b"", folder)?, &b"/"[..], name].concat());
                let named = self.by_path.get(to).or_else(through_links)?;
                let earlier = named.partition_point(|&index| self.members[index].number < member.number);
                if *is_hard && earlier > 0 { Some(named[earlier - 1]) } else { named.last().copied() }
            }
            _ => None,
        }
    }

    /// By its record, else by its digest, else by its address and date.
    fn revisited(&self, revisit: &Member, original: &Original) -> Option<usize> {
        let by_id = original.record_id.as_deref().and_then(|id| self.by_id.get(id));
        let by_digest = || self.by_digest.get(&revisit.digest()?.to_ascii_lowercase());
        let by_address = || {
            let timeline = self.by_address.get(&key(original.url.as_deref().or(revisit.url())?))?;
            let found = match original.date.as_deref().and_then(spelling::seconds) {
                Some(time) => nearest(timeline, Some(time))?,
                // With no date it is the last capture before the revisit.
                None => {
                    let earlier = timeline.partition_point(|&(time, _)| time_of(revisit).is_none_or(|own| time <= own));
                    &timeline.get(earlier.saturating_sub(1))?.1
                }
            };
            // Another version of the page must not be written as this one.
            let candidate = self.members[*found];
            let is_named = original.date.is_some() && original.date.as_deref() == candidate.date();
            let digests = revisit.digest().zip(candidate.digest());
            let differs =
                digests.is_some_and(|(ours, theirs)| ours.len() == theirs.len() && !ours.eq_ignore_ascii_case(theirs));
            (is_named || !differs).then_some(found)
        };
        by_id.or_else(by_digest).or_else(by_address).copied()
    }
}
