package javax.isolate;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Properties;

/**
 * A Java program with its own heap, statics and threads. It has its creator's rights and limits, and its creator's
 * class path unless its properties set {@code java.class.path}.
 */
public final class Isolate {
    final Object handle;
    /** What {@link #start} needs. Only the creator's own object has it. */
    private final Launch launch;

    private record Launch(Object[] streams, String[] properties, String[] args) {
    }

    /** Makes an isolate that will run the class's {@code main}. */
    public Isolate(String mainClass, String... args) {
        this(null, null, mainClass, args);
    }

    /** Makes an isolate with properties that overlay the creator's. They are read now, and may be null. */
    public Isolate(Properties properties, String mainClass, String... args) {
        this(null, properties, mainClass, args);
    }

    /** Makes an isolate with properties and standard streams. Those that are not bound are the creator's. */
    public Isolate(StreamBindings bindings, Properties properties, String mainClass, String... args) {
        IsolatePermission.check("create");
        String[] arguments = args == null ? new String[0] : args.clone();
        for (String argument : arguments) {
            Objects.requireNonNull(argument, "an argument");
        }
        Object[] streams = bindings == null ? new Object[0] : bindings.streams.clone();
        launch = new Launch(streams, flatten(properties), arguments);
        handle = Vm.newIsolate(Objects.requireNonNull(mainClass, "mainClass"));
    }

    private Isolate(Object handle) {
        this.handle = handle;
        launch = null;
    }

    /** The caller's isolate. */
    public static Isolate currentIsolate() {
        return of(Vm.current());
    }

    /** The isolates of the caller's application that have been started and have not ended, the oldest first. */
    public static Isolate[] getIsolates() {
        IsolatePermission.check("context");
        Object[] handles = Vm.running();
        Isolate[] isolates = new Isolate[handles.length];
        for (int i = 0; i < handles.length; i++) {
            isolates[i] = of(handles[i]);
        }
        return isolates;
    }

    /** The links that the caller's isolate was started with, in a new array. */
    public static Link[] getLinks() {
        IsolatePermission.check("context");
        Object[] handles = Vm.links();
        Link[] links = new Link[handles.length];
        for (int i = 0; i < handles.length; i++) {
            links[i] = new VmLink(handles[i]);
        }
        return links;
    }

    /**
     * Starts it, and returns without waiting for it. If its main class cannot be run, it says so on its standard error
     * and exits with 1.
     *
     * @throws IllegalStateException if it has been started, or this is not the object that its creator made
     * @throws IsolateStartupException if a link is closed, or the application has reached a limit
     */
    public void start(Link... links) throws IsolateStartupException {
        IsolatePermission.check("control");
        if (launch == null) {
            throw new IllegalStateException("only its creator can start an isolate");
        }
        Object[] handles = new Object[links == null ? 0 : links.length];
        for (int i = 0; i < handles.length; i++) {
            handles[i] = VmLink.handleOf(links[i]);
        }
        Vm.start(handle, launch.args, flatten(System.getProperties()), launch.properties, launch.streams, handles);
    }

    /**
     * Makes it run its shutdown hooks and end, unless it has ended. For another isolate, this does not wait.
     *
     * @throws IllegalStateException if it has not been started
     */
    public void exit(int status) {
        if (equals(currentIsolate())) {
            Runtime.getRuntime().exit(status);
        }
        IsolatePermission.check("control");
        Vm.exit(handle, status);
    }

    /**
     * Ends it at once, whatever it is doing, unless it has ended. The isolates that it has started run on.
     *
     * @throws IllegalStateException if it has not been started
     */
    public void halt(int status) {
        if (equals(currentIsolate())) {
            Runtime.getRuntime().halt(status);
        }
        IsolatePermission.check("control");
        Vm.halt(handle, status);
    }

    /** A link to the caller that has a message for each later change of state. It closes after the last. */
    public Link newStatusLink() throws ClosedLinkException {
        return new VmLink(Vm.newStatusLink(handle));
    }

    /** The name of its main class. */
    public String getMainClassName() {
        return Vm.mainClass(handle);
    }

    /**
     * Its present state.
     *
     * @throws IllegalStateException if it has not been started
     */
    public IsolateStatus.State getState() {
        return IsolateStatus.State.values()[Vm.phase(handle)];
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Isolate isolate && Vm.isSame(handle, isolate.handle);
    }

    @Override
    public int hashCode() {
        return Vm.hash(handle);
    }

    @Override
    public String toString() {
        return "Isolate[" + getMainClassName() + "@" + Integer.toHexString(hashCode()) + "]";
    }

    static Isolate of(Object handle) {
        return new Isolate(handle);
    }

    /** Names and values in turn, as {@link Vm#start} takes them. Null gives an empty array. */
    private static String[] flatten(Properties properties) {
        List<String> flat = new ArrayList<>();
        for (String name : properties == null ? List.<String>of() : properties.stringPropertyNames()) {
            flat.add(name);
            flat.add(properties.getProperty(name));
        }
        return flat.toArray(new String[0]);
    }
}
