package javax.realtime;

/**
 * The handlers of one event. Some may be on the heap while the caller may not touch it, so they are told apart by their
 * numbers, and loaded only under {@link Vm#inLastingArea}. All methods need the lock.
 */
final class Handlers implements Runnable {
    /** A node of the list. An empty one is reused, so adding and removing over and over does not fill a scope. */
    static final class Place implements Runnable {
        AsyncEventHandler handler;
        /** Zero if the place is empty. */
        long number;
        Place next;

        /** Appends an empty place. {@link Helpers#makeFor} runs this in the right area. */
        @Override
        public void run() {
            next = new Place();
        }
    }

    private final Place first = new Place();
    /** Removes all handlers. */
    private final Runnable clearing = new Runnable() {
        @Override
        public void run() {
            for (Place place = first; place != null; place = place.next) {
                if (place.number != 0) {
                    vacate(place, place.handler);
                }
            }
        }
    };
    private int count;
    private int nonDaemons;
    private boolean hasCleanup;
    /** The argument and the result of {@link #run}. */
    private long firedAt;
    private ArrivalViolation violation;

    boolean isEmpty() {
        return count == 0;
    }

    boolean areAllDaemons() {
        return nonDaemons == 0;
    }

    boolean contains(AsyncEventHandler handler) {
        return find(handler.number) != null;
    }

    void add(AsyncEventHandler handler) {
        if (contains(handler)) {
            return;
        }
        Place place = vacancyFor(handler);
        if (!hasCleanup && !Vm.mayRefer(handler, this)) {
            // The handler outlives this event, and must not count as attached for ever.
            ScopeCleanup.arrange(this, clearing);
            hasCleanup = true;
        }

        place.handler = handler;
        place.number = handler.number;
        count++;
        nonDaemons += handler.isDaemon() ? 0 : 1;
        handler.carrier.attach();
    }

    void remove(AsyncEventHandler handler) {
        Place place = find(handler.number);
        if (place != null) {
            vacate(place, handler);
        }
    }

    /** Makes this the only handler, or with null removes them all. */
    void replaceAll(AsyncEventHandler handler) {
        if (handler == null) {
            Vm.inLastingArea(clearing);
            return;
        }

        // If the event may not refer to the handler, this throws before any handler is removed.
        vacancyFor(handler);

        // The handler may be in the list already. An extra attachment keeps its initial scope held while it is out.
        handler.carrier.attach();
        try {
            Vm.inLastingArea(clearing);
            add(handler);
        } finally {
            handler.carrier.detach();
        }
    }

    /** Fires every handler, whatever the policies of the others say. */
    ArrivalViolation fire(long time) {
        firedAt = time;
        violation = ArrivalViolation.NONE;
        Vm.inLastingArea(this);
        return violation;
    }

    /** The part of {@link #fire} that is exempt from the no-heap check. */
    @Override
    public void run() {
        for (Place place = first; place != null; place = place.next) {
            if (place.number == 0) {
                continue;
            }
            ArrivalViolation outcome = place.handler.arrivals.arrive(firedAt);
            if (outcome.ordinal() > violation.ordinal()) {
                violation = outcome;
            }
        }
    }

    private Place find(long number) {
        Place place = first;
        while (place != null && place.number != number) {
            place = place.next;
        }
        return place;
    }

    /** Finds or appends an empty place. Throws if the event may not refer to the handler. */
    private Place vacancyFor(AsyncEventHandler handler) {
        Place place = first;
        while (place.number != 0) {
            if (place.next == null) {
                Helpers.makeFor(this, place);
            }
            place = place.next;
        }

        // A trial store, so that the write barrier throws now if the assignment rule forbids it.
        place.handler = handler;
        place.handler = null;
        return place;
    }

    private void vacate(Place place, AsyncEventHandler handler) {
        place.handler = null;
        place.number = 0;
        count--;
        nonDaemons -= handler.isDaemon() ? 0 : 1;
        handler.carrier.detach();
    }
}
