/** Provides a service, and exports nothing. */
module supplier {
    provides java.util.function.Supplier with supplier.Tea;
}
