package dev.inlay.gateway.fleet;

import static dev.inlay.gateway.identity.Shop.auth;
import static dev.inlay.gateway.support.TokenIssuer.ann;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.identity.Shop;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.TokenIssuer;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@NeedsPrograms
class SharedIdentityTest {
    @RegisterExtension
    final Rig rig = new Rig();

    @Test
    void aRefreshedTokenReadsItsCallersEntryOnAnotherReplicaAndNoOtherTokenDoes() {
        Shop shop = new Shop(rig);
        RedisServer redis = rig.closing(new RedisServer(rig.folder()));
        rig.write("jwks.json", TokenIssuer.jwks("first"));
        String routes = Shop.routes("{jwt: {jwks: jwks.json, " + TokenIssuer.SETTINGS + "}}")
                        .replace("plugins: [inclusion]", "plugins: []")
                + "cache: {redis: '" + redis.url() + "'}\n";
        Client first = rig.serve(routes);
        Client second = rig.serve(routes);

        // A replica skips Redis while it is connecting or slow, so an attempt may miss.
        Eventually.holds(() -> {
            String id = "U" + UUID.randomUUID();
            int fetched = shop.fetchedBy(first, id, auth(ann()));
            List<Integer> others = List.of(ann("{'sub':'bob'}"), ann("{'scope':'admin'}"), ann("{'exp':1}")).stream()
                    .map(token -> shop.fetchedBy(second, id, auth(token)))
                    .toList();
            assertThat(shop.fetchedBy(second, id, auth(ann()))).isEqualTo(fetched);
            assertThat(others).doesNotContain(fetched);
        });
    }
}
