import atoll.spaces.CommonMemory;

/** Exits while another of its threads holds a common monitor. */
public class Quitter {
    public static void main(String[] args) {
        CommonMemory common = CommonMemory.instance();
        Object lock = common.allocate(Object::new);
        Gate holding = new Gate();
        new Thread(() -> {
            synchronized (lock) {
                common.publish("lock", lock);
                holding.open();
                new Gate().pass();
            }
        }).start();
        holding.pass();
        System.out.println("quitting");
        System.exit(3);
    }
}
