import javax.realtime.AsyncEventHandler;
import javax.realtime.PeriodicParameters;
import javax.realtime.PriorityParameters;
import javax.realtime.ProcessingGroupParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;

/** Processing groups: a shared budget that is enforced. */
public class Groups extends Timeline {
    public static void main(String[] args) {
        scene("a member is held back until its budget is replenished", "o10 l10 o110 e200", () -> start(
                member(group(null, marking('o'), null), () -> workThenMark(25, 'e')), at(11, null, () -> mark('l'))));
        scene("members share the budget", "a0 b100", () -> {
            ProcessingGroupParameters group = group(null, null, null);
            start(member(group, () -> workThenMark(7, 'a')), member(group, () -> workThenMark(7, 'b')));
        });
        scene("what is left is not saved up", "e400", () -> start(member(group(null, null, null), () -> {
            Thread.sleep(310);
            workThenMark(15, 'e');
        })));
        scene("until the start there is one budget", "b0 e250", () -> start(member(group(ms(250), null, null), () -> {
            mark('b');
            workThenMark(15, 'e');
        })));
        scene("an absolute start sets the phase, however late the first member is", "e90", () -> {
            ProcessingGroupParameters group = group(null, null, null);
            group.setStart(fromNow(45));
            Thread.sleep(150);
            start(member(group, () -> workThenMark(12, 'e')));
        });
        scene("work that is left at the group's deadline is a miss", "m50 e100", () -> {
            ProcessingGroupParameters group = group(null, null, marking('m'));
            group.setDeadline(ms(50));
            start(member(group, () -> workThenMark(15, 'e')));
        });
        scene("sleeping at the deadline is no miss, but running after it is", "m70 e70", () -> {
            ProcessingGroupParameters group = group(null, null, marking('m'));
            group.setDeadline(ms(50));
            start(member(group, () -> {
                Thread.sleep(70);
                workThenMark(3, 'e');
            }));
        });
        scene("a periodic member within the budget fires nothing", "e200", () -> {
            RealtimeThread thread = member(group(null, marking('o'), marking('m')), () -> {
                for (int i = 0; i < 2; i++) {
                    work(5);
                    RealtimeThread.waitForNextPeriod();
                }
                mark('e');
            });
            thread.setReleaseParameters(new PeriodicParameters(ms(100)));
            start(thread);
        });
        scene("a handler's releases share the budget, however far apart", "h0 h100 h300", () -> {
            AsyncEventHandler handler = handler(20, null, () -> workThenMark(7, 'h'));
            handler.setProcessingGroupParameters(group(null, null, null));
            fireAt(eventOf(handler), 0, 50, 300);
        });
        scene("a member that leaves runs at once", "e50", () -> {
            RealtimeThread thread = member(group(null, null, null), () -> workThenMark(15, 'e'));
            start(thread);
            until(50);
            thread.setProcessingGroupParameters(null);
        });
        scene("a clone has a budget of its own", "a0 b10", () -> {
            ProcessingGroupParameters group = group(null, null, null);
            ProcessingGroupParameters copy = (ProcessingGroupParameters) group.clone();
            start(member(group, () -> workThenMark(7, 'a')), member(copy, () -> workThenMark(7, 'b')));
        });
        Check.raises("no cost", IllegalArgumentException.class,
                () -> new ProcessingGroupParameters(null, ms(100), null, null, null, null));
        Check.raises("a deadline beyond the period", IllegalArgumentException.class,
                () -> group(null, null, null).setDeadline(ms(101)));
        Check.done();
    }

    /** Ten milliseconds in a hundred. */
    static ProcessingGroupParameters group(RelativeTime start, AsyncEventHandler onOverrun, AsyncEventHandler onMiss) {
        return new ProcessingGroupParameters(start, ms(100), ms(10), null, onOverrun, onMiss);
    }

    static RealtimeThread member(ProcessingGroupParameters group, Check.Action action) {
        return new RealtimeThread(new PriorityParameters(20), null, null, null, group, Check.logic(action));
    }

    static void workThenMark(long millis, char letter) {
        work(millis);
        mark(letter);
    }
}
