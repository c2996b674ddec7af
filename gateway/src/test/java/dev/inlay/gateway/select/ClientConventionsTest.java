package dev.inlay.gateway.select;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Seen;
import org.junit.jupiter.api.Test;

/** What PostgREST's clients expect beside the query language: headers, bare arrays, and writes by id. */
class ClientConventionsTest extends Shop {
    private static final String PLAN = "application/vnd.pgrst.plan+json; for=\"application/json\"; options=;";

    @Test
    void rangeIntersectsWithLimitAndOffsetAndIsNamedInVary() {
        Response response = client.get("/bare/orders?select=id&offset=1&limit=3", "Range", "2-9")
                .expect(200, "[{'id':3},{'id':4}]");

        assertThat(response.header("Content-Range")).isEqualTo("2-3/*");
        assertThat(response.header("Vary")).containsIgnoringCase("range");
        client.get("/bare/orders?select=id", "Range", "19-").expect(200, "[{'id':20}]");
        client.get("/bare/orders?select=id&limit=1", "Range", "3-4").expect(200, "[]");
        client.get("/bare/orders?select=id&limit=1", "Range", "bytes=3-4").expect(200, "[{'id':1}]");
        client.get("/bare/orders?select=id", "Range", "1-0").expect(416);
    }

    @Test
    void strippedNullsAreCutAtAnyDepthButKeepTheirPlacesInArrays() {
        service.json("/orders/2", "{'id':2,'customer_id':2,'x':null,'m':[null,{'a':null,'b':1.10}]}");
        String accept = "application/vnd.pgrst.array+json;nulls=stripped";

        assertThat(client.get("/orders/2?select=x,m,customers(*),...customer(city)", "Accept", accept)
                        .text())
                .isEqualTo("{\"m\":[null,{\"b\":1.10}],\"customers\":{\"id\":2}}");
    }

    @Test
    void unwrapGivesABareArrayOfEveryPageOrOfOneEntity() {
        service.json("/orders/2", "{'id':2}").on("GET", "/orders/none", seen -> seen.reply(204, ""));

        assertThat(client.get("/bare/orders?select=id").json()).hasSize(20);
        assertThat(client.get("/bare/orders?select=id&limit=2").header("Link")).contains("/bare/orders?", "offset=2");
        client.get("/bare/orders/2?select=id").expect(200, "[{'id':2}]");
        client.get("/bare/orders/none?select=id").expect(200, "[]");
    }

    @Test
    void aRowWriteGoesToItsRowAsTheCallersOwnRequest() {
        service.on("PATCH", "/notes/7/", seen -> seen.reply(200, "{\"id\":7,\"text\":\"New\"}", "ETag", "\"2\""));

        client.send("PATCH", "/notes?id=eq.7&select=text&quiet=1", "{}", "Authorization", "ann")
                .expect(200, "[{'text':'New'}]");
        Seen call = service.calls().get(0);
        assertThat(call.request().uri()).isEqualTo("/notes/7/?quiet=1");
        assertThat(call.header("Authorization")).isEqualTo("ann");
        assertThat(call.header("X-Key")).isNull();
        assertThat(client.send("PATCH", "/notes/?id=eq.7", "{}").expect(200).header("ETag"))
                .isEqualTo("\"2\"");
    }

    @Test
    void aRowWriteIsStillOneAfterTheServiceRedirectsIt() {
        service.on("PATCH", "/notes/7", seen -> seen.reply(200, "{\"id\":7,\"text\":\"New\"}"));
        service.on("DELETE", "/notes/8", seen -> seen.reply(404, "{}"));
        for (int status : new int[] {301, 302, 307, 308}) {
            service.on("PATCH", "/notes/7/", seen -> seen.reply(status, "", "Location", "/notes/7"));
            service.on("DELETE", "/notes/8/", seen -> seen.reply(status, "", "Location", "/notes/8"));

            String patch = client.send("PATCH", "/notes?id=eq.7&select=text", "{}")
                    .expect(status)
                    .header("Location");
            client.send("PATCH", patch, "{}").expect(200, "[{'text':'New'}]");
            String delete =
                    client.send("DELETE", "/notes?id=eq.8", null).expect(status).header("Location");
            client.send("DELETE", delete, null).expect(204);
        }
        assertThat(service.calls()).allMatch(call -> call.request().query() == null);
    }

    @Test
    void aRowThatIsNotThereIsAnEmptyResult() {
        service.on("DELETE", "/notes/8/", seen -> seen.reply(404, "<p>No</p>", "Content-Type", "text/html"));

        client.send("DELETE", "/notes?id=eq.8&select=id", null).expect(200, "[]");
        assertThat(client.send("DELETE", "/notes?id=eq.8", null).expect(204).body())
                .isEmpty();
        client.send("DELETE", "/notes?id=eq.8&select=id", null, "Accept", "application/vnd.pgrst.object+json")
                .expect(406);
    }

    @Test
    void aRowWriteReachesNothingButOneRowOfItsCollection() {
        for (String target : new String[] {
            "?id=eq.",
            "?id=eq..",
            "?id=eq...",
            "?id=eq...%2Fusers",
            "?id=eq.%2F",
            "?id=in.(1)",
            "?id=not.eq.1",
            "?id=eq.1&id=eq.2",
            "?id=eq.1&text=eq.x&select=id",
            "?id=eq.1&select=id&limit=1",
            "/1?id=eq.2"
        }) {
            assertThat(client.send("DELETE", "/notes" + target, null).status())
                    .as(target)
                    .isEqualTo(400);
        }
        assertThat(service.calls()).isEmpty();
    }

    @Test
    void aRowWriteCannotBeACompoundWrite() {
        client.send("PATCH", "/forms/notes?id=eq.7", "{\"tags\":[{}]}").expect(400);
        assertThat(service.calls()).isEmpty();

        service.on("PATCH", "/notes/7/", seen -> seen.reply(200, seen.text()));
        client.send("PATCH", "/forms/notes?id=eq.7", "{\"text\":\"x\"}").expect(200, "{'text':'x'}");
    }

    @Test
    void whatCannotBeDoneIsRefusedBeforeAnyCall() {
        client.get("/orders?select=id", "Accept", "text/csv, application/json;q=0")
                .expect(406);
        client.get("/orders?select=id", "Accept", PLAN).expect(406);
        client.send("DELETE", "/notes?id=eq.1", null, "Accept", PLAN).expect(406);
        client.send("DELETE", "/notes?id=eq.1", null, "Prefer", "tx=rollback").expect(400);
        client.send("POST", "/notes", "{}", "Prefer", "count=exact, resolution=merge-duplicates")
                .expect(400);
        client.send("POST", "/notes?on_conflict=id", "{}").expect(400);

        assertThat(service.calls()).isEmpty();
    }

    @Test
    void withWriteFiltersThatIsTheServicesOwnBusiness() {
        service.on("POST", "/notes", seen -> seen.reply(201, "{}"));

        client.send("POST", "/trusting/notes?on_conflict=id", "{}", "Prefer", "tx=rollback", "Accept", PLAN)
                .expect(201);
    }
}
