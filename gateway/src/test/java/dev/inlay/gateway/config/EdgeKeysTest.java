package dev.inlay.gateway.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EdgeKeysTest {
    @TempDir
    Path folder;

    @Test
    void eachMisuseIsAFaultAtItsLine() {
        new Loaded(folder).hasMarkedFaults(Loaded.SERVICE + """
                public-url: api.example.com/shop  # ! 'public-url' is 'api.example.com/shop'; expected a base URL
                cors:
                  origins:
                    - "*"
                    - https://app.test/home  # ! with no path or wildcard
                    - https://*.app.test  # ! with no path or wildcard
                    - app.test  # ! an origin such as https://app.example.com
                  credentials: true  # ! 'credentials' does not go with the origin "*"
                  max-age: 600  # ! a duration
                resources:
                  r: {service: s, rewrite-urls: [url, "*_url"]}  # ! where * is a whole part
                routes:
                  - {path: /a, service: s, cors: {credentials: true}}  # ! 'cors' needs 'origins'
                  - {path: /b, service: s, rewrite-cookies: yes}  # ! true or false
                """);
        new Loaded(folder).hasMarkedFaults("routes: []\npublic-url: https://api.test/a/../b  # ! '..' segment");
    }

    @Test
    void anEmptyVariableLeavesPublicUrlUnset() {
        assertThat(new Loaded(folder).faults("routes: []\npublic-url: ${PUBLIC_URL:}"))
                .isEmpty();
    }

    @Test
    void theExamplesInTheManualPassCheckAndTheSchema() throws IOException {
        String page = Files.readString(Program.ROOT.resolve("docs/edge.md")).replace("\r\n", "\n");

        assertThat(Pattern.compile("(?s)```yaml\n(.*?)```").matcher(page).results())
                .isNotEmpty()
                .allSatisfy(block -> {
                    assertThat(new Loaded(folder).faults(block.group(1))).isEmpty();
                    assertThat(Schema.complaints(block.group(1))).isEmpty();
                });
    }
}
