//! Method handles.

atoll_core::bindings! {
    class CallSite = "java/lang/invoke/CallSite" {
        target: Field<Ref>,
    }

    class LambdaForm = "java/lang/invoke/LambdaForm" {
        vmentry: Field<Ref>,
    }

    class MemberName = "java/lang/invoke/MemberName" {
        clazz: Field<Ref>,
        flags: Field<u32>,
        name: Field<Ref>,
        r#type: Field<Ref> = "type",
        vmHolder: Field<Ref>,
        vmKey: Field<i64>,
    }

    class MethodHandle = "java/lang/invoke/MethodHandle" {
        form: Field<Ref>,
    }

    class MethodHandleNatives = "java/lang/invoke/MethodHandleNatives" {
        findMethodHandleType: StaticMethod<fn(Ref, Ref) -> Ref> =
            "findMethodHandleType(Ljava/lang/Class;[Ljava/lang/Class;)Ljava/lang/invoke/MethodType;",
        linkCallSite: StaticMethod<fn(Ref, i32, Ref, Ref, Ref, Ref, Ref) -> Ref> =
            "linkCallSite(Ljava/lang/Object;ILjava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;\
             Ljava/lang/Object;[Ljava/lang/Object;)Ljava/lang/invoke/MemberName;",
        linkDynamicConstant: StaticMethod<fn(Ref, i32, Ref, Ref, Ref, Ref) -> Ref> =
            "linkDynamicConstant(Ljava/lang/Object;ILjava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;\
             Ljava/lang/Object;)Ljava/lang/Object;",
        linkMethod: StaticMethod<fn(Ref, i32, Ref, Ref, Ref, Ref) -> Ref> =
            "linkMethod(Ljava/lang/Class;ILjava/lang/Class;Ljava/lang/String;Ljava/lang/Object;\
             [Ljava/lang/Object;)Ljava/lang/invoke/MemberName;",
        linkMethodHandleConstant: StaticMethod<fn(Ref, i32, Ref, Ref, Ref) -> Ref> =
            "linkMethodHandleConstant(Ljava/lang/Class;ILjava/lang/Class;Ljava/lang/String;Ljava/lang/Object;\
             )Ljava/lang/invoke/MethodHandle;",
    }

    class MethodType = "java/lang/invoke/MethodType" {
        ptypes: Field<Ref>,
        rtype: Field<Ref>,
    }
}
