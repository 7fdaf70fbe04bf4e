//! What several formats need alike.

pub(super) mod labels;
pub(super) mod lines;
pub(super) mod pictures;
pub(super) mod references;
pub(super) mod sgml;
pub(super) mod shape;
pub(super) mod title;
pub(super) mod xml;

pub(super) use crate::verify::Follower;
