import java.util.HashSet;
import java.util.List;

/** The methods that records get from method handles. They are called often enough for those to be specialised. */
public class Records {
    record Point(int x, double y, long z, boolean seen) {
    }

    record Path(String name, List<Point> points) {
    }

    public static void main(String[] args) {
        HashSet<Path> paths = new HashSet<>();
        int length = 0;
        for (int i = 0; i < 300; i++) {
            Path path = new Path("p" + i % 7, List.of(new Point(i % 7, 0.5, -1, true)));
            paths.add(path);
            length += path.toString().length();
        }
        Point point = new Point(1, 2, 3, false);
        Show.values("records", paths.size(), length, point, point.hashCode(), point.equals(new Point(1, 2, 3, false)));
    }
}
