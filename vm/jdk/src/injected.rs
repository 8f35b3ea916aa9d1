//! The fields that the VM adds to library classes.

const OBJECT: &str = "Ljava/lang/Object;";

/// The fields that `class` gets, each as its name and its descriptor.
pub fn injected_fields(class: &str) -> &'static [(&'static str, &'static str)] {
    match class {
        "java/lang/Class" => &[
            ("vmId", "I"),
            ("vmReferences", OBJECT),
            ("vmScalars", OBJECT),
            ("vmConstants", OBJECT),
            ("vmArray", OBJECT),
            ("vmNestHost", OBJECT),
            ("vmProtectionDomain", OBJECT),
            ("vmSigners", OBJECT),
            ("vmAnswers", OBJECT),
        ],
        "java/lang/ClassLoader" => &[("vmIndex", "I"), ("vmKept", OBJECT)],
        "java/lang/String" => &[("vmNextInterned", "I")],
        "java/lang/Thread" => &[("vmIndex", "C"), ("vmStandIn", OBJECT)],
        "java/lang/ThreadLocal" => &[("vmMaps", OBJECT)],
        "java/util/zip/Deflater" | "java/util/zip/Inflater" => &[("vmInput", OBJECT)],
        "java/lang/invoke/MemberName" => &[("vmHolder", OBJECT), ("vmKey", "J")],
        "java/lang/reflect/Constructor" => &[("vmInstantiates", OBJECT)],
        "java/lang/ref/Reference" => &[("vmNext", "I")],
        "javax/realtime/MemoryArea" => &[("vmArea", "J")],
        "javax/realtime/RealtimeThread" => &[
            ("vmAreas", OBJECT),
            ("vmAreaLimit", "J"),
            ("vmImmortalLimit", "J"),
            ("vmHeapRate", "J"),
            ("vmAreaUsed", "J"),
            ("vmImmortalUsed", "J"),
            ("vmCpuTime", "J"),
            ("vmNoHeap", "Z"),
            ("vmCarrier", "Z"),
            ("vmHeldBack", "Z"),
        ],
        _ => &[],
    }
}
