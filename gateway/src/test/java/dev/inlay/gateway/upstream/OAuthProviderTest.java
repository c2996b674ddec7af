package dev.inlay.gateway.upstream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.OpenIdProvider;
import dev.inlay.gateway.support.Response;
import java.time.Duration;
import java.util.Base64;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A service's {@code oauth2}, against a real OpenID provider. */
@NeedsPrograms
class OAuthProviderTest extends AuthRig {
    private OpenIdProvider provider;

    @BeforeEach
    void startProvider() {
        provider = rig.closing(new OpenIdProvider(rig.folder()));
    }

    private void serveWith(String secret) {
        serve("oauth2: {token-url: '%s', client-id: gateway, client-secret: '%s', scope: read write}"
                .formatted(provider.tokenUrl(), secret));
    }

    @Test
    void oneTokenWithTheScopesIsSharedUntilItNearsItsEndOrIsRefused() {
        serveWith(OpenIdProvider.SECRET);
        Stream.generate(this::start)
                .limit(8)
                .toList()
                .forEach(response -> response.join().expect(200));
        String first = tokens().get(0);
        JsonNode claims = Response.tree(new String(Base64.getUrlDecoder().decode(first.split("\\.")[1]), UTF_8));
        assertThat(claims.get("client_id").asText()).isEqualTo("gateway");
        assertThat(claims.get("scope").asText()).isEqualTo("read write");
        assertThat(tokens()).containsOnly(first);

        rig.clock.skip(Duration.ofSeconds(290));
        String second = nextToken();
        assertThat(second).isNotEqualTo(first);

        crm.on("GET", "/*", seen -> seen.reply(seen.header("Authorization").endsWith(second) ? 401 : 200, "{}"));
        assertThat(nextToken()).isNotIn(first, second);
    }

    @Test
    void aWrongSecretOrAProviderThatIsDownIsA502() {
        serveWith("mistyped");
        assertThat(embed().expect(502).text()).contains("invalid_client").doesNotContain("mistyped");

        serveWith(OpenIdProvider.SECRET);
        provider.close();
        embed().expect(502);
        provider.start();
        embed().expect(200);
    }
}
