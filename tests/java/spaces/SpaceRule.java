import atoll.spaces.CommonMemory;
import atoll.spaces.SpaceViolationError;
import java.util.List;
import java.util.function.Supplier;

/** No route stores a protected object into a common one. The space rule comes before the assignment rule. */
public class SpaceRule extends Areas {
    public static void main(String[] args) throws Throwable {
        CommonMemory common = CommonMemory.instance();
        List<Routes.Route> routes = Routes.all();
        Routes.Box shared = common.allocate(Routes.Box::new);
        Routes.Box own = new Routes.Box();
        Check.finish(Check.thread(A, () -> {
            Object[] values = {own, "literal", SpaceRule.class, IMMORTAL.newArray(int.class, 1), new Object()};
            for (Routes.Route route : routes) {
                Routes.allowed(route, own, shared);
                Routes.allowed(route, new Routes.Box(), shared);
                Routes.allowed(route, shared, null);
                Routes.allowed(route, shared, common.copyOf("copy"));
                for (Object value : values) {
                    Routes.refused(route, shared, value, SpaceViolationError.class);
                }
            }
        }));
        Object[] holder = {own};
        Check.raises("an initial value", SpaceViolationError.class, () -> common.allocate(() -> new Object[] {own}));
        Check.raises("a clone", SpaceViolationError.class, () -> common.allocate(holder::clone));
        Check.raises("a capture", SpaceViolationError.class, () -> common.<Supplier<?>>allocate(() -> () -> own));
        Check.done();
    }
}
