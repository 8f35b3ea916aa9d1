/** An application that does not name the module of its service. */
module shop {
    uses java.util.function.Supplier;
}
