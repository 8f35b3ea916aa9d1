//! The library's static caches whose keys come from the caller.
//!
//! A key may be in a scope, which the cache cannot refer to, or on the heap, which a no-heap thread could not read
//! back. So each key is replaced by an equal one in the lasting area, where static initialisers allocate, and the
//! method runs there too. That is done for [values](super::values), locales and arrays of classes. A key of any other
//! class is passed as it is, and storing it is checked as ever.

use atoll_core::binding::StaticField;
use atoll_core::class::ClassRef;
use atoll_core::object::allocate;
use atoll_core::thread::{Result, Thread, Value};
use atoll_core::{interpreter, link};
use atoll_memory_areas::{Area, Ref};

use super::values::copy_value;
use crate::caches::Methods;
use crate::java;
use crate::natives::Registry;

/// The methods that need no more than lasting keys.
pub const KEYED: Methods = &[
    ("java/io/DeleteOnExitHook", &["add"]),
    ("java/lang/ClassLoader", &["getClassLoadingLock"]),
    ("java/lang/invoke/MethodType", &["makeImpl"]),
    ("java/net/InetAddress", &["getAllByName0"]),
    ("java/net/URL", &["getURLStreamHandler"]),
    ("java/nio/charset/Charset", &["lookup2"]),
    ("java/security/Security", &["getSpiClass"]),
    ("java/security/Signature", &["isSpi"]),
    ("java/time/format/DateTimeFormatterBuilder$DayPeriod", &["getDayPeriodMap"]),
    ("java/time/format/DateTimeFormatterBuilder$DayPeriodPrinterParser", &["findDayPeriodStore"]),
    ("java/time/format/DateTimeFormatterBuilder$ZoneTextPrinterParser", &["getDisplayName"]),
    ("java/time/format/DecimalStyle", &["of"]),
    ("java/util/Calendar", &["setWeekCountData"]),
    ("java/util/ResourceBundle", &["getBundleImpl"]),
    ("java/util/logging/Logger", &["demandLogger", "setupResourceInfo"]),
    ("java/util/zip/ZipFile$Source", &["get"]),
    ("javax/crypto/Cipher$Transform", &["matches"]),
    ("jdk/internal/jimage/ImageReader$SharedImageReader", &["findNode"]),
    ("jdk/internal/loader/BuiltinClassLoader", &["findMiscResource"]),
    ("jdk/internal/logger/DefaultLoggerFinder", &["getLogger"]),
    ("sun/net/www/protocol/jar/JarFileFactory", &["cacheIfAbsent", "get", "getOrCreate"]),
    ("sun/nio/cs/StandardCharsets", &["lookup"]),
    ("sun/nio/cs/ext/AbstractCharsetProvider", &["lookup"]),
    ("sun/security/rsa/RSACore", &["getBlindingRandomPair"]),
    ("sun/security/util/CryptoAlgorithmConstraints", &["cachedCheckAlgorithm"]),
    ("sun/security/util/ObjectIdentifier", &["of"]),
    ("sun/util/calendar/CalendarSystem", &["forName"]),
    ("sun/util/calendar/ZoneInfoFile", &["getZoneInfo0"]),
    ("sun/util/cldr/CLDRCalendarDataProviderImpl", &["findValue"]),
    ("sun/util/cldr/CLDRLocaleProviderAdapter", &["applyAliases", "getParentLocale"]),
    ("sun/util/locale/provider/JRELocaleProviderAdapter", &["getLocaleResources"]),
    ("sun/util/locale/provider/LocaleProviderAdapter", &["getAdapter"]),
    (
        "sun/util/locale/provider/LocaleResources",
        &[
            "getDecimalFormatSymbolsData",
            "getNumberPatterns",
            "getZoneIDs",
            "getZoneStrings",
            "getRules",
            "getCollationData",
        ],
    ),
    ("sun/util/locale/provider/TimeZoneNameUtility", &["getZoneStrings", "retrieveDisplayNamesImpl"]),
];

/// These allocate even when the cache has the answer, and would leave garbage that a no-heap thread never collects.
/// Equal arguments always give the same shared answer, so it is remembered for callers outside the heap.
pub const REMEMBERED: Methods = &[
    ("java/time/format/DateTimeFormatterBuilder$LocalizedPrinterParser", &["formatter"]),
    ("java/time/format/DateTimeTextProvider", &["findStore"]),
    ("java/time/temporal/WeekFields", &["of"]),
    ("java/time/zone/ZoneRules", &["findTransitionArray"]),
    ("sun/util/locale/BaseLocale", &["getInstance"]),
    (
        "sun/util/locale/provider/LocaleResources",
        &[
            "getBreakIteratorInfo",
            "getCalendarData",
            "getCalendarNames",
            "getCNPatterns",
            "getCurrencyName",
            "getJavaTimeNames",
            "getLocaleName",
            "getTimeZoneNames",
            "getJavaTimeDateTimePattern",
        ],
    ),
    ("sun/util/locale/provider/LocaleServiceProviderPool", &["findProviders"]),
    ("sun/util/resources/Bundles", &["of"]),
];

