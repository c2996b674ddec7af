package dev.inlay.gateway.learn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.cli.Run;
import dev.inlay.gateway.learn.Table.Filter;
import dev.inlay.gateway.learn.Table.Paging;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import dev.inlay.gateway.support.Seen;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What {@code learn} concludes from a service's habits. Each draft is judged by serving it. */
class LearnProbesTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock api = rig.mock("API").on("GET", "/*", seen -> seen.reply(404, "{}"));
    private final Table owners = Table.numbered("/owners", 3, n -> "'name': 'owner " + n + "'");
    private final Table pets = Table.numbered("/pets", 10, n -> "'owner_id': " + (n % 4 == 0 ? 2 : 1));
    private String draft;

    @Test
    void everyStyleOfPagingIsReadToItsEnd() {
        List<Table> tables = new ArrayList<>(List.of(owners));
        for (Paging style : Paging.values()) {
            Table table = new Table("/" + style.name().toLowerCase(Locale.ROOT), pets.rows.toString());
            tables.add(table.paging(style).filter("owner_id", Filter.COMMAS));
        }
        Client gateway = learn(tables.toArray(Table[]::new));

        for (Table table : tables.subList(1, tables.size())) {
            assertThat(gateway.get("/owners/1?expand=" + table.path.substring(1))
                            .expect(200)
                            .json()
                            .findValues("owner_id"))
                    .as(table.path)
                    .hasSize(8);
        }
    }

    @Test
    void aListThatFitsOnOnePageIsStillReadWholeOnceItHasGrown() {
        pets.paging(Paging.SKIP).filter("owner_id", Filter.COMMAS).pageSize = 12;
        Client gateway = learn(owners, pets);
        pets.pageSize = 3;

        assertThat(gateway.get("/owners/1?expand=pets").json().get("pets")).hasSize(8);
        assertThat(draft).as("a count of one page's rows").doesNotContain("total:");
    }

    @Test
    void aListThatGoesOnInAnUnknownWayIsNeverQuietlyCutShort() {
        pets.paging(Paging.CURSOR).filter("owner_id", Filter.COMMAS).guard =
                seen -> seen.param("pageToken") != null && refuse(seen, 400);
        pets.pageSize = 5;

        learn(owners, pets).get("/owners/1?expand=pets").expect(400);
        assertThat(draft).contains("# next:", "# owner_id:");
    }

    @Test
    void aTotalThatIgnoresFiltersIsLeftOut() {
        pets.filter("owner_id", Filter.COMMAS).guard = seen -> {
            seen.request().response().putHeader("X-Total-Count", "10");
            return false;
        };

        assertThat(learn(owners, pets)
                        .get("/owners/2?expand=pets")
                        .expect(200)
                        .json()
                        .get("pets"))
                .hasSize(2);
    }

    @Test
    void aFilterIsABatchOnlyIfItTakesASecondKey() {
        Client gateway = learn(owners.filter("id", Filter.ONE_KEY), pets.filter("owner_id", Filter.ONE_KEY));

        assertThat(draft).contains("/pets?owner_id={key}").doesNotContain("{keys}", "*}");
        gateway.get("/owners?select=id,pets(id)&id=gt.1")
                .expect(200, "[{'id': 2, 'pets': [{'id': 4}, {'id': 8}]}, {'id': 3, 'pets': []}]");
    }

    @Test
    void maxKeysIsTheRealLimitEvenOfAShortList() {
        owners.filter("id", Filter.PLURAL).maxKeys = 17;
        learn(owners);

        assertThat(draft).contains("{url: \"/owners?ids={keys}\", max-keys: 17}");
    }

    @Test
    void a404IsToldApartForAnUnknownKeyAndForNoRows() {
        owners.filter("id", Filter.PLURAL).guard =
                seen -> !List.of("1", "2", "3").containsAll(seen.keys("ids")) && refuse(seen, 404);
        pets.filter("owner_id", Filter.COMMAS).guard = seen -> seen.param("owner_id") != null
                && Collections.disjoint(List.of("1", "2"), seen.keys("owner_id"))
                && refuse(seen, 404);

        learn(owners, pets).get("/owners/3?select=pets(id)").expect(200, "{'pets': []}");
        assertThat(draft).contains("ids={keys}\", on-404: split", "owner_id={keys}\", on-404: empty");
    }

    @Test
    void aFilterThatHidesRowsWhichGetHasIsNotUsed() {
        Table tickets = new Table("/tickets", "[{'id': 1, 'owner_id': 1}, {'id': 2, 'owner_id': 9}]");
        owners.filter("id", Filter.PLURAL).guard = seen -> {
            boolean archived = seen.path().equals("/owners/9");
            if (archived) {
                seen.reply(200, "{\"id\": 9, \"name\": \"archived\"}");
            }
            return archived;
        };

        assertThat(learn(owners, tickets).get("/tickets?expand=owner").json().findValuesAsText("name"))
                .containsExactly("owner 1", "archived");
    }

    @Test
    void smallIntegersNeedANameThatFits() {
        Table users = Table.numbered("/users", 5, n -> "'parent_id': " + (n == 1 ? null : 1));
        learn(
                users,
                Table.numbered(
                        "/plans",
                        4,
                        n ->
                                "'quantity': %d, 'users': %<d, 'max_user': %<d, 'user_count': %<d, 'author_id': %<d, 'external_user_id': %<d, 'billing_user_id': %<d, 'user_id': 9%<d"
                                        .formatted(n)));

        assertThat(draft.lines()
                        .filter(line -> line.contains("{from:"))
                        .map(line -> line.strip().replaceFirst(":.*", "")))
                .containsExactlyInAnyOrder("parent", "billing_user", "# author", "# external_user");
    }

    @Test
    void placeholdersSplitStringsOtherKeysAndNestedFieldsAreUnderstood() {
        Table countries =
                new Table("/countries", "[{'id': 1, 'code': 'de'}, {'id': 2, 'code': 'fr'}, {'id': 3, 'code': 'it'}]");
        Table sites = new Table("/sites", """
                [{'id': 1, 'owner_id': 0, 'owner_ids': '3, 1', 'country_code': 'fr', 'desks': [{'owner_id': 2}]},
                 {'id': 2, 'owner_id': 2, 'owner_ids': '2', 'country_code': 'de', 'desks': []}]""");
        Client gateway = learn(owners, countries.filter("code", Filter.DJANGO), sites);

        gateway.get("/sites/1?select=owner(id),owners!owners(id),country(id),desks_owners(id)")
                .expect(
                        200,
                        "{'owner': null, 'owners': [{'id': 3}, {'id': 1}], 'country': {'id': 2}, 'desks_owners': [{'id': 2}]}");
        assertThat(draft).contains("none: [0]");
    }

    @Test
    void keysInAnotherCaseAreMatchedWhereTheServiceFindsThem() {
        Table zones = new Table("/zones", "[{'id': 'north'}, {'id': 'south'}, {'id': 'east'}]");
        zones.hasGet = false;
        zones.guard = seen -> {
            List<String> keys = seen.keys("ids");
            if (!keys.isEmpty()) {
                seen.reply(
                        200,
                        zones.rows.stream()
                                .filter(row ->
                                        keys.stream().anyMatch(row.get("id").asText()::equalsIgnoreCase))
                                .toList()
                                .toString());
            }
            return !keys.isEmpty();
        };

        learn(zones, new Table("/sites", "[{'id': 1, 'zone_id': 'SOUTH'}]"))
                .get("/sites?select=zone(id)")
                .expect(200, "[{'zone': {'id': 'south'}}]");
    }

    @Test
    void rowsWithoutAnIdThatJoinTwoListsAreAJunction() {
        Table walks = new Table(
                "/walks", "[{'owner_id': 1, 'toy_id': 2}, {'owner_id': 1, 'toy_id': 3}, {'owner_id': 2, 'toy_id': 2}]");

        learn(owners, Table.numbered("/toys", 3, n -> "'price': 9"), walks.filter("owner_id", Filter.REPEATED))
                .get("/owners/1?select=toys(id)")
                .expect(200, "{'toys': [{'id': 2}, {'id': 3}]}");
    }

    @Test
    void aListBelowItsParentsPathIsTheWayBack() {
        owners.guard = seen -> {
            boolean nested = seen.path().endsWith("/pets");
            if (nested) {
                String key = seen.path().split("/")[2];
                seen.reply(
                        200,
                        pets.rows.stream()
                                .filter(row -> row.get("owner_id").asText().equals(key))
                                .toList()
                                .toString());
            }
            return nested;
        };

        learn(owners, pets).get("/owners/2?select=pets(id)").expect(200, "{'pets': [{'id': 4}, {'id': 8}]}");
    }

    @Test
    void anErrorInA200FailsTheLookupButARowsOwnErrorDoesNot() {
        api.json("/plans/*", "{'ok': false, 'error': 'no such plan'}")
                .json("/plans", "{'ok': true, 'data': [{'id': 1}]}")
                .json("/plans/1", "{'ok': true, 'data': {'id': 1}}");
        Table jobs = new Table("/jobs", "[{'id': 1, 'plan_id': 1, 'error': 'out of paper'}]");
        draft = Run.inlay("learn", api.url() + "/plans", jobs.serve(api))
                .exits(0)
                .out();
        Client gateway = rig.serve(draft);

        gateway.get("/jobs/1?select=error,plan(id)").expect(200, "{'error': 'out of paper', 'plan': {'id': 1}}");
        api.json("/plans/1", "{'ok': false, 'error': 'busy'}");
        gateway.get("/jobs/1?expand=plan").expect(502);
    }

    @Test
    void onlyAPrefixThatNoOtherResourceSharesGivesAnIdPattern() {
        learn(
                new Table("/cards", "[{'id': 'card_8fk2Lq9x'}, {'id': 'card_Zu71mmQa'}]"),
                new Table("/blobs", "[{'id': 'a3f09c1b77d2e410'}, {'id': 'a3f09c1b77d2e411'}]"),
                new Table("/cats", "[{'id': 'obj_1'}]"),
                new Table("/dogs", "[{'id': 'obj_2'}]"));

        assertThat(draft.lines().filter(line -> line.startsWith("    id-pattern")))
                .singleElement()
                .asString()
                .contains("card_");
        assertThat(draft).doesNotContain("8fk2", "a3f0");
    }

    @Test
    void servicesWithTheSamePathAreKeptApartAndAReferenceStaysInItsOwn() {
        Mock other = rig.mock("OTHER");
        String theirs = Table.numbered("/owners", 3, n -> "'name': 'stranger'").serve(other);
        Client gateway = rig.serve(Run.inlay("learn", owners.serve(api), pets.serve(api), theirs)
                .exits(0)
                .out());

        gateway.get("/pets/4?select=owner(name)").expect(200, "{'owner': {'name': 'owner 2'}}");
        gateway.get("/service_" + URI.create(theirs).getPort() + "/owners/1?select=name")
                .expect(200, "{'name': 'stranger'}");
    }

    @Test
    void jsonUnderAnotherContentTypeIsStillComposed() {
        api.on("GET", "/cats", seen -> seen.reply(200, "[{\"id\": 1, \"owner_id\": 2}]", "Content-Type", "text/html"));

        rig.serve(Run.inlay("learn", api.url() + "/cats", owners.serve(api))
                        .exits(0)
                        .out())
                .get("/cats?select=owner(name)")
                .expect(200, "[{'owner': {'name': 'owner 2'}}]");
    }

    @Test
    void theSelectToTryNamesItsWayWhereThereAreTwo() {
        Table cars = Table.numbered("/cars", 3, n -> "'owner_id': " + n + ", 'previous_owner_id': " + (4 - n))
                .filter("owner_id", Filter.COMMAS)
                .filter("previous_owner_id", Filter.COMMAS);

        Run run = Run.inlay("learn", owners.serve(api), cars.serve(api)).exits(0);

        String target = run.err().replaceFirst("(?s).*localhost:8080(.*)'.*", "$1");
        assertThat(rig.serve(run.out()).get(target).expect(200).json().findValuesAsText("owner_id"))
                .containsExactly("1", "2", "3");
    }

    private static boolean refuse(Seen seen, int status) {
        seen.reply(status, "{}");
        return true;
    }

    private Client learn(Table... tables) {
        draft = Run.inlay(Stream.concat(Stream.of("learn"), Stream.of(tables).map(table -> table.serve(api)))
                        .toArray())
                .exits(0)
                .out();
        return rig.serve(draft);
    }
}
