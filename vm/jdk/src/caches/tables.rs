//! The library methods that fill a lazy cache, by where the cache is. The [parent module](super) says how they run.
//!
//! To find a missing one, run a program under `tests/java/library/Orders.java` with `atoll check`. Of the frames that
//! it shows, list the innermost that both allocates and stores. It should allocate only when the cache lacks its
//! answer, and call none of the application's code.

/// Library methods, as classes with the names of their methods. A name stands for all its overloads.
pub type Methods = &'static [(&'static str, &'static [&'static str])];

const MAP_VIEWS: &[&str] = &["keySet", "values", "entrySet"];

/// The methods whose cache is static, or in a `Class`.
pub const IMMORTAL: Methods = &[
    // Classes and reflection
    (
        "java/lang/Class",
        &[
            "newReflectionData",
            "privateGetDeclaredFields",
            "privateGetPublicFields",
            "privateGetDeclaredConstructors",
            "privateGetDeclaredMethods",
            "privateGetPublicMethods",
            "getSimpleName0",
            "getCanonicalName0",
            "getGenericInfo",
            "getEnumConstantsShared",
            "enumConstantDirectory",
            "annotationData",
            "getReflectionFactory",
            "getPackageName",
            "protectionDomain",
        ],
    ),
    ("java/lang/ClassLoader", &["loadClass", "definePackage"]),
    ("java/lang/ClassValue", &["getFromHashMap"]),
    ("java/lang/Package", &["getPackageInfo"]),
    ("jdk/internal/loader/BootLoader", &["getDefinedPackage"]),
    ("java/lang/reflect/Constructor", &["acquireConstructorAccessor"]),
    ("java/lang/reflect/Field", &["acquireFieldAccessor"]),
    ("java/lang/reflect/Proxy", &["getProxyConstructor"]),
    ("sun/reflect/annotation/AnnotationType", &["getInstance"]),
    // Text and numbers
    ("java/lang/CharacterName", &["getInstance"]),
    ("java/lang/Runtime", &["version"]),
    ("java/math/BigDecimal", &["expandBigIntegerTenPowers"]),
    ("java/math/BigInteger", &["getRadixConversionCache"]),
    ("java/nio/charset/Charset", &["defaultCharset"]),
    ("java/util/Scanner", &["boolPattern", "separatorPattern", "linePattern"]),
    ("sun/security/provider/NativePRNG$RandomIO", &["getMixRandom"]),
    // Locales
    ("java/util/Locale", &["getDefault", "getISOCountries", "getISOLanguages"]),
    ("java/util/Currency", &["getAvailableCurrencies"]),
    ("sun/util/locale/LocaleObjectCache", &["get"]),
    ("sun/util/locale/provider/LocaleProviderAdapter", &["forType"]),
    ("sun/util/locale/provider/LocaleServiceProviderPool", &["getPool"]),
    (
        "sun/util/locale/provider/JRELocaleProviderAdapter",
        &[
            "getBreakIteratorProvider",
            "getCollatorProvider",
            "getDateFormatProvider",
            "getDateFormatSymbolsProvider",
            "getDecimalFormatSymbolsProvider",
            "getNumberFormatProvider",
            "getCurrencyNameProvider",
            "getLocaleNameProvider",
            "getTimeZoneNameProvider",
            "getCalendarDataProvider",
            "getCalendarNameProvider",
            "getCalendarProvider",
            "getJavaTimeDateTimePatternProvider",
            "getLocaleData",
        ],
    ),
    (
        "sun/util/cldr/CLDRLocaleProviderAdapter",
        &["getCalendarDataProvider", "getCalendarNameProvider", "getTimeZoneNameProvider"],
    ),
    // Time
    ("java/time/chrono/AbstractChronology", &["initCache"]),
    ("java/time/format/DateTimeFormatterBuilder$ZoneIdPrinterParser", &["getTree"]),
    ("java/time/zone/TzdbZoneRulesProvider", &["provideRules"]),
    ("java/util/Date", &["getJulianCalendar"]),
    ("java/util/GregorianCalendar", &["getJulianCalendarSystem"]),
    ("java/util/TimeZone", &["setDefaultZone"]),
    // Method handles
    ("java/lang/invoke/BoundMethodHandle$SpeciesData", &["extendWith"]),
    ("java/lang/invoke/CallSite", &["makeUninitializedCallSite", "getTargetHandle", "uninitializedCallSiteHandle"]),
    ("java/lang/invoke/ClassSpecializer$SpeciesData", &["transformHelper"]),
    ("java/lang/invoke/DelegatingMethodHandle", &["makeReinvokerForm"]),
    ("java/lang/invoke/DirectMethodHandle", &["preparedLambdaForm", "preparedFieldLambdaForm", "getFunction"]),
    (
        "java/lang/invoke/Invokers",
        &[
            "exactInvoker",
            "genericInvoker",
            "basicInvoker",
            "varHandleMethodInvoker",
            "varHandleMethodExactInvoker",
            "invokeHandleForm",
            "varHandleMethodGenericLinkerHandleForm",
            "varHandleMethodInvokerHandleForm",
            "callSiteForm",
            "getFunction",
        ],
    ),
    ("java/lang/invoke/LambdaForm", &["prepare", "compileToBytecode", "createFormsFor"]),
    ("java/lang/invoke/LambdaForm$NamedFunction", &["computeInvoker"]),
    (
        "java/lang/invoke/LambdaFormEditor",
        &[
            "bindArgumentForm",
            "addArgumentForm",
            "dupArgumentForm",
            "spreadArgumentsForm",
            "collectArgumentsForm",
            "filterArgumentForm",
            "filterRepeatedArgumentForm",
            "filterReturnForm",
            "foldArgumentsForm",
            "filterArgumentsForm",
            "permuteArgumentsForm",
            "noteLoopLocalTypesForm",
        ],
    ),
    (
        "java/lang/invoke/MethodHandleImpl",
        &[
            "makeGuardWithTestForm",
            "makeGuardWithCatchForm",
            "fakeMethodHandleInvoke",
            "varargsArray",
            "getFunction",
            "makeLoopForm",
            "makeTryFinallyForm",
            "makeCollectorForm",
            "makeTableSwitchForm",
            "getConstantHandle",
        ],
    ),
    ("java/lang/invoke/MethodHandleImpl$ArrayAccessor", &["getAccessor"]),
    ("java/lang/invoke/MethodHandles", &["identity", "zero"]),
    ("java/lang/invoke/MethodType", &["toMethodDescriptorString", "invokers"]),
    ("java/lang/invoke/VarForm", &["resolveMemberName", "getMethodType_V_init"]),
    ("sun/invoke/util/ValueConversions", &["unbox", "boxExact", "zeroConstantFunction", "convertPrimitive"]),
];

