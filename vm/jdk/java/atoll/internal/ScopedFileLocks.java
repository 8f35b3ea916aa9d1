package atoll.internal;

import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The locks of a file channel that lies in a scope. The VM calls these in place of the library's shared table. */
final class ScopedFileLocks {
    private ScopedFileLocks() {
    }

    static void add(Set<FileLock> locks, FileLock lock) {
        synchronized (locks) {
            for (FileLock held : locks) {
                if (held.overlaps(lock.position(), lock.size())) {
                    throw new OverlappingFileLockException();
                }
            }
            locks.add(lock);
        }
    }

    static void remove(Set<FileLock> locks, FileLock lock) {
        synchronized (locks) {
            locks.remove(lock);
        }
    }

    static List<FileLock> removeAll(Set<FileLock> locks) {
        synchronized (locks) {
            List<FileLock> all = new ArrayList<>(locks);
            locks.clear();
            return all;
        }
    }
}
