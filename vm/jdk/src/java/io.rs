//! Files, buffers, processes and compression.

atoll_core::bindings! {
    class Buffer = "java/nio/Buffer" {
        address: Field<i64>,
    }

    class ByteBuffer = "java/nio/ByteBuffer" {
        wrap: StaticMethod<fn(Ref) -> Ref> = "wrap([B)Ljava/nio/ByteBuffer;",
    }

    class DirectByteBuffer = "java/nio/DirectByteBuffer" {
        new: Constructor<fn(i64, i32)> = "<init>(JI)V",
    }

    class File = "java/io/File" {
        path: Field<Ref>,
    }

    class FileChannelImpl = "sun/nio/ch/FileChannelImpl" {
        fd: Field<Ref>,
    }

    class FileDescriptor = "java/io/FileDescriptor" {
        append: Field<bool>,
        fd: Field<i32>,
        new: Constructor<fn(i32)> = "<init>(I)V",
    }

    class FileInputStream = "java/io/FileInputStream" {
        fd: Field<Ref>,
    }

    class FileKey = "sun/nio/ch/FileKey" {
        st_dev: Field<i64>,
        st_ino: Field<i64>,
    }

    class FileOutputStream = "java/io/FileOutputStream" {
        fd: Field<Ref>,
    }

    class Inflater = "java/util/zip/Inflater" {
        vmInput: Field<Ref>,
        inputConsumed: Field<i32>,
        outputConsumed: Field<i32>,
    }

    class ProcessInfo = "java/lang/ProcessHandleImpl$Info" {
        arguments: Field<Ref>,
        command: Field<Ref>,
        commandLine: Field<Ref>,
        startTime: Field<i64>,
        totalTime: Field<i64>,
        user: Field<Ref>,
    }

    class RandomAccessFile = "java/io/RandomAccessFile" {
        fd: Field<Ref>,
    }

    class Serializable = "java/io/Serializable" {}

    class UnixException = "sun/nio/fs/UnixException" {
        new: Constructor<fn(i32)> = "<init>(I)V",
    }

    class UnixFileAttributes = "sun/nio/fs/UnixFileAttributes" {
        st_atime_nsec: Field<i64>,
        st_atime_sec: Field<i64>,
        st_birthtime_nsec: OptionalField<i64>,
        st_birthtime_sec: Field<i64>,
        st_ctime_nsec: Field<i64>,
        st_ctime_sec: Field<i64>,
        st_dev: Field<i64>,
        st_gid: Field<i32>,
        st_ino: Field<i64>,
        st_mode: Field<i32>,
        st_mtime_nsec: Field<i64>,
        st_mtime_sec: Field<i64>,
        st_nlink: Field<i32>,
        st_rdev: Field<i64>,
        st_size: Field<i64>,
        st_uid: Field<i32>,
    }

    class UnixFileStoreAttributes = "sun/nio/fs/UnixFileStoreAttributes" {
        f_bavail: Field<i64>,
        f_bfree: Field<i64>,
        f_blocks: Field<i64>,
        f_frsize: Field<i64>,
    }

    class UnixMountEntry = "sun/nio/fs/UnixMountEntry" {
        dir: Field<Ref>,
        fstype: Field<Ref>,
        name: Field<Ref>,
        opts: Field<Ref>,
    }

    class UnixSystem = "com/sun/security/auth/module/UnixSystem" {
        gid: Field<i64>,
        groups: Field<Ref>,
        uid: Field<i64>,
        username: Field<Ref>,
    }

    class PrintStream = "java/io/PrintStream" {
        formatter: Field<Ref>,
        format: Method<fn(Ref, Ref) -> Ref> = "format(Ljava/lang/String;[Ljava/lang/Object;)Ljava/io/PrintStream;",
        formatInLocale: Method<fn(Ref, Ref, Ref) -> Ref> =
            "format(Ljava/util/Locale;Ljava/lang/String;[Ljava/lang/Object;)Ljava/io/PrintStream;",
    }

    class PrintWriter = "java/io/PrintWriter" {
        formatter: Field<Ref>,
        format: Method<fn(Ref, Ref) -> Ref> = "format(Ljava/lang/String;[Ljava/lang/Object;)Ljava/io/PrintWriter;",
        formatInLocale: Method<fn(Ref, Ref, Ref) -> Ref> =
            "format(Ljava/util/Locale;Ljava/lang/String;[Ljava/lang/Object;)Ljava/io/PrintWriter;",
    }
}
