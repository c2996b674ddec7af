package dev.inlay.gateway.select;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Response;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The gateway reads no more than the response needs. {@link SelectAgainstSqlTest} holds the responses to SQL's. */
class FewerCallsTest extends Shop {
    private static final String[] COUNT = {"Prefer", "count=exact"};

    @BeforeEach
    void serveOneCustomer() {
        service.json("/customers/1", "{'id':1}");
    }

    private int lookups(String query, String expected, String... headers) {
        service.forget();
        client.get("/customers/1?select=" + query, headers).expect(200, expected);
        return takeCalls().size() - 1;
    }

    @Test
    void anEmbedsPagingStopsOnceEachParentHasItsRows() {
        client.get("/customers?select=orders(id)&orders.offset=2&orders.limit=1")
                .expect(200);

        assertThat(takeCalls())
                .containsExactly("GET /customers", "GET /orders?customer_id=1,2", "GET /orders?customer_id=1,2&skip=5");
    }

    @Test
    void itGoesOnWhereLaterRowsMatter() {
        assertThat(lookups("orders(id)&orders.limit=1&orders.order=id.desc", "{'orders':[{'id':19}]}"))
                .isEqualTo(2);
        assertThat(lookups("orders(id)&orders.limit=1&orders.id=gt.17", "{'orders':[{'id':19}]}"))
                .isEqualTo(2);
        assertThat(lookups("orders(id),n:orders(count)&orders.limit=1", "{'orders':[{'id':1}],'n':[{'count':10}]}"))
                .isEqualTo(2);
    }

    @Test
    void aCutListIsCachedButNeverServedAsAWholeOne() {
        assertThat(lookups("kept(id)&kept.limit=1", "{'kept':[{'id':1}]}")).isEqualTo(1);
        assertThat(lookups("kept(id)&kept.limit=1", "{'kept':[{'id':1}]}")).isZero();
        assertThat(lookups("kept(id.max())", "{'kept':[{'max':19}]}")).isEqualTo(2);
        assertThat(lookups("kept(id)&kept.offset=6&kept.limit=1", "{'kept':[{'id':13}]}"))
                .isZero();
    }

    @Test
    void aFindsCountIsOneCallThatIsCachedForItsCallerUntilAWrite() {
        String ten = "{'kept':[{'count':10}]}";
        service.on("POST", "/orders", seen -> seen.reply(201, "{}"));

        client.get("/customers/1?select=kept(count)").expect(200, ten);
        assertThat(takeCalls()).containsExactly("GET /customers/1", "GET /orders?customer_id=1&size=1");
        assertThat(lookups("kept(count())", ten)).isZero();
        assertThat(lookups("kept(count())", ten, "Authorization", "ann")).isEqualTo(1);
        client.send("POST", "/kept/orders", "{}").expect(201);
        assertThat(lookups("kept(count())", ten)).isEqualTo(1);
    }

    @Test
    void aCountBesideTheFirstRowsTakesOneCallForEach() {
        assertThat(lookups("n:kept(count),kept(id)&kept.limit=1", "{'n':[{'count':10}],'kept':[{'id':1}]}"))
                .isEqualTo(2);
    }

    @Test
    void aCountWithoutItsTotalIsAnError() {
        service.json("/orders", "{'data':[{'id':1,'customer_id':1}]}");
        assertThat(client.get("/customers/1?select=kept(count)").expect(502).text())
                .contains("'total'");

        service.on("GET", "/orders", seen -> seen.reply(404, "{}"));
        client.get("/customers/1?select=kept(count)").expect(502);
    }

    @Test
    void theTopLevelsCountIsItsTotalAndReadingStartsAtTheOffset() {
        Response response =
                client.get("/orders?select=id&offset=17&limit=1", COUNT).expect(206, "{'count':20,'data':[{'id':18}]}");

        assertThat(response.header("Content-Range")).isEqualTo("17-17/20");
        assertThat(takeCalls()).containsExactly("GET /orders?skip=17");
    }

    @Test
    void neitherIsUsedBesideTheCallersOwnParameters() {
        assertThat(client.get("/orders?select=id&offset=1&limit=1&skip=10", COUNT)
                        .header("Content-Range"))
                .isEqualTo("1-1/10");
    }

    @Test
    void anOffsetPastTheEndOfAListWithNoTotalStillGetsTheTrueCount() {
        service.on("GET", "/orders", seen -> seen.reply(200, page(seen).replace("\"count\":20", "\"count\":null")));

        assertThat(client.get("/orders?select=id&offset=30", COUNT).expect(416).header("Content-Range"))
                .isEqualTo("*/20");
    }

    @Test
    void aListThatEndsBeforeItsTotalIsNoticedFromAnOffsetToo() {
        service.on("GET", "/orders", seen -> seen.reply(200, page(seen).replace("\"count\":20", "\"count\":25")));

        client.get("/orders?select=id&offset=17").expect(502);
    }

    @Test
    void anEndpointThatIgnoresTheOffsetIsReadFromItsStart() {
        String rows = "[{'id':1},{'id':2},{'id':3}]";
        service.json("/orders/recent", "{'count':3,'data':" + rows + "}").json("/orders/bare", rows);

        client.get("/orders/recent?select=id&offset=1&limit=1").expect(200, "{'count':3,'data':[{'id':2}]}");
        client.get("/orders/recent?select=id&offset=5", COUNT).expect(416);
        client.get("/orders/bare?select=id&offset=1&limit=1").expect(200, "[{'id':2}]");
    }

    @Test
    void anOffsetPastTheEndIsAnEmptyListHoweverTheServiceSaysSo() {
        for (int status : new int[] {204, 416}) {
            service.on("GET", "/orders", seen -> {
                boolean past = "30".equals(seen.param("skip"));
                seen.reply(past ? status : 200, past ? "" : page(seen));
            });

            client.get("/orders?select=id&offset=30").expect(200, "{'count':20,'data':[]}");
        }
    }

    @Test
    void aRedirectDoesNotCarryTheOffsetTwice() {
        service.on(
                "GET",
                "/orders/old",
                seen -> seen.reply(
                        307, "", "Location", "/orders?" + seen.request().query()));

        String location =
                client.get("/orders/old?select=id&offset=3&limit=1").expect(307).header("Location");

        client.get(location).expect(200, "{'count':20,'data':[{'id':4}]}");
    }
}
