package dev.inlay.gateway.learn;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.cli.Run;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.NeedsPrograms;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.SpringShop;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Serves what {@code learn} drafts, unedited, in front of real json-server, Django REST Framework and Spring Data REST. */
@NeedsPrograms
class RealServicesTest {
    private static final String REVIEWS = """
            {"readers": [{"id": 1, "name": "Ann"}, {"id": 2, "name": "Bob"}, {"id": 3, "name": "Cy"}],
             "tags": [{"id": 1, "label": "long"}, {"id": 2, "label": "witty"}, {"id": 3, "label": "sad"}],
             "reviews": [{"id": 1, "bookId": 2, "readerId": 3, "stars": 1, "tagIds": [3, 1]},
                         {"id": 2, "bookId": 1, "readerId": 1, "stars": 2, "tagIds": [2]},
                         {"id": 3, "bookId": 5, "readerId": 3, "stars": 3, "tagIds": []},
                         {"id": 4, "bookId": 2, "readerId": 2, "stars": 2, "tagIds": [1]}]}""";

    private static SpringShop spring;

    @RegisterExtension
    final Rig rig = new Rig();

    @BeforeAll
    static void startSpring() {
        spring = new SpringShop();
    }

    @AfterAll
    static void stopSpring() {
        spring.close();
    }

    @Test
    void jsonServerAndDjangoEmbedTheirOwnRowsAndEachOthersInBatches() {
        String reviews = jsonServer();
        Client gateway =
                learn(reviews + "/reviews", reviews + "/readers", reviews + "/tags", rig.django("bookshop.py") + "/");

        Response review = gateway.get("/reviews?expand=reader,tags,book.author,book.publisher&_limit=1")
                .expect(200);
        assertThat(review.json().findValuesAsText("name")).containsExactlyInAnyOrder("Cy", "Eliot", "Blackwood");
        assertThat(review.json().findValuesAsText("label")).containsExactly("sad", "long");
        Response all = gateway.get("/reviews?expand=reader,book").expect(200);
        assertThat(all.json().findValuesAsText("title"))
                .containsExactly("Middlemarch", "Emma", "Sanditon", "Middlemarch");
        gateway.get("/readers/3?select=name,reviews(id)")
                .expect(200, "{'name': 'Cy', 'reviews': [{'id': 1}, {'id': 3}]}");
        gateway.get("/books/2/?select=reviews(stars)").expect(200, "{'reviews': [{'stars': 1}, {'stars': 2}]}");
        // Django has two rows on a page.
        assertThat(gateway.get("/authors/1/?expand=books").json().findValuesAsText("title"))
                .containsExactly("Emma", "Persuasion", "Sanditon");
        assertThat(gateway.get("/books/?expand=author,publisher").header("Server-Timing"))
                .contains("calls=2 ");
        assertThat(gateway.get("/reviews?expand=reader").header("Server-Timing"))
                .contains("calls=1 ");
        gateway.get("/reviews?expand=stars").expect(400);
    }

    @Test
    void springFollowsItsLinksAndIsReachedFromJsonServersKeys() {
        Client gateway = learn(spring.url(), jsonServer() + "/reviews");

        assertThat(gateway.get("/books/2?expand=author")
                        .expect(200)
                        .json()
                        .at("/author/name")
                        .asText())
                .isEqualTo("Eliot");
        assertThat(gateway.get("/books?expand=author").expect(200).json().findValuesAsText("name"))
                .containsExactlyInAnyOrder("Austen", "Eliot", "Austen", "Austen");
        assertThat(gateway.get("/authors/1?expand=books").expect(200).json().findValuesAsText("title"))
                .containsExactlyInAnyOrder("Emma", "Persuasion", "Sanditon");
        JsonNode reviews =
                gateway.get("/reviews?expand=book.author").expect(200).json();
        assertThat(reviews.findValuesAsText("title")).containsExactly("Middlemarch", "Emma", "Sanditon", "Middlemarch");
        assertThat(reviews.findValuesAsText("name")).containsExactly("Eliot", "Austen", "Austen", "Eliot");
        gateway.get("/books/2?select=reviews(id)").expect(200, "{'reviews': [{'id': 1}, {'id': 4}]}");
    }

    private String jsonServer() {
        rig.write("db.json", REVIEWS);
        return rig.jsonServer();
    }

    /** Serves the draft, and tries the requests that the command printed. */
    private Client learn(String... sources) {
        Run run = Run.inlay(
                        Stream.concat(Stream.of("learn"), Stream.of(sources)).toArray())
                .exits(0);
        Client gateway = rig.serve(run.out());
        List<String> examples = Pattern.compile("curl 'http://localhost:8080(.*)'")
                .matcher(run.err())
                .results()
                .map(found -> found.group(1))
                .toList();
        assertThat(examples).hasSize(3).allSatisfy(target -> gateway.get(target).expect(200));
        return gateway;
    }
}
