package dev.inlay.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.inlay.gateway.internal.demo.Demo;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The demo answers every request that it prints, and every one that the manual's pages on the dialects show. */
class DemoTest {
    private static final Pattern CURL = Pattern.compile("(?m)^ *(?:\\$ )?(curl .*)$");
    private static final Pattern SHOWN = Pattern.compile("(?s)```sh\n(curl [^\n]*)\n```\n+```json\n(.*?)```");

    @RegisterExtension
    final Rig rig = new Rig();

    private final Demo demo =
            rig.closing(Demo.start(Map.of("INLAY_LISTEN", "127.0.0.1:0", "INLAY_ADMIN", "127.0.0.1:0")));

    private String run(String command) {
        String here =
                command.replace("localhost:8080", demo.gateway().url()).replaceFirst("^curl", "curl -sS --noproxy '*'");
        return rig.closing(Program.start(rig.folder(), "sh", "-c", here)).succeed();
    }

    @Test
    void ownersAndReadersComeInOneBatchForEachResource() {
        Response answer = new Client(demo.gateway().url())
                .get("/portfolios/?embed=owned_by_user_id,readable_by")
                .expect(200);
        assertThat(answer.json().get("_embedded"))
                .extracting(entity -> entity.get("name").asText())
                .containsExactly("Ada", "Advisers", "Bo", "Auditors");
        assertThat(answer.header("Server-Timing")).contains("calls=2 ");
    }

    @Test
    @NeedsPrograms
    void everyRequestThatItPrintsSucceedsButTheOneThatShowsARollback() {
        List<String> commands = CURL.matcher(demo.welcome())
                .results()
                .map(found -> found.group(1))
                .toList();
        assertThat(commands).hasSizeGreaterThan(6);
        for (String command : commands) {
            String output = run(command + " -w ' status=%{http_code}'");
            assertThat(output)
                    .as(command)
                    .containsPattern(output.contains("\"outcome\":\"rolled-back\"") ? "status=422$" : "status=20[01]$");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"README.md", "docs/embed.md", "docs/include.md", "docs/expand.md", "docs/select.md"})
    @NeedsPrograms
    void theAnswersThatAPageShowsAreTheRealOnes(String page) throws IOException {
        assertThat(SHOWN.matcher(Files.readString(Program.ROOT.resolve(page))).results())
                .isNotEmpty()
                .allSatisfy(shown -> assertThat((Object) new ObjectMapper()
                                .readTree(run(shown.group(1))
                                        .replace(demo.gateway().url(), "http://localhost:8080")))
                        .as(shown.group(1))
                        .isEqualTo(new ObjectMapper().readTree(shown.group(2))));
    }
}
