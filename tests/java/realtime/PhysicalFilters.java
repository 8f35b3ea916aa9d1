import javax.realtime.AsyncEvent;
import javax.realtime.AsyncEventHandler;
import javax.realtime.DuplicateFilterException;
import javax.realtime.LTPhysicalMemory;
import javax.realtime.MemoryTypeConflictException;
import javax.realtime.PhysicalMemoryManager;
import javax.realtime.PhysicalMemoryTypeFilter;
import javax.realtime.RawMemoryAccess;
import javax.realtime.RealtimeSecurity;
import javax.realtime.RealtimeSystem;
import javax.realtime.UnsupportedPhysicalMemoryException;

/** Filters over two regions, "memory" and "dma", of eight pages each. */
public class PhysicalFilters extends Areas {
    static final int PAGE = 4096;
    static final Object CARD = new Object();
    static final Pages CARD_PAGES = new Pages(2, 5, true);
    static final Pages FAST_PAGES = new Pages(4, 8, false);

    /** A run of pages, which remembers what it was told. */
    static final class Pages implements PhysicalMemoryTypeFilter {
        final long start;
        final long end;
        final boolean removable;
        /** For insertion and for removal. */
        final Object[] listeners = new Object[2];
        boolean present = true;
        long initialized = -1;
        Runnable onInitialize;

        Pages(int first, int end, boolean removable) {
            start = first * PAGE;
            this.end = end * PAGE;
            this.removable = removable;
        }

        @Override
        public long find(long base, long size) {
            return Math.max(base, start) + size <= end ? Math.max(base, start) : -1;
        }

        @Override
        public void initialize(long base, long vBase, long size) {
            initialized = base;
            if (onInitialize != null) {
                onInitialize.run();
            }
        }

        @Override
        public boolean contains(long base, long size) {
            return base < end && base + size > start;
        }

        @Override
        public boolean isRemovable() {
            return removable;
        }

        @Override
        public boolean isPresent(long base, long size) {
            return present;
        }

        @Override
        public void onInsertion(long base, long size, AsyncEvent event) {
            listeners[0] = event;
        }

        @Override
        public void onInsertion(long base, long size, AsyncEventHandler handler) {
            listeners[0] = handler;
        }

        @Override
        public void onRemoval(long base, long size, AsyncEvent event) {
            listeners[1] = event;
        }

        @Override
        public void onRemoval(long base, long size, AsyncEventHandler handler) {
            listeners[1] = handler;
        }

        @Override
        public boolean unregisterInsertionEvent(long base, long size, AsyncEvent event) {
            return listeners[0] == event;
        }

        @Override
        public boolean unregisterRemovalEvent(long base, long size, AsyncEvent event) {
            return listeners[1] == event;
        }

        @Override
        public long vFind(long base, long size) {
            throw new AssertionError();
        }

        @Override
        public int getVMAttributes() {
            throw new AssertionError();
        }

        @Override
        public int getVMFlags() {
            throw new AssertionError();
        }
    }

    public static void main(String[] args) throws DuplicateFilterException {
        registering();
        Check.finish(Check.noHeap(A, PhysicalFilters::placing));
        removing();
        guarding();
        Check.done();
    }

    static void registering() throws DuplicateFilterException {
        Check.raises("an unknown type", UnsupportedPhysicalMemoryException.class, () -> new RawMemoryAccess(CARD, 8));
        refused("a filter on the heap", () -> PhysicalMemoryManager.registerFilter(CARD, new Pages(0, 1, false)));
        refused("a name on the heap", () -> PhysicalMemoryManager.registerFilter(new Object(), CARD_PAGES));
        refused("an array as a name", () -> PhysicalMemoryManager.registerFilter(CARD_PAGES.listeners, CARD_PAGES));
        refused("no filter", () -> PhysicalMemoryManager.registerFilter(CARD, null));
        PhysicalMemoryManager.registerFilter(CARD, CARD_PAGES);
        PhysicalMemoryManager.registerFilter("fast", FAST_PAGES);
        Check.raises("a name twice", DuplicateFilterException.class,
                () -> PhysicalMemoryManager.registerFilter(CARD, FAST_PAGES));
    }

