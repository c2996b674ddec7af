package dev.inlay.gateway.internal.cli;

import dev.inlay.gateway.internal.discovery.Draft;
import dev.inlay.gateway.internal.learn.Learner;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code inlay learn} command, which drafts a routes file from running services or a recording of them. */
@Command(
        name = "learn",
        description = {
            "Draft a routes file from running services, or from a HAR file.",
            "It sends only GETs, one at a time. Each guess has its evidence in a comment, and a doubtful one is commented out."
        },
        footer = {
            "%nExample:",
            "  inlay learn -H \"Authorization: Bearer $TOKEN\" -o routes.yaml http://crm:7001/customers/ http://shop:7002/orders"
        })
final class LearnCommand implements Callable<Integer> {
    @Mixin
    DraftOutput output = new DraftOutput();

    @Mixin
    HeaderOption headers = new HeaderOption();

    @Option(
            names = "--probe",
            paramLabel = "ORIGIN",
            description = "An origin of a HAR file that may be called. Without this, a HAR file causes no call.")
    List<String> probed = new ArrayList<>();

    @Option(
            names = "--max-calls",
            paramLabel = "N",
            description = "The most calls to make (default: ${DEFAULT-VALUE}).")
    int maxCalls = 1000;

    @Parameters(
            paramLabel = "SOURCE",
            arity = "1..*",
            description = "The URL of a list, the URL of an index that links to lists, or a HAR file.")
    List<String> sources = List.of();

    @Spec
    CommandSpec command = CommandSpec.create();

    @Override
    public Integer call() {
        if (maxCalls < 1) {
            throw new ParameterException(command.commandLine(), "--max-calls must be at least 1");
        }
        PrintWriter err = command.commandLine().getErr();
        Learner learner = new Learner(new Learner.Options(
                headers.read(command.commandLine()), probed, maxCalls, err::println, LearnCommand::sleep));
        int code = output.write(command.commandLine(), folder -> learner.learn(sources));
        List<String> examples = code == 0 ? learner.examples() : List.of();
        if (!examples.isEmpty()) {
            err.println(
                    "Serve it with 'inlay run -c " + (output.output == null ? "FILE" : output.output) + "', and try:");
            examples.forEach(example -> err.println("  " + example));
        }
        return code;
    }

    private static void sleep(Duration time) {
        try {
            Thread.sleep(time.toMillis());
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new Draft.Failure("inlay learn", "it was interrupted");
        }
    }
}
