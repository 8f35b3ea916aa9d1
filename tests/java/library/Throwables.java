import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Objects;

/** Exceptions of the program, the library and the VM, with their traces. */
public class Throwables {
    static final Exception KEPT = new Exception("made once");

    public static void main(String[] args) {
        Exception outer = new IllegalStateException("outer " + args.length, new IOException("cause"));
        outer.addSuppressed(KEPT);
        StringWriter trace = new StringWriter();
        outer.printStackTrace(new PrintWriter(trace));
        Show.values("trace", trace.toString().lines().filter(line -> !line.matches("\\s+(at|\\.\\.\\.) .*")).toList());
        Show.values("frames", outer.getStackTrace()[0], KEPT.getStackTrace()[0]);
        Show.message("library", () -> Integer.parseInt("x"));
        Show.message("index", () -> Objects.checkIndex(3, List.of().size()));
        Show.message("array", () -> args[1].length());
        Show.message("division", () -> System.out.println(1 / args.length));
        Show.thrown("null", () -> System.getProperty("no such property").length());
    }
}
