//! Sockets and their addresses.

atoll_core::bindings! {
    class DelegatingSocketImpl = "java/net/DelegatingSocketImpl" {
        delegate: Field<Ref>,
    }

    class Inet4Address = "java/net/Inet4Address" {
        new: Constructor<fn(Ref, i32)> = "<init>(Ljava/lang/String;I)V",
    }

    class Inet6Address = "java/net/Inet6Address" {
        holder6: Field<Ref>,
        getScopeId: Method<fn() -> i32> = "getScopeId()I",
        new: Constructor<fn(Ref, Ref, i32)> = "<init>(Ljava/lang/String;[BI)V",
    }

    class Inet6AddressHolder = "java/net/Inet6Address$Inet6AddressHolder" {
        scope_ifname: Field<Ref>,
        scope_ifname_set: Field<bool>,
    }

    class InetAddress = "java/net/InetAddress" {
        preferIPv6Address: StaticField<i32>,
        getAddress: Method<fn() -> Ref> = "getAddress()[B",
    }

    class InetSocketAddress = "java/net/InetSocketAddress" {
        new: Constructor<fn(Ref, i32)> = "<init>(Ljava/net/InetAddress;I)V",
    }

    class InterfaceAddress = "java/net/InterfaceAddress" {
        address: Field<Ref>,
        broadcast: Field<Ref>,
        maskLength: Field<i16>,
        new: Constructor<fn()> = "<init>()V",
    }

    class Net = "sun/nio/ch/Net" {
        remoteAddress: StaticMethod<fn(Ref) -> Ref> =
            "remoteAddress(Ljava/io/FileDescriptor;)Ljava/net/InetSocketAddress;",
    }

    class NetworkInterface = "java/net/NetworkInterface" {
        addrs: Field<Ref>,
        bindings: Field<Ref>,
        childs: Field<Ref>,
        displayName: Field<Ref>,
        index: Field<i32>,
        name: Field<Ref>,
        parent: Field<Ref>,
        r#virtual: Field<bool> = "virtual",
        new: Constructor<fn()> = "<init>()V",
    }

    class SelectorProvider = "java/nio/channels/spi/SelectorProvider" {
        provider: StaticMethod<fn() -> Ref> = "provider()Ljava/nio/channels/spi/SelectorProvider;",
    }

    class ServerSocket = "java/net/ServerSocket" {
        r#impl: Field<Ref> = "impl",
    }

    class ServerSocketAdaptor = "sun/nio/ch/ServerSocketAdaptor" {
        ssc: Field<Ref>,
    }

    class ServerSocketChannelImpl = "sun/nio/ch/ServerSocketChannelImpl" {
        fd: Field<Ref>,
        new: Constructor<fn(Ref, Ref, Ref, bool)> =
            "<init>(Ljava/nio/channels/spi/SelectorProvider;Ljava/net/ProtocolFamily;Ljava/io/FileDescriptor;Z)V",
        socket: Method<fn() -> Ref> = "socket()Ljava/net/ServerSocket;",
    }

    class Socket = "java/net/Socket" {
        r#impl: Field<Ref> = "impl",
    }

    class SocketAdaptor = "sun/nio/ch/SocketAdaptor" {
        sc: Field<Ref>,
    }

    class SocketChannelImpl = "sun/nio/ch/SocketChannelImpl" {
        fd: Field<Ref>,
        new: Constructor<fn(Ref, Ref, Ref, Ref)> =
            "<init>(Ljava/nio/channels/spi/SelectorProvider;Ljava/net/ProtocolFamily;Ljava/io/FileDescriptor;\
             Ljava/net/SocketAddress;)V",
        socket: Method<fn() -> Ref> = "socket()Ljava/net/Socket;",
    }

    class SocketImpl = "java/net/SocketImpl" {
        fd: Field<Ref>,
    }

    class StandardProtocolFamily = "java/net/StandardProtocolFamily" {
        INET: StaticField<Ref>,
        INET6: StaticField<Ref>,
    }
}