/// A class, its method that copies a prototype for a locale, and the static map that has the prototypes.
pub const PROTOTYPES: [(&str, &str, StaticField<Ref>); 3] = [
    ("java/text/Collator", "getInstance", java::Collator::cache),
    ("java/text/DateFormatSymbols", "initializeData", java::DateFormatSymbols::cachedInstances),
    ("java/text/SimpleDateFormat", "initialize", java::SimpleDateFormat::cachedNumberFormatData),
];

/// The most answers that are remembered for one class.
const MAX_ANSWERS: i32 = 1024;

pub fn register(registry: &mut Registry) {
    let rows = |table: Methods| table.iter().flat_map(|&(class, names)| names.iter().map(move |&name| (class, name)));
    for (class, name) in rows(KEYED) {
        // The type of the method's result chooses among these.
        let natives = registry.class(class);
        natives.add_raw(name, call_keyed::<Ref>).add_raw(name, call_keyed::<i32>).add_raw(name, call_keyed::<()>);
    }
    for (class, name) in rows(REMEMBERED) {
        registry.class(class).add_raw(name, call_remembered);
    }
    for (class, name, map) in PROTOTYPES {
        // The number of arguments chooses between a static method with a result and a `void` instance method.
        let natives = registry.class(class);
        natives.add(name, move |thread: &mut Thread, _locale: Ref| copy_prototype(thread, map).map(Ref::from_register));
        natives.add(name, move |thread: &mut Thread, _this: Ref, _locale: Ref| {
            copy_prototype(thread, map)?;
            Ok(())
        });
    }

    // Of these, only the innermost overload has the cache.
    registry
        .class("java/util/Currency")
        .add("getInstance", |thread: &mut Thread, _code: Option<Ref>, _: i32, _: i32| call_keyed::<Ref>(thread));
    registry
        .class("sun/util/locale/provider/LocaleResources")
        .add("getDateTimePattern", |thread: &mut Thread, _: Ref, _: Option<Ref>, _key: Ref, _: i32, _: Option<Ref>| {
            call_remembered(thread)
        });
    // The cache keeps the iterator that it gives out as its prototype.
    registry.class("java/text/BreakIterator").add_raw("getBreakInstance", |thread| {
        let lasting = call_keyed::<Ref>(thread)?;
        thread.hold(lasting);
        thread.call_virtual(lasting, java::BreakIterator::clone, ())
    });
    registry.class("java/util/Locale").add("getInstance", locale);
    registry.class("java/time/ZoneOffset").add("ofTotalSeconds", zone_offset);
}

fn call_keyed<R: Value>(thread: &mut Thread) -> Result<R> {
    replace_keys(thread)?;
    thread.in_lasting_area(interpreter::call_original).map(R::from_register)
}

fn call_remembered(thread: &mut Thread) -> Result<Ref> {
    let keys = replace_keys(thread)?;
    let method = thread.stack.running().method();
    let arguments: Vec<_> = (0..method.argument_slots).map(|register| thread.stack.get(register) as u32).collect();
    let question = || format!("{method}{arguments:?}");
    remember(thread, method.class(), question, keys, |thread| {
        interpreter::call_original(thread).map(Ref::from_register)
    })
}

/// Gives what `compute` gives for `keys`, and computes it only once for each `question`.
///
/// The answers are in a map in `class`'s mirror. A question is a string that says what is asked; objects never move,
/// so it may name a key by its bits. An entry is an array of the answer and then the keys. Nothing is remembered for a
/// caller on the heap, or for a key that is not lasting. A full map is dropped, so that ever new keys leak nothing.
fn remember(
    thread: &mut Thread,
    class: ClassRef,
    question: impl FnOnce() -> String,
    mut keys: Vec<Ref>,
    compute: impl FnOnce(&mut Thread) -> Result<Ref>,
) -> Result<Ref> {
    if works_on_heap(thread) || !keys.iter().all(|&key| is_lasting(thread, key)) {
        return thread.in_lasting_area(compute);
    }

    let question = thread.intern_str(&question())?;
    let mirror = link::mirror_of(thread, class)?;
    thread.in_lasting_area(|thread| {
        let mut answers: Ref = thread.field(mirror, java::Class::vmAnswers)?;
        if answers.is_null() || thread.call_virtual(answers, java::ConcurrentHashMap::size, ())? >= MAX_ANSWERS {
            answers = thread.construct(java::ConcurrentHashMap::new, ())?;
            thread.set_field(mirror, java::Class::vmAnswers, answers)?;
        }

        let entry: Ref = thread.call_virtual(answers, java::ConcurrentHashMap::get, (question,))?;
        if !entry.is_null() {
            return thread.get_element(entry, 0);
        }

        let answer = compute(thread)?;
        thread.hold(answer);
        // The entry keeps the keys alive, so that their bits name nothing else.
        keys.insert(0, answer);
        let entry = thread.new_object_array(&keys)?;
        thread.call_virtual(answers, java::ConcurrentHashMap::put, (question, entry))?;
        Ok(answer)
    })
}

