//! The library's static caches whose keys come from the caller.
//!
//! A key may be in a scope, which the cache cannot refer to, or on the heap, which a no-heap thread could not read
//! back. So the method gets equal keys that act as immortal, and runs where static initialisers do. A key of any other
//! class is passed as it is, and storing it is checked as ever.

use atoll_classfile::descriptor::BasicType;
use atoll_memory_areas::{Area, Ref};

use super::Methods;
use crate::natives::Registry;
use crate::object::Text;
use crate::thread::{Result, Thread, Value};

const LOCALE: &str = "java/util/Locale";
const MAP: &str = "java/util/concurrent/ConcurrentHashMap";

pub(super) const KEYED: Methods = &[
    ("java/lang/invoke/MethodType", &["makeImpl"]),
    ("java/nio/charset/Charset", &["lookup2"]),
    ("java/text/DateFormatSymbols", &["initializeData"]),
    ("java/text/SimpleDateFormat", &["initialize"]),
    ("java/time/format/DateTimeFormatterBuilder$DayPeriod", &["getDayPeriodMap"]),
    ("java/time/format/DateTimeFormatterBuilder$DayPeriodPrinterParser", &["findDayPeriodStore"]),
    ("java/time/format/DateTimeFormatterBuilder$ZoneTextPrinterParser", &["getDisplayName"]),
    ("java/time/format/DecimalStyle", &["of"]),
    ("java/util/Calendar", &["setWeekCountData"]),
    ("java/util/Currency", &["getInstance"]),
    ("sun/util/calendar/CalendarSystem", &["forName"]),
    ("sun/util/calendar/ZoneInfoFile", &["getZoneInfo0"]),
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
    ("sun/util/cldr/CLDRCalendarDataProviderImpl", &["findValue"]),
];

/// These allocate even when the cache has the answer, and would leave garbage that a no-heap thread never collects.
/// Equal arguments always give the same shared answer, so it is remembered for callers outside the heap.
pub(super) const REMEMBERED: Methods = &[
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
    registry.class(LOCALE).add("getInstance", locale);
    registry.class("java/time/ZoneOffset").add("ofTotalSeconds", zone_offset);
}

fn call_keyed<R: Value>(thread: &mut Thread) -> Result<R> {
    replace_keys(thread)?;
    thread.lastingly(Thread::call_original).map(R::from_register)
}

/// The answers are in a map in the mirror of the method's class. Objects never move, so a reference's bits name it.
fn call_remembered(thread: &mut Thread) -> Result<Ref> {
    let mut kept = replace_keys(thread)?;
    let is_on_heap = matches!(thread.scopes.current(), Area::Heap | Area::Lasting);
    if is_on_heap || !kept.iter().all(|&key| is_lasting(thread, key)) {
        return thread.lastingly(Thread::call_original).map(Ref::from_register);
    }
    let method = thread.stack.running().method();
    let arguments: Vec<_> = (0..method.argument_slots).map(|register| thread.stack.get(register) as u32).collect();
    let mut question = Text::default();
    question.push_str(&format!("{method}{arguments:?}"));
    let question = thread.intern(&question)?;
    let mirror = thread.mirror(method.class())?;
    thread.lastingly(|thread| {
        let mut answers: Ref = thread.field(mirror, "vmAnswers")?;
        if answers.is_null() {
            answers = thread.construct(MAP, "()V", ())?;
            thread.set_field(mirror, "vmAnswers", answers)?;
        }
        let known: Ref = thread.call_virtual(answers, MAP, "get(Ljava/lang/Object;)Ljava/lang/Object;", (question,))?;
        if !known.is_null() {
            return thread.get_element(known, 0);
        }
        let answer = thread.call_original().map(|bits| thread.hold(Ref::from_register(bits)))?;
        // The entry keeps the arguments alive, so that their bits name nothing else.
        kept.insert(0, answer);
        let entry = thread.new_object_array(&kept)?;
        let put = "put(Ljava/lang/Object;Ljava/lang/Object;)Ljava/lang/Object;";
        thread.call_virtual::<Ref>(answers, MAP, put, (question, entry)).map(|_| answer)
    })
}

/// Replaces the running method's keys. Returns its receiver, if any, and its reference arguments.
fn replace_keys(thread: &mut Thread) -> Result<Vec<Ref>> {
    let method = thread.stack.running().method();
    let mut references: Vec<_> = (!method.is_static()).then(|| thread.stack.reference(0)).into_iter().collect();
    let mut register = references.len() as u16;
    for parameter in method.signature().parameters().map(BasicType::of) {
        if parameter == BasicType::Reference {
            let key = thread.hold(thread.stack.reference(register));
            let key = lasting_key(thread, key)?;
            thread.stack.set(register, key.to_register());
            references.push(key);
        }
        register += parameter.slots() as u16;
    }
    Ok(references)
}

fn is_lasting(thread: &Thread, object: Ref) -> bool {
    object.is_null() || thread.area_for(object) == Area::Lasting
}

/// A string or a plain locale takes no allocation once it has been a key.
fn lasting_key(thread: &mut Thread, key: Ref) -> Result<Ref> {
    if is_lasting(thread, key) {
        return Ok(key);
    }
    match thread.class_of(key).name {
        "java/lang/String" => thread.intern(&thread.contents(key)),
        "[Ljava/lang/Class;" => thread.lastingly(|thread| thread.clone_object(key)),
        LOCALE => lasting_locale(thread, key),
        _ => Ok(key),
    }
}

fn lasting_locale(thread: &mut Thread, locale: Ref) -> Result<Ref> {
    let (base, mut extensions): (Ref, Ref) =
        (thread.field(locale, "baseLocale")?, thread.field(locale, "localeExtensions")?);
    if !is_lasting(thread, extensions) {
        const BUILDER: &str = "sun/util/locale/InternalLocaleBuilder";
        let id = thread.field(extensions, "id")?;
        let id = lasting_key(thread, id)?;
        extensions = thread.lastingly(|thread| {
            let builder = thread.construct(BUILDER, "()V", ())?;
            let parse = format!("setExtensions(Ljava/lang/String;)L{BUILDER};");
            thread.call_virtual::<Ref>(builder, BUILDER, &parse, (id,))?;
            thread.call_virtual(builder, BUILDER, "getLocaleExtensions()Lsun/util/locale/LocaleExtensions;", ())
        })?;
    }
    let cached = "getInstance(Lsun/util/locale/BaseLocale;Lsun/util/locale/LocaleExtensions;)Ljava/util/Locale;";
    thread.call_static(LOCALE, cached, (base, extensions))
}

/// A locale whose extensions the caller made is not cached.
fn locale(thread: &mut Thread, base: Ref, extensions: Option<Ref>) -> Result<Ref> {
    match extensions.filter(|&extensions| !is_lasting(thread, extensions)) {
        None => thread.lastingly(Thread::call_original).map(Ref::from_register),
        Some(extensions) => {
            let descriptor = "(Lsun/util/locale/BaseLocale;Lsun/util/locale/LocaleExtensions;)V";
            thread.construct(LOCALE, descriptor, (base, extensions))
        }
    }
}

/// Only whole quarters of an hour are cached.
fn zone_offset(thread: &mut Thread, seconds: i32) -> Result<Ref> {
    if seconds % (15 * 60) == 0 { call_remembered(thread) } else { thread.call_original().map(Ref::from_register) }
}