    static void placing() {
        Check.equal("null is the region named memory", 0, new RawMemoryAccess(null, 8).getMappedAddress());
        Check.equal("a filter places raw memory", 2 * PAGE, new RawMemoryAccess(CARD, 8).getMappedAddress());
        Check.equal("and prepares it", 2 * PAGE, CARD_PAGES.initialized);
        new LTPhysicalMemory(new Object[] {CARD, "fast"}, PAGE);
        Check.that("two filters agree", CARD_PAGES.initialized == 4 * PAGE && FAST_PAGES.initialized == 4 * PAGE);
        new LTPhysicalMemory(CARD, PAGE);
        Check.equal("an area takes the first free page of the type", 3 * PAGE, CARD_PAGES.initialized);
        Check.raises("the type is used up", OutOfMemoryError.class, () -> new LTPhysicalMemory(CARD, PAGE));
        new LTPhysicalMemory(new Object[] {CARD, PhysicalMemoryManager.DMA}, PAGE);
        Check.equal("but not in another region", 2 * PAGE, CARD_PAGES.initialized);
        Check.raises("a base of another type", MemoryTypeConflictException.class,
                () -> new LTPhysicalMemory(CARD, PAGE, PAGE));
    }

    static void removing() {
        Check.that("removable in part", PhysicalMemoryManager.isRemovable(0, 2 * PAGE + 1));
        Check.that("fixed", !PhysicalMemoryManager.isRemovable(5 * PAGE, PAGE));
        Check.that("present", !PhysicalMemoryManager.isRemoved(0, 8 * PAGE));
        CARD_PAGES.present = false;
        Check.that("removed", PhysicalMemoryManager.isRemoved(0, 8 * PAGE));

        AsyncEvent event = new AsyncEvent();
        PhysicalMemoryManager.onInsertion(0, 8 * PAGE, event);
        Check.that("only removable memory is watched", FAST_PAGES.listeners[0] == null);
        Check.that("no removal event", !PhysicalMemoryManager.unregisterRemovalEvent(0, 8 * PAGE, event));
        Check.that("an insertion event", PhysicalMemoryManager.unregisterInsertionEvent(0, 8 * PAGE, event));
        PhysicalMemoryManager.onRemoval(0, 8 * PAGE, event);
        Check.that("a removal event", PhysicalMemoryManager.unregisterRemovalEvent(0, 8 * PAGE, event));
        AsyncEventHandler handler = new AsyncEventHandler();
        PhysicalMemoryManager.onInsertion(0, 8 * PAGE, handler);
        PhysicalMemoryManager.onRemoval(0, 8 * PAGE, handler);
        Check.that("handlers", CARD_PAGES.listeners[0] == handler && CARD_PAGES.listeners[1] == handler);
        refused("an event that could never fire", () -> PhysicalMemoryManager.onRemoval(0, PAGE, event));
        refused("no event", () -> PhysicalMemoryManager.onRemoval(0, 8 * PAGE, (AsyncEvent) null));

        PhysicalMemoryManager.removeFilter(CARD);
        Check.that("a filter is forgotten", !PhysicalMemoryManager.isRemovable(0, 8 * PAGE));
        Check.raises("with its type", UnsupportedPhysicalMemoryException.class, () -> new RawMemoryAccess(CARD, 8));
    }

    static void guarding() {
        FAST_PAGES.onInitialize = () -> new RawMemoryAccess(null, FAST_PAGES.initialized, 8);
        Check.raises("a filter gets no raw access to an area", MemoryTypeConflictException.class,
                () -> new LTPhysicalMemory("fast", PAGE));
        FAST_PAGES.onInitialize = null;
        RealtimeSystem.setSecurityManager(new RealtimeSecurity() {
            @Override
            public void checkAccessPhysicalRange(long base, long size) {
                if (base + size > 7 * PAGE) {
                    throw new SecurityException();
                }
            }
        });
        Check.raises("a forbidden base", SecurityException.class, () -> new RawMemoryAccess(null, 7 * PAGE, 8));
        Check.raises("a forbidden place", SecurityException.class, () -> new LTPhysicalMemory("fast", 2 * PAGE));
        new LTPhysicalMemory("fast", PAGE);
        Check.equal("what is forbidden takes nothing", 6 * PAGE, FAST_PAGES.initialized);
    }

    static void refused(String what, Check.Action action) {
        Check.raises(what, IllegalArgumentException.class, action);
    }
}
