package dev.inlay.gateway.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.internal.demo.Demo;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Rig;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The demo's document, against the demo's real responses and against the tools that users give it to. */
class DemoDocumentTest {
    private static final Pattern CURL =
            Pattern.compile("curl [^'\n]*'(?:GATEWAY|localhost:8080)(/[^']*)'(?:[^\n]* -d '([^']*)')?");

    @RegisterExtension
    final Rig rig = new Rig();

    private final Described document = Described.of(Program.ROOT.resolve("routes.yaml"));

    @Test
    void everyDemoRequestWithoutSelectAndItsResponseAreDescribed() throws Exception {
        Demo demo = rig.closing(Demo.start(Map.of("INLAY_LISTEN", "127.0.0.1:0", "INLAY_ADMIN", "127.0.0.1:0")));
        StringBuilder examples = new StringBuilder();
        for (String file : List.of(
                "gateway/src/main/resources/demo/welcome.txt", "docs/embed.md", "docs/expand.md", "docs/include.md")) {
            examples.append(Files.readString(Program.ROOT.resolve(file)));
        }
        assertThat(CURL.matcher(examples)
                        .results()
                        .filter(curl -> !curl.group(1).contains("select="))
                        .toList())
                .hasSizeGreaterThan(10)
                .allSatisfy(curl -> {
                    String body = curl.group(2);
                    String path = curl.group(1).replaceFirst("/?\\?.*", "").replaceFirst("(?<=\\w)/\\w+$", "/{id}");
                    String operation = (body == null ? "get " : "post ") + path;
                    HttpRequest.Builder request = HttpRequest.newBuilder(
                                    URI.create(demo.gateway().url() + curl.group(1)))
                            .version(HttpClient.Version.HTTP_1_1);
                    if (body != null) {
                        assertThat(document.errors(document.body(operation), Described.parse(body)))
                                .isEmpty();
                        request.header("Content-Type", "application/json")
                                .POST(HttpRequest.BodyPublishers.ofString(body));
                    }
                    HttpResponse<String> response =
                            HttpClient.newHttpClient().send(request.build(), HttpResponse.BodyHandlers.ofString());
                    String type = response.headers()
                            .firstValue("Content-Type")
                            .orElseThrow()
                            .replaceFirst(";.*", "");
                    assertThat(document.errors(
                                    document.response(operation, response.statusCode(), type),
                                    Described.parse(response.body())))
                            .as(curl.group(1))
                            .isEmpty();
                });
    }

    @Test
    @NeedsPrograms
    void itPassesRedoclysLint() {
        rig.write("api.json", document.text());
        Map<String, String> offline = Map.of("REDOCLY_TELEMETRY", "off", "REDOCLY_SUPPRESS_UPDATE_NOTICE", "true");
        Program lint =
                rig.closing(new Program(rig.folder(), offline, List.of(Program.find("redocly"), "lint", "api.json")));
        assertThat(lint.succeed()).contains("valid");
    }

    @Test
    @NeedsPrograms
    void theManualsTypedClientCompilesAndAWrongOneDoesNot() throws IOException {
        rig.write("api.json", document.text());
        rig.closing(Program.start(rig.folder(), "openapi-typescript", "api.json", "-o", "api.d.ts"))
                .succeed();
        String client = Files.readString(Program.ROOT.resolve("docs/openapi.md"))
                .replaceFirst("(?s).*?```ts\n(.*?)```.*", "$1");
        rig.write("client.ts", client + """
                // @ts-expect-error A name is a string.
                export const wrong = (film: Film): number | undefined => film.director?.name;
                export const deep = (film: Film): string | undefined => film.roles?.[0].actor?.name;
                """);
        assertThat(rig.closing(Program.start(
                                rig.folder(), "tsc", "--strict", "--noEmit", "--lib", "es2022", "client.ts"))
                        .succeed())
                .isEmpty();
    }
}
