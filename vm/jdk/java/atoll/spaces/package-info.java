/**
 * The spaces of a VM: a protected one for each application, and a common one through which they share objects.
 *
 * <p>Any object may refer to a common object, but a common object only to other common objects. Library collections
 * therefore do not work in the common space, since they store protected constants; arrays and plain classes do.
 */
package atoll.spaces;