/// The methods whose cache is in their receiver. Static overloads are left alone.
pub const RECEIVER: Methods = &[
    // Reflection
    ("java/lang/reflect/AccessibleObject", &["slowVerifyAccess"]),
    ("java/lang/reflect/Constructor", &["getGenericInfo"]),
    ("java/lang/reflect/Executable", &["privateGetParameters", "declaredAnnotations"]),
    ("java/lang/reflect/Field", &["getGenericInfo", "declaredAnnotations"]),
    ("java/lang/reflect/Method", &["getGenericInfo"]),
    ("java/lang/reflect/RecordComponent", &["getGenericInfo", "declaredAnnotations"]),
    ("sun/reflect/annotation/AnnotationInvocationHandler", &["getMemberMethods"]),
    ("sun/reflect/generics/reflectiveObjects/LazyReflectiveObjectGenerator", &["reifyBounds"]),
    ("sun/reflect/generics/repository/ClassRepository", &["computeSuperclass", "computeSuperInterfaces"]),
    ("sun/reflect/generics/repository/ConstructorRepository", &["computeParameterTypes", "computeExceptionTypes"]),
    ("sun/reflect/generics/repository/FieldRepository", &["computeGenericType"]),
    ("sun/reflect/generics/repository/GenericDeclRepository", &["computeTypeParameters"]),
    ("sun/reflect/generics/repository/MethodRepository", &["computeReturnType"]),
    ("sun/reflect/generics/scope/AbstractScope", &["getEnclosingScope"]),
    ("java/lang/invoke/MethodHandle", &["asType", "updateForm"]),
    ("java/lang/invoke/VarHandle", &["accessModeType", "getMethodHandle"]),
    ("java/lang/invoke/MemberName", &["getMethodType", "getFieldType"]),
    ("java/lang/invoke/LambdaForm$NamedFunction", &["resolve"]),
    // Exceptions, threads and locks. A waiting thread's node is linked into the lock.
    ("java/lang/Throwable", &["getOurStackTrace", "addSuppressed"]),
    ("java/lang/ThreadGroup", &["add"]),
    ("java/lang/ThreadLocal$ThreadLocalMap", &["set"]),
    ("java/util/concurrent/locks/AbstractQueuedSynchronizer", &["acquire"]),
    (
        "java/util/concurrent/locks/AbstractQueuedSynchronizer$ConditionObject",
        &["await", "awaitNanos", "awaitUntil", "awaitUninterruptibly", "doSignal"],
    ),
    (
        "java/util/concurrent/locks/StampedLock",
        &["acquireRead", "acquireWrite", "asReadLock", "asWriteLock", "asReadWriteLock"],
    ),
    // Text, numbers and time
    ("java/math/BigDecimal", &["toString"]),
    ("java/nio/charset/Charset", &["aliases"]),
    ("sun/nio/cs/StreamEncoder", &["flushLeftoverChar"]),
    (
        "java/text/DecimalFormat",
        &[
            "getBigIntegerMultiplier",
            "getBigDecimalMultiplier",
            "getPositivePrefixFieldPositions",
            "getNegativePrefixFieldPositions",
            "getPositiveSuffixFieldPositions",
            "getNegativeSuffixFieldPositions",
            "checkAndSetFastPathStatus",
            "resetFastPathData",
        ],
    ),
    ("java/text/DigitList", &["getStringBuffer", "getDataChars"]),
    ("java/time/chrono/HijrahChronology", &["checkCalendarInit"]),
    ("java/time/format/DateTimeFormatterBuilder$ZoneTextPrinterParser", &["getTree"]),
    ("java/time/zone/ZoneRules", &["findTransitionArray"]),
    ("java/util/Locale", &["toLanguageTag"]),
    ("java/util/TimeZone", &["toZoneId"]),
    ("java/util/regex/Pattern", &["namedGroups", "compile"]),
    ("sun/util/calendar/ZoneInfo", &["getLastRule"]),
    ("sun/security/provider/SecureRandom", &["engineNextBytes"]),
    ("java/util/ListResourceBundle", &["loadLookup"]),
    ("java/util/ResourceBundle", &["handleKeySet"]),
    ("sun/util/resources/OpenListResourceBundle", &["loadLookup", "keySet"]),
    (
        "sun/util/resources/ParallelListResourceBundle",
        &["loadLookupTablesIfNecessary", "keySet", "setParallelContents"],
    ),
    // Views of collections
    ("java/util/AbstractMap", &["keySet", "values"]),
    ("java/util/Collections$CheckedCollection", &["zeroLengthElementArray"]),
    ("java/util/Collections$CheckedMap", &["entrySet"]),
    ("java/util/Collections$SingletonMap", MAP_VIEWS),
    ("java/util/Collections$SynchronizedMap", MAP_VIEWS),
    ("java/util/Collections$UnmodifiableMap", MAP_VIEWS),
    ("java/util/EnumMap", MAP_VIEWS),
    ("java/util/HashMap", MAP_VIEWS),
    ("java/util/Hashtable", MAP_VIEWS),
    ("java/util/IdentityHashMap", MAP_VIEWS),
    ("java/util/LinkedHashMap", MAP_VIEWS),
    ("java/util/TreeMap", &["navigableKeySet", "values", "entrySet", "descendingMap"]),
    ("java/util/TreeMap$AscendingSubMap", &["descendingMap", "entrySet"]),
    ("java/util/TreeMap$DescendingSubMap", &["descendingMap", "entrySet"]),
    ("java/util/TreeMap$NavigableSubMap", &["navigableKeySet"]),
    ("java/util/WeakHashMap", MAP_VIEWS),
    ("java/util/concurrent/ConcurrentHashMap", MAP_VIEWS),
    (
        "java/util/concurrent/ConcurrentSkipListMap",
        &["keySet", "navigableKeySet", "values", "entrySet", "descendingMap"],
    ),
    ("java/util/concurrent/ConcurrentSkipListMap$SubMap", &["keySet", "navigableKeySet", "values", "entrySet"]),
];

/// The methods whose cache is in the current thread's object. A thread local's initial value comes from the
/// application's code, but could be stored from no other area.
pub const THREAD: Methods = &[
    ("java/lang/ThreadLocal", &["setInitialValue", "createMap"]),
    ("java/lang/InheritableThreadLocal", &["createMap"]),
    ("sun/nio/cs/ThreadLocalCoders$Cache", &["forName"]),
];
