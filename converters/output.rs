//! What a converter writes into, and the files that it may read beside the page.

/// What a converter has written. Clear it and use it again, to spare an allocation for each page.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Output {
    /// The result, if the format is text.
    pub text: String,
    /// The result, if the format is not text.
    pub bytes: Vec<u8>,
    /// What the format could not carry, in words for the user.
    pub warnings: Vec<String>,
    /// Where each volume but the first starts in the result.
    volume_starts: Vec<usize>,
}

impl Output {
    /// Empties it, and keeps its buffers.
    pub fn clear(&mut self) {
        self.text.clear();
        self.bytes.clear();
        self.warnings.clear();
        self.volume_starts.clear();
    }

    /// The whole result, whether it is text or not.
    pub fn as_bytes(&self) -> &[u8] {
        if self.bytes.is_empty() { self.text.as_bytes() } else { &self.bytes }
    }

    /// Ends a volume. What is written from here on belongs in a file of its own.
    pub fn start_volume(&mut self) {
        self.volume_starts.push(self.as_bytes().len());
    }

    /// The result, file by file. There is always at least one.
    ///
    /// ```
    /// let mut out = html2x::Output::default();
    /// out.text += "A to K";
    /// out.start_volume();
    /// out.text += "L to Z";
    /// assert_eq!(out.volumes().collect::<Vec<_>>(), [b"A to K", b"L to Z"]);
    /// ```
    pub fn volumes(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        let (whole, starts) = (self.as_bytes(), &self.volume_starts);
        (0..starts.len() + 1).map(move |index| {
            let start = index.checked_sub(1).map_or(0, |previous| starts[previous]);
            let end = starts.get(index).copied().unwrap_or(whole.len());
            whole.get(start..end).unwrap_or_default()
        })
    }
}

/// The files beside a page, such as its pictures. Any function from an address to bytes will do.
///
/// ```
/// use html2x::Files;
///
/// let files = |address: &str| (address == "buoy.gif").then(|| b"GIF89a".to_vec());
/// assert!(files.read("buoy.gif").is_some() && files.read("pier.gif").is_none());
/// ```
pub trait Files {
    /// The file that an address names, if it is at hand. The address is as it stands in the tree, with its escapes.
    fn read(&self, address: &str) -> Option<Vec<u8>>;
}

impl<F: Fn(&str) -> Option<Vec<u8>>> Files for F {
    fn read(&self, address: &str) -> Option<Vec<u8>> {
        self(address)
    }
}
