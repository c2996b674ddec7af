package dev.inlay.gateway.cli;

import static dev.inlay.gateway.cli.Run.inlay;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.internal.cli.Main;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Rig;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CommandLineTest {
    private static final String FILE = """
            services:
              crm: {url: "http://127.0.0.1:1"}
            resources:
              users: {service: crm, find: {id: "/users?ids={keys}"}}
              posts: {service: crm, references: {author: {from: author_id, to: users}}}
            routes:
              - {path: /posts, returns: posts, plugins: [expand]}
            """;

    @RegisterExtension
    final Rig rig = new Rig();

    @Test
    void checkCountsWhatAValidFileHas() {
        assertThat(inlay("check", "-c", rig.configure(FILE)).exits(0).out())
                .contains("is valid: 1 service, 2 resources, 1 relationship, 1 route");
    }

    @ParameterizedTest
    @ValueSource(strings = {"check", "run", "doctor"})
    void aBadFileGivesEveryFaultWithItsLine(String command) {
        Path file = rig.configure(FILE.replace("to: users", "to: user").replace("plugins:", "plugin:"));
        Run run = inlay(command, "-c", file).exits(2);
        assertThat(run.err().lines())
                .satisfiesExactly(
                        line -> assertThat(line).startsWith(file + ":5: ").contains("did you mean 'users'?"),
                        line -> assertThat(line).startsWith(file + ":7: ").contains("did you mean 'plugins'?"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"check", "run", "doctor"})
    void aMissingFileOrAFolderIsOneLine(String command) {
        inlay(command, "-c", rig.folder().resolve("none.yaml")).refuses(2, "none.yaml: cannot be read: no such file");
        inlay(command, "-c", rig.folder()).refuses(2, "cannot be read");
    }

    @ParameterizedTest
    @ValueSource(strings = {"listen", "admin"})
    void aPortInUseIsOneLineThatNamesItsKey(String key) throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            Path file = rig.configure(FILE + key + ": 127.0.0.1:" + taken.getLocalPort());
            Program run = rig.closing(Program.inlay(rig.folder(), Map.of(), "run", "-c", file.toString()));
            assertThat(run.awaitExit()).isEqualTo(1);
            assertThat(run.output())
                    .hasLineCount(1)
                    .contains(":" + taken.getLocalPort(), "'" + key + "'", "the port is in use");
        }
    }

    @Test
    void explainPrintsTheLookups() {
        assertThat(inlay("explain", "-c", rig.configure(FILE), "/posts?expand=author")
                        .exits(0)
                        .out())
                .contains("GET crm /posts", "level 1", "/users?ids={keys}");
    }

    @Test
    void explainSaysWhatTheGatewayWouldRefuse() {
        Path file = rig.configure(FILE);
        inlay("explain", "-c", file, "/nothing").refuses(1, "would answer 404");
        inlay("explain", "-c", file, "/posts?expand=a.b.c.d.e.f.g.h.i.j").refuses(1, "would answer 400");
        inlay("explain", "-c", file, "-d", "{", "/posts").refuses(2, "--data");
        inlay("explain", "-c", rig.folder().resolve("none.yaml"), "/posts").refuses(2, "no such file");
    }

    @Test
    void badArgumentsAreOneLineWithTheNearestSpelling() {
        inlay("docter").refuses(2, "did you mean 'doctor'?");
        inlay("check", "--confg=x").refuses(2, "did you mean '--config'?", "inlay check --help");
        inlay("explain").refuses(2, "URL");
        inlay("import").refuses(2, "SOURCE");
        inlay("doctor", "--max-calls", "0").refuses(2, "at least 1");
        inlay("doctor", "--var", "tenant").refuses(2, "NAME=VALUE");
        inlay("doctor", "-c", rig.configure(FILE), "--key", "user=7").refuses(2, "did you mean 'users'?");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "doctor|-H|Authorization:|Bearer|s3cret",
                "doctor|-H|Bearer s3cret",
                "doctor|-H|X-Key: s3cret\nX-Other: 1",
                "doctor|--heder=X-Key: s3cret",
                "doctor|--heder|X-Key: s3cret",
                "doctor|-c|-HX-Key: s3cret",
                "-H|X-Key: s3cret|doctor",
                "check|-H|X-Key: s3cret"
            })
    void aMistypedCredentialIsNotRepeated(String arguments) {
        Run run = inlay((Object[]) arguments.split("\\|", -1)).exits(2);
        assertThat(run.out() + run.err()).hasLineCount(1).doesNotContain("s3cret");
    }

    @Test
    void everyCommandAndFlagHasHelpAndIsInTheManual() throws IOException {
        String manual = Files.readString(Program.ROOT.resolve("docs/cli.md"));
        assertThat(inlay().exits(2).err()).isEqualTo(inlay("--help").exits(0).out());
        assertThat(inlay("--version").exits(0).out()).startsWith("inlay ").hasLineCount(1);
        Main.commandLine().getSubcommands().forEach((name, command) -> {
            assertThat(inlay(name, "--help").exits(0).out()).startsWith("Usage: inlay " + name);
            assertThat(manual).contains("`" + name);
            command.getCommandSpec().options().forEach(option -> {
                assertThat(option.description()).isNotEmpty();
                assertThat(manual).contains(option.names());
            });
        });
    }

    @Test
    @NeedsPrograms
    void bashCompletesCommandsAndFlags() {
        rig.write("completion.sh", inlay("completion").exits(0).out());
        String script = """
                source completion.sh
                tab() { COMP_LINE="$*"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _complete_inlay 2>/dev/null; echo "${COMPREPLY[@]}"; }
                tab inlay doc
                tab inlay doctor --max
                tab inlay import --ou
                """;
        assertThat(rig.closing(Program.start(rig.folder(), "bash", "-c", script))
                        .succeed()
                        .lines()
                        .map(String::strip))
                .containsExactly("doctor", "--max-calls", "--output");
    }
}
