package dev.inlay.gateway.edge;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Response;
import dev.inlay.internal.http.Freshness;
import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class CacheControlTest extends EdgeRig {
    private static final String[] ANN = {"Authorization", "Bearer ann"};
    private static final long SECOND = 1_000_000_000L;

    /** The composed header, with each lifetime rounded up to a thousand seconds, since the test's own time passes. */
    private String composed(String own, String lookup, String... headers) {
        shop.json("/orders/1", ORDER, "Cache-Control", own);
        if (lookup != null) {
            geo.json("/lands", "[{'id':'NL'}]", "Cache-Control", lookup);
        }
        return rounded(client.get("/orders/1?expand=land", headers));
    }

    private static String rounded(Response response) {
        return response.expect(200)
                .header("Cache-Control")
                .replaceAll("=9\\d\\d\\b", "=1000")
                .replaceAll("=49\\d\\d", "=5000");
    }

    @Test
    void onlyTheForwardedResponseLetsACacheShareAResponseToAuthorization() {
        serve("");
        String lookup = "public, max-age=1000, s-maxage=5000, must-revalidate";

        assertThat(composed("max-age=1000", lookup, ANN)).isEqualTo("private, max-age=1000, must-revalidate");
        assertThat(composed("max-age=1000, proxy-revalidate", lookup, ANN)).startsWith("private, ");
        assertThat(composed("max-age=1000, must-revalidate", lookup, ANN)).isEqualTo("max-age=1000, must-revalidate");
        assertThat(composed("public, max-age=1000", "public, max-age=5000", ANN))
                .isEqualTo("public, max-age=1000");
        assertThat(composed("max-age=1000, s-maxage=5000", "max-age=5000", ANN))
                .isEqualTo("max-age=1000, s-maxage=5000");
    }

    @Test
    void aLookupsSharedLifetimeRestrictsAndNeverAllows() {
        serve("");

        assertThat(composed("max-age=1000", "max-age=1000, s-maxage=5000")).isEqualTo("max-age=1000");
        assertThat(composed("max-age=5000", "max-age=5000, s-maxage=1000")).isEqualTo("max-age=1000");
        assertThat(composed("public, max-age=5000", "public, max-age=5000, s-maxage=1000"))
                .isEqualTo("public, max-age=5000, s-maxage=1000");
    }

    @Test
    void thePagesOfALookupCombineAsAllOtherPartsDo() {
        serve("");
        for (List<String> firstPage : List.of(
                List.of("private, max-age=5000", "private, max-age=5000"),
                List.of("public", "public, no-cache"),
                List.of("max-age=1000", "max-age=1000, s-maxage=1000"))) {
            geo.json("/lands", "[{'id':'BE'}]", "Cache-Control", firstPage.get(0), "Link", "</more>; rel=next");
            geo.json("/more", "[{'id':'NL'}]", "Cache-Control", "public, max-age=5000, s-maxage=5000");

            assertThat(composed("public, max-age=5000", null)).isEqualTo(firstPage.get(1));
        }
    }

    @Test
    void aFurtherPageThatMayNotBeSharedMakesTheWholePrivate() {
        serve("");
        shop.json("/orders", "{'rows':[{'id':2}],'next':'/more'}", "Cache-Control", "public, max-age=1000");
        shop.json("/more", "{'rows':[{'id':1}]}", "Cache-Control", "max-age=1000");

        assertThat(rounded(client.get("/orders?select=id&order=id", ANN))).isEqualTo("private, max-age=1000");
    }

    @Test
    void headersThatOutrankCacheControlAreOnlyProxied() {
        serve("");
        for (String name : List.of(
                "CDN-Cache-Control", "akamai-cache-control", "Surrogate-Control", "Edge-Control", "X-Accel-Expires")) {
            shop.json("/orders/1", ORDER, name, "600");

            assertThat(client.get("/orders/1").header(name)).isEqualTo("600");
            assertThat(client.get("/orders/1?expand=land").expect(200).header(name))
                    .isNull();
        }
    }

    @Test
    void theWholeExpiresExactlyWhenItsFirstPartDoes() {
        Random random = new Random(12);
        for (int round = 0; round < 500; round++) {
            Freshness whole = null;
            long end = Long.MAX_VALUE;
            long sharedEnd = Long.MAX_VALUE;
            for (int parts = 1 + random.nextInt(20); parts > 0; parts--) {
                long bornAt = random.nextLong(50 * SECOND);
                int maxAge = 60 + random.nextInt(60);
                int shared = 60 + random.nextInt(60);
                Freshness part = Freshness.of(
                        MultiMap.caseInsensitiveMultiMap()
                                .set("Cache-Control", "max-age=" + maxAge + ", s-maxage=" + shared),
                        bornAt);
                whole = whole == null ? part : whole.and(part);
                end = Math.min(end, bornAt + maxAge * SECOND);
                sharedEnd = Math.min(sharedEnd, bornAt + shared * SECOND);
            }

            assertThat(whole.nanosLeft(false, 0)).isEqualTo(end);
            assertThat(whole.nanosLeft(true, 0)).isLessThanOrEqualTo(sharedEnd);
        }
    }
}
