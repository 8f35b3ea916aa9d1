import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import javax.realtime.IllegalAssignmentError;

/** The assignment rule, on every route of a store and between every two kinds of area. */
public class StoreRoutes extends Areas {
    static final Routes.Box IMMORTAL_BOX = new Routes.Box();
    static Object global;

    final class Inner {
        Object outer() {
            return StoreRoutes.this;
        }
    }

    public static void main(String[] args) throws Throwable {
        List<Routes.Route> routes = Routes.all();
        Field reflected = StoreRoutes.class.getDeclaredField("global");
        reflected.set(null, "before");
        Routes.Box onHeap = new Routes.Box();
        Check.realtime(() -> A.enter(() -> {
            Routes.Box outer = new Routes.Box();
            B.enter(Check.logic(() -> {
                everyPair(routes, onHeap, IMMORTAL_BOX, outer, new Routes.Box());
                refused("a static", () -> global = outer);
                refused("a static by reflection", () -> reflected.set(null, outer));
                Check.same("the static is unchanged", "before", global);
                intoNewObjects();
            }));
        }));
        Check.realtime(() -> scribble(A));
        System.gc();
        Check.done();
    }

    /** The boxes are in the heap, immortal, an outer scope and an inner scope. */
    static void everyPair(List<Routes.Route> routes, Routes.Box... boxes) throws Throwable {
        for (Routes.Route route : routes) {
            for (int target = 0; target < boxes.length; target++) {
                Routes.allowed(route, boxes[target], null);
                for (int value = 0; value < boxes.length; value++) {
                    if (value < 2 || value <= target) {
                        Routes.allowed(route, boxes[target], boxes[value]);
                    } else {
                        Routes.refused(route, boxes[target], boxes[value], IllegalAssignmentError.class);
                    }
                }
            }
        }
    }

    /** An object made in an outer area must not be born with a reference into the current scope. */
    static void intoNewObjects() {
        StoreRoutes scoped = new StoreRoutes();
        Object[] holder = {scoped};
        Cloned cloned = new Cloned(scoped);
        Runnable[] births = {
            () -> holder.clone(),
            () -> cloned.copy(),
            () -> Arrays.copyOf(holder, 2),
            () -> scoped.new Inner().outer(),
            () -> ((Supplier<?>) () -> scoped).get(),
        };
        for (Runnable birth : births) {
            birth.run();
            refused("born in an outer scope", () -> A.executeInArea(birth));
            refused("born on the heap", () -> HEAP.executeInArea(birth));
            refused("born immortal", () -> IMMORTAL.executeInArea(birth));
        }
    }

    static void refused(String what, Check.Action action) {
        Check.raises(what, IllegalAssignmentError.class, action);
    }

    record Cloned(Object reference) implements Cloneable {
        Object copy() {
            try {
                return clone();
            } catch (CloneNotSupportedException e) {
                throw new AssertionError(e);
            }
        }
    }
}
