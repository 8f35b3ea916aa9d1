//! The JDK's `lib/modules` file, known as a jimage.
//!
//! After a header come four tables and then the resources' bytes:
//!
//! | Table | Holds |
//! |---|---|
//! | redirects | for each hash bucket, a slot number or the seed of a second hash that gives one |
//! | offsets | for each slot, where its location is |
//! | locations | for each resource, its name in four parts, its offset and its size |
//! | strings | the parts of names, each ended by a zero byte |
//!
//! The hash is perfect only for the names that are present, so a look-up ends by comparing names.
//! The tables are in the byte order of the machine that the JDK is for.

use crate::modified_utf8;

const MAGIC: u32 = 0xcafe_dada;
const VERSION_1_0: u32 = 0x0001_0000;
const HEADER_BYTES: usize = 28;
const HASH_PRIME: u32 = 0x0100_0193;

/// Why an image or one of its resources cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ImageError {
    /// The file does not start like an image for this machine.
    #[error("not a JDK module image")]
    NotAnImage,
    /// The format's major and minor version are not 1.0.
    #[error("unsupported JDK module image version {0}.{1}")]
    UnsupportedVersion(u16, u16),
    /// The named part lies outside the file or is malformed.
    #[error("the JDK module image is damaged: bad {0}")]
    Damaged(&'static str),
    /// The named resource is compressed.
    #[error("{0} is compressed in the JDK module image; use a JDK that was linked without --compress")]
    Compressed(String),
}

type Result<T> = std::result::Result<T, ImageError>;

/// A view of an image's bytes.
#[derive(Clone, Copy)]
pub struct Image<'a> {
    redirects: &'a [[u8; 4]],
    offsets: &'a [[u8; 4]],
    locations: &'a [u8],
    strings: &'a [u8],
    contents: &'a [u8],
}

/// A resource's name is `/module/parent/base.extension`, without the separator of any part that is empty.
struct Location<'a> {
    module: &'a [u8],
    parent: &'a [u8],
    base: &'a [u8],
    extension: &'a [u8],
    offset: u64,
    is_compressed: bool,
    size: u64,
}

impl Location<'_> {
    fn path(&self) -> impl Iterator<Item = u8> {
        let slash = (!self.parent.is_empty()).then_some(&b'/');
        let dot = (!self.extension.is_empty()).then_some(&b'.');
        self.parent.iter().chain(slash).chain(self.base).chain(dot).chain(self.extension).copied()
    }
}

impl<'a> Image<'a> {
    /// Reads the header, and nothing more.
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let (header, mut rest) = bytes.split_at_checked(HEADER_BYTES).ok_or(ImageError::NotAnImage)?;
        let [magic, version, _flags, _resources, slots, location_bytes, string_bytes] =
            std::array::from_fn(|word| u32::from_ne_bytes(header.as_chunks().0[word]));
        if magic != MAGIC {
            return Err(ImageError::NotAnImage);
        }
        if version != VERSION_1_0 {
            return Err(ImageError::UnsupportedVersion((version >> 16) as u16, version as u16));
        }