/// The copy belongs in the caller's area. So if the prototype is lacking, the method first runs once just to make it.
fn copy_prototype(thread: &mut Thread, map: StaticField<Ref>) -> Result<u64> {
    let locale = replace_keys(thread)?.pop().unwrap_or(Ref::NULL);
    let map = thread.static_field(map)?;
    let mut prototype: Ref = thread.call_virtual(map, java::ConcurrentHashMap::get, (locale,))?;
    if !prototype.is_null() && thread.class_of(prototype).is(java::SoftReference) {
        prototype = thread.call_virtual(prototype, java::SoftReference::get, ())?;
    }

    if prototype.is_null() {
        thread.in_lasting_area(interpreter::call_original)?;
    }
    interpreter::call_original(thread)
}

/// Replaces the running method's reference arguments by lasting keys. Returns its receiver, if any, and then those.
fn replace_keys(thread: &mut Thread) -> Result<Vec<Ref>> {
    let method = thread.stack.running().method();
    let mut references = Vec::new();
    if !method.is_static() {
        references.push(thread.stack.reference(0));
    }

    for &(register, ..) in &method.references().parameters {
        let key = thread.hold(thread.stack.reference(register));
        let key = lasting_key(thread, key)?;
        thread.stack.set(register, key.to_register());
        references.push(key);
    }
    Ok(references)
}

fn works_on_heap(thread: &Thread) -> bool {
    matches!(thread.scopes.current(), Area::Heap | Area::Lasting)
}

fn is_lasting(thread: &Thread, object: Ref) -> bool {
    object.is_null() || thread.area_for(object) == Area::Lasting
}

/// A lasting object that equals `key`, or `key` itself if it is of a class that cannot be replaced.
///
/// Outside the heap, where garbage may never be collected, a string or a locale takes no allocation once it has been a
/// key: the string is interned. On the heap a string is only copied, since a program can tell which are interned.
fn lasting_key(thread: &mut Thread, key: Ref) -> Result<Ref> {
    if is_lasting(thread, key) {
        return Ok(key);
    }

    let class = thread.class_of(key);
    if class == thread.vm.known.string {
        if works_on_heap(thread) && thread.area_for(key) == Area::Heap {
            let text = thread.long_contents(key)?;
            return thread.in_lasting_area(|thread| thread.new_string_from(&text));
        }
        let text = thread.long_contents(key)?;
        return thread.intern(&text);
    }
    if class.component() == Some(thread.vm.known.class) {
        return thread.in_lasting_area(|thread| allocate::clone_object(thread, key));
    }
    if class.is(java::Locale) {
        return lasting_locale(thread, key);
    }
    Ok(copy_value(thread, Area::Lasting, key, is_lasting)?.unwrap_or(key))
}

/// The library's cached locale that equals `locale`. Extensions are rebuilt from their id, once for each base locale.
fn lasting_locale(thread: &mut Thread, locale: Ref) -> Result<Ref> {
    let base: Ref = thread.field(locale, java::Locale::baseLocale)?;
    let Some(extensions) = thread.field(locale, java::Locale::localeExtensions)?.non_null() else {
        return thread.call_static(java::Locale::getInstance, (base, Ref::NULL));
    };

    let id = thread.field(extensions, java::LocaleExtensions::id)?;
    let id = lasting_key(thread, id)?;
    let class = thread.class_of(locale);
    let question = || format!("{} {}", base.bits(), id.bits());
    remember(thread, class, question, vec![base, id], |thread| {
        let builder = thread.construct(java::InternalLocaleBuilder::new, ())?;
        thread.call_virtual(builder, java::InternalLocaleBuilder::setExtensions, (id,))?;
        let extensions: Ref = thread.call_virtual(builder, java::InternalLocaleBuilder::getLocaleExtensions, ())?;
        thread.call_static(java::Locale::getInstance, (base, extensions))
    })
}

/// A locale whose extensions the caller made is cached only for a caller on the heap, with a copy of them.
fn locale(thread: &mut Thread, base: Ref, extensions: Option<Ref>) -> Result<Ref> {
    let Some(extensions) = extensions.filter(|&extensions| !is_lasting(thread, extensions)) else {
        return thread.in_lasting_area(interpreter::call_original).map(Ref::from_register);
    };
    let uncached = thread.construct(java::Locale::new, (base, extensions))?;
    if works_on_heap(thread) { lasting_locale(thread, uncached) } else { Ok(uncached) }
}

/// Only whole quarters of an hour are cached.
fn zone_offset(thread: &mut Thread, seconds: i32) -> Result<Ref> {
    if seconds % (15 * 60) == 0 {
        call_remembered(thread)
    } else {
        interpreter::call_original(thread).map(Ref::from_register)
    }
}
