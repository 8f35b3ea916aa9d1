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
    // The cleaners' lists, which have heap objects that a no-heap thread must get past
    ("jdk/internal/ref/Cleaner", &["remove"]),
    ("jdk/internal/ref/PhantomCleanable", &["remove"]),
    // Text and numbers
    ("java/lang/CharacterName", &["getInstance"]),
    ("java/lang/Runtime", &["version"]),
    ("java/math/BigDecimal", &["expandBigIntegerTenPowers"]),
    ("java/math/BigInteger", &["getRadixConversionCache"]),
    ("java/nio/charset/Charset", &["availableCharsets", "defaultCharset"]),
    ("java/util/Scanner", &["boolPattern", "separatorPattern", "linePattern"]),
    ("sun/security/provider/NativePRNG$RandomIO", &["getMixRandom"]),
    // Files, the network and logging
    ("java/net/Inet4AddressImpl", &["anyLocalAddress", "loopbackAddress"]),
    ("java/net/Inet6AddressImpl", &["anyLocalAddress", "loopbackAddress"]),
    ("java/net/InetAddress", &["getLocalHost"]),
    ("java/util/logging/FileHandler", &["openFiles"]),
    ("java/util/logging/LogManager", &["ensureLogManagerInitialized", "initializeGlobalHandlers"]),
    ("java/util/logging/Logger", &["getAnonymousLogger"]),
    ("java/util/zip/ZipCoder", &["get"]),
    ("jdk/internal/loader/BuiltinClassLoader", &["moduleReaderFor"]),
    ("jdk/internal/logger/LoggerFinderLoader", &["service"]),
    ("sun/nio/ch/Util", &["initDBBConstructor", "initDBBRConstructor"]),
    ("sun/nio/fs/MimeTypesFileTypeDetector", &["loadMimeTypes"]),
    // Security
    ("javax/crypto/JceSecurity", &["getVerificationResult"]),
    ("javax/net/ssl/SSLContext", &["getDefault"]),
    ("jdk/internal/event/EventHelper", &["isLoggingSecurity"]),
    ("sun/security/jca/ProviderConfig", &["getProvider"]),
    ("sun/security/jca/Providers", &["startJarVerification"]),
    // XML
    ("com/sun/org/apache/xml/internal/serializer/OutputPropertiesFactory", &["getDefaultMethodProperties"]),
    // Locales
    ("java/util/Locale", &["getDefault", "getISOCountries", "getISOLanguages"]),
    ("java/util/Currency", &["getAvailableCurrencies"]),
    ("sun/util/locale/LocaleObjectCache", &["get"]),
    ("sun/util/locale/provider/LocaleProviderAdapter", &["forType"]),
    ("sun/util/locale/provider/LocaleServiceProviderPool", &["getAvailableLocaleSet", "getPool"]),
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
    ("java/util/concurrent/CompletableFuture", &["timedGet", "waitingGet"]),
    ("java/util/concurrent/CyclicBarrier", &["nextGeneration"]),
    ("java/util/concurrent/FutureTask", &["awaitDone"]),
    ("java/util/concurrent/Phaser", &["awaitAdvanceInterruptibly", "internalAwaitAdvance"]),
    ("java/util/concurrent/SynchronousQueue$TransferQueue", &["transfer"]),
    ("java/util/concurrent/SynchronousQueue$TransferStack", &["transfer"]),
    // Files and the network
    ("java/io/ObjectInputStream", &["readObject", "readUnshared"]),
    ("java/io/ObjectStreamClass", &["getSerialVersionUID"]),
    ("java/io/StringWriter", &["write"]),
    ("java/net/InetAddress", &["getHostName"]),
    ("java/net/ServerSocket", &["createImpl"]),
    ("java/net/Socket", &["createImpl", "getInputStream", "getOutputStream"]),
    ("java/nio/channels/spi/AbstractSelectableChannel", &["addKey"]),
    (
        "java/util/jar/JarFile",
        &["checkForSpecialAttributes", "getInputStream", "getManEntry", "getManifestFromReference"],
    ),
    ("java/util/zip/ZipFile", &["getInputStream"]),
    ("java/util/zip/ZipFile$CleanableResource", &["releaseInflater"]),
    ("jdk/internal/loader/URLClassPath", &["getLoader"]),
    ("sun/nio/ch/DatagramChannelImpl", &["socket", "sourceSocketAddress"]),
    ("sun/nio/ch/EPollSelectorImpl", &["processUpdateQueue", "setEventOps"]),
    ("sun/nio/ch/FileChannelImpl", &["lock", "tryLock"]),
    ("sun/nio/ch/SelectorImpl", &["cancel", "register"]),
    ("sun/nio/fs/UnixPath", &["initOffsets"]),
    // Logging
    ("java/util/logging/FileHandler", &["rotate"]),
    ("java/util/logging/Logger", &["addHandler", "removeHandler"]),
    ("jdk/internal/logger/LazyLoggers$LazyLoggerAccessor", &["platform", "wrapped"]),
    // Security
    ("java/security/Provider", &["getServices"]),
    ("java/security/Provider$Service", &["getDefaultConstructor", "getImplClass", "hasKeyAttributes"]),
    ("com/sun/crypto/provider/GaloisCounterMode", &["checkInit"]),
    ("com/sun/crypto/provider/GaloisCounterMode$GCMDecrypt", &["findTag"]),
    ("com/sun/crypto/provider/GaloisCounterMode$GCMEngine", &["updateAAD"]),
    ("com/sun/crypto/provider/Poly1305", &["engineDoFinal", "engineReset", "engineUpdate"]),
    ("java/security/Signature$Delegate", &["chooseFirstProvider", "chooseProvider"]),
    ("javax/crypto/Cipher", &["chooseFirstProvider", "init"]),
    ("javax/crypto/Mac", &["chooseFirstProvider", "init"]),
    ("sun/security/provider/AbstractDrbg", &["engineNextBytes"]),
    ("sun/security/provider/NativePRNG$RandomIO", &["implSetSeed"]),
    // A parsed XML document makes its nodes when they are first read.
    ("com/sun/org/apache/xerces/internal/dom/Deferred*", &["synchronizeChildren", "synchronizeData"]),
    ("com/sun/org/apache/xalan/internal/xsltc/trax/TemplatesImpl", &["defineTransletClasses"]),
    ("com/sun/org/apache/xerces/internal/dom/ParentNode", &["nodeListGetLength", "nodeListItem"]),
    // Text, numbers and time
    ("java/text/SimpleDateFormat", &["checkNegativeNumberExpression"]),
    (
        "java/util/Scanner",
        &[
            "buildFloatAndDecimalPattern",
            "cacheResult",
            "hasNextBigDecimal",
            "hasNextBigInteger",
            "hasNextByte",
            "hasNextDouble",
            "hasNextFloat",
            "hasNextInt",
            "hasNextLine",
            "hasNextLong",
            "hasNextShort",
            "makeSpace",
        ],
    ),
    ("java/util/Scanner$PatternLRUCache", &["forName"]),
    ("java/util/regex/Matcher", &["usePattern"]),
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
    // These note a collection's new size before they store its new array, so a refusal would leave it broken.
    ("java/util/ArrayDeque", &["grow"]),
    ("java/util/HashMap", &["resize"]),
    ("java/util/concurrent/ConcurrentHashMap", &["transfer"]),
    ("java/util/concurrent/ForkJoinPool", &["submissionQueue"]),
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

