package dev.inlay.gateway.identity;

import static dev.inlay.gateway.identity.Shop.auth;
import static dev.inlay.gateway.support.TokenIssuer.ann;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.TokenIssuer;
import dev.inlay.gateway.support.Wire;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The rules of {@code caller.cookies} and {@code caller.header}. */
class CookieAndHeaderCallerTest {
    private static final String COOKIES = "{cookies: [sid, csrf]}";
    private static final String HEADER = "{header: X-User-Id}";

    @RegisterExtension
    final Rig rig = new Rig();

    private final Shop shop = new Shop(rig);

    private static String[] cookie(String value) {
        return new String[] {"Cookie", value};
    }

    private static String[] user(String name) {
        return new String[] {"X-User-Id", name};
    }

    private void assertOneCaller(String[] first, String[] second, boolean expected) {
        assertThat(List.of(shop.shares(first, second), shop.replays(first, second)))
                .as("sharing and replaying for %s", List.of(second))
                .containsOnly(expected);
    }

    private void embedWith(String... lines) {
        try (Wire wire = rig.client().connect()) {
            assertThat(wire.get("/rows?embed=refs&refs=U1", lines).readHead()).contains(" 200 ");
        }
    }

    @Test
    void everyValueOfAListedCookieCountsInOrderAndNoOtherDoes() {
        shop.serve(COOKIES);
        assertOneCaller(cookie("_ga=1; sid=a; csrf=x"), cookie("sid=a;_ga=2;csrf=x; sid"), true);
        for (String other : List.of("sid=b; sid=a", "sid=a", "sid=a; SID=b", "sid=a; xsid=b", "sid=a; sid=b; csrf=")) {
            assertOneCaller(cookie("sid=a; sid=b"), cookie(other), false);
        }
    }

    @Test
    void listedCookiesCountBesideATokenThoughNoServiceIsForwardedThem() {
        rig.write("jwks.json", TokenIssuer.jwks("first"));
        rig.serve(Shop.routes("{cookies: sid, jwt: {jwks: jwks.json, " + TokenIssuer.SETTINGS + "}}")
                .replace("Cookie, ", ""));
        assertThat(shop.replays(auth(ann(), cookie("sid=a; _ga=1")), auth(ann(), cookie("sid=a; _ga=2"))))
                .isTrue();
        for (String token : List.of(ann(), "Bearer opaque")) {
            assertThat(shop.replays(auth(token, cookie("sid=a")), auth(token, cookie("sid=b"))))
                    .isFalse();
        }
    }

    @Test
    void lookupsAndStepsCarryOnlyTheListedCookiesAndOnlyWhereCookiesGo() {
        shop.serve(COOKIES);
        String sent = "_ga=1; sid=\"a=b\"; sid2=c; csrf=x";
        embedWith("Cookie: " + sent);
        embedWith("Cookie: _ga=1");
        embedWith("Cookie: sid=1; _ga=1", "Cookie: csrf=2");
        shop.order("k", cookie(sent));

        String kept = "sid=\"a=b\"; csrf=x";
        assertThat(shop.bank.await(1).header("Cookie")).isEqualTo(sent);
        assertThat(shop.crm.calls()).map(seen -> seen.header("Cookie")).containsExactly(kept, null, "sid=1; csrf=2");
        assertThat(shop.desk.calls()).map(seen -> seen.header("Cookie")).containsExactly(kept, null);

        rig.set("DESK_HEADER", "Cookie");
        rig.gateway().close();
        shop.serve(COOKIES);
        shop.desk.forget();
        shop.order("other", cookie(sent));
        assertThat(shop.desk.calls()).map(seen -> seen.header("Cookie")).containsExactly(kept, kept);
    }

    @Test
    void theHeaderStandsForAuthorizationAndCookie() {
        shop.serve(HEADER);
        String[] first = auth("Bearer 1", "X-User-Id", "ann");
        assertOneCaller(first, new String[] {"Cookie", "sid=2", "x-user-id", "ann"}, true);
        assertThat(shop.crm.await(1).header("Authorization")).isEqualTo("Bearer 1");
        assertOneCaller(first, auth("Bearer 1", user("Ann")), false);
        assertOneCaller(first, auth("Bearer 1"), false);
        assertOneCaller(auth("ann"), first, false);
        assertThat(shop.shares(first, auth("Bearer 1", "X-User-Id", "ann", "Accept-Language", "nl")))
                .isFalse();
    }

    @Test
    void aLookupThatCarriesNoCredentialIsNotRenamedButAKeyAlwaysIs() {
        shop.serve(HEADER);
        assertThat(shop.shares(auth("Bearer 1", user("ann")), user("ann"))).isFalse();
        assertThat(shop.shares(auth("Bearer 1", user("ann")), auth("", user("ann"))))
                .isFalse();
        assertThat(shop.shares(user("ann"), user("bob"))).isTrue();
        assertThat(shop.replays(user("ann"), user("bob"))).isFalse();
        assertThat(shop.replays(user("ann"), user("ann"))).isTrue();
    }

    @Test
    void anEmptyOrRepeatedHeaderCountsAsAbsent() {
        shop.serve(HEADER);
        for (String token : List.of("Authorization: 1", "Authorization: 2")) {
            embedWith(token, "X-User-Id: ann", "X-User-Id: ann");
            embedWith(token, "X-User-Id:");
            embedWith(token);
        }
        assertThat(shop.crm.calls()).map(seen -> seen.header("Authorization")).containsExactly("1", "2");
    }

    @Test
    void identitiesFromDifferentFormsOrSettingsNeverEqualEachOther() {
        shop.serve("{}");
        String[] headers = {"Cookie", "sid=a", "X-User-Id", "sid=a", "X-Other", "sid=a"};
        int anonymous = shop.fetchedBy(rig.client(), "U1");
        List<String> forms = List.of("{}", COOKIES, "{cookies: sid}", HEADER, "{header: X-Other}");
        assertThat(forms.stream().flatMap(form -> {
                    shop.reload(form);
                    assertThat(shop.fetchedBy(rig.client(), "U1")).isEqualTo(anonymous);
                    return List.of(shop.fetchedBy(rig.client(), "U1", headers), shop.order("k", headers)).stream();
                }))
                .doesNotHaveDuplicates();
    }
}
