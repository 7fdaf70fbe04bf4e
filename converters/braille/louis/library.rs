//! One loaded copy of liblouis, and the calls to it.

use std::cell::Cell;
use std::ffi::{CStr, CString, OsStr, OsString, c_char, c_int, c_void};
use std::path::{Path, PathBuf};
use std::ptr::null_mut;

use libloading::Library;

use super::{Call, Traced, Typeform};
use crate::Error;

const LOG_ERRORS: c_int = 40_000;
/// Closing indicators can be cut off after all the input was read, so a result this near the end is not trusted.
pub(super) const SPARE_CELLS: usize = 64;
/// liblouis builds paths in buffers of 2,048 bytes.
pub(super) const LONGEST_PATH: usize = 1000;

const OVERRIDE: &str = "HTML2X_LIBLOUIS";
const LIBRARY_NAMES: &[&str] = if cfg!(target_os = "macos") {
    &[
        "liblouis.20.dylib",
        "liblouis.dylib",
        "/opt/homebrew/lib/liblouis.dylib",
        "/usr/local/lib/liblouis.dylib",
        "/opt/local/lib/liblouis.dylib",
    ]
} else if cfg!(windows) {
    &["liblouis.dll", "liblouis-20.dll"]
} else {
    &["liblouis.so.20", "liblouis.so", "liblouis.so.19", "liblouis.so.17"]
};
pub(super) const HOW_TO_INSTALL: &str = "Install liblouis and its tables with:
  Debian, Ubuntu:  sudo apt-get install liblouis20 liblouis-data
  Fedora:          sudo dnf install liblouis liblouis-tables
  macOS:           brew install liblouis";

thread_local! {
    /// The first error that liblouis has logged since this was last taken. Later ones only follow from it.
    static COMPLAINT: Cell<Option<String>> = const { Cell::new(None) };
}

/// `lou_translate`. Its text is untyped here because `widechar` has 16 bits in some builds and 32 in others.
type Translate = unsafe extern "system" fn(
    tables: *const c_char,
    input: *const c_void,
    input_length: *mut c_int,
    output: *mut c_void,
    output_length: *mut c_int,
    typeforms: *mut Typeform,
    spacing: *mut c_char,
    output_positions: *mut c_int,
    input_positions: *mut c_int,
    cursor: *mut c_int,
    mode: c_int,
) -> c_int;
type CharToDots = unsafe extern "system" fn(*const c_char, *const c_void, *mut c_void, c_int, c_int) -> c_int;
type FindTables = unsafe extern "system" fn(query: *const c_char) -> *const *const c_char;
type TableInfo = unsafe extern "system" fn(table: *const c_char, key: *const c_char) -> *const c_char;
type SetDataPath = unsafe extern "system" fn(*const c_char) -> *const c_char;
type LogCallback = unsafe extern "system" fn(c_int, *const c_char);

/// liblouis keeps its tables and buffers in globals, so every call takes `&mut self`, and no two of these load the same
/// file.
pub(super) struct Louis {
    translate: Translate,
    char_to_dots: CharToDots,
    check_table: unsafe extern "system" fn(*const c_char) -> c_int,
    typeform_for_class: unsafe extern "system" fn(*const c_char, *const c_char) -> Typeform,
    /// Whether `widechar` has 32 bits.
    pub(super) wide: bool,
    /// Keeps the functions above in memory.
    library: Library,
}

impl Louis {
    pub(super) fn find() -> Result<Self, Error> {
        let names = match std::env::var_os(OVERRIDE).filter(|name| !name.is_empty()) {
            Some(name) => vec![name],
            None => LIBRARY_NAMES.iter().map(OsString::from).collect(),
        };
        names.iter().find_map(|name| Self::load(name)).ok_or_else(|| {
            let tried = names.iter().map(|name| name.to_string_lossy()).collect::<Vec<_>>().join(", ");
            Error::Braille(format!(
                "braille needs liblouis 3, which could not be loaded (tried {tried}). {HOW_TO_INSTALL}\n\
                 If it is somewhere else, set {OVERRIDE} to the library's file."
            ))
        })
    }

