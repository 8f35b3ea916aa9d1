//! The errors that instructions, linking and monitors throw, and those of the memory rules.

crate::bindings! {
    exception AbstractMethodError = "java/lang/AbstractMethodError";
    exception ArithmeticException = "java/lang/ArithmeticException";
    exception ArrayIndexOutOfBoundsException = "java/lang/ArrayIndexOutOfBoundsException";
    exception ArrayStoreException = "java/lang/ArrayStoreException";
    exception ClassCastException = "java/lang/ClassCastException";
    exception ClassCircularityError = "java/lang/ClassCircularityError";
    exception ClassFormatError = "java/lang/ClassFormatError";
    exception ClassNotFoundException = "java/lang/ClassNotFoundException";
    exception IllegalAccessError = "java/lang/IllegalAccessError";
    exception IllegalArgumentException = "java/lang/IllegalArgumentException";
    exception IllegalMonitorStateException = "java/lang/IllegalMonitorStateException";
    exception IllegalThreadStateException = "java/lang/IllegalThreadStateException";
    exception IncompatibleClassChangeError = "java/lang/IncompatibleClassChangeError";
    exception InstantiationError = "java/lang/InstantiationError";
    exception InternalError = "java/lang/InternalError";
    exception InterruptedException = "java/lang/InterruptedException";
    exception LinkageError = "java/lang/LinkageError";
    exception NegativeArraySizeException = "java/lang/NegativeArraySizeException";
    exception NoClassDefFoundError = "java/lang/NoClassDefFoundError";
    exception NoSuchFieldError = "java/lang/NoSuchFieldError";
    exception NoSuchMethodError = "java/lang/NoSuchMethodError";
    exception NullPointerException = "java/lang/NullPointerException";
    exception OutOfMemoryError = "java/lang/OutOfMemoryError";
    exception SecurityException = "java/lang/SecurityException";
    exception StackOverflowError = "java/lang/StackOverflowError";
    exception UnsupportedClassVersionError = "java/lang/UnsupportedClassVersionError";
    exception VerifyError = "java/lang/VerifyError";

    exception IllegalAssignmentError = "javax/realtime/IllegalAssignmentError";
    exception InaccessibleAreaException = "javax/realtime/InaccessibleAreaException";
    exception MemoryAccessError = "javax/realtime/MemoryAccessError";
    exception ScopedCycleException = "javax/realtime/ScopedCycleException";
    exception SpaceViolationError = "atoll/spaces/SpaceViolationError";
    exception ThrowBoundaryError = "javax/realtime/ThrowBoundaryError";
}
