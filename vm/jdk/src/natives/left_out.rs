//! The JDK's native methods that Atoll leaves out on purpose, each with its reason.
//!
//! Any other that it lacks is one that an update of the JDK has added. A test and `atoll doctor` look for those.

use atoll_classfile::{ClassFile, access};
use atoll_core::class::Method;
use atoll_core::vm::Core;
use atoll_core::{Error, VmConfig};

use super::NATIVES;
use crate::classes::JdkClasses;
use crate::{Jdk, new_vm};

/// Each reason, with what it holds for: a module, a class, or a method as `Class.name`.
#[rustfmt::skip]
pub(super) const LEFT_OUT: &[(&str, &[&str])] = &[
    ("Atoll does not support AWT, Swing, image codecs or sound", &[
        "java.desktop",
    ]),
    ("Atoll does not support JNI libraries or the foreign linker", &[
        "jdk.incubator.foreign",
        "jdk/internal/invoke/NativeEntryPoint",
        "jdk/internal/loader/NativeLibraries.findBuiltinLib",
        "jdk/internal/loader/NativeLibraries.findEntry0",
        "jdk/internal/loader/NativeLibraries.load",
        "jdk/internal/loader/NativeLibraries.unload",
    ]),
    ("it calls a C library of the system, and Atoll loads none", &[
        "java.smartcardio",
        "jdk.crypto.cryptoki",
        "sun/security/jgss/wrapper/GSSLibStub",
        "sun/net/spi/DefaultProxySelector.getSystemProxies",
    ]),
    ("Atoll does not support agents, attaching or Flight Recorder", &[
        "java.instrument",
        "jdk.attach",
        "jdk.jfr",
        "jdk/internal/perf/Perf.attach",
        "jdk/internal/perf/Perf.detach",
    ]),
    ("Atoll does not support SCTP or InfiniBand sockets", &[
        "jdk.sctp",
        "sun/net/sdp/SdpSupport",
    ]),
    ("Atoll does not support the socket implementation of JDK 12 and before", &[
        "java/net/AbstractPlainDatagramSocketImpl",
        "java/net/AbstractPlainSocketImpl",
        "java/net/PlainDatagramSocketImpl",
        "java/net/PlainSocketImpl",
        "java/net/SocketInputStream",
        "java/net/SocketOutputStream",
    ]),
    ("it is for another operating system", &[
        "com/sun/security/auth/module/NTSystem",
        "sun/security/krb5/Config.getWindowsDirectory",
        "sun/security/krb5/Credentials.acquireDefaultNativeCreds",
        "sun/security/krb5/SCDynamicStoreConfig",
    ]),
    ("it is for HotSpot's own internals", &[
        "jdk.hotspot.agent",
        "jdk.internal.vm.ci",
        "sun/management/HotspotThread",
        "com/sun/management/internal/DiagnosticCommandImpl",
        "jdk/internal/misc/Unsafe.getUncompressedObject",
        "com/sun/management/internal/Flag.setBooleanValue",
        "com/sun/management/internal/Flag.setDoubleValue",
        "com/sun/management/internal/Flag.setLongValue",
        "com/sun/management/internal/Flag.setStringValue",
        "sun/management/VMManagementImpl.getClassInitializationTime",
        "sun/management/VMManagementImpl.getClassLoadingTime",
        "sun/management/VMManagementImpl.getClassVerificationTime",
        "sun/management/VMManagementImpl.getInitializedClassCount",
        "sun/management/VMManagementImpl.getLoadedClassSize",
        "sun/management/VMManagementImpl.getMethodDataSize",
        "sun/management/VMManagementImpl.getSafepointCount",
        "sun/management/VMManagementImpl.getSafepointSyncTime",
        "sun/management/VMManagementImpl.getTotalApplicationNonStoppedTime",
        "sun/management/VMManagementImpl.getTotalSafepointTime",
        "sun/management/VMManagementImpl.getUnloadedClassSize",
    ]),
    ("Atoll has no class data archive", &[
        "java/lang/invoke/LambdaProxyClassArchive",
        "jdk/internal/misc/CDS.defineArchivedModules",
        "jdk/internal/misc/CDS.dumpClassList",
        "jdk/internal/misc/CDS.dumpDynamicArchive",
        "jdk/internal/misc/CDS.logLambdaFormInvoker",
    ]),
    ("Atoll tells the library that it cannot write cache lines back", &[
        "jdk/internal/misc/Unsafe.writeback0",
        "jdk/internal/misc/Unsafe.writebackPostSync0",
        "jdk/internal/misc/Unsafe.writebackPreSync0",
    ]),
    ("Atoll reads the control group itself, so the library does not", &[
        "jdk/internal/platform/CgroupMetrics.getTotalMemorySize0",
        "jdk/internal/platform/CgroupMetrics.getTotalSwapSize0",
        "com/sun/management/internal/OperatingSystemImpl.getHostConfiguredCpuCount0",
        "com/sun/management/internal/OperatingSystemImpl.getHostOnlineCpuCount0",
        "com/sun/management/internal/OperatingSystemImpl.getHostTotalCpuTicks0",
        "com/sun/management/internal/OperatingSystemImpl.getSingleCpuLoad0",
    ]),
    ("the library never calls it on Atoll", &[
        "java/lang/invoke/MethodHandleNatives.copyOutBootstrapArguments",
        "java/lang/invoke/MethodHandleNatives.getMembers",
        "sun/nio/ch/IOUtil.randomBytes",
    ]),
    ("Atoll's management beans do not keep this figure or offer this control", &[
        "com/sun/management/internal/GcInfoBuilder",
        "com/sun/management/internal/GarbageCollectorExtImpl.setNotificationEnabled",
        "com/sun/management/internal/HotSpotDiagnostic.dumpHeap0",
        "sun/management/VMManagementImpl.getTotalCompileTime",
        "sun/management/MemoryPoolImpl.resetPeakUsage0",
        "sun/management/MemoryPoolImpl.setCollectionThreshold0",
        "sun/management/MemoryPoolImpl.setPoolCollectionSensor",
        "sun/management/MemoryPoolImpl.setPoolUsageSensor",
        "sun/management/MemoryPoolImpl.setUsageThreshold0",
        "sun/management/ThreadImpl.getThreadAllocatedMemory0",
        "sun/management/ThreadImpl.getThreadAllocatedMemory1",
        "sun/management/ThreadImpl.getTotalThreadAllocatedMemory",
        "sun/management/ThreadImpl.setThreadAllocatedMemoryEnabled0",
    ]),
];

