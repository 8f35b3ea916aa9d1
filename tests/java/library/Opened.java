/** A program that opens things once, and then uses them. The harness can put the two in different areas. */
abstract class Opened {
    abstract void use() throws Exception;

    void close() throws Exception {
    }

    /** What each such program's main method does. */
    final void useTwice() throws Exception {
        use();
        use();
        close();
    }
}
