import atoll.spaces.CommonMemory;

/** One of two classes of this name. It ends only once the other has started. */
public class Twin {
    public static void main(String[] args) throws InterruptedException {
        CommonMemory common = CommonMemory.instance();
        common.publish("second", common.copyOf("the second"));
        System.out.println("the second meets " + common.await("first"));
    }
}
