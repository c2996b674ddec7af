package dev.inlay.gateway.identity;

import static dev.inlay.gateway.identity.Shop.auth;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.OpenIdProvider;
import dev.inlay.gateway.support.Rig;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** {@code caller.jwt} with the tokens and the key set of a real OpenID provider. */
@NeedsPrograms
class OpenIdProviderTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Shop shop = new Shop(rig);
    private OpenIdProvider provider;

    @BeforeEach
    void serve() {
        provider = rig.closing(new OpenIdProvider(rig.folder()));
        shop.serve("{jwt: {jwks: '%s', issuer: '%s', audience: '%s'}}"
                .formatted(provider.jwksUrl(), provider.issuer(), OpenIdProvider.AUDIENCE));
        shop.awaitSharing(token("ann"), token("ann"));
    }

    private String token(String client) {
        return "Bearer " + provider.token(client, "read");
    }

    @Test
    void aClientIsOneCallerAcrossItsTokensWhateverTheAlgorithm() {
        for (String client : List.of("ann", "pss", "elliptic", "edwards")) {
            String first = token(client);
            String second = token(client);
            String forged = first.substring(0, first.lastIndexOf('.')) + second.substring(second.lastIndexOf('.'));
            assertThat(second).isNotEqualTo(first);
            assertThat(shop.shares(first, second)).as(client).isTrue();
            assertThat(shop.replays(auth(first), auth(second))).as(client).isTrue();
            for (String other : List.of(forged, token("bob"), "Bearer " + provider.token(client, "read admin"))) {
                assertThat(shop.shares(first, other)).as(client).isFalse();
                assertThat(shop.replays(auth(first), auth(other))).as(client).isFalse();
            }
        }
    }

    @Test
    void aTokenForAnotherAudienceOrPastItsExpIsKnownByItsRawValue() {
        assertThat(shop.shares(
                        "Bearer " + provider.token("ann", "read", "https://other.test"),
                        "Bearer " + provider.token("ann", "read", "https://other.test")))
                .isFalse();
        String first = token("ann");
        String second = token("ann");
        assertThat(shop.shares(first, second)).isTrue();
        rig.clock.skip(Duration.ofMinutes(5));
        assertThat(shop.shares(first, second)).isFalse();
    }

    @Test
    void aCallerKeepsItsCacheAndItsKeysWhenTheProviderRotatesItsKeys() {
        String old = token("ann");
        int fetched = shop.fetchedBy(rig.client(), "U1", auth(old));
        int ordered = shop.order("k", auth(old));
        provider.close();
        assertThat(shop.fetchedBy(rig.client(), "U1", auth(old))).isEqualTo(fetched);

        provider.start();
        String fresh = token("ann");
        rig.clock.skip(Duration.ofSeconds(5));
        Eventually.holds(() ->
                assertThat(shop.fetchedBy(rig.client(), "U1", auth(fresh))).isEqualTo(fetched));
        assertThat(shop.order("k", auth(fresh))).isEqualTo(ordered);
        assertThat(shop.fetchedBy(rig.client(), "U1", auth(old))).isNotEqualTo(fetched);
    }
}
