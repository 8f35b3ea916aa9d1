import atoll.spaces.CommonMemory;
import atoll.spaces.ProtectedMemory;

/** Two copies of this program share its classes, but not their statics, initialisation or monitors. */
public class Copies {
    static final CommonMemory COMMON = CommonMemory.instance();
    static int count;

    static final class Note {
        static int initialised;

        static {
            initialised++;
        }

        int space;
        int hash;

        int initialisedHere() {
            return initialised;
        }
    }

    public static void main(String[] args) throws InterruptedException {
        if (Usher.ticket() == 0) {
            send();
        } else {
            receive();
        }
    }

    /** Holds the class's monitor until the receiver, which needs its own, has answered. */
    static synchronized void send() throws InterruptedException {
        count += 100;
        Note note = COMMON.allocate(Note::new);
        note.space = ProtectedMemory.current().id();
        note.hash = note.hashCode();
        COMMON.publish("note", note);
        COMMON.await("answer");
        System.out.println("sender: count " + count + ", initialised " + note.initialisedHere());
    }

    static void receive() throws InterruptedException {
        Note note = (Note) COMMON.await("note");
        synchronized (Copies.class) {
            count++;
            COMMON.publish("answer", note);
        }
        System.out.println("receiver: count " + count + ", initialised " + note.initialisedHere()
                + ", same class " + (note.getClass() == Note.class)
                + ", same hash " + (note.hash == note.hashCode())
                + ", same space " + (note.space == ProtectedMemory.current().id()));
    }
}
