package dev.inlay.gateway.internal.cli;

import dev.inlay.gateway.internal.importer.Importer;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code inlay import} command, which drafts a routes file from OpenAPI documents. */
@Command(
        name = "import",
        description = {
            "Draft a routes file from OpenAPI documents.",
            "Each guess has its evidence in a comment, and a doubtful one is commented out. The draft always passes check."
        },
        footer = {"%nExample:", "  inlay import -o routes.yaml users.yaml http://localhost:7002/openapi.json"})
final class ImportCommand implements Callable<Integer> {
    @Mixin
    DraftOutput output = new DraftOutput();

    @Parameters(
            paramLabel = "SOURCE",
            arity = "1..*",
            description = "A file or URL: OpenAPI 3.0, 3.1 or Swagger 2, as JSON or YAML.")
    List<String> sources = List.of();

    @Spec
    CommandSpec command = CommandSpec.create();

    @Override
    public Integer call() {
        return output.write(command.commandLine(), folder -> Importer.draft(sources, folder));
    }
}
