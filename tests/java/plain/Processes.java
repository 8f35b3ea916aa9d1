import java.io.IOException;
import java.io.OutputStream;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;

/** Child processes: their streams, surroundings, exits and handles. */
public class Processes {
    public static void main(String[] args) throws Exception {
        pipes();
        handles();
        try (Scratch scratch = new Scratch()) {
            surroundings(scratch);
            namedPipe(scratch.path("fifo"));
        }
    }

    static ProcessBuilder shell(String script) {
        return new ProcessBuilder("sh", "-c", script);
    }

    static String output(Process process) throws IOException, InterruptedException {
        return process.inputReader().lines().toList() + " " + process.errorReader().lines().toList() + " "
                + process.waitFor();
    }

    static void pipes() throws Exception {
        ProcessBuilder both = shell("echo out; echo err >&2; exit 3");
        Show.values("streams", output(both.start()), output(both.redirectErrorStream(true).start()));
        Show.values("inherited", shell("echo from the child").inheritIO().start().waitFor());
        Process cat = new ProcessBuilder("cat").start();
        FutureTask<byte[]> copy = new FutureTask<>(cat.getInputStream()::readAllBytes);
        new Thread(copy).start();
        byte[] noise = Scratch.noise(300_000);
        try (OutputStream in = cat.getOutputStream()) {
            in.write(noise);
        }
        Show.values("copied", Arrays.equals(noise, copy.get()), cat.onExit().get().exitValue());
        List<Process> line = ProcessBuilder.startPipeline(List.of(shell("echo b; echo a"), new ProcessBuilder("sort")));
        Show.values("a pipeline", output(line.get(1)));
    }

    static void handles() throws Exception {
        Process child = shell("echo; read line").start();
        child.getInputStream().read();
        ProcessHandle self = ProcessHandle.current();
        ProcessHandle.Info info = child.info();
        Show.values("running", child.waitFor(10, TimeUnit.MILLISECONDS), child.toHandle().isAlive(),
                child.toHandle().parent().orElseThrow().equals(self),
                self.children().anyMatch(child.toHandle()::equals), info.command(),
                info.arguments().orElseThrow(), info.commandLine(), info.user(), info.startInstant().isPresent());
        Show.values("ended", child.toHandle().destroy(), child.waitFor(), child.toHandle().isAlive(),
                new ProcessBuilder("sleep", "600").start().destroyForcibly().waitFor());
    }

    static void surroundings(Scratch scratch) throws Exception {
        ProcessBuilder builder = new ProcessBuilder("sh", "-c", "pwd; echo \"$A|$HOME|$#|$1\"", "sh", "", "two words");
        builder.directory(scratch.root.toFile()).environment().clear();
        builder.environment().put("A", "b=c");
        Show.values("surroundings", scratch.hide(output(builder.start())), System.getenv("PATH"));
        Path script = Files.writeString(scratch.path("script"), "cat; echo \"$1\"\n");
        scratch.message("not executable", () -> new ProcessBuilder(script.toString()).start());
        scratch.message("no program", () -> new ProcessBuilder("no such program").start());
        scratch.message("no folder", () -> shell("").directory(scratch.path("missing").toFile()).start());
        script.toFile().setExecutable(true);
        Path log = Files.writeString(scratch.path("log"), "first\n");
        Process redirected = new ProcessBuilder("./script", "last").directory(scratch.root.toFile())
                .redirectInput(script.toFile()).redirectOutput(Redirect.appendTo(log.toFile())).start();
        Show.values("redirected", redirected.waitFor(), Files.readAllLines(log));
    }

    static void namedPipe(Path fifo) throws Exception {
        new ProcessBuilder("mkfifo", fifo.toString()).start().waitFor();
        Process writer = shell("sleep 0.1; echo in > " + fifo).start();
        Show.values("from a named pipe", Files.readAllLines(fifo), writer.waitFor());
        Process reader = shell("sleep 0.1; cat " + fifo).start();
        Files.writeString(fifo, "out");
        Show.values("to a named pipe", output(reader));
    }
}
