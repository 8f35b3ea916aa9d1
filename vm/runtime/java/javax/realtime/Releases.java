package javax.realtime;

/**
 * One thread's progress through its periodic releases. Releases and misses are worked out from the clock when the
 * thread asks, so no timer runs meanwhile. Times are values of {@link System#nanoTime}.
 */
final class Releases {
    /** The release that the thread is working on. */
    private long current;
    /** The earliest release that has been neither completed nor counted as a miss. */
    private long unjudged;
    /** Misses that the thread has not been told of. */
    private long misses;
    private boolean lastWasMiss;

    void begin(long first) {
        current = first;
        unjudged = first;
        misses = 0;
        lastWasMiss = false;
    }

    /** Reports one miss with false, or else waits for the next release. */
    boolean next(long period, long deadline) {
        long late = System.nanoTime() - unjudged - deadline;
        if (late > 0) {
            long missed = (late - 1) / period + 1;
            misses += missed;
            unjudged += missed * period;
        }
        boolean isMiss = misses > 0;
        // The first report of a run of misses leaves the thread in the release that overran.
        if (!isMiss || lastWasMiss) {
            current += period;
        }
        lastWasMiss = isMiss;
        if (isMiss) {
            misses--;
        } else {
            unjudged = current;
            awaitCurrent();
        }
        return !isMiss;
    }

    /** An interrupt does not end the wait, and stays pending. */
    void awaitCurrent() {
        boolean interrupted = false;
        while (current - System.nanoTime() > 0) {
            interrupted |= Thread.interrupted();
            try {
                Vm.sleepUntil(current);
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
