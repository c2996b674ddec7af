package dev.inlay.gateway.internal.cli;

import dev.inlay.gateway.internal.doctor.Doctor;
import dev.inlay.gateway.internal.doctor.Fixer;
import dev.inlay.gateway.internal.doctor.Report;
import dev.inlay.internal.config.Configuration;
import dev.inlay.model.Catalog;
import dev.inlay.model.Resource;
import dev.inlay.model.Spelling;
import dev.inlay.model.Template;
import io.vertx.core.MultiMap;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The {@code inlay doctor} command, which checks a routes file against the live services. */
@Command(
        name = "doctor",
        description = {
            "Probe the live services, and report where they differ from the file.",
            "It only reads from them: it sends GET, and POST for a batch lookup that the file declares so. It exits 1 on a fault."
        },
        footer = {"%nExample:", "  inlay doctor -H \"Authorization: Bearer $TOKEN\" --var tenant=acme"})
final class DoctorCommand implements Callable<Integer> {
    /** One fault can hide another, so a file may need several rounds of changes. */
    private static final int MAX_FIX_ROUNDS = 5;

    @Mixin
    FileOption routes = new FileOption();

    @Mixin
    HeaderOption headers = new HeaderOption();

    @Option(names = "--var", paramLabel = "NAME=VALUE", description = "A value for a variable of a route's path.")
    List<String> variables = new ArrayList<>();

    @Option(
            names = "--key",
            paramLabel = "RESOURCE=ID",
            description = "A real ID, for a resource whose rows cannot be listed.")
    List<String> keys = new ArrayList<>();

    @Option(
            names = "--max-calls",
            paramLabel = "N",
            description =
                    "The most calls to make (default: 1000 probes, and for the embeds 1000 plus limits.max-calls).")
    @Nullable
    Integer maxCalls;

    @Option(
            names = "--fix",
            description = "Apply the findings that have one sure remedy to the file, print the diff, and run again.")
    boolean fix;

    @Spec
    CommandSpec command = CommandSpec.create();

    @Override
    public Integer call() {
        MultiMap sent = headers.read(command.commandLine());
        if (maxCalls != null && maxCalls < 1) {
            throw refusal("--max-calls must be at least 1");
        }
        Map<String, String> values = variables();
        PrintWriter out = command.commandLine().getOut();
        PrintWriter err = command.commandLine().getErr();
        Fixer fixer = new Fixer(routes.file, routes::read, text -> out.printf("%s", text));
        try {
            for (int round = 0; ; round++) {
                Configuration configuration = routes.read();
                byte[] examined = fix ? Files.readAllBytes(routes.file) : new byte[0];
                Doctor.Options options = new Doctor.Options(sent, values, keys(configuration.catalog()), maxCalls);
                Report report = Doctor.examine(routes.file, configuration, options, err::println);
                if (!fix && report.hasRemedies()) {
                    err.println("--fix would apply the findings that have one sure remedy");
                }
                out.printf("%s", report.text());
                if (!fix || round == MAX_FIX_ROUNDS || !fixer.apply(examined, report)) {
                    return report.isHealthy() ? 0 : 1;
                }
            }
        } catch (IOException failure) {
            err.println("inlay doctor: cannot change " + routes.file + ": " + failure.getMessage());
            return 1;
        }
    }

    private Map<String, String> variables() {
        Map<String, String> values = new HashMap<>();
        for (String variable : variables) {
            String[] parts = variable.split("=", 2);
            if (parts.length < 2 || Template.movesPath(parts[1])) {
                throw refusal("--var needs NAME=VALUE, with a value that can be a segment of a path");
            }
            values.put(parts[0], parts[1]);
        }
        return values;
    }

    private Map<String, List<String>> keys(Catalog catalog) {
        Map<String, List<String>> byResource = new HashMap<>();
        for (String key : keys) {
            String[] parts = key.split("=", 2);
            if (parts.length < 2 || parts[1].isEmpty()) {
                throw refusal("--key needs RESOURCE=ID");
            }
            Resource resource = catalog.resources().get(parts[0]);
            if (resource == null) {
                String nearest = Spelling.nearest(parts[0], catalog.resources().keySet());
                throw refusal("--key: there is no resource '" + parts[0] + "'"
                        + (nearest == null ? "" : "; did you mean '" + nearest + "'?"));
            }
            if (resource.id().size() != 1) {
                throw refusal("--key: '" + resource + "' has no single id");
            }
            byResource.computeIfAbsent(parts[0], first -> new ArrayList<>()).add(parts[1]);
        }
        return byResource;
    }

    private ParameterException refusal(String why) {
        return new ParameterException(command.commandLine(), why);
    }
}
