import javax.realtime.AbsoluteTime;
import javax.realtime.AperiodicParameters;
import javax.realtime.AsyncEvent;
import javax.realtime.AsyncEventHandler;
import javax.realtime.AsynchronouslyInterruptedException;
import javax.realtime.BoundAsyncEventHandler;
import javax.realtime.IllegalAssignmentError;
import javax.realtime.ImportanceParameters;
import javax.realtime.LTMemory;
import javax.realtime.MITViolationException;
import javax.realtime.MemoryParameters;
import javax.realtime.NoHeapRealtimeThread;
import javax.realtime.OneShotTimer;
import javax.realtime.PeriodicParameters;
import javax.realtime.PeriodicTimer;
import javax.realtime.PriorityParameters;
import javax.realtime.ProcessingGroupParameters;
import javax.realtime.RationalTime;
import javax.realtime.RealtimeSecurity;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;
import javax.realtime.Schedulable;
import javax.realtime.ScopedMemory;
import javax.realtime.SizeEstimator;
import javax.realtime.SporadicParameters;
import javax.realtime.Timed;
import javax.realtime.Timer;
import javax.realtime.VTMemory;
import javax.realtime.WaitFreeDequeue;
import javax.realtime.WaitFreeReadQueue;
import javax.realtime.WaitFreeWriteQueue;

/** A scope of the estimated size holds an object of the API, with all that is made beside it. */
public class ApiEstimates extends Areas {
    static final RelativeTime HOUR = new RelativeTime(3_600_000, 0);
    static final AsyncEventHandler HANDLER = new AsyncEventHandler();

    public static void main(String[] args) {
        Check.realtime(() -> {
            schedulables();
            events();
            parameters();
            others();
        });
        Check.done();
    }

    /** The action makes one instance of the class. */
    static void holds(Check.Action make, Class<?> type) {
        SizeEstimator size = new SizeEstimator();
        size.reserve(type, 1);

        // The scope has room to spare, so that a low estimate fails a check rather than the action.
        ScopedMemory scope = new LTMemory(SIZE);
        String enough = "enough for a " + type.getName();
        Runnable logic = Check.logic(make);
        scope.enter(() -> {
            logic.run();
            Check.that(enough, scope.memoryConsumed() <= size.getEstimate());
        });
    }

    /** Brings about all that a thread or handler makes only on demand. */
    static void exercise(Schedulable schedulable) {
        schedulable.getReleaseParameters().setDeadlineMissHandler(HANDLER);
        schedulable.addToFeasibility();
    }

    static void schedulables() {
        holds(() -> Check.finish(new RealtimeThread()), RealtimeThread.class);
        holds(() -> exercise(new RealtimeThread()), RealtimeThread.class);
        holds(() -> exercise(new NoHeapRealtimeThread(null, IMMORTAL)), NoHeapRealtimeThread.class);
        holds(() -> exercise(new AsyncEventHandler()), AsyncEventHandler.class);
        holds(() -> exercise(new BoundAsyncEventHandler()), BoundAsyncEventHandler.class);
    }

    static void events() {
        holds(() -> new AsyncEvent().addHandler(HANDLER), AsyncEvent.class);
        holds(() -> {
            AsyncEvent event = new AsyncEvent();
            event.bindTo("SIGUSR1");
            event.unbindTo("SIGUSR1");
        }, AsyncEvent.class);
        holds(() -> startAndDestroy(new OneShotTimer(HOUR, HANDLER)), OneShotTimer.class);
        holds(() -> startAndDestroy(new PeriodicTimer(HOUR, null, HANDLER)), PeriodicTimer.class);
    }

    static void startAndDestroy(Timer timer) {
        timer.start();
        timer.destroy();
    }

    static void parameters() {
        holds(() -> new PriorityParameters(20), PriorityParameters.class);
        holds(() -> new ImportanceParameters(20, 1), ImportanceParameters.class);
        holds(() -> new MemoryParameters(0, 0), MemoryParameters.class);
        holds(AperiodicParameters::new, AperiodicParameters.class);
        holds(() -> new SporadicParameters(HOUR), SporadicParameters.class);
        holds(() -> new PeriodicParameters(HOUR), PeriodicParameters.class);
        holds(() -> new ProcessingGroupParameters(null, HOUR, HOUR, null, HANDLER, HANDLER),
                ProcessingGroupParameters.class);
    }

    static void others() {
        holds(AbsoluteTime::new, AbsoluteTime.class);
        holds(RelativeTime::new, RelativeTime.class);
        holds(() -> new RationalTime(1), RationalTime.class);
        holds(() -> new LTMemory(64), LTMemory.class);
        holds(() -> new VTMemory(64), VTMemory.class);
        holds(SizeEstimator::new, SizeEstimator.class);
        holds(RealtimeSecurity::new, RealtimeSecurity.class);
        holds(() -> new WaitFreeReadQueue(4, true), WaitFreeReadQueue.class);
        holds(() -> new WaitFreeWriteQueue(4), WaitFreeWriteQueue.class);
        holds(() -> new WaitFreeDequeue(null, null, 4, IMMORTAL), WaitFreeDequeue.class);
        holds(() -> new Timed(HOUR), Timed.class);
        holds(AsynchronouslyInterruptedException::new, AsynchronouslyInterruptedException.class);
        holds(MITViolationException::new, MITViolationException.class);
        holds(IllegalAssignmentError::new, IllegalAssignmentError.class);
    }
}
