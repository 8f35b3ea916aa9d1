import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.StreamHandler;
import javax.realtime.AsyncEventHandler;
import javax.realtime.LTMemory;
import javax.realtime.PeriodicParameters;
import javax.realtime.PriorityParameters;
import javax.realtime.RealtimeThread;
import javax.realtime.RelativeTime;

/** Holds a motor at 1,000 rpm from a periodic thread, which sends and logs each reading from inside its scope. */
public class ControlLoop extends RealtimeThread {
    static final int PERIOD_MILLIS = 20;
    static final int DEADLINE_MILLIS = 10;
    static final int RELEASES = 12;
    static final double TARGET_RPM = 1000;

    static final Logger LOG = Logger.getLogger("control");

    /** Stands in for the hardware. */
    static final class Motor {
        private double rpm;
        private int readings;

        /** Five samples, of which one is a spike. The sixth reading stalls beyond the deadline. */
        double[] sample() {
            long ready = System.nanoTime() + (++readings == 6 ? 25_000_000 : 0);
            while (System.nanoTime() < ready) {
                Thread.onSpinWait();
            }
            return new double[] {rpm - 1, rpm + 400, rpm, rpm + 1, rpm - 2};
        }

        void drive(double volts) {
            rpm += (100 * volts - rpm) / 2;
        }
    }

    /** More urgent than the loop, so it runs at the deadline, while the late release is still under way. */
    final class MissHandler extends AsyncEventHandler {
        MissHandler() {
            super(new PriorityParameters(31), null, null, null, null, false);
        }

        @Override
        public void handleAsyncEvent() {
            misses.incrementAndGet();
            schedulePeriodic();                     // a miss stops the releases until this call
        }
    }

    final Motor motor = new Motor();
    final LTMemory scratch = new LTMemory(64 * 1024);
    /** Opened outside the scope, so it outlives each release. */
    final DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    final SocketAddress station;
    final AtomicInteger misses = new AtomicInteger();
    /** Made here, or the first release would pay for linking it. */
    final Runnable step = this::step;
    long startNanos;
    double integral;

    ControlLoop(SocketAddress station) throws IOException {
        super(new PriorityParameters(30));
        this.station = station;
        setName("control");
        setReleaseParameters(new PeriodicParameters(null, new RelativeTime(PERIOD_MILLIS, 0), null,
                new RelativeTime(DEADLINE_MILLIS, 0), null, new MissHandler()));
    }

    @Override
    public void run() {
        startNanos = System.nanoTime();
        for (int release = 0; release < RELEASES; release++) {
            scratch.enter(step);                    // leaving frees all that the step allocated
            waitForNextPeriod();
        }
    }

    void step() {
        double[] samples = motor.sample();
        Arrays.sort(samples);
        double rpm = samples[samples.length / 2];
        double error = TARGET_RPM - rpm;
        integral += error;
        double volts = 0.004 * error + 0.005 * integral;
        motor.drive(volts);

        send(rpm);
        LOG.info(line(rpm, volts));
    }

    String line(double rpm, double volts) {
        long millis = (System.nanoTime() - startNanos + 500_000) / 1_000_000;
        return String.format("%6d %6.0f %6.2f %6d", millis, rpm, volts, misses.get());
    }

    /** The packet and its bytes are in the scope. */
    void send(double rpm) {
        byte[] reading = ByteBuffer.allocate(Double.BYTES).putDouble(rpm).array();
        try {
            socket.send(new DatagramPacket(reading, reading.length, station));
        } catch (IOException e) {
            LOG.log(Level.WARNING, "a reading is lost", e);
        }
    }

    /** The main thread is the station that the readings go to. */
    public static void main(String[] args) throws IOException, InterruptedException {
        Handler lines = new StreamHandler(System.out, new Formatter() {
            @Override
            public String format(LogRecord record) {
                return record.getMessage() + "\n";
            }
        });
        LOG.setUseParentHandlers(false);
        LOG.addHandler(lines);
        LOG.info(String.format("%6s %6s %6s %6s", "ms", "rpm", "volts", "misses"));

        try (DatagramSocket station = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
            ControlLoop loop = new ControlLoop(station.getLocalSocketAddress());
            // A first use loads classes, which would make the first release late.
            DatagramPacket packet = new DatagramPacket(new byte[Double.BYTES], Double.BYTES);
            loop.line(1, 1);
            loop.send(0);
            station.receive(packet);

            loop.start();
            loop.join();
            lines.flush();

            for (int i = 0; i < RELEASES; i++) {
                station.receive(packet);
            }
            System.out.printf("%d readings arrived, the last of %.0f rpm; %d bytes in the scope%n", RELEASES,
                    ByteBuffer.wrap(packet.getData()).getDouble(), loop.scratch.memoryConsumed());
        }
    }
}
