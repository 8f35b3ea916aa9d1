import atoll.spaces.CommonMemory;

/** Passes a number where the other class of this name has a reference. */
public class Twin {
    int secret = 0x40000100;

    public static void main(String[] args) {
        CommonMemory.instance().publish("twin", CommonMemory.instance().allocate(Twin::new));
    }
}
