package dev.inlay.internal.identity;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import dev.inlay.internal.limits.Clock;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where and how often signatures are checked. The checks wait in a queue until a test runs them. */
class TokenChecksTest {
    private final Vertx vertx = Vertx.vertx();
    private final Context context = vertx.getOrCreateContext();
    private final Queue<Runnable> checks = new ConcurrentLinkedQueue<>();
    private ECKey key;
    private JwtVerifier verifier;

    @BeforeEach
    void trustAKey(@TempDir Path folder) throws JOSEException, IOException {
        key = new ECKeyGenerator(Curve.P_256).generate();
        String jwks = new JWKSet(key).toString();
        JwtSettings.KeyFile file = new JwtSettings.KeyFile(Files.writeString(folder.resolve("jwks.json"), jwks), jwks);
        JwtSettings settings = new JwtSettings("jwks.json", file, "login", List.of("shop"), List.of());
        verifier = new JwtVerifier(settings, new JwksCache(settings, vertx, Clock.SYSTEM), Clock.SYSTEM, checks::add);
    }

    @AfterEach
    void close() {
        vertx.close().await();
    }

    private static String token(String subject, ECKey signer) throws JOSEException {
        JWSObject jws = new JWSObject(
                new JWSHeader(JWSAlgorithm.ES256),
                new Payload(Map.of("iss", "login", "aud", "shop", "sub", subject, "exp", 99_999_999_999L)));
        jws.sign(new ECDSASigner(signer));
        return jws.serialize();
    }

    private Identity request(String token) {
        return TokenIdentity.of(verifier, MultiMap.caseInsensitiveMultiMap().add("Authorization", "Bearer " + token));
    }

    private static boolean standsForClaims(Identity identity) {
        List<Map.Entry<String, String>> headers = List.of(Map.entry("Authorization", "raw"));
        return !identity.rename(headers).equals(headers);
    }

    private void runChecks() {
        while (!checks.isEmpty()) {
            checks.remove().run();
        }
    }

    @Test
    void aTokenIsCheckedOnceAndByAWorkerWhetherItIsValidOrForged() throws JOSEException {
        for (ECKey signer : List.of(key, new ECKeyGenerator(Curve.P_256).generate())) {
            String token = token("ann", signer);
            List<Identity> concurrent = List.of(request(token), request(token));
            List<Future<Void>> verified =
                    concurrent.stream().map(each -> each.verify(context)).toList();
            assertThat(verified).noneMatch(Future::isComplete);
            assertThat(concurrent).noneMatch(TokenChecksTest::standsForClaims);
            assertThat(checks).hasSize(1);

            runChecks();
            Future.all(verified).await();
            Identity later = request(token);

            assertThat(later.verify(context).isComplete()).isTrue();
            assertThat(checks).isEmpty();
            assertThat(List.of(concurrent.get(0), concurrent.get(1), later))
                    .allMatch(each -> standsForClaims(each) == signer.equals(key));
        }
    }

    @Test
    void underAFloodOfTokensReadsDoNotWaitAndWritesStillGetTheirClaims() throws JOSEException {
        String known = token("ann", key);
        String fresh = token("bob", key);
        request(known).verify(context);
        runChecks();
        for (int n = 0; n < 2 * JwtVerifier.MAX_WAITING; n++) {
            request("forged.token." + n).verify(context);
        }
        assertThat(checks).hasSize(JwtVerifier.MAX_WAITING);

        for (String token : List.of(known, fresh)) {
            Identity read = request(token);
            assertThat(read.verify(context).isComplete()).isTrue();
            assertThat(standsForClaims(read)).isEqualTo(token.equals(known));
        }
        Future<List<Identity>> write = request(fresh).alternatives(context);
        runChecks();

        assertThat(write.await()).map(TokenChecksTest::standsForClaims).containsExactly(true, false);
    }

    @Test
    void aPluginThatDoesNotWaitGetsTheSameCaller() throws JOSEException {
        List<Map.Entry<String, String>> headers = List.of(Map.entry("Authorization", "raw"));

        assertThat(request(token("ann", key)).renameForWrite(headers))
                .isNotEqualTo(headers)
                .isEqualTo(request(token("ann", key)).renameForWrite(headers));
    }
}
