package javax.realtime;

/** What becomes of a firing that comes too soon, or finds the queue full. The API passes the names as strings. */
enum Policy {
    EXCEPT,
    IGNORE,
    REPLACE,
    SAVE;

    private static final Policy[] ALL = values();

    static Policy named(String name) {
        for (Policy policy : ALL) {
            if (policy.name().equals(name)) {
                return policy;
            }
        }
        throw new IllegalArgumentException("the behaviour is not EXCEPT, IGNORE, REPLACE or SAVE: " + name);
    }
}
