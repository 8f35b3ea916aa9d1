import javax.realtime.LTMemory;
import javax.realtime.RealtimeThread;
import javax.realtime.SizeEstimator;

/** Makes a scope of exactly the size that its objects need. */
public class Sizing extends RealtimeThread {
    record Point(int x, int y) {
    }

    long left;

    @Override
    public void run() {
        SizeEstimator size = new SizeEstimator();
        size.reserveArray(100);
        size.reserve(Point.class, 100);
        LTMemory scope = new LTMemory(size);
        scope.enter(() -> {
            Point[] points = new Point[100];
            for (int i = 0; i < points.length; i++) {
                points[i] = new Point(i, -i);
            }
            left = scope.memoryRemaining();
        });
        System.out.println("size " + size.getEstimate() + ", left over " + left);
    }

    public static void main(String[] args) {
        new Sizing().start();
    }
}