        let mut table = |count: u32, width: usize| {
            rest.split_off(..(count as usize).saturating_mul(width)).ok_or(ImageError::Damaged("index size"))
        };
        let (redirects, _) = table(slots, 4)?.as_chunks();
        let (offsets, _) = table(slots, 4)?.as_chunks();
        let locations = table(location_bytes, 1)?;
        let strings = table(string_bytes, 1)?;
        Ok(Self { redirects, offsets, locations, strings, contents: rest })
    }

    /// The bytes of a resource, such as `java/lang/Object.class` in `java.base`.
    pub fn resource(&self, module: &str, path: &str) -> Result<Option<&'a [u8]>> {
        let Some(location) = self.find(&encode(module), &encode(path))? else { return Ok(None) };
        if location.is_compressed {
            return Err(ImageError::Compressed(format!("{module}/{path}")));
        }
        let bytes = self.contents_of(&location).ok_or(ImageError::Damaged("resource range"))?;
        Ok(Some(bytes))
    }

    /// The module that holds the classes of a package, written `java/lang` or `java.lang`.
    pub fn module_of_package(&self, package: &str) -> Result<Option<&'a str>> {
        let Some(entry) = self.resource("packages", &package.replace('/', "."))? else { return Ok(None) };
        // Every module with a folder of that name is listed, after a flag that says the folder has no class.
        let mut modules = entry.as_chunks::<4>().0.chunks_exact(2);
        let Some(pair) = modules.find(|pair| pair[0] == [0; 4]) else { return Ok(None) };
        let name = self.string(u32::from_ne_bytes(pair[1]).into())?;
        Ok(Some(module_name(name)?))
    }

    /// The module and path of every resource, in no useful order.
    pub fn resources(&self) -> impl Iterator<Item = Result<(&'a str, String)>> + use<'a> {
        let image = *self;
        let describe = move |slot| {
            let location = image.location(slot)?;
            // These three hold the folder tree of the `jrt:` file system.
            if matches!(location.module, b"" | b"modules" | b"packages") {
                return Ok(None);
            }
            let units = modified_utf8::decode(&location.path().collect::<Vec<_>>(), false);
            let path = String::from_utf16_lossy(&units.ok_or(ImageError::Damaged("resource name"))?);
            Ok(Some((module_name(location.module)?, path)))
        };
        (0..self.offsets.len()).filter_map(move |slot| describe(slot).transpose())
    }

    /// A resource's bytes; `None` if they lie outside the file.
    fn contents_of(&self, location: &Location<'_>) -> Option<&'a [u8]> {
        let offset = usize::try_from(location.offset).ok()?;
        let size = usize::try_from(location.size).ok()?;
        self.contents.get(offset..)?.get(..size)
    }

    fn find(&self, module: &[u8], path: &[u8]) -> Result<Option<Location<'a>>> {
        if self.redirects.is_empty() {
            return Ok(None);
        }
        let bucket = |seed: u32| {
            let name = [b"/", module, b"/", path].into_iter().flatten();
            let hash = name.fold(seed, |hash, &byte| hash.wrapping_mul(HASH_PRIME) ^ u32::from(byte));
            (hash & 0x7fff_ffff) as usize % self.redirects.len()
        };

        // A redirect is zero for an empty bucket, positive for a second hash's seed, or the complement of a slot.
        let slot = match i32::from_ne_bytes(self.redirects[bucket(HASH_PRIME)]) {
            0 => return Ok(None),
            seed @ 1.. => bucket(seed as u32),
            complement => !complement as usize,
        };
        let location = self.location(slot)?;
        let is_match = location.module == module && location.path().eq(path.iter().copied());
        Ok(if is_match { Some(location) } else { None })
    }

    /// A location is a list of big-endian numbers, each after a tag byte. The tag's top five bits say which value
    /// follows, or are zero at the end of the list. Its low three bits are the number's length in bytes, less one.
    fn location(&self, slot: usize) -> Result<Location<'a>> {
        const DAMAGED: ImageError = ImageError::Damaged("resource location");
        let start = u32::from_ne_bytes(*self.offsets.get(slot).ok_or(DAMAGED)?);
        let mut rest = self.locations.get(start as usize..).ok_or(DAMAGED)?;

        let mut values = [None; 7];
        while let tag @ 8.. = usize::from(*rest.split_off_first().ok_or(DAMAGED)?) {
            let digits = rest.split_off(..tag % 8 + 1).ok_or(DAMAGED)?;
            let value = values.get_mut(tag / 8 - 1).ok_or(DAMAGED)?;
            if value.is_some() {
                return Err(DAMAGED);
            }
            *value = Some(digits.iter().fold(0, |value, &digit| value << 8 | u64::from(digit)));
        }

        let [module, parent, base, extension, offset, compressed_size, size] = values.map(Option::unwrap_or_default);
        Ok(Location {
            module: self.string(module)?,
            parent: self.string(parent)?,
            base: self.string(base)?,
            extension: self.string(extension)?,
            offset,
            is_compressed: compressed_size != 0,
            size,
        })
    }

    fn string(&self, offset: u64) -> Result<&'a [u8]> {
        const DAMAGED: ImageError = ImageError::Damaged("string");
        let offset = usize::try_from(offset).map_err(|_| DAMAGED)?;
        let rest = self.strings.get(offset..).ok_or(DAMAGED)?;
        let string = std::ffi::CStr::from_bytes_until_nul(rest).map_err(|_| DAMAGED)?;
        Ok(string.to_bytes())
    }
}

fn encode(text: &str) -> std::borrow::Cow<'_, [u8]> {
    if modified_utf8::is_plain(text.as_bytes()) {
        text.as_bytes().into()
    } else {
        modified_utf8::encode(text.encode_utf16()).into()
    }
}

fn module_name(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(|_| ImageError::Damaged("module name"))
}
