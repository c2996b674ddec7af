package dev.inlay.gateway.internal.cli;

import dev.inlay.gateway.internal.demo.Demo;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** The {@code inlay demo} command, which runs the gateway in front of sample services. */
@Command(name = "demo", description = "Start sample services, and serve the sample routes.yaml in front of them.")
final class DemoCommand implements Callable<Integer> {
    @Override
    public Integer call() throws InterruptedException {
        Demo demo = Demo.start(System.getenv());
        System.out.print(demo.welcome());
        return RunCommand.serveUntilSignalled(demo.gateway(), demo::close);
    }
}
