//! Runs each program of `java/plain` on HotSpot and on Atoll, and compares standard output and exit status.
//!
//! A program is a module, with a test for each mode of the VM: `differential::strings::stressed`.

use std::sync::OnceLock;

use atoll_tests::{atoll, classes, jdk_tool};

const SUITE: &str = "java/plain";

const OPENED: &[&str] = &[
    "--add-opens=java.base/java.lang=ALL-UNNAMED",
    "--add-opens=java.base/jdk.internal.perf=ALL-UNNAMED",
    "--add-opens=java.base/jdk.internal.reflect=ALL-UNNAMED",
    "--add-opens=java.base/jdk.internal.vm=ALL-UNNAMED",
    "--add-opens=java.rmi/sun.rmi.transport=ALL-UNNAMED",
];
const TUNED: &[&str] = &[
    "-Dsun.reflect.noInflation=true",
    "-Djava.lang.invoke.MethodHandle.COMPILE_THRESHOLD=30",
    "-Djava.nio.channels.spi.SelectorProvider=sun.nio.ch.PollSelectorProvider",
    "-Djdk.net.usePlainSocketImpl=true",
    "-Djdk.net.usePlainDatagramSocketImpl=true",
];

struct Program {
    main: &'static str,
    /// Options for both VMs.
    options: &'static [&'static str],
    /// Stated, so that a program which fails alike on both VMs does not pass.
    status: i32,
}

impl Program {
    const DEFAULT: Self = Self { main: "", options: &[], status: 0 };

    fn agrees(&self, oracle: &OnceLock<String>, mode: &[&str]) {
        let classes = classes(SUITE);
        let expected = oracle.get_or_init(|| {
            let java = jdk_tool("java").arg("-Xint").args(self.options).program(&classes, self.main);
            java.finish().exited_with(self.status).stdout
        });
        let run = atoll().arg("run").args(mode).args(self.options).program(&classes, self.main).finish();
        run.assert_stdout(expected);
        run.exited_with(self.status);
    }
}

macro_rules! mode {
    ($name:ident: $($option:literal)*) => {
        #[test]
        fn $name() {
            PROGRAM.agrees(&ORACLE, &[$($option),*]);
        }
    };
    (small) => {
        mode!(collecting_at_every_allocation: "--gc-stress" "-Xcomp");
    };
    (small_enough_to_compile) => {
        mode!(compiled: "-Xcomp");
    };
}

macro_rules! programs {
    ($($module:ident: $main:literal $({ $($field:ident: $value:expr),* })? $(is $size:ident)?,)*) => {
        $(mod $module {
            use super::*;

            const PROGRAM: Program = Program { main: $main, $($($field: $value,)*)? ..Program::DEFAULT };
            static ORACLE: OnceLock<String> = OnceLock::new();

            mode!(as_it_is:);
            mode!(stressed: "--check-heap" "--gc-stress=200");
            mode!(tree_arrays_from_the_image: "--tree-arrays" "--from-image");
            $(mode!($size);)?
        })*

        #[test]
        fn every_program_is_listed() {
            crate::assert_all_listed(SUITE, &[$($main),*]);
        }
    };
}

programs! {
    access_control: "AccessControl",
    array_copies: "ArrayCopies",
    call_sites: "CallSites",
    changed_libraries: "ChangedLibraries",
    class_loaders: "ClassLoaders",
    collections_and_streams: "CollectionsAndStreams",
    compression: "Compression",
    concurrency: "Concurrency",
    default_locale: "DefaultLocale",
    dispatch: "Dispatch" is small,
    dynamic_linking: "DynamicLinking",
    exceptions: "Exceptions" is small,
    exhaustion: "Exhaustion" { options: &["-Xmx16m"] } is small_enough_to_compile,
    exit_call: "ExitCall" { status: 7 },
    exit_halt: "ExitHalt" { status: 9 },
    exit_last_thread: "ExitLastThread",
    exit_uncaught: "ExitUncaught" { status: 1 },
    exit_while_blocked: "ExitWhileBlocked" { status: 5 },
    faults: "Faults",
    fields_and_locals: "FieldsAndLocals" is small,
    file_channels: "FileChannels",
    file_paths: "FilePaths",
    file_streams: "FileStreams",
    floating_point: "FloatingPoint",
    formatting: "Formatting",
    hot_library: "HotLibrary",
    hot_reflection: "HotReflection",
    handles: "Handles",
    hidden_classes: "HiddenClasses",
    hot_code: "HotCode" is small_enough_to_compile,
    inherited_socket: "InheritedSocket",
    initialisation: "Initialisation" is small,
    integer_arithmetic: "IntegerArithmetic",
    interface_receivers: "InterfaceReceivers" is small_enough_to_compile,
    internal_services: "InternalServices" { options: OPENED },
    lambdas: "Lambdas",
    localisation: "Localisation",
    management: "Management",
    mathematics: "Mathematics",
    modules: "Modules",
    null_pointers: "NullPointers" is small_enough_to_compile,
    permissions: "Permissions",
    platform_libraries: "PlatformLibraries",
    processes: "Processes",
    rare_bytecodes: "RareBytecodes" is small_enough_to_compile,
    records_and_enums: "RecordsAndEnums",
    references: "References",
    reflection: "Reflection",
    remote_objects: "RemoteObjects",
    replacements: "Replacements" is small_enough_to_compile,
    secure_randoms: "SecureRandoms",
    selectors: "Selectors",
    serialization: "Serialization",
    signal_exit: "SignalExit" { status: 143 },
    sockets: "Sockets",
    stack_walks: "StackWalks" is small_enough_to_compile,
    strings: "Strings",
    switches: "Switches" is small,
    threads: "Threads" is small_enough_to_compile,
    tuned_library: "TunedLibrary" { options: TUNED },
    unloading: "Unloading" { options: &["-Xmx16m"] } is small_enough_to_compile,
    unsafe_idioms: "UnsafeIdioms",
    web_client: "WebClient",
    web_server: "WebServer",
    xml: "Xml",
}

#[test]
fn only_an_installed_locale_sets_the_defaults() {
    let classes = classes(SUITE);
    for locale in ["C", "C.UTF-8", "de_DE.UTF-8", "xx_YY.UTF-8", "ja_JP.eucjp"] {
        let expected = jdk_tool("java").env("LC_ALL", locale).program(&classes, "DefaultLocale").succeed().stdout;
        atoll().env("LC_ALL", locale).arg("run").program(&classes, "DefaultLocale").succeed().assert_stdout(&expected);
    }
}