    pub(super) fn load(name: &OsStr) -> Option<Self> {
        // SAFETY: liblouis runs no code when it is loaded, and each type is that of the function in `liblouis.h`.
        // Versions before 3, whose typeforms had 8 bits, are refused because they lack `lou_getTypeformForEmphClass`.
        unsafe {
            let library = Library::new(name).ok()?;
            let typeform_for_class = *library.get("lou_getTypeformForEmphClass").ok()?;
            let char_size = *library.get::<unsafe extern "system" fn() -> c_int>("lou_charSize").ok()?;
            library.get::<unsafe extern "system" fn(LogCallback)>("lou_registerLogCallback").ok()?(keep_complaint);
            library.get::<unsafe extern "system" fn(c_int)>("lou_setLogLevel").ok()?(LOG_ERRORS);
            Some(Self {
                translate: *library.get("lou_translate").ok()?,
                char_to_dots: *library.get("lou_charToDots").ok()?,
                check_table: *library.get("lou_checkTable").ok()?,
                typeform_for_class,
                wide: Some(char_size()).filter(|size| matches!(size, 2 | 4))? == 4,
                library,
            })
        }
    }

    /// The file that the system's loader found.
    #[cfg(unix)]
    pub(super) fn file(&self) -> Option<PathBuf> {
        use std::os::unix::ffi::OsStrExt;

        // SAFETY: `Dl_info` holds only pointers, which may be null. `dladdr` fills it with C strings that live as long
        // as the library.
        let name = unsafe {
            let mut about: libc::Dl_info = std::mem::zeroed();
            let found = libc::dladdr(self.translate as *const c_void, &raw mut about) != 0;
            (found && !about.dli_fname.is_null()).then(|| CStr::from_ptr(about.dli_fname))?
        };
        Path::new(OsStr::from_bytes(name.to_bytes())).canonicalize().ok()
    }

    #[cfg(not(unix))]
    pub(super) fn file(&self) -> Option<PathBuf> {
        None
    }

    /// With `LOUIS_TABLEPATH` set, liblouis no longer looks among its own tables. This names them again, after the
    /// user's: they are in `share/liblouis/tables` of a folder above the library's `file`.
    pub(super) fn keep_installed_tables(&mut self, file: &Path) {
        if std::env::var_os("LOUIS_TABLEPATH").is_none() {
            return;
        }
        let mut folders = file.ancestors().chain(["/usr/local", "/usr"].map(Path::new)).map(|top| top.join("share"));
        let Some(share) = folders.find(|share| share.join("liblouis/tables").is_dir()) else { return };
        let path = CString::new(share.into_os_string().into_encoded_bytes());
        let Some(path) = path.ok().filter(|path| path.count_bytes() <= LONGEST_PATH) else { return };
        // SAFETY: the type is that of `liblouis.h`, and the function copies the C string.
        unsafe {
            if let Ok(set_data_path) = self.library.get::<SetDataPath>("lou_setDataPath") {
                set_data_path(path.as_ptr());
            }
        }
    }

    /// Compiles the tables. The error is liblouis's reason.
    pub(super) fn check(&mut self, tables: &CStr) -> Result<(), String> {
        COMPLAINT.take();
        // SAFETY: the list is a C string.
        let compiled = unsafe { (self.check_table)(tables.as_ptr()) } != 0;
        if compiled { Ok(()) } else { Err(take_complaint()) }
    }

    pub(super) fn typeform(&mut self, tables: &CStr, class: &CStr) -> Typeform {
        // SAFETY: both are C strings.
        unsafe { (self.typeform_for_class)(tables.as_ptr(), class.as_ptr()) }
    }

    /// The files of the tables whose metadata match a query. liblouis allocates the answer, and only some versions can
    /// free it, so ask each question once.
    pub(super) fn find_tables(&mut self, query: &CStr) -> Vec<String> {
        // SAFETY: the type is that of `liblouis.h`. The answer is null, or a list of C strings that ends in null.
        unsafe {
            let Ok(find) = self.library.get::<FindTables>("lou_findTables") else { return Vec::new() };
            let list = find(query.as_ptr());
            if list.is_null() {
                return Vec::new();
            }
            let files = (0..).map(|index| *list.add(index)).take_while(|file| !file.is_null());
            files.map(|file| CStr::from_ptr(file).to_string_lossy().into_owned()).collect()
        }
    }

