import java.io.File;
import java.io.FileOutputStream;
import java.nio.file.Files;
import java.security.SecureRandom;
import java.util.HashSet;
import java.util.List;
import java.util.Properties;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ThreadLocalRandom;
import javax.isolate.ClosedLinkException;
import javax.isolate.Isolate;
import javax.isolate.IsolateStartupException;
import javax.isolate.Link;
import javax.isolate.LinkMessage;
import javax.isolate.StreamBindings;

/** An isolate's states and ends, and what it starts with. */
public class Lives {
    static int counter;

    public static void main(String[] args) throws Exception {
        states();
        ends();
        freshness();
        starting();
        // The VM stays up for this one, and it may use the streams of an isolate that has ended.
        Child.started("Lives.outlive");
        Check.text("the main class", "Lives", Isolate.currentIsolate().getMainClassName());
        Check.verify();
    }

    static void outlive() {
        Check.raises("the creator's end closes the link", ClosedLinkException.class, Child::hear);
        Check.done();
    }

    static void states() throws Exception {
        Child child = new Child(null, null, "Lives.listen");
        Check.raises("no state before the start", IllegalStateException.class, child.isolate::getState);
        child.start();
        Check.raises("a second start", IllegalStateException.class, child::start);
        Check.text("first", "STARTING", child.status.receive());
        Check.text("second", "STARTED", child.status.receive());
        Check.that("both run", List.of(Isolate.getIsolates()).equals(List.of(Isolate.currentIsolate(), child.isolate)));
        child.down.send(LinkMessage.newStringMessage(""));
        Check.text("third", "EXITING", child.status.receive());
        Check.text("last", "EXITED(IMPLICIT_EXIT,0)", child.status.receive());
        Check.that("the last closes the link", !child.status.isOpen());
        Check.equal("one runs", 1, Isolate.getIsolates().length);
        child.isolate.halt(9);
        Check.text("a later halt does nothing", "EXITED(IMPLICIT_EXIT,0)", child.isolate.newStatusLink().receive());
    }

    static void listen() throws Exception {
        Child.hear();
    }

    static void ends() throws Exception {
        Child child = hooked();
        child.isolate.exit(4);
        Check.text("exit runs the hooks", "hook", child.said());
        Check.text("another's exit", "EXITED(OTHER_EXIT,4)", child.ended());
        child = hooked();
        child.isolate.halt(5);
        Check.raises("halt does not", ClosedLinkException.class, child::said);
        Check.text("another's halt", "EXITED(OTHER_HALT,5)", child.ended());
        Check.text("its own exit", "EXITED(SELF_EXIT,6)", Child.started("Lives.exit").ended());
        Check.text("its own halt", "EXITED(SELF_HALT,7)", Child.started("Lives.halt").ended());

        File log = File.createTempFile("atoll", ".log");
        try (FileOutputStream out = new FileOutputStream(log)) {
            child = new Child(new StreamBindings().setErr(out), null, "Lives.absent").start();
        }
        Check.text("an exception", "EXITED(UNCAUGHT_EXCEPTION,1)", child.ended());
        Check.that("goes to the bound stream", Files.readString(log.toPath()).contains("NoSuchMethodException"));
        log.delete();
    }

    static Child hooked() throws Exception {
        Child child = Child.started("Lives.hook");
        child.said();
        return child;
    }

    static void hook() throws Exception {
        Runtime.getRuntime().addShutdownHook(new Thread(Check.logic(() -> Child.say("hook"))));
        Child.say("ready");
        Thread.sleep(Long.MAX_VALUE);
    }

    static void exit() {
        Isolate.currentIsolate().exit(6);
    }

    static void halt() {
        Isolate.currentIsolate().halt(7);
    }

    static void freshness() throws Exception {
        counter = 41;
        System.setProperty("inherited", "yes");
        Properties given = new Properties();
        given.setProperty("given", "too");
        Set<String> draws = new HashSet<>();
        for (String encoding : List.of("UTF-8", "UTF-8", "UTF-16")) {
            given.setProperty("file.encoding", encoding);
            Child child = new Child(null, given, "Lives.describe").start();
            Check.text("statics and properties", "1 yes too null " + encoding, child.said());
            draws.addAll(List.of(child.said().split(" ")));
        }
        Check.equal("every generator has its own seed", 3 * 4, draws.size());

        given.setProperty("java.class.path", "/nonexistent");
        try (FileOutputStream out = new FileOutputStream("/dev/null")) {
            Child child = new Child(new StreamBindings().setErr(out), given, "Lives.describe").start();
            Check.equal("a class path of its own", 1, child.ended().getExitCode());
        }
    }

    static void describe() throws Exception {
        Child.say(++counter + " " + System.getProperty("inherited") + " " + System.getProperty("given") + " "
                + System.setProperty("own", "set") + " " + java.nio.charset.Charset.defaultCharset());
        Child.say(new Random().nextLong() + " " + ThreadLocalRandom.current().nextLong() + " "
                + new SplittableRandom().nextLong() + " " + new SecureRandom().nextLong());
    }

    static void starting() throws Exception {
        Child child = new Child(null, null, "Lives.startForeign");
        Link closed = Link.newLink(Isolate.currentIsolate(), child.isolate);
        closed.close();
        Check.raises("a closed link", IsolateStartupException.class, () -> child.isolate.start(closed));
        child.start().down.send(LinkMessage.newIsolateMessage(new Isolate("Lives")));
        Check.text("only the creator starts it", "IllegalStateException", child.said());
        child.ended();
        Check.equal("no links", 0, Isolate.getLinks().length);
    }

    static void startForeign() throws Exception {
        try {
            Child.hear().extractIsolate().start();
        } catch (IllegalStateException e) {
            Child.say(e.getClass().getSimpleName());
        }
    }
}
