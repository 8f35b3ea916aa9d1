//! Reflection.

atoll_core::bindings! {
    class AccessibleObject = "java/lang/reflect/AccessibleObject" {
        r#override: Field<bool> = "override",
    }

    class ConstantPool = "jdk/internal/reflect/ConstantPool" {
        constantPoolOop: Field<Ref>,
        new: Constructor<fn()> = "<init>()V",
    }

    class ConstructorAccessorImpl = "jdk/internal/reflect/ConstructorAccessorImpl" {}

    class DelegatingConstructorAccessorImpl = "jdk/internal/reflect/DelegatingConstructorAccessorImpl" {
        delegate: Field<Ref>,
    }

    class DelegatingMethodAccessorImpl = "jdk/internal/reflect/DelegatingMethodAccessorImpl" {
        delegate: Field<Ref>,
    }

    class InvocationTargetException = "java/lang/reflect/InvocationTargetException" {
        new: Constructor<fn(Ref)> = "<init>(Ljava/lang/Throwable;)V",
    }

    class MethodAccessorImpl = "jdk/internal/reflect/MethodAccessorImpl" {}

    class NativeConstructorAccessorImpl = "jdk/internal/reflect/NativeConstructorAccessorImpl" {
        new: Constructor<fn(Ref)> = "<init>(Ljava/lang/reflect/Constructor;)V",
        numInvocations: Field<i32>,
    }

    class NativeMethodAccessorImpl = "jdk/internal/reflect/NativeMethodAccessorImpl" {
        numInvocations: Field<i32>,
    }

    class Parameter = "java/lang/reflect/Parameter" {
        new: Constructor<fn(Ref, i32, Ref, i32)> = "<init>(Ljava/lang/String;ILjava/lang/reflect/Executable;I)V",
    }

    class RecordComponent = "java/lang/reflect/RecordComponent" {
        accessor: Field<Ref>,
        annotations: Field<Ref>,
        clazz: Field<Ref>,
        name: Field<Ref>,
        r#type: Field<Ref> = "type",
        signature: Field<Ref>,
        typeAnnotations: Field<Ref>,
    }

    class ReflectedConstructor = "java/lang/reflect/Constructor" {
        annotations: Field<Ref>,
        clazz: Field<Ref>,
        constructorAccessor: Field<Ref>,
        exceptionTypes: Field<Ref>,
        modifiers: Field<i32>,
        parameterAnnotations: Field<Ref>,
        parameterTypes: Field<Ref>,
        root: Field<Ref>,
        signature: Field<Ref>,
        slot: Field<i32>,
        vmInstantiates: Field<Ref>,
    }

    class ReflectedField = "java/lang/reflect/Field" {
        annotations: Field<Ref>,
        clazz: Field<Ref>,
        modifiers: Field<i32>,
        name: Field<Ref>,
        r#type: Field<Ref> = "type",
        signature: Field<Ref>,
        slot: Field<i32>,
        trustedFinal: Field<bool>,
    }

    class ReflectedMethod = "java/lang/reflect/Method" {
        annotationDefault: Field<Ref>,
        annotations: Field<Ref>,
        clazz: Field<Ref>,
        exceptionTypes: Field<Ref>,
        methodAccessor: Field<Ref>,
        modifiers: Field<i32>,
        name: Field<Ref>,
        parameterAnnotations: Field<Ref>,
        parameterTypes: Field<Ref>,
        returnType: Field<Ref>,
        root: Field<Ref>,
        signature: Field<Ref>,
        slot: Field<i32>,
        invoke: Method<fn(Ref, Ref) -> Ref> = "invoke(Ljava/lang/Object;[Ljava/lang/Object;)Ljava/lang/Object;",
    }

    class ReflectionFactory = "jdk/internal/reflect/ReflectionFactory" {
        initted: StaticField<bool>,
        noInflation: StaticField<bool>,
    }
}
