package javax.realtime;

/**
 * The handlers of one event. Some may be on the heap while the caller may not touch it, so they are told apart by their
 * numbers, and loaded only under {@link Vm#inLastingArea}. All methods need the lock.
 */
final class Handlers implements Runnable {
    /** An emptied place is used again, so adding and removing over and over does not fill a scope. */
    private static final class Place implements Runnable {
        AsyncEventHandler handler;
        /** Zero if the place is empty. */
        long number;
        Place next;

        @Override
        public void run() {
            next = new Place();
        }
    }

    private final Place first = new Place();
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

    /** Null leaves none. */
    void replaceAll(AsyncEventHandler handler) {
        if (handler == null) {
            Vm.inLastingArea(clearing);
            return;
        }
        // A refusal must come before any change, and a handler that stays must not let go of its initial scope.
        vacancyFor(handler);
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

    @Override
    public void run() {
        for (Place place = first; place != null; place = place.next) {
            ArrivalViolation made = place.number == 0 ? ArrivalViolation.NONE : place.handler.arrivals.arrive(firedAt);
            if (made.ordinal() > violation.ordinal()) {
                violation = made;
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

    /** Refuses a handler that the event may not refer to, by trying the store. */
    private Place vacancyFor(AsyncEventHandler handler) {
        Place place = first;
        while (place.number != 0) {
            if (place.next == null) {
                Helpers.makeFor(this, place);
            }
            place = place.next;
        }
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
