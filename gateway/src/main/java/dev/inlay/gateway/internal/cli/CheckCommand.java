package dev.inlay.gateway.internal.cli;

import dev.inlay.model.Catalog;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The {@code inlay check} command, which validates a routes file. */
@Command(name = "check", description = "Validate a routes file, and print every fault with its line.")
final class CheckCommand implements Runnable {
    @Mixin
    FileOption routes = new FileOption();

    @Spec
    CommandSpec command = CommandSpec.create();

    @Override
    public void run() {
        command.commandLine()
                .getOut()
                .printf("%s is valid: %s%n", routes.file, summary(routes.read().catalog()));
    }

    static String summary(Catalog catalog) {
        return String.join(
                ", ",
                count(catalog.services().size(), "service"),
                count(catalog.resources().size(), "resource"),
                count(catalog.relations().values().stream().mapToInt(List::size).sum(), "relationship"),
                count(catalog.routes().size(), "route"));
    }

    static String count(int number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
