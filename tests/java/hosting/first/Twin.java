import atoll.spaces.CommonMemory;

/** One of two classes of this name. It ends only once the other has started. */
public class Twin {
    public static void main(String[] args) throws InterruptedException {
        CommonMemory common = CommonMemory.instance();
        common.publish("first", common.copyOf("the first"));
        System.out.println("the first meets " + common.await("second"));
    }
}
