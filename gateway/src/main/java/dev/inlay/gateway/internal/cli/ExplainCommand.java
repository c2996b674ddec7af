package dev.inlay.gateway.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.engine.Explanation;
import dev.inlay.json.Json;
import dev.inlay.json.MalformedJsonException;
import dev.inlay.spi.Problem;
import io.vertx.core.MultiMap;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code inlay explain} command, which prints the upstream calls that a request would make. */
@Command(
        name = "explain",
        description = "Print the calls that a request would make, level by level, without making any.",
        footer = {"%nExample:", "  inlay explain '/films?expand=director'"})
final class ExplainCommand implements Callable<Integer> {
    @Mixin
    FileOption routes = new FileOption();

    @Option(
            names = {"-X", "--method"},
            paramLabel = "METHOD",
            description = "The request's method (default: GET, or POST with --data).")
    @Nullable
    String method;

    @Option(
            names = {"-d", "--data"},
            paramLabel = "JSON",
            description = "The request's body.")
    @Nullable
    String data;

    @Parameters(paramLabel = "URL", description = "A path and query, or a whole URL.")
    String url = "";

    @Spec
    CommandSpec command = CommandSpec.create();

    @Override
    public Integer call() {
        MultiMap headers = MultiMap.caseInsensitiveMultiMap().set("Content-Type", "application/json");
        String verb = requireNonNullElse(method, data == null ? "GET" : "POST").toUpperCase(Locale.ROOT);
        try {
            Explanation explanation =
                    Explanation.of(routes.read(), verb, url, headers, data == null ? null : Json.parse(data));
            command.commandLine().getOut().printf("%s", explanation.text());
            return 0;
        } catch (MalformedJsonException broken) {
            throw new ParameterException(command.commandLine(), "--data is " + broken.getMessage(), broken);
        } catch (Problem refused) {
            command.commandLine()
                    .getErr()
                    .println("The gateway would answer " + refused.status() + ": " + new String(refused.body(), UTF_8));
            return 1;
        }
    }
}
