package dev.inlay.gateway.identity;

import static dev.inlay.gateway.identity.Shop.auth;
import static dev.inlay.gateway.support.TokenIssuer.ann;
import static dev.inlay.gateway.support.TokenIssuer.claims;
import static dev.inlay.gateway.support.TokenIssuer.jwks;
import static dev.inlay.gateway.support.TokenIssuer.key;
import static dev.inlay.gateway.support.TokenIssuer.signed;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import dev.inlay.gateway.support.Eventually;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.TokenIssuer;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** How the keys of {@code caller.jwt} are fetched, kept and replaced. */
class KeySetTest {
    private static final String CALLER = "{jwt: {jwks: '${LOGIN}/jwks', " + TokenIssuer.SETTINGS + "}}";

    @RegisterExtension
    final Rig rig = new Rig();

    private final Shop shop = new Shop(rig);
    private final Mock login = rig.mock("LOGIN").json("/jwks", jwks("first"));

    private static String signedBy(String key) {
        return signed(key, claims("{}").toString());
    }

    private void serve() {
        shop.serve(CALLER);
        shop.awaitSharing(ann(), ann());
    }

    @Test
    void keysAreFetchedAtTheStartAndOutliveAReload() {
        shop.serve(CALLER);
        login.await(1);
        shop.awaitSharing(ann(), ann());
        login.close();
        shop.reload(CALLER);
        assertThat(shop.shares(ann(), ann())).isTrue();
    }

    @Test
    void unknownKeyIdsCauseAtMostOneFetchInFiveSeconds() {
        long start = rig.clock.nanos();
        serve();
        for (int i = 0; i < 20; i++) {
            JWSHeader header =
                    new JWSHeader.Builder(JWSAlgorithm.RS256).keyID("k" + i).build();
            String token = signed(header, key("first"), claims("{}").toString());
            shop.startEmbed("U1", auth(token)).join().expect(200);
            rig.clock.skip(Duration.ofSeconds(1));
        }
        int seconds = (int) Duration.ofNanos(rig.clock.nanos() - start).toSeconds();
        assertThat(login.calls()).hasSizeBetween(2, 1 + seconds / 5);
    }

    @Test
    void aNewKeyComesIntoUseAndKeepsTheCallersIdentity() {
        serve();
        login.json("/jwks", jwks("first", "other"));
        rig.clock.skip(Duration.ofSeconds(5));
        shop.awaitSharing(ann(), signedBy("other"));
    }

    @Test
    void aKeyThatIsReplacedUnderItsIdComesIntoUse() {
        serve();
        login.json("/jwks", jwks("other").replace("\"other\"", "\"first\""));
        rig.clock.skip(Duration.ofSeconds(5));
        JWSHeader header =
                new JWSHeader.Builder(JWSAlgorithm.RS256).keyID("first").build();
        shop.awaitSharing(
                signed(header, key("other"), claims("{}").toString()),
                signed(header, key("other"), claims("{}").toString()));
    }

    @Test
    void aWithdrawnKeyStopsWorkingEvenForATokenThatWasSeen() {
        login.json("/jwks", jwks("first", "other"));
        serve();
        String seen = ann();
        String other = signedBy("other");
        assertThat(shop.shares(other, seen)).isTrue();
        login.json("/jwks", jwks("other"));
        rig.clock.skip(Duration.ofMinutes(1));
        Eventually.holds(() -> assertThat(shop.shares(other, seen)).isFalse());
        assertThat(shop.shares(other, signedBy("other"))).isTrue();
    }

    @Test
    void aFileIsReadAgain() {
        rig.write("jwks.json", jwks("first"));
        shop.serve("{jwt: {jwks: jwks.json, " + TokenIssuer.SETTINGS + "}}");
        rig.write("jwks.json", jwks("first", "other"));
        rig.clock.skip(Duration.ofSeconds(5));
        shop.awaitSharing(ann(), signedBy("other"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"'use':'enc'", "'key_ops':['encrypt']", "'alg':'RS512'"})
    void aKeyServesOnlyItsStatedPurpose(String purpose) {
        String member = "\"kid\":\"other\"";
        login.json("/jwks", jwks("first", "other").replace(member, member + "," + purpose));
        serve();
        assertThat(shop.shares(ann(), signedBy("other"))).isFalse();
    }

    @Test
    void aKeySetThatHangsDelaysNoRead() {
        login.hold("GET", "/jwks");
        shop.serve(CALLER);
        assertThat(shop.shares(ann(), ann())).isFalse();
        login.json("/jwks", jwks("first")).await(1).reply(200, jwks("first"));
        shop.awaitSharing(ann(), ann());
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 503})
    void theLastKeysServeThroughAnOutageUntilTheyAreFifteenMinutesOld(int status) {
        serve();
        login.on("GET", "/jwks", seen -> seen.reply(status, status == 200 ? "<html>" : "{\"keys\":[]}"));
        login.forget();
        // The second fetch cannot begin before the first has failed.
        Eventually.holds(() -> {
            rig.clock.skip(Duration.ofSeconds(5));
            shop.startEmbed("U1", auth(ann())).join();
            assertThat(login.calls()).hasSizeGreaterThan(1);
        });
        assertThat(shop.shares(ann(), ann())).isTrue();
        rig.clock.skip(Duration.ofMinutes(15));
        assertThat(shop.shares(ann(), ann())).isFalse();
    }
}
