import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;

/** Assembles a class of static methods, for code that javac never emits. Version 49 needs no stack maps. */
final class ClassBytes {
    private static final int PUBLIC = 0x01;
    private static final int STATIC = 0x08;
    private static final int SUPER = 0x20;
    private static final int INTERFACE = 0x200;
    private static final int ABSTRACT = 0x400;
    private static final int SLOTS = 400;

    private final ByteArrayOutputStream pool = new ByteArrayOutputStream();
    private final ByteArrayOutputStream methods = new ByteArrayOutputStream();
    private final ByteArrayOutputStream bootstraps = new ByteArrayOutputStream();
    private int flags = PUBLIC | SUPER;
    private int version = 49;
    private int bootstrapCount;
    private int constants;
    private int methodCount;
    private final int self;
    private final int superclass;

    ClassBytes(String name, String superName) {
        self = type(name);
        superclass = type(superName);
    }

    /** From version 50 on, code must not branch. */
    ClassBytes version(int major) {
        version = major;
        return this;
    }

    ClassBytes asInterface() {
        flags = PUBLIC | INTERFACE | ABSTRACT;
        return this;
    }

    int string(String value) {
        return constant(8, text(value));
    }

    int methodType(String descriptor) {
        return constant(16, text(descriptor));
    }

    int handle(int kind, int member) {
        pool.write(15);
        pool.write(kind);
        shorts(pool, member);
        return ++constants;
    }

    /** A dynamic constant (tag 17) or a call site (18). */
    int dynamic(int tag, String name, String descriptor, int bootstrap, int... arguments) {
        shorts(bootstraps, bootstrap, arguments.length);
        shorts(bootstraps, arguments);
        return constant(tag, bootstrapCount++, constant(12, text(name), text(descriptor)));
    }

    int integer(int value) {
        pool.write(3);
        shorts(pool, value >> 16, value);
        return ++constants;
    }

    /** The constant for a field (tag 9), a method (10) or an interface method (11). */
    int member(int tag, String owner, String name, String descriptor) {
        return constant(tag, type(owner), constant(12, text(name), text(descriptor)));
    }

    int type(String name) {
        return constant(7, text(name));
    }

    /** Adds a public static method. Each number is one byte of its code. */
    ClassBytes method(String name, String descriptor, int... code) {
        shorts(methods, PUBLIC | STATIC, text(name), text(descriptor), 1);
        shorts(methods, text("Code"), 0, 12 + code.length, SLOTS, SLOTS, 0, code.length);
        for (int part : code) {
            methods.write(part);
        }
        shorts(methods, 0, 0);
        methodCount++;
        return this;
    }

    byte[] toBytes() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        int attribute = bootstrapCount == 0 ? 0 : text("BootstrapMethods");
        shorts(out, 0xcafe, 0xbabe, 0, version, constants + 1);
        out.writeBytes(pool.toByteArray());
        shorts(out, flags, self, superclass, 0, 0, methodCount);
        out.writeBytes(methods.toByteArray());
        if (bootstrapCount == 0) {
            shorts(out, 0);
        } else {
            shorts(out, 1, attribute, 0, 2 + bootstraps.size(), bootstrapCount);
            out.writeBytes(bootstraps.toByteArray());
        }
        return out.toByteArray();
    }

    private int text(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        int index = constant(1, bytes.length);
        pool.writeBytes(bytes);
        return index;
    }

    private int constant(int tag, int... operands) {
        pool.write(tag);
        shorts(pool, operands);
        return ++constants;
    }

    private static void shorts(ByteArrayOutputStream out, int... values) {
        for (int value : values) {
            out.write(value >> 8);
            out.write(value);
        }
    }
}
