//! The saved form: little-endian values between a header and a checksum. See `docs/format.md`.
//!
//! Released files must load for good. Any change to what a `save` writes needs a new [`VERSION`] and a
//! `load` that still reads the old one.

use crate::error::{ErrorKind, Result, ensure, error};
use crate::options::{Method, Options};
use crate::points::MAX_POINTS;
use crate::progress::step;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::{Grow, filled};
use std::borrow::Borrow;

const VERSION: u32 = 6;
/// The magic number, the version and the total size.
const HEADER: usize = 8 + 4 + 8;
const CHECKSUM: usize = 4;

pub(crate) trait Persist: Sized {
    fn save(&self, out: &mut Writer<'_>);
    /// Accepts only what the rest of the library can use without a wrong answer, a panic or a hang.
    fn load(input: &mut Reader<'_>) -> Result<Self>;
}

/// Something that is saved as a whole file.
pub(crate) trait Document: Sized {
    const MAGIC: [u8; 8];
    const NAME: &str;

    fn save_body(&self, out: &mut Writer<'_>) -> Result<()>;
    /// An error of kind `Invalid` or `NotFinite` is reported as damage to the file.
    fn load_body(input: &mut Reader<'_>) -> Result<Self>;

    fn saved_size(&self) -> Result<usize> {
        // A writer with no buffer only counts.
        let mut counter = Writer { buffer: &mut [], size: 0 };
        self.save_body(&mut counter)?;
        Ok(HEADER + counter.size + CHECKSUM)
    }

    /// `buffer` must be exactly `saved_size` long.
    fn save_into(&self, buffer: &mut [u8]) -> Result<()> {
        let total = buffer.len() as u64;
        let (content, checksum) = buffer.split_at_mut(buffer.len() - CHECKSUM);
        let mut out = Writer { buffer: content, size: 0 };
        self.save_body(out.put(&Self::MAGIC).put(&VERSION).put(&total))?;
        checksum.copy_from_slice(&crc32fast::hash(content).to_le_bytes());
        Ok(())
    }

    fn to_bytes(&self) -> Result<Vec<u8>> {
        let mut bytes = filled(self.saved_size()?, 0)?;
        self.save_into(&mut bytes)?;
        Ok(bytes)
    }

    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let name = Self::NAME;
        let mut input = Reader::open(bytes, Self::MAGIC, name)?;
        let document = in_standard_mode(|| Self::load_body(&mut input)).map_err(|cause| match cause.kind() {
            ErrorKind::Invalid | ErrorKind::NotFinite => error!(Format, "the saved {name} is unsound: {cause}"),
            _ => cause,
        })?;
        ensure!(
            input.rest.is_empty(),
            Format,
            "the saved {name} has {} bytes that belong to nothing",
            input.rest.len()
        );
        Ok(document)
    }
}

/// Gives a result that is a [`Document`] its public `save` and `load`.
macro_rules! saved_result {
    ($type:ty) => {
        impl $type {
            /// All of it, in bytes that every later release loads, on any platform.
            ///
            /// # Errors
            /// [`Memory`](crate::ErrorKind::Memory) if the bytes cannot be allocated.
            pub fn save(&self) -> $crate::error::Result<Vec<u8>> {
                $crate::util::persist::Document::to_bytes(self)
            }

            /// The result that was saved. The bytes need not be trusted: their geometry is checked exactly.
            ///
            /// # Errors
            /// [`Format`](crate::ErrorKind::Format) if the bytes are truncated, damaged, of another kind of result or
            /// from a newer release.
            #[doc = concat!(
                                                "\n```\nuse hullwright::", stringify!($type), ";\n\n",
                                                "let bytes = ", stringify!($type), "::default().save()?;\n",
                                                "assert!(", stringify!($type), "::load(&bytes).is_ok());\n",
                                                "assert!(", stringify!($type), "::load(&bytes[1..]).is_err());\n",
                                                "# Ok::<(), hullwright::Error>(())\n```"
                                            )]
            pub fn load(bytes: &[u8]) -> $crate::error::Result<Self> {
                $crate::util::persist::Document::from_bytes(bytes)
            }
        }
    };
}
pub(crate) use saved_result;

/// Counts bytes, and also stores them if the buffer is long enough.
pub(crate) struct Writer<'a> {
    buffer: &'a mut [u8],
    size: usize,
}

impl Writer<'_> {
    #[inline]
    pub fn put(&mut self, value: &impl Persist) -> &mut Self {
        value.save(self);
        self
    }

    /// Writes what loads as a `Vec`.
    pub fn put_list<T: Persist>(&mut self, items: impl ExactSizeIterator<Item = impl Borrow<T>>) -> &mut Self {
        self.put(&(items.len() as u64));
        items.for_each(|item| item.borrow().save(self));
        self
    }
}

pub(crate) struct Reader<'a> {
    rest: &'a [u8],
    version: u32,
}

