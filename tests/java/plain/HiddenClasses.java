import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodHandles.Lookup;
import java.lang.invoke.MethodHandles.Lookup.ClassOption;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/** Hidden classes, their names, data and nests; and nests whose claims do not hold. */
public class HiddenClasses {
    private static int secret = 42;

    static class Guest implements Function<String, Object> {
        final int fixed = Integer.parseInt("1");

        @Override
        public Object apply(String what) {
            return switch (what) {
                case "secret" -> secret;
                case "self" -> Guest.class == getClass() && new Guest().fixed == 1 && (Object) this instanceof Guest;
                case "array" -> new Guest[0].getClass().getComponentType() == getClass();
                case "trace" -> new Throwable().getStackTrace()[0].getMethodName();
                case "concatenation" -> what + fixed;
                case "lambda" -> ((Supplier<Object>) () -> what).get();
                case "library reference" -> ((Supplier<Object>) what::length).get();
                case "null" -> message();
                default -> throw new IllegalArgumentException(what);
            };
        }

        String message() {
            try {
                return "" + ((int[]) null).length;
            } catch (NullPointerException e) {
                return e.getMessage();
            }
        }
    }

    static class Data {
        static {
            System.out.println("initialised");
        }
    }

    @SuppressWarnings("unchecked")
    public static void main(String[] args) throws Throwable {
        Lookup lookup = MethodHandles.lookup();
        byte[] guest = OwnLoader.bytesOf("HiddenClasses$Guest");
        for (ClassOption[] options : new ClassOption[][] {{}, {ClassOption.NESTMATE}, ClassOption.values()}) {
            Class<?> type = lookup.defineHiddenClass(guest, true, options).lookupClass();
            Show.values("hidden", options, plain(type.getName()), plain(type.descriptorString()),
                    type.getCanonicalName(), plain(type.arrayType().getName()), type.arrayType().isHidden(),
                    type.describeConstable(), type.getNestHost() == type, type.isNestmateOf(Data.class),
                    type.getNestMembers().length,
                    type.getProtectionDomain() == Data.class.getProtectionDomain(), type.getModifiers());
            var instance = (Function<String, Object>) type.getDeclaredConstructor().newInstance();
            for (String what : List.of("secret", "self", "array", "trace", "concatenation", "lambda",
                    "library reference", "null")) {
                Show.outcome(what, () -> instance.apply(what));
            }
            Show.outcome("simple name", () -> plain(type.getSimpleName()));
            Show.outcome("declaring class", type::getDeclaringClass);
            Show.outcome("by name", () -> Class.forName(type.getName()));
            Field fixed = type.getDeclaredField("fixed");
            fixed.setAccessible(true);
            Show.thrown("a final field", () -> fixed.setInt(instance, 2));
        }
        Lookup data = lookup.defineHiddenClassWithClassData(OwnLoader.bytesOf("HiddenClasses$Data"),
                List.of(1, 2), false);
        Show.values("defined", data.lookupModes());
        Show.values("data", MethodHandles.classDataAt(data, "_", int.class, 1));
        Show.thrown("another package", () -> lookup.defineHiddenClass(
                new ClassBytes("a/B", "java/lang/Object").toBytes(), true));
        Show.values("named", lookup.defineClass(new ClassBytes("Named", "java/lang/Object").toBytes()),
                Class.forName("Named").getProtectionDomain() == Data.class.getProtectionDomain());

        Object stray = new OwnLoader(name -> name.endsWith("Guest")).make("HiddenClasses$Guest");
        Show.values("a host in another loader", stray.getClass().getNestHost(), stray.getClass().getNestMembers());
        Show.outcome("its secret", () -> ((Function<String, Object>) stray).apply("secret"));
        Show.values("nest", Arrays.stream(Data.class.getNestMembers()).map(Class::getName).sorted().toList(),
                int.class.getNestHost(), Data[].class.getNestHost());
        Runnable lambda = () -> { };
        Class<?> type = lambda.getClass();
        Show.values("a lambda's class", type.isHidden(), type.isSynthetic(), type.getNestHost(), type.getModifiers(),
                type.getName().matches("HiddenClasses\\$\\$Lambda\\$\\d+/0x\\p{XDigit}+"), type.getCanonicalName(),
                type.getProtectionDomain() == Data.class.getProtectionDomain(), type.getDeclaredMethods().length,
                type.getDeclaredConstructors().length, type.getDeclaredFields().length, type.isAnonymousClass(),
                type.getEnclosingClass());
    }

    static String plain(String name) {
        return name.replaceAll("0x\\p{XDigit}+", "0x");
    }
}
