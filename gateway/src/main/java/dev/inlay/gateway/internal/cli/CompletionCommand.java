package dev.inlay.gateway.internal.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The {@code inlay completion} command, which prints a shell completion script. */
@Command(
        name = "completion",
        description = "Print a script that completes commands and flags in bash and zsh.",
        footer = {"%nExample, for ~/.bashrc or ~/.zshrc:", "  source <(inlay completion)"})
final class CompletionCommand implements Runnable {
    @Spec
    CommandSpec command = CommandSpec.create();

    @Override
    public void run() {
        command.commandLine()
                .getOut()
                .printf("%s", AutoComplete.bash("inlay", command.root().commandLine()));
    }
}
