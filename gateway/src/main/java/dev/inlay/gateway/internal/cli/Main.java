package dev.inlay.gateway.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.gateway.internal.server.StartFailure;
import dev.inlay.internal.config.InvalidRoutesFile;
import dev.inlay.model.Spelling;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The program's entry point. It exits 0 on success, 2 for a bad file or bad arguments, and 1 for other failures. */
@Command(
        name = "inlay",
        description = "An API gateway that adds embedding to REST services which never had it.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        subcommands = {
            DemoCommand.class,
            LearnCommand.class,
            ImportCommand.class,
            CheckCommand.class,
            DoctorCommand.class,
            ExplainCommand.class,
            OpenApiCommand.class,
            RunCommand.class,
            CompletionCommand.class
        })
public final class Main {
    private Main() {}

    public static void main(String[] args) {
        RuntimeDefaults.apply();
        OutOfMemoryExit.install();
        // A draft on standard output must be UTF-8 in any locale.
        PrintWriter out = new PrintWriter(new FileOutputStream(FileDescriptor.out), true, UTF_8);
        System.exit(commandLine().setOut(out).execute(args));
    }

    /** Builds the command line, which reports every expected failure in one line with no stack trace. */
    public static CommandLine commandLine() {
        CommandLine commands = new CommandLine(new Main())
                .setExpandAtFiles(false)
                .setParameterExceptionHandler((refused, args) -> refuse(refused))
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    if (failure instanceof InvalidRoutesFile || failure instanceof StartFailure) {
                        command.getErr()
                                .println(
                                        failure instanceof InvalidRoutesFile
                                                ? failure.getMessage()
                                                : "inlay: " + failure.getMessage());
                        return failure instanceof InvalidRoutesFile ? 2 : 1;
                    }
                    throw failure;
                });
        // The footer is set here, because every subcommand would inherit it from the annotation.
        commands.getCommandSpec()
                .usageMessage()
                .footer(
                        "%nStart with 'inlay demo'. 'inlay COMMAND --help' has a command's flags.",
                        "Exit codes: 0 success, 1 a failure, 2 a bad file or bad arguments.");
        return commands;
    }

    private static int refuse(ParameterException refused) {
        CommandLine command = refused.getCommandLine();
        if (command.getParent() == null
                && command.getParseResult().originalArgs().isEmpty()) {
            command.usage(command.getErr());
            return 2;
        }
        String name = command.getCommandSpec().qualifiedName();
        String why = refused instanceof UnmatchedArgumentException unmatched
                ? unknown(command, unmatched.getUnmatched().get(0))
                : String.valueOf(refused.getMessage()).replaceFirst("(?s) but found .*", "");
        command.getErr().println(name + ": " + why + " (see '" + name + " --help')");
        return 2;
    }

    /** Describes an unknown argument. It prints no value, since that may be part of an unquoted credential. */
    private static String unknown(CommandLine command, String argument) {
        boolean flag = argument.matches("(?s)--[a-z-]+(=.*)?|-[A-Za-z]");
        if (!flag && command.getParent() != null) {
            return "too many arguments; a value with spaces needs quotes";
        }
        String word = argument.replaceFirst("(?s)[=:].*", "");
        String nearest = Spelling.nearest(
                word,
                flag
                        ? command.getCommandSpec().optionsMap().keySet()
                        : command.getSubcommands().keySet());
        return "there is no " + (flag ? "flag" : "command") + " '" + word + "'"
                + (nearest == null ? "" : "; did you mean '" + nearest + "'?");
    }

    /** Supplies the text of {@code --version}. */
    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "inlay " + requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(not packaged)")
                        + " (Java " + Runtime.version().feature() + ")"
            };
        }
    }
}
