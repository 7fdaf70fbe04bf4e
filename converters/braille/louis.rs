//! The binding to liblouis, which is loaded at run time so that no other format depends on it.

#![allow(unsafe_code)]

use std::ffi::{CStr, CString, OsString, c_char, c_int, c_void};
use std::ptr::null_mut;
use std::sync::{Mutex, MutexGuard, PoisonError};

use libloading::Library;

use crate::Error;

/// The bits that say how a character is set: one for each class of emphasis, and [`UNCONTRACTED`].
pub(super) type Typeform = u16;
pub(super) const UNCONTRACTED: Typeform = 0x1000;

/// The mode that gives dots, whatever display table the list may name.
const DOTS: c_int = 4;
/// The mode that leaves out an undefined character, where liblouis would spell its code.
const NO_UNDEFINED: c_int = 128;
const LOG_ERRORS: c_int = 40_000;

/// liblouis builds paths in buffers of 2,048 bytes.
const LONGEST_TABLE_LIST: usize = 1000;
/// No table spends this many cells on a character, not even on the name of an emoji.
const MOST_CELLS_A_CHARACTER: usize = 256;
/// Closing indicators can be cut off after all the input was read, so a result this near the end is not trusted.
const SPARE_CELLS: usize = 64;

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
const HOW_TO_INSTALL: &str = "Install liblouis and its tables with:
  Debian, Ubuntu:  sudo apt-get install liblouis20 liblouis-data
  Fedora:          sudo dnf install liblouis liblouis-tables
  macOS:           brew install liblouis";

/// liblouis keeps its tables and buffers in globals, so every call is made under this lock.
static LOUIS: Mutex<Option<Louis>> = Mutex::new(None);
/// The first error that liblouis has logged since this was last taken. Later ones only follow from it.
static COMPLAINT: Mutex<Option<String>> = Mutex::new(None);

/// `lou_translateString`. Its text is untyped here because `widechar` has 16 bits in some builds and 32 in others.
type TranslateString = unsafe extern "system" fn(
    tables: *const c_char,
    input: *const c_void,
    input_length: *mut c_int,
    output: *mut c_void,
    output_length: *mut c_int,
    typeforms: *mut Typeform,
    spacing: *mut c_char,
    mode: c_int,
) -> c_int;
type CharToDots = unsafe extern "system" fn(*const c_char, *const c_void, *mut c_void, c_int, c_int) -> c_int;
type LogCallback = unsafe extern "system" fn(c_int, *const c_char);

struct Louis {
    translate_string: TranslateString,
    char_to_dots: CharToDots,
    check_table: unsafe extern "system" fn(*const c_char) -> c_int,
    typeform_for_class: unsafe extern "system" fn(*const c_char, *const c_char) -> Typeform,
    /// Whether `widechar` has 32 bits.
    wide: bool,
    /// Keeps the functions above in memory.
    _library: Library,
}

impl Louis {
    fn find() -> Result<Self, Error> {
        let names = match std::env::var_os(OVERRIDE).filter(|name| !name.is_empty()) {
            Some(name) => vec![name],
            None => LIBRARY_NAMES.iter().map(OsString::from).collect(),
        };
        names.iter().find_map(Self::load).ok_or_else(|| {
            let tried = names.iter().map(|name| name.to_string_lossy()).collect::<Vec<_>>().join(", ");
            Error::Braille(format!(
                "braille needs liblouis 3, which could not be loaded (tried {tried}). {HOW_TO_INSTALL}\n\
                 If it is somewhere else, set {OVERRIDE} to the library's file."
            ))
        })
    }

    fn load(name: &OsString) -> Option<Self> {
        // SAFETY: liblouis runs no code when it is loaded, and each type is that of the function in `liblouis.h`.
        // Versions before 3, whose typeforms had 8 bits, are refused because they lack `lou_getTypeformForEmphClass`.
        unsafe {
            let library = Library::new(name.as_os_str()).ok()?;
            let typeform_for_class = *library.get("lou_getTypeformForEmphClass").ok()?;
            let char_size = *library.get::<unsafe extern "system" fn() -> c_int>("lou_charSize").ok()?;
            library.get::<unsafe extern "system" fn(LogCallback)>("lou_registerLogCallback").ok()?(keep_complaint);
            library.get::<unsafe extern "system" fn(c_int)>("lou_setLogLevel").ok()?(LOG_ERRORS);
            Some(Self {
                translate_string: *library.get("lou_translateString").ok()?,
                char_to_dots: *library.get("lou_charToDots").ok()?,
                check_table: *library.get("lou_checkTable").ok()?,
                typeform_for_class,
                wide: Some(char_size()).filter(|size| matches!(size, 2 | 4))? == 4,
                _library: library,
            })
        }
    }

