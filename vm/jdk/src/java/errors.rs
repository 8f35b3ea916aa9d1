//! The exceptions that natives throw, beside those of the core.

atoll_core::bindings! {
    exception BindException = "java/net/BindException";
    exception CloneNotSupportedException = "java/lang/CloneNotSupportedException";
    exception ClosedLinkException = "javax/isolate/ClosedLinkException";
    exception ConnectException = "java/net/ConnectException";
    exception ConnectionResetException = "sun/net/ConnectionResetException";
    exception DataFormatException = "java/util/zip/DataFormatException";
    exception FileNotFoundException = "java/io/FileNotFoundException";
    exception IOException = "java/io/IOException";
    exception IllegalAccessException = "java/lang/IllegalAccessException";
    exception IllegalStateException = "java/lang/IllegalStateException";
    exception IndexOutOfBoundsException = "java/lang/IndexOutOfBoundsException";
    exception InstantiationException = "java/lang/InstantiationException";
    exception IsolateStartupException = "javax/isolate/IsolateStartupException";
    exception NoRouteToHostException = "java/net/NoRouteToHostException";
    exception PortUnreachableException = "java/net/PortUnreachableException";
    exception ProtocolException = "java/net/ProtocolException";
    exception RuntimeException = "java/lang/RuntimeException";
    exception SocketException = "java/net/SocketException";
    exception SyncFailedException = "java/io/SyncFailedException";
    exception UnknownHostException = "java/net/UnknownHostException";
    exception UnsatisfiedLinkError = "java/lang/UnsatisfiedLinkError";
    exception UnsupportedOperationException = "java/lang/UnsupportedOperationException";
}