impl<'a> Reader<'a> {
    /// Checks a file's header, length and checksum, and gives a reader of what lies between them.
    fn open(bytes: &'a [u8], magic: [u8; 8], name: &str) -> Result<Self> {
        let size = bytes.len();
        // A file that ends within a right magic number is truncated, and not of another kind.
        let has_magic = magic.starts_with(&bytes[..size.min(magic.len())]);
        ensure!(has_magic, Format, "this is not a saved {name}: wrong magic number");
        ensure!(size >= HEADER + CHECKSUM, Format, "the saved {name} is truncated: it has only {size} bytes");
        let (content, checksum) = bytes.split_at(size - CHECKSUM);
        let mut input = Reader { rest: &content[magic.len()..], version: VERSION };
        let version: u32 = input.take()?;
        let total: u64 = input.take()?;
        ensure!(
            version <= VERSION,
            Format,
            "the saved {name} has format version {version}, newer than the supported {VERSION}"
        );
        ensure!(version > 0, Format, "the saved {name} is damaged: it has format version 0");
        ensure!(size as u64 >= total, Format, "the saved {name} is truncated: it has {size} of {total} bytes");
        ensure!(size as u64 == total, Format, "the saved {name} should be {total} bytes long, not {size}");
        let is_intact = crc32fast::hash(content).to_le_bytes() == checksum;
        ensure!(is_intact, Format, "the saved {name} is damaged: wrong checksum");
        Ok(Self { version, ..input })
    }

    #[inline]
    pub fn take<T: Persist>(&mut self) -> Result<T> {
        T::load(self)
    }

    /// A value that files have from this version on. Older ones get the default.
    pub fn take_since<T: Persist + Default>(&mut self, version: u32) -> Result<T> {
        if self.version >= version { self.take() } else { Ok(T::default()) }
    }
}

macro_rules! persist_numbers {
    ($($type:ty),*) => {$(
        impl Persist for $type {
            #[inline]
            fn save(&self, out: &mut Writer<'_>) {
                if let Some(place) = out.buffer.get_mut(out.size..out.size + size_of::<Self>()) {
                    place.copy_from_slice(&self.to_le_bytes());
                }
                out.size += size_of::<Self>();
            }

            #[inline]
            fn load(input: &mut Reader<'_>) -> Result<Self> {
                let bytes;
                (bytes, input.rest) = input.rest.split_first_chunk().ok_or_else(|| error!(Format, "the saved content ends early"))?;
                Ok(Self::from_le_bytes(*bytes))
            }
        }
    )*};
}
persist_numbers!(i8, u8, u32, u64, f32, f64);

/// Saves a struct as its fields in the order given, when any values of them are safe.
macro_rules! persist_fields {
    ($type:ty { $($field:ident),* }) => {
        impl $crate::util::persist::Persist for $type {
            fn save(&self, out: &mut $crate::util::persist::Writer<'_>) {
                out$(.put(&self.$field))*;
            }

            fn load(input: &mut $crate::util::persist::Reader<'_>) -> $crate::error::Result<Self> {
                Ok(Self { $($field: input.take()?),* })
            }
        }
    };
}
pub(crate) use persist_fields;

impl Persist for bool {
    fn save(&self, out: &mut Writer<'_>) {
        u8::from(*self).save(out);
    }

    /// Any byte but 0 is true. Released files hold the byte that their caller passed, which from Java is 255.
    fn load(input: &mut Reader<'_>) -> Result<Self> {
        Ok(input.take::<u8>()? != 0)
    }
}

/// A count of points or slots.
impl Persist for usize {
    fn save(&self, out: &mut Writer<'_>) {
        (*self as u32).save(out);
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let count = input.take::<u32>()? as usize;
        ensure!(count <= MAX_POINTS, Format, "a saved count is {count}, past the limit");
        Ok(count)
    }
}

impl<T: Persist, const N: usize> Persist for [T; N] {
    #[inline]
    fn save(&self, out: &mut Writer<'_>) {
        self.iter().for_each(|item| item.save(out));
    }

    #[inline]
    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let mut items = [const { None }; N];
        for item in &mut items {
            *item = Some(input.take()?);
        }
        Ok(items.map(|item| item.expect("every item was just read")))
    }
}

impl<A: Persist, B: Persist> Persist for (A, B) {
    fn save(&self, out: &mut Writer<'_>) {
        out.put(&self.0).put(&self.1);
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        Ok((input.take()?, input.take()?))
    }
}

impl<T: Persist> Persist for Option<T> {
    fn save(&self, out: &mut Writer<'_>) {
        self.is_some().save(out);
        self.iter().for_each(|value| value.save(out));
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        input.take::<bool>()?.then(|| input.take()).transpose()
    }
}

impl<T: Persist> Persist for Vec<T> {
    fn save(&self, out: &mut Writer<'_>) {
        out.put_list::<T>(self.iter());
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let len: u64 = input.take()?;
        ensure!(len <= input.rest.len() as u64, Format, "a saved list of {len} items is longer than the file");
        // Never reserve more than the bytes that are left, whatever the length claims.
        let mut items = Vec::new();
        items.reserve_total((len as usize).min(input.rest.len() / size_of::<T>()))?;
        for at in 0..len as usize {
            step(at, len as usize)?;
            items.try_push(input.take()?)?;
        }
        Ok(items)
    }
}

/// All but the progress callback, which belongs to one process.
impl Persist for Options {
    fn save(&self, out: &mut Writer<'_>) {
        out.put(&(self.method as u32)).put(&self.threads).put(&self.seed);
        out.put(&self.minimize).put(&self.keep_ties).put(&self.epsilon).put(&self.skip_nan).put(&self.max_simplices);
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let code = input.take()?;
        let method = Method::from_code(code).ok_or_else(|| error!(Format, "the saved method {code} is unknown"))?;
        let (threads, seed, minimize, keep_ties) = (input.take()?, input.take()?, input.take()?, input.take()?);
        let options = Options { method, threads, seed, minimize, keep_ties, ..Options::new() };
        let options = options.epsilon(input.take()?).map_err(|cause| error!(Format, "the saved {cause}"))?;
        Ok(options.skip_nan(input.take_since(2)?).max_simplices(input.take_since(5)?))
    }
}
