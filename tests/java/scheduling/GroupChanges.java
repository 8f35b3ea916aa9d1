import javax.realtime.AsyncEventHandler;
import javax.realtime.ProcessingGroupParameters;

/** When a change of a processing group's parameters takes effect. */
public class GroupChanges extends Groups {
    public static void main(String[] args) {
        scene("a higher cost frees the members at once", "e50", () -> {
            ProcessingGroupParameters group = busy(15, null, null);
            until(50);
            group.setCost(ms(20));
        });
        scene("a lower cost holds them back at once", "o0 e100", () -> {
            ProcessingGroupParameters group = busy(7, marking('o'), null);
            until(5);
            group.setCost(ms(4));
        });
        scene("a new period follows the one under way", "e400", () -> {
            ProcessingGroupParameters group = busy(25, null, null);
            until(50);
            group.setPeriod(ms(300));
        });
        scene("even if no member has work", "e0 e600", () -> {
            ProcessingGroupParameters group = busy(1, null, null);
            until(250);
            group.setPeriod(ms(300));
            until(350);
            member(group, () -> workThenMark(15, 'e')).start();
        });
        scene("a new deadline is for the next period", "m100 m130 e200", () -> {
            ProcessingGroupParameters group = busy(25, null, marking('m'));
            until(20);
            group.setDeadline(ms(30));
        });
        scene("so is a new handler", "a10 b110 e200", () -> {
            AsyncEventHandler second = marking('b');
            ProcessingGroupParameters group = busy(25, marking('a'), null);
            until(5);
            group.setCostOverrunHandler(second);
        });
        scene("the start can be changed until it has come", "e150", () -> {
            ProcessingGroupParameters group = group(ms(500), null, null);
            start(member(group, () -> workThenMark(15, 'e')));
            until(50);
            group.setStart(ms(150));
        });
        scene("but not afterwards", "e100", () -> {
            ProcessingGroupParameters group = busy(15, null, null);
            until(50);
            group.setStart(ms(150));
        });
        Check.done();
    }

    /** A group whose one member has been started, and has so much work. */
    static ProcessingGroupParameters busy(long millis, AsyncEventHandler onOverrun, AsyncEventHandler onMiss) {
        ProcessingGroupParameters group = group(null, onOverrun, onMiss);
        start(member(group, () -> workThenMark(millis, 'e')));
        return group;
    }
}
