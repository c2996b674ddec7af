package dev.inlay.gateway.identity;

import static dev.inlay.gateway.identity.Shop.auth;
import static dev.inlay.gateway.support.TokenIssuer.ann;
import static dev.inlay.gateway.support.TokenIssuer.claims;
import static dev.inlay.gateway.support.TokenIssuer.key;
import static dev.inlay.gateway.support.TokenIssuer.signed;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.jwk.OctetSequenceKey;
import com.nimbusds.jose.util.Base64URL;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import dev.inlay.gateway.support.TokenIssuer;
import dev.inlay.gateway.support.Wire;
import java.net.URI;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which tokens {@code caller.jwt} takes for one caller. */
class JwtCallerTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Shop shop = new Shop(rig);
    private final long now = System.currentTimeMillis() / 1000;

    private static String jwt(String more) {
        return "{jwt: {jwks: jwks.json, " + TokenIssuer.SETTINGS + more + "}}";
    }

    private void serve(String more) {
        rig.write("jwks.json", "\uFEFF" + TokenIssuer.jwks("first"));
        shop.serve(jwt(more));
    }

    /** A token of ann's with one more member, exactly as it is written. */
    private static String annWith(String member) {
        return signed("first", claims("{}").toString().replace("}", "," + member.replace('\'', '"') + "}"));
    }

    @Test
    void aRefreshedTokenKeepsItsCacheAndLookupsCarryTheTokenAtHand() {
        serve("");
        String old = ann("{'iat':1,'nbf':1,'auth_time':1}");
        String fresh = ann("{'iat':" + now + ",'nbf':2,'auth_time':2,'exp':" + (now + 999) + ".5}")
                .replace("Bearer ", "bearer  ");
        shop.startEmbed("U1", auth(old)).join().expect(200);
        shop.startEmbed("U1,U2", auth(fresh)).join().expect(200);
        assertThat(shop.crm.lines()).containsExactly("GET /users?ids=U1", "GET /users?ids=U2");
        assertThat(shop.crm.calls()).map(seen -> seen.header("Authorization")).containsExactly(old, fresh);
    }

    @Test
    void otherClaimsHeadersAndParametersTellCallersApart() {
        serve("");
        for (String change : List.of("{'sub':'bob'}", "{'scope':'read admin'}", "{'scope':null}", "{'org':{'id':7}}")) {
            assertThat(shop.shares(ann(), ann(change))).as(change).isFalse();
        }
        assertThat(shop.shares(auth(ann()), auth(ann(), "Accept-Language", "nl")))
                .isFalse();
        assertThat(shop.shares(auth(ann()), auth(ann(), "Cookie", "sid=1"))).isFalse();
        assertThat(shop.shares(auth(ann()), new String[0])).isFalse();
        shop.crm.forget();
        List.of("eu", "us", "eu")
                .forEach(region ->
                        shop.startEmbed("U1&region=" + region, auth(ann())).join());
        assertThat(shop.crm.calls()).map(seen -> seen.param("region")).containsExactly("eu", "us");
    }

    @Test
    void claimsCompareAsExactJson() {
        serve("");
        List<String> members = List.of(
                "'n':1",
                "'n':1.0",
                "'n':'1'",
                "'n':[1]",
                "'n':9007199254740992.0",
                "'n':9007199254740993.0",
                "'n':['a','b']",
                "'n':['b','a']",
                "'n':['a,b']",
                "'n':[['a'],'b']",
                "'n':[['a','b']]",
                "'n':null",
                "'n':'null'",
                "'n':'\\ud800'",
                "'n':'\\ud801'",
                "'\\ud800':1",
                "'\\ud801':1");
        assertThat(members.stream().map(member -> shop.fetchedBy(rig.client(), "U1", auth(annWith(member)))))
                .doesNotHaveDuplicates();
        assertThat(shop.shares(annWith("'n':{'a':1,'b':[2]}"), annWith("'n' : {'b': [ 2 ], 'a': 1}")))
                .isTrue();
    }

    @Test
    void aTokenThatIsNotValidIsKnownByItsRawValue() throws JOSEException {
        byte[] secret = new byte[32];
        rig.write(
                "jwks.json",
                "{\"keys\":[{\"kty\":\"RSA\"}," + key("first").toPublicJWK() + ","
                        + new OctetSequenceKey.Builder(secret).keyID("shared").build() + "]}");
        shop.serve(jwt(", claims: [scope]"));
        assertThat(shop.shares(ann(), ann())).isTrue();
        String payload = claims("{}").toString();
        JWSHeader first =
                new JWSHeader.Builder(JWSAlgorithm.RS256).keyID("first").build();
        JWSHeader offersKey = new JWSHeader.Builder(first)
                .jwk(key("other").toPublicJWK())
                .jwkURL(URI.create(shop.desk.url()))
                .build();
        JWSHeader critical = new JWSHeader.Builder(first)
                .criticalParams(Set.of("x"))
                .customParams(Map.of("x", 1))
                .build();
        Map<String, String> invalid = new LinkedHashMap<>();
        invalid.put("another key", signed(first, key("other"), payload));
        invalid.put("a key of its own", signed(offersKey, key("other"), payload));
        invalid.put("an unknown extension", signed(critical, key("first"), payload));
        invalid.put("symmetric", signed(new JWSHeader(JWSAlgorithm.HS256), new MACSigner(secret), payload));
        invalid.put(
                "unsigned",
                "Bearer " + Base64URL.encode("{\"alg\":\"none\"}") + "." + Base64URL.encode(payload) + ".AA");
        invalid.put("a stray character", ann() + "!");
        invalid.put("another scheme", ann().replace("Bearer", "DPoP"));
        invalid.put("a repeated claim", annWith("'sub':'bob'"));
        invalid.put("no object", signed("first", "[]"));
        invalid.put("no JSON", signed("first", "{"));
        invalid.put("a deep header", "Bearer " + Base64URL.encode("{\"a\":" + "[".repeat(20_000)) + ".AA.AA");
        invalid.put("no JWT", "Bearer a.b.c");
        for (String change : List.of(
                "{'iss':'https://login.test/'}",
                "{'iss':null}",
                "{'aud':'other'}",
                "{'aud':['other']}",
                "{'aud':null}",
                "{'sub':null}",
                "{'sub':''}",
                "{'exp':null}",
                "{'exp':'" + (now + 999) + "'}",
                "{'exp':" + now + "}",
                "{'nbf':" + (now + 999) + "}",
                "{'iat':" + (now + 999) + "}")) {
            invalid.put(change, ann(change));
        }
        String valid = ann();
        invalid.forEach((name, token) -> {
            assertThat(shop.shares(valid, token)).as(name).isFalse();
            assertThat(shop.shares(token, token)).as(name).isTrue();
        });
        assertThat(shop.desk.calls()).isEmpty();
    }

    @Test
    void twoAuthorizationHeadersAreKnownByTheirRawValues() {
        serve("");
        shop.startEmbed("U1", auth(ann())).join();
        for (int i = 0; i < 2; i++) {
            try (Wire wire = rig.client().connect()) {
                wire.get("/rows?embed=refs&refs=U1", "Authorization: " + ann(), "Authorization: " + ann())
                        .readHead();
            }
        }
        assertThat(shop.crm.calls()).hasSize(3);
    }

    @Test
    void aTokenThatWasSeenStopsStandingForItsCallerAtItsExp() {
        serve("");
        long exp = rig.clock.epochMillis() / 1000 + 300;
        String brief = ann("{'exp':" + exp + "}");
        assertThat(shop.shares(ann(), brief)).isTrue();
        rig.clock.skip(Duration.ofMillis(exp * 1000 - rig.clock.epochMillis() + 1));
        assertThat(shop.shares(ann(), brief)).isFalse();
        assertThat(shop.shares(ann(), ann())).isTrue();
    }

    @Test
    void onlyListedClaimsCountAndATokenThatLacksOneIsKnownByItsRawValue() {
        serve(", claims: [sub, org]");
        assertThat(shop.shares(ann("{'org':'a'}"), ann("{'org':'a','sid':2,'aud':['x','shop']}")))
                .isTrue();
        assertThat(shop.shares(ann("{'org':'na'}"), ann("{'sub':'annn','org':'a'}")))
                .isFalse();
        assertThat(shop.shares(ann(), ann())).isFalse();
        assertThat(shop.shares(annWith("'org':null"), annWith("'org':null"))).isFalse();
    }

    @Test
    void aReloadKeepsIdentitiesOnlyUnderTheSameSettings() {
        serve(", claims: [sub, scope]");
        int first = shop.fetchedBy(rig.client(), "U1", auth(ann()));
        shop.reload(jwt(", claims: [scope, sub]"));
        assertThat(shop.fetchedBy(rig.client(), "U1", auth(ann()))).isEqualTo(first);
        rig.write("other.json", TokenIssuer.jwks("first"));
        shop.reload(jwt(", claims: [sub, scope]").replace("jwks.json", "other.json"));
        assertThat(shop.fetchedBy(rig.client(), "U1", auth(ann()))).isNotEqualTo(first);
    }

    @ParameterizedTest
    @ValueSource(ints = {401, 403})
    void aRefusalOfASharedCallGoesOnlyToRequestsWithTheSameToken(int status) {
        serve("");
        shop.crm.hold("GET", "/users");
        String revoked = ann();
        String fresh = ann();
        CompletableFuture<Response> first = shop.startEmbed("U1", auth(revoked));
        Seen shared = shop.crm.await(1);
        // The call for a request's own key shows that it has joined the call for the common one.
        CompletableFuture<Response> same = shop.startEmbed("U1,U2", auth(revoked));
        shop.replyWithUsers(shop.crm.await(2));
        CompletableFuture<Response> other = shop.startEmbed("U1,U3", auth(fresh));
        shop.replyWithUsers(shop.crm.await(3));

        shared.reply(status, "{}");
        first.join().expect(status);
        same.join().expect(status);
        assertThat(shop.crm.await(4).header("Authorization")).isEqualTo(fresh);
        shop.replyWithUsers(shop.crm.await(4));

        assertThat(other.join().expect(200).json().get("_embedded")).hasSize(2);
        assertThat(shop.crm.calls()).map(seen -> seen.param("ids")).containsExactly("U1", "U2", "U3", "U1");
    }
}