/// Whether an entry of [`LEFT_OUT`] stands for `method`, which is in `module`.
pub(super) fn covers(entry: &str, module: &str, method: &Method) -> bool {
    let class = method.class().name;
    entry == module || entry == class || entry.split_once('.') == Some((class, method.name))
}

/// Why a native method of `module` is left out, if that is on purpose.
pub(super) fn reason(module: &str, method: &Method) -> Option<&'static str> {
    let row = LEFT_OUT.iter().find(|(_, entries)| entries.iter().any(|entry| covers(entry, module, method)));
    row.map(|(reason, _)| *reason)
}

/// Every native method of the image that Atoll does not implement, with its module. This loads their classes
/// whichever loader they belong to, so `vm` is good for nothing else afterwards.
pub(super) fn lacking(vm: &Core) -> Result<Vec<(&str, &'static Method)>, Error> {
    let mut lacking = Vec::new();
    for (module, name) in JdkClasses::of(vm).image_classes() {
        let Some(bytes) = vm.boot.source.library_class_file(&name) else { continue };
        let file = ClassFile::parse(bytes.into()).map_err(|error| Error::Library(error.message))?;
        if !file.methods().any(|method| method.flags() & access::NATIVE != 0) {
            continue;
        }
        let class = vm.boot.load(&name).map_err(|error| Error::Library(error.message))?;
        for method in class.into_iter().flat_map(|class| class.methods) {
            if method.has(access::NATIVE) && method.polymorphic.is_none() && NATIVES.find(method).is_none() {
                lacking.push((module, method));
            }
        }
    }
    Ok(lacking)
}

/// The native methods of `jdk` that Atoll neither implements nor leaves out on purpose. An update of the JDK that is
/// newer than Atoll may have some, and a call of one throws `UnsatisfiedLinkError`.
pub fn unknown_natives(jdk: Jdk) -> Result<Vec<String>, Error> {
    let vm = new_vm(jdk, VmConfig::default(), None)?;
    let unknown = lacking(&vm)?.into_iter().filter(|(module, method)| reason(module, method).is_none());
    Ok(unknown.map(|(_, method)| format!("{}.{}", method.class().name, method.name)).collect())
}
