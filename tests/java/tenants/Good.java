import atoll.spaces.CommonMemory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** The well-behaved tenant. Once each of the others has done its worst, it uses all that they have fought for. */
public class Good {
    public static void main(String[] hostile) throws Exception {
        CommonMemory common = CommonMemory.instance();
        common.publish("monitor", common.allocate(Object::new));
        for (String name : hostile) {
            for (Object sign = common.await(name); sign instanceof int[] isDone && isDone[0] == 0;) {
                Thread.sleep(5);
            }
        }
        ExecutorService pool = Executors.newFixedThreadPool(4);
        List<Callable<Long>> tasks = new ArrayList<>();
        for (int seed = 0; seed < 8; seed++) {
            tasks.add(() -> {
                Map<Integer, String> map = new TreeMap<>();
                for (int i = 0; i < 5000; i++) {
                    map.put(i * 7919 % 5003, "value " + i);
                }
                return map.values().stream().mapToLong(String::length).sum();
            });
        }
        long total = 0;
        for (Future<Long> result : pool.invokeAll(tasks)) {
            total += result.get();
        }
        pool.shutdown();
        synchronized (common.lookup("monitor")) {
            total += common.allocate(() -> new byte[1 << 20]).length;
        }
        System.out.println(total + " " + Twin.inspect(common.lookup("twin")));
        common.publish("finished", common.allocate(Object::new));
    }
}
