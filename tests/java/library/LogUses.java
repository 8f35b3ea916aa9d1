import java.io.IOException;
import java.nio.file.Files;
import java.util.logging.*;

/** Logging, through both of the JDK's interfaces. */
public class LogUses extends Opened {
    /** The root's handler writes to standard error with the time, so it is given records that it lets pass. */
    static final Logger ROOTED = Logger.getLogger("rooted");
    static final Handler CONSOLE = new StreamHandler(System.out, new Timeless());

    final Scratch scratch = new Scratch();
    final Logger logger = Logger.getLogger("kept");
    final FileHandler file = new FileHandler(scratch.path("log").toString(), 300, 2);
    final Handler console = new StreamHandler(System.out, new Timeless());

    static final class Timeless extends SimpleFormatter {
        @Override
        public String format(LogRecord record) {
            return super.format(record).lines().skip(1).limit(2).toList() + " " + record.getSourceMethodName() + "\n";
        }
    }

    LogUses() throws IOException {
    }

    @Override
    void use() throws Exception {
        ROOTED.setLevel(Level.ALL);
        ROOTED.fine("not shown");
        System.getLogger("rooted").log(System.Logger.Level.DEBUG, "nor {0}", "this");
        Show.values("root", Logger.getLogger("").getHandlers().length, Logger.getLogger("made.in" + 1).getName(),
                Level.parse("INFO"), Logger.getGlobal().isLoggable(Level.INFO));

        LogRecord record = new LogRecord(Level.INFO, "{0} of {1,number,percent}");
        record.setParameters(new Object[] {new StringBuilder("one"), 0.5});
        record.setThrown(new IllegalStateException("the reason"));
        record.setLoggerName(logger.getName());
        console.publish(record);
        console.flush();
        file.publish(record);
        file.publish(record);
        Show.values("rotated", Files.readString(scratch.path("log.1")).contains("the reason"));

        Logger own = Logger.getAnonymousLogger();
        own.setUseParentHandlers(false);
        own.addHandler(CONSOLE);
        own.warning(() -> "supplied " + 1);
        own.logp(Level.SEVERE, "Class", "method", "given");
        CONSOLE.flush();
    }

    @Override
    void close() throws IOException {
        file.close();
        scratch.close();
    }

    public static void main(String[] args) throws Exception {
        new LogUses().useTwice();
    }
}
