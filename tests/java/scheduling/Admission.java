import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.realtime.AbsoluteTime;
import javax.realtime.AperiodicParameters;
import javax.realtime.PeriodicParameters;
import javax.realtime.PriorityParameters;
import javax.realtime.PriorityScheduler;
import javax.realtime.ProcessingGroupParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.ReleaseParameters;
import javax.realtime.Schedulable;
import javax.realtime.Scheduler;
import javax.realtime.SporadicParameters;

/** The feasibility test, on task sets with known response times, and against what happens when they run. */
public class Admission extends Timeline {
    static final Scheduler SCHEDULER = PriorityScheduler.instance();
    static volatile boolean missed;

    public static void main(String[] args) {
        // Each task is a priority, a period, a cost and a deadline. The last one's worst response time is given.
        responseTime("three tasks above the utilisation bound", 20, new int[][] {{30, 7, 3, 7}, {29, 12, 3, 12},
            {28, 20, 5, 0}});
        responseTime("a load of 100%", 80, new int[][] {{30, 20, 5, 20}, {29, 40, 10, 40}, {28, 80, 40, 0}});
        responseTime("a later release of the busy period is the worst", 118, new int[][] {{30, 70, 26, 70},
            {29, 100, 62, 0}});
        responseTime("equal priorities interfere", 7, new int[][] {{20, 10, 3, 10}, {20, 10, 4, 0}});
        Check.that("overload, however long the deadline", !isFeasible(new int[][] {{30, 10, 6, 10}, {29, 10, 5, 900}}));

        // A little time is left for the threads' own overhead.
        agrees(true, new int[][] {{30, 7, 3, 7}, {29, 12, 3, 12}, {28, 24, 4, 20}});
        agrees(false, new int[][] {{30, 7, 3, 7}, {29, 12, 3, 12}, {28, 24, 4, 18}});
        agrees(true, new int[][] {{30, 7, 2, 7}, {29, 10, 7, 13}});
        agrees(false, new int[][] {{30, 7, 3, 7}, {29, 10, 5, 10}});

        changes();
        kinds();
        groups();
        lifetimes();
        Check.done();
    }

    static PeriodicParameters periodic(int period, int cost, int deadline) {
        return new PeriodicParameters(null, ms(period), ms(cost), ms(deadline), null, null);
    }

    static RealtimeThread task(int priority, ReleaseParameters release) {
        return new RealtimeThread(new PriorityParameters(priority), release);
    }

    static boolean isFeasible(int[][] tasks) {
        Schedulable[] set = new Schedulable[tasks.length];
        Arrays.setAll(set, i -> task(tasks[i][0], periodic(tasks[i][1], tasks[i][2], tasks[i][3])));
        return isFeasible(set);
    }

    static boolean isFeasible(Schedulable... set) {
        for (Schedulable member : set) {
            member.addToFeasibility();
        }
        boolean isFeasible = SCHEDULER.isFeasible();
        for (Schedulable member : set) {
            Check.that("a member is removed once", member.removeFromFeasibility() && !member.removeFromFeasibility());
        }
        return isFeasible;
    }

    static void responseTime(String what, int worst, int[][] tasks) {
        tasks[tasks.length - 1][3] = worst;
        Check.that(what, isFeasible(tasks));
        tasks[tasks.length - 1][3] = worst - 1;
        Check.that(what, !isFeasible(tasks));
    }

    /** Runs the set for 80 milliseconds from a common release. */
    static void agrees(boolean feasible, int[][] tasks) {
        Check.that("the analysis", isFeasible(tasks) == feasible);
        missed = false;
        AbsoluteTime start = fromNow(500);
        List<Thread> threads = new ArrayList<>();
        for (int[] task : tasks) {
            PeriodicParameters release = periodic(task[1], task[2], task[3]);
            release.setStart(start);
            threads.add(at(task[0], release, () -> {
                for (int time = 0; time < 80; time += task[1]) {
                    work(task[2]);
                    if (!RealtimeThread.waitForNextPeriod()) {
                        missed = true;
                    }
                }
            }));
        }
        threads.forEach(Thread::start);
        threads.forEach(Check::join);
        Check.that("the analysis agrees with what happens", missed != feasible);
    }

