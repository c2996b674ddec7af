package dev.inlay.gateway.internal.cli;

import dev.inlay.gateway.internal.server.Gateway;
import dev.inlay.internal.limits.Clock;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** The {@code inlay run} command, which serves a routes file until the process is stopped. */
@Command(
        name = "run",
        description = {
            "Serve a routes file.",
            "Edits to the file apply at once. SIGTERM or Ctrl-C lets running requests finish."
        })
final class RunCommand implements Callable<Integer> {
    @Mixin
    FileOption routes = new FileOption();

    @Override
    public Integer call() throws InterruptedException {
        Gateway gateway = Gateway.start(routes.file, System.getenv(), Clock.SYSTEM);
        return serveUntilSignalled(gateway, () -> {});
    }

    /** Blocks until SIGTERM or Ctrl-C, and drains the gateway before the process ends. */
    static int serveUntilSignalled(Gateway gateway, Runnable afterwards) throws InterruptedException {
        CountDownLatch stopped = new CountDownLatch(1);
        Runtime.getRuntime()
                .addShutdownHook(new Thread(
                        () -> {
                            gateway.drain();
                            gateway.close();
                            afterwards.run();
                            stopped.countDown();
                        },
                        "inlay-drain"));
        stopped.await();
        return 0;
    }
}