/// The methods whose cache is in the current thread's object, or in one of its thread locals.
pub const THREAD: Methods = &[
    ("com/sun/xml/internal/stream/util/ThreadLocalBufferAllocator", &["getBufferAllocator"]),
    ("jdk/internal/misc/TerminatingThreadLocal", &["register"]),
    ("sun/nio/ch/Util", &["getTemporaryDirectBuffer", "getTemporaryAlignedDirectBuffer"]),
    ("sun/nio/cs/ThreadLocalCoders$Cache", &["forName"]),
    ("sun/nio/fs/NativeBuffers", &["allocNativeBuffer", "releaseNativeBuffer"]),
];

/// The methods that make something for their first parameter to keep, or to live as long as it does.
pub const PARAMETER: Methods = &[
    ("java/io/FileCleanable", &["register"]),
    ("java/lang/ref/Cleaner", &["register"]),
    ("java/net/SocketCleanable", &["register"]),
    ("jdk/internal/ref/Cleaner", &["create"]),
];

/// The methods of which only some calls run in the receiver's area: a class, its method, and what that calls.
pub const CALLS: [(&str, &str, &str); 2] = [
    ("java/io/ByteArrayOutputStream", "ensureCapacity", "copyOf"),
    // The same method calls the application's action.
    ("sun/nio/ch/SelectorImpl", "processReadyEvents", "add"),
];

/// The methods that rearrange their collection, or lock it, before they store their argument. A refusal of that store
/// would leave the collection broken, so the argument is refused at once.
pub const CHECKED_FIRST: [(&str, &str); 8] = [
    ("java/util/ArrayDeque", "addFirst"),
    ("java/util/IdentityHashMap", "put"),
    ("java/util/PriorityQueue", "offer"),
    ("java/util/TaskQueue", "add"),
    ("java/util/Vector", "insertElementAt"),
    ("java/util/concurrent/ForkJoinPool", "externalPush"),
    ("java/util/concurrent/PriorityBlockingQueue", "offer"),
    ("java/util/concurrent/ScheduledThreadPoolExecutor$DelayedWorkQueue", "offer"),
];