    /// One field of a table's metadata. As with [`Self::find_tables`], the answer is not freed.
    pub(super) fn metadata(&mut self, table: &CStr, key: &CStr) -> Option<String> {
        // SAFETY: the type is that of `liblouis.h`, both are C strings, and the answer is null or a C string.
        unsafe {
            let value = self.library.get::<TableInfo>("lou_getTableInfo").ok()?(table.as_ptr(), key.as_ptr());
            (!value.is_null()).then(|| CStr::from_ptr(value).to_string_lossy().into_owned())
        }
    }

    /// Translates into a buffer of `room` cells. `None` means that they may have been too few.
    pub(super) fn translate(&mut self, call: &Call<'_>, room: usize) -> Result<Option<Vec<Traced>>, Error> {
        if self.wide { self.translate_as::<u32>(call, room) } else { self.translate_as::<u16>(call, room) }
    }

    fn translate_as<W: Widechar>(&mut self, call: &Call<'_>, room: usize) -> Result<Option<Vec<Traced>>, Error> {
        COMPLAINT.take();
        let failed = || Error::Braille(format!("liblouis could not translate the page: {}", take_complaint()));
        // liblouis looks one character past the end.
        let input: Vec<W> = call.text.iter().chain(&['\0']).map(|&character| W::of(character)).collect();
        let mut output = vec![W::of('\0'); room + 1];
        let mut origins: Vec<c_int> = vec![0; room + 1];
        // It also writes a typeform back for each cell of the output.
        let mut typeforms = call.typeforms.to_vec();
        typeforms.resize(input.len().max(output.len()), 0);
        let mut read = c_int::try_from(call.text.len()).map_err(|_| failed())?;
        let mut written = c_int::try_from(room).map_err(|_| failed())?;
        // SAFETY: `W` is this build's `widechar`, the buffers are longer than the lengths passed with them, the
        // typeforms cover both, there is a position for each cell, and the other pointers may be null.
        let done = unsafe {
            (self.translate)(
                call.tables.as_ptr(),
                input.as_ptr().cast(),
                &raw mut read,
                output.as_mut_ptr().cast(),
                &raw mut written,
                typeforms.as_mut_ptr(),
                null_mut(),
                null_mut(),
                origins.as_mut_ptr(),
                null_mut(),
                call.mode,
            )
        };
        let cells = output.get(..written as usize).filter(|_| done != 0).ok_or_else(failed)?;
        let whole = read as usize >= call.text.len() && cells.len() + SPARE_CELLS <= room;
        let traced = |(&cell, origin): (&W, c_int)| Traced { dots: cell.dots(), origin: origin.max(0) as u16 };
        Ok(whole.then(|| cells.iter().zip(origins).map(traced).collect()))
    }

    pub(super) fn single_cell(&mut self, tables: &CStr, character: char) -> u8 {
        if self.wide {
            self.single_cell_as::<u32>(tables, character)
        } else {
            self.single_cell_as::<u16>(tables, character)
        }
    }

    fn single_cell_as<W: Widechar>(&mut self, tables: &CStr, character: char) -> u8 {
        let (input, mut output) = (W::of(character), W::of('\0'));
        // SAFETY: each pointer is to the one `widechar` that is announced.
        unsafe { (self.char_to_dots)(tables.as_ptr(), (&raw const input).cast(), (&raw mut output).cast(), 1, 0) };
        output.dots()
    }
}

trait Widechar: Copy + Into<u32> {
    fn of(character: char) -> Self;

    /// Dots 1 to 8. The higher bits are virtual dots, which are not embossed.
    fn dots(self) -> u8 {
        self.into() as u8
    }
}

impl Widechar for u16 {
    fn of(character: char) -> Self {
        Self::try_from(character).unwrap_or(0xFFFD)
    }
}

impl Widechar for u32 {
    fn of(character: char) -> Self {
        character.into()
    }
}

/// Takes the place of liblouis's own logger, which writes to standard error.
unsafe extern "system" fn keep_complaint(_level: c_int, message: *const c_char) {
    if !message.is_null() {
        // SAFETY: liblouis passes a C string that lives until this call returns.
        let message = unsafe { CStr::from_ptr(message) }.to_string_lossy();
        COMPLAINT.set(COMPLAINT.take().or_else(|| Some(message.replace(char::is_control, " "))));
    }
}

fn take_complaint() -> String {
    COMPLAINT.take().unwrap_or_else(|| "it gave no reason".to_owned())
}