    /// Translates into a buffer of `room` cells. `None` means that they may have been too few.
    fn translate<W: Widechar>(&self, call: &Call<'_>, room: usize) -> Result<Option<Vec<u8>>, Error> {
        let failed = || Error::Braille(format!("liblouis could not translate the page: {}", take_complaint()));
        // liblouis looks one character past the end.
        let input: Vec<W> = call.text.iter().chain(&['\0']).map(|&character| W::of(character)).collect();
        let mut output = vec![W::of('\0'); room + 1];
        // It also writes a typeform back for each cell of the output.
        let mut typeforms = call.typeforms.to_vec();
        typeforms.resize(input.len().max(output.len()), 0);
        let mut read = c_int::try_from(call.text.len()).map_err(|_| failed())?;
        let mut written = c_int::try_from(room).map_err(|_| failed())?;
        // SAFETY: `self` is only reached through the lock. `W` is this build's `widechar`, the buffers are longer than
        // the lengths passed with them, the typeforms cover both, and `spacing` may be null.
        let done = unsafe {
            (self.translate_string)(
                call.tables.as_ptr(),
                input.as_ptr().cast(),
                &raw mut read,
                output.as_mut_ptr().cast(),
                &raw mut written,
                typeforms.as_mut_ptr(),
                null_mut(),
                call.mode,
            )
        };
        let cells = output.get(..written as usize).filter(|_| done != 0).ok_or_else(failed)?;
        let whole = read as usize >= call.text.len() && cells.len() + SPARE_CELLS <= room;
        Ok(whole.then(|| cells.iter().map(|&cell| cell.dots()).collect()))
    }

    fn single_cell<W: Widechar>(&self, tables: &CStr, character: char) -> u8 {
        let (input, mut output) = (W::of(character), W::of('\0'));
        // SAFETY: `self` is only reached through the lock, and each pointer is to the one `widechar` that is announced.
        unsafe { (self.char_to_dots)(tables.as_ptr(), (&raw const input).cast(), (&raw mut output).cast(), 1, 0) };
        output.dots()
    }
}

struct Call<'a> {
    tables: &'a CStr,
    text: &'a [char],
    typeforms: &'a [Typeform],
    mode: c_int,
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
        let message = unsafe { CStr::from_ptr(message) };
        lock(&COMPLAINT).get_or_insert_with(|| message.to_string_lossy().replace(char::is_control, " "));
    }
}

fn take_complaint() -> String {
    lock(&COMPLAINT).take().unwrap_or_else(|| "it gave no reason".to_owned())
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn with_louis<T>(work: impl FnOnce(&Louis) -> Result<T, Error>) -> Result<T, Error> {
    let mut slot = lock(&LOUIS);
    let louis = match &mut *slot {
        Some(louis) => louis,
        empty => empty.insert(Louis::find()?),
    };
    lock(&COMPLAINT).take();
    work(louis)
}

/// A list of tables that liblouis has compiled. A cell is a byte with a bit for each dot, as in Unicode.
#[derive(Clone, Debug)]
pub(super) struct Table {
    list: CString,
    wide: bool,
}

impl Table {
    pub(super) fn open(name: &str) -> Result<Self, Error> {
        let plausible = name.len() <= LONGEST_TABLE_LIST && !name.split(',').any(str::is_empty);
        let list = CString::new(name).ok().filter(|_| plausible).ok_or_else(|| {
            Error::Braille(format!("{name:?} is not the name of a braille table, such as en-ueb-g1.ctb"))
        })?;
        with_louis(|louis| {
            // SAFETY: the lock is held, and the list is a C string.
            if unsafe { (louis.check_table)(list.as_ptr()) } != 0 {
                return Ok(Self { list, wide: louis.wide });
            }
            let reason = take_complaint();
            let mut message = format!("liblouis cannot use the braille table `{name}`: {reason}");
            if reason.starts_with("Cannot resolve") {
                message += &format!("\nA table is named by its file, such as en-ueb-g1.ctb. {HOW_TO_INSTALL}");
            }
            Err(Error::Braille(message))
        })
    }

    /// The typeform of a class of emphasis such as `bold`, or 0 if the table has no such class.
    pub(super) fn typeform(&self, class: &CStr) -> Result<Typeform, Error> {
        // SAFETY: the lock is held, and both are C strings.
        with_louis(|louis| Ok(unsafe { (louis.typeform_for_class)(self.list.as_ptr(), class.as_ptr()) }))
    }

    /// The cells for `text`, which has one typeform for each character.
    pub(super) fn translate(&self, text: &[char], typeforms: &[Typeform]) -> Result<Vec<u8>, Error> {
        self.run(&Call { tables: &self.list, text, typeforms, mode: DOTS })
    }

    /// The cells for a character on its own. If it is undefined they are none, or the table's sign for that.
    pub(super) fn translate_alone(&self, character: char) -> Result<Vec<u8>, Error> {
        // To liblouis, U+FFFF ends a segment.
        if character == '\u{FFFF}' || (character > '\u{FFFF}' && !self.wide) {
            return Ok(Vec::new());
        }
        self.run(&Call { tables: &self.list, text: &[character], typeforms: &[0], mode: DOTS | NO_UNDEFINED })
    }

    /// Whether the table defines the character as one cell that is not blank.
    pub(super) fn has_single_cell(&self, character: char) -> Result<bool, Error> {
        let single_cell = if self.wide { Louis::single_cell::<u32> } else { Louis::single_cell::<u16> };
        with_louis(|louis| Ok(single_cell(louis, &self.list, character) != 0))
    }

    /// liblouis reports success when its output did not fit, so the buffer grows until the result is whole.
    fn run(&self, call: &Call<'_>) -> Result<Vec<u8>, Error> {
        let translate = if self.wide { Louis::translate::<u32> } else { Louis::translate::<u16> };
        with_louis(|louis| {
            let mut room = 2 * (call.text.len() + SPARE_CELLS);
            while room <= MOST_CELLS_A_CHARACTER * (call.text.len() + SPARE_CELLS) {
                if let Some(cells) = translate(louis, call, room)? {
                    return Ok(cells);
                }
                room *= 2;
            }
            let start: String = call.text.iter().take(40).collect();
            Err(Error::Braille(format!("liblouis stopped part of the way through the text that begins {start:?}")))
        })
    }
}
