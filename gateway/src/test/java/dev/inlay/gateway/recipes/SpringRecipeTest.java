package dev.inlay.gateway.recipes;

import static dev.inlay.gateway.cli.Run.inlay;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.SpringShop;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the recipe for Spring Data REST against a real Spring Boot. On Kubernetes its strategy is "native" by default. */
@NeedsPrograms
class SpringRecipeTest {
    private static final String[] INGRESS = {
        "X-Forwarded-Proto", "https", "X-Forwarded-Host", "api.test", "X-Forwarded-Prefix", "/shop"
    };

    @RegisterExtension
    final Rig rig = new Rig();

    private final Recipe recipe = Recipe.named("Spring Data REST");

    /** One start of Spring serves all the checks, since it takes seconds. */
    @ParameterizedTest
    @ValueSource(strings = {"none", "native", "framework"})
    void theRecipeHoldsWhateverSpringMakesOfTheForwardedHeaders(String strategy) {
        SpringShop shop = rig.closing(new SpringShop("server.forward-headers-strategy=" + strategy));
        // Spring's first request is slow.
        new Client(shop.url()).get("/books/1/author").expect(200);

        recipe.follow(rig, shop.url());

        Client gateway = rig.client();
        assertThat(gateway.get("/books/1").json().at("/_links/self/href").asText())
                .as("the link as Spring writes it")
                .isEqualTo((strategy.equals("none") ? shop.url() : gateway.url()) + "/books/1");
        everyPageIsExpandedWithItsSubclasses(gateway);
        aCreatedBookIsExpanded(gateway);
        doctorFindsNothingToMend(shop);
        behindAnIngressEveryLinkHasThePrefixOnce();
    }

    private static void everyPageIsExpandedWithItsSubclasses(Client gateway) {
        List<String> books = new ArrayList<>();
        JsonNode page = null;
        for (String url = gateway.url() + "/books?size=2&sort=id&expand=author";
                !url.isEmpty();
                url = page.at("/_links/next/href").asText()) {
            assertThat(url).startsWith(gateway.url());
            page = whole(new Client(url).get(""), 200);
            page.get("_embedded")
                    .forEach(rows ->
                            rows.forEach(row -> books.add(row.get("title").asText() + " by "
                                    + row.get("author").path("name").asText("nobody"))));
        }
        assertThat(books)
                .containsExactlyInAnyOrder(
                        "Emma by Austen",
                        "Middlemarch by Eliot",
                        "Beowulf by nobody",
                        "Persuasion by Austen",
                        "Sanditon by Austen");
        assertThat(List.of("prev", "first", "last"))
                .map(page.get("_links")::get)
                .allSatisfy(link -> assertThat(link.get("href").asText())
                        .startsWith(gateway.url() + "/books?")
                        .endsWith("&expand=author"));
        assertThat(whole(gateway.get("/authors/1?expand=books"), 200).findValuesAsText("title"))
                .containsExactlyInAnyOrder("Emma", "Persuasion", "Sanditon");
        assertThat(whole(gateway.get("/books?page=9&expand=author"), 200).has("author"))
                .isFalse();
    }

    private static void aCreatedBookIsExpanded(Client gateway) {
        String book = "{'title':'Romola','author':'" + gateway.url() + "/authors/2'}";

        Response created = gateway.send("POST", "/books?expand=author", book, "Accept", "*/*");

        assertThat(whole(created, 201).at("/author/name").asText()).isEqualTo("Eliot");
        assertThat(created.header("Location")).isEqualTo(gateway.url() + "/books/6");
    }

    private void doctorFindsNothingToMend(SpringShop shop) {
        String file = recipe.yaml().replaceFirst("\\$\\{SHOP_URL[^}]*}", shop.url());

        assertThat(inlay("doctor", "-c", rig.write("doctor.yaml", file), "--var", "id=1")
                        .exits(0)
                        .out())
                .doesNotContain("rewrite-urls");
    }

    private void behindAnIngressEveryLinkHasThePrefixOnce() {
        Client gateway = rig.serve("trust-forwarded: true\n"
                + recipe.yaml().replace("{path: ", "{strip-prefix: /v2, path: ").replaceAll("(path: |\")/", "$1/v2/"));

        JsonNode page = whole(gateway.get("/v2/books?size=2&page=1&sort=id&expand=author.books", INGRESS), 200);

        assertThat(page.at("/_embedded/audiobooks/0/author/books")).hasSize(3);
        assertThat(page.get("_embedded").findValuesAsText("href"))
                .isNotEmpty()
                .allMatch(url -> url.matches("https://api\\.test/shop/v2/(books|audiobooks|authors)/\\d.*"));
        assertThat(page.at("/_links/next/href").asText()).startsWith("https://api.test/shop/v2/books?");
    }

    private static JsonNode whole(Response response, int status) {
        assertThat(response.expect(status).header("Inlay-Partial")).isNull();
        return response.json();
    }
}
