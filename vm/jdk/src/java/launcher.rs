//! What boots the library and launches a program.

atoll_core::bindings! {
    class AppClassLoader = "jdk/internal/loader/ClassLoaders$AppClassLoader" {}

    class BuiltinClassLoader = "jdk/internal/loader/BuiltinClassLoader" {
        ucp: Field<Ref>,
        findClassOnClassPathOrNull: Method<fn(Ref) -> Ref> =
            "findClassOnClassPathOrNull(Ljava/lang/String;)Ljava/lang/Class;",
        new: Constructor<fn(Ref, Ref, Ref)> =
            "<init>(Ljava/lang/String;Ljdk/internal/loader/BuiltinClassLoader;Ljdk/internal/loader/URLClassPath;)V",
    }

    class ClassLoaders = "jdk/internal/loader/ClassLoaders" {
        APP_LOADER: StaticField<Ref>,
    }

    class InnocuousThread = "jdk/internal/misc/InnocuousThread" {}

    class LauncherHelper = "sun/launcher/LauncherHelper" {
        checkAndLoadMain: StaticMethod<fn(bool, i32, Ref) -> Ref> =
            "checkAndLoadMain(ZILjava/lang/String;)Ljava/lang/Class;",
        describeModule: StaticMethod<fn(Ref)> = "describeModule(Ljava/lang/String;)V",
        listModules: StaticMethod<fn()> = "listModules()V",
        showSettings: StaticMethod<fn(bool, Ref, i64, i64, i64)> = "showSettings(ZLjava/lang/String;JJJ)V",
    }

    class PlatformClassLoader = "jdk/internal/loader/ClassLoaders$PlatformClassLoader" {}

    class RawProperties = "jdk/internal/util/SystemProps$Raw" {
        FIXED_LENGTH: StaticField<i32>,
        _display_country_NDX: StaticField<i32>,
        _display_language_NDX: StaticField<i32>,
        _file_encoding_NDX: StaticField<i32>,
        _file_separator_NDX: StaticField<i32>,
        _format_country_NDX: StaticField<i32>,
        _format_language_NDX: StaticField<i32>,
        _java_io_tmpdir_NDX: StaticField<i32>,
        _line_separator_NDX: StaticField<i32>,
        _os_arch_NDX: StaticField<i32>,
        _os_name_NDX: StaticField<i32>,
        _os_version_NDX: StaticField<i32>,
        _path_separator_NDX: StaticField<i32>,
        _sun_arch_data_model_NDX: StaticField<i32>,
        _sun_cpu_endian_NDX: StaticField<i32>,
        _sun_io_unicode_encoding_NDX: StaticField<i32>,
        _sun_jnu_encoding_NDX: StaticField<i32>,
        _user_dir_NDX: StaticField<i32>,
        _user_home_NDX: StaticField<i32>,
        _user_name_NDX: StaticField<i32>,
    }

    class Rehearsal = "atoll/internal/Rehearsal" {
        run: StaticMethod<fn()> = "run()V",
    }

    class Shutdown = "java/lang/Shutdown" {
        exit: StaticMethod<fn(i32)> = "exit(I)V",
        shutdown: StaticMethod<fn()> = "shutdown()V",
    }

    class Signal = "jdk/internal/misc/Signal" {
        dispatch: StaticMethod<fn(i32)> = "dispatch(I)V",
    }

    class URLClassPath = "jdk/internal/loader/URLClassPath" {
        closeLoaders: Method<fn() -> Ref> = "closeLoaders()Ljava/util/List;",
        new: Constructor<fn(Ref, bool)> = "<init>(Ljava/lang/String;Z)V",
    }

    class UnsafeConstants = "jdk/internal/misc/UnsafeConstants" {
        ADDRESS_SIZE0: StaticField<i32>,
        BIG_ENDIAN: StaticField<bool>,
        PAGE_SIZE: StaticField<i32>,
        UNALIGNED_ACCESS: StaticField<bool>,
    }

    class VM = "jdk/internal/misc/VM" {
        directMemory: StaticField<i64>,
    }
}