    static void changes() {
        PeriodicParameters fast = periodic(10, 5, 10);
        RealtimeThread high = task(30, fast);
        PeriodicParameters slow = periodic(20, 11, 20);
        RealtimeThread low = task(20, slow);
        Check.that("one fits", high.addIfFeasible());
        Check.that("what does not fit is not added", !low.addIfFeasible() && !low.removeFromFeasibility());
        Check.that("unless it is forced", !low.addToFeasibility() && !SCHEDULER.isFeasible());
        slow.setCost(ms(10));
        Check.that("the set follows a setter", SCHEDULER.isFeasible());
        Check.that("a refused cost", !fast.setIfFeasible(ms(6), null) && fast.getCost().equals(ms(5)));
        Check.that("an accepted period", fast.setIfFeasible(ms(20), ms(6), ms(10)) && fast.getPeriod().equals(ms(20)));
        Check.that("a refused priority",
                !low.setSchedulingParametersIfFeasible(new PriorityParameters(31)) && low.getPriority() == 20);
        Check.that("a refused release",
                !SCHEDULER.setIfFeasible(low, periodic(20, 15, 20), null) && low.getReleaseParameters() == slow);
        Check.that("both together",
                low.setIfFeasible(new PriorityParameters(31), periodic(20, 4, 4), null) && low.getPriority() == 31);
        Check.that("refusals left no trace", isFeasible(high, low));
    }

    static void kinds() {
        RealtimeThread control = task(20, periodic(10, 5, 10));
        SporadicParameters sporadic = new SporadicParameters(ms(5), ms(2), null, null, null);
        Check.that("sporadic, by its inter-arrival time", isFeasible(control, handler(30, sporadic, null)));
        sporadic.setMinimumInterarrival(ms(3));
        Check.that("sporadic, too often", !isFeasible(control, handler(30, sporadic, null)));
        AperiodicParameters aperiodic = new AperiodicParameters(ms(1), null, null, null);
        Check.that("an aperiodic load is unbounded", !isFeasible(control, handler(30, aperiodic, null)));
        Check.that("which is harmless in the background", isFeasible(control, handler(11, aperiodic, null)));
        Check.that("no parameters, no load", isFeasible(control, handler(30, null, null)));
    }

    static void groups() {
        ProcessingGroupParameters group = new ProcessingGroupParameters(null, ms(10), ms(2), null, null, null);
        AperiodicParameters aperiodic = new AperiodicParameters(ms(1), null, null, null);
        Schedulable first = handler(30, aperiodic, null);
        Schedulable second = handler(29, aperiodic, null);
        first.setProcessingGroupParameters(group);
        second.setProcessingGroupParameters(group);
        Check.that("a group bounds its members", isFeasible(first, second, task(20, periodic(20, 5, 9))));
        Check.that("but may spend two budgets in a row", !isFeasible(first, second, task(20, periodic(20, 5, 8))));
        Check.that("a group must get its budget", !isFeasible(first, task(31, periodic(20, 9, 20))));

        RealtimeThread control = task(20, periodic(20, 5, 9));
        Check.that("added", control.addIfFeasible() && first.addIfFeasible());
        Check.that("a refused budget", !group.setIfFeasible(ms(10), ms(3), null) && group.getCost().equals(ms(2)));
        Check.that("an accepted one", group.setIfFeasible(ms(20), ms(2), null) && isFeasible(control, first));

        RealtimeThread served = task(20, periodic(100, 3, 39));
        served.setProcessingGroupParameters(group);
        Check.that("a member is served from the budget alone", isFeasible(served));
        served.getReleaseParameters().setDeadline(ms(38));
        Check.that("a member is served from the budget alone", !isFeasible(served));
    }

    static void lifetimes() {
        RealtimeThread hog = task(20, periodic(10, 11, 10));
        Check.that("infeasible", !hog.addToFeasibility());
        Check.finish(hog);
        Check.that("a thread leaves the set when it ends", SCHEDULER.isFeasible());
        Check.realtime(() -> A.enter(() -> Check.that("a scoped member counts",
                !handler(20, periodic(10, 11, 10), null).addToFeasibility())));
        Check.that("and leaves with its scope", SCHEDULER.isFeasible());
        Check.finish(Check.noHeap(A, () -> Check.that("a no-heap thread may ask",
                RealtimeThread.currentRealtimeThread().addIfFeasible())));
    }
}
