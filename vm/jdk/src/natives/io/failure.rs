//! From error codes to exceptions, or to the numbers that the library takes instead.
//!
//! A native here passes a system call's failure up with `?`. Which exception that becomes is said once
//! for its class, by a [`Report`].

use atoll_core::thread::{Thread, Thrown, Value};
use atoll_os as os;
use atoll_os::{BadAddress, Errno};

use crate::java;
use crate::natives::Registry;
use crate::natives::registry::{ClassNatives, Function, Native, with_argument_lists};

/// The values of `sun.nio.ch.IOStatus`.
pub mod status {
    pub const END: i64 = -1;
    pub const UNAVAILABLE: i64 = -2;
    pub const INTERRUPTED: i64 = -3;
    pub const UNSUPPORTED_CASE: i64 = -6;
}

/// Why a native failed.
pub enum Failure {
    /// An error code for which no exception has been thrown yet.
    Os(Errno),
    /// An exception has been thrown.
    Thrown,
}

pub type Outcome<T> = Result<T, Failure>;

impl Failure {
    fn raise(self, thread: &mut Thread, report: Report) -> Thrown {
        match self {
            Self::Os(errno) => report(thread, errno),
            Self::Thrown => Thrown,
        }
    }
}

impl From<Errno> for Failure {
    fn from(errno: Errno) -> Self {
        Self::Os(errno)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::Os(os::errno_of(error))
    }
}

impl From<BadAddress> for Failure {
    fn from(_: BadAddress) -> Self {
        Self::Os(Errno::FAULT)
    }
}

impl From<Thrown> for Failure {
    fn from(_: Thrown) -> Self {
        Self::Thrown
    }
}

/// Lets the caller match on an error code, which goes in the inner result. A thrown exception stays in the outer one,
/// so `caught(..)?` passes it on.
pub fn caught<T>(outcome: Outcome<T>) -> Outcome<os::Result<T>> {
    match outcome {
        Ok(value) => Ok(Ok(value)),
        Err(Failure::Os(errno)) => Ok(Err(errno)),
        Err(thrown) => Err(thrown),
    }
}

/// Turns the two failures that the library handles by itself into their statuses.
pub fn status_of(errno: Errno) -> Outcome<i64> {
    match errno {
        Errno::AGAIN => Ok(status::UNAVAILABLE),
        Errno::INTR => Ok(status::INTERRUPTED),
        _ => Err(errno.into()),
    }
}

/// The value, or else the [status](status_of) for the failure.
pub fn with_status(outcome: Outcome<i64>) -> Outcome<i64> {
    match caught(outcome)? {
        Ok(value) => Ok(value),
        Err(errno) => status_of(errno),
    }
}

/// The error code, or 0 for success.
pub fn code_of(outcome: Outcome<()>) -> Outcome<i32> {
    match caught(outcome)? {
        Ok(()) => Ok(0),
        Err(errno) => Ok(errno.raw_os_error()),
    }
}

pub fn describe(errno: Errno) -> String {
    os::describe(errno.raw_os_error())
}

/// Throws the exception for an error code.
pub type Report = fn(&mut Thread, Errno) -> Thrown;

pub fn io_exception(thread: &mut Thread, errno: Errno) -> Thrown {
    thread.throw(java::IOException, describe(errno))
}

pub fn socket_exception(thread: &mut Thread, errno: Errno) -> Thrown {
    let class = match errno {
        Errno::PROTO => java::ProtocolException,
        Errno::CONNREFUSED | Errno::TIMEDOUT | Errno::NOTCONN => java::ConnectException,
        Errno::HOSTUNREACH => java::NoRouteToHostException,
        Errno::ADDRINUSE | Errno::ADDRNOTAVAIL | Errno::ACCESS => java::BindException,
        _ => java::SocketException,
    };
    thread.throw(class, describe(errno))
}

pub fn unix_exception(thread: &mut Thread, errno: Errno) -> Thrown {
    thread.throw_made(|thread| thread.construct(java::UnixException::new, (errno.raw_os_error(),)))
}

pub fn internal_error(thread: &mut Thread, errno: Errno) -> Thrown {
    thread.throw(java::InternalError, describe(errno))
}

/// The natives of a class that all report failures in one way.
pub struct Natives<'a> {
    natives: &'a mut ClassNatives,
    report: Report,
}

impl<'a> Natives<'a> {
    pub fn of(registry: &'a mut Registry, class: &'static str, report: Report) -> Self {
        Self { natives: registry.class(class), report }
    }

    pub fn add<Body, Arguments>(&mut self, name: &'static str, body: Body) -> &mut Self
    where
        Reported<Body>: Function<Arguments>,
    {
        self.natives.add(name, Reported(body, self.report));
        self
    }

    /// Implements the method `name`, whatever its arguments are. `body` finds them in the running frame.
    pub fn add_raw<R: Value>(&mut self, name: &'static str, body: fn(&mut Thread) -> Outcome<R>) -> &mut Self {
        let report = self.report;
        self.natives.add_raw(name, move |thread| body(thread).map_err(|failure| failure.raise(thread, report)));
        self
    }

    pub fn constant<R: Value + Send + Sync>(&mut self, name: &'static str, value: R) -> &mut Self {
        self.natives.constant(name, value);
        self
    }

    pub fn nothing(&mut self, names: &[&'static str]) -> &mut Self {
        self.natives.nothing(names);
        self
    }
}

/// A native's body, and the report that turns its error codes into exceptions.
pub struct Reported<Body>(Body, Report);

/// Lets the registry take a [`Reported`] body with each of these lists of arguments.
macro_rules! reported_functions {
    ($(($($name:ident: $type:ident),*))*) => {$(
        impl<Body, R: Value, $($type: Value),*> Function<($($type,)*)> for Reported<Body>
        where
            Body: Fn(&mut Thread, $($type),*) -> Outcome<R> + Send + Sync + 'static,
        {
            fn into_native(self, name: &'static str) -> Native {
                let Self(body, report) = self;
                let native = move |thread: &mut Thread, $($name: $type),*| {
                    body(thread, $($name),*).map_err(|failure| failure.raise(thread, report))
                };
                native.into_native(name)
            }
        }
    )*};
}

with_argument_lists!(reported_functions);
