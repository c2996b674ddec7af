package dev.inlay.gateway.select;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Response;
import org.junit.jupiter.api.Test;

/** Aggregates where pages, envelopes and failures matter. */
class AggregatePagesTest extends Shop {
    @Test
    void groupsCoverEveryPageAndAreWhatIsCountedAndLinked() {
        Response first = client.get("/orders?select=customer_id,id.sum()&limit=1", "Prefer", "count=exact")
                .expect(206, "{'count':2,'data':[{'customer_id':1,'sum':100}]}");

        assertThat(first.header("Content-Range")).isEqualTo("0-0/2");
        assertThat(first.header("Link")).contains("offset=1");
    }

    @Test
    void aBareCountReadsEachPageOnce() {
        client.get("/orders?select=count").expect(200, "{'count':1,'data':[{'count':20}]}");

        assertThat(takeCalls()).hasSize(4).doesNotHaveDuplicates();
    }

    @Test
    void aFieldNamedCountStillGetsOnePageForOne() {
        service.json("/orders", "{'count':9,'data':[{'count':3}]}");

        client.get("/orders?select=count").expect(200, "{'count':9,'data':[{'count':3}]}");
        assertThat(takeCalls()).hasSize(1);
    }

    @Test
    void aListWithNoRowsStillHasItsCount() {
        service.on("GET", "/orders", seen -> seen.reply(204, ""));

        client.get("/orders?select=count()").expect(200, "[{'count':0}]");
    }

    @Test
    void aFailedLookupNeverBecomesANumber() {
        service.on("GET", "/orders", seen -> seen.reply(500, "{}"));

        Response response = client.get("/lenient/customers?select=orders(count),kept(count)&id=eq.1")
                .expect(200);

        assertThat(response.json()).isEqualTo(Response.tree("[{\"orders\":[],\"kept\":[]}]"));
        assertThat(response.header("Inlay-Partial")).contains("orders=502", "kept=502");
        client.get("/lenient/customers?select=count(),orders(id)").expect(502);
    }

    @Test
    void norDoesOneInsideTheEmbedThatIsAggregated() {
        service.on("GET", "/customers", seen -> seen.reply(500, "{}")).json("/customers/1", "{'id':1}");

        client.get("/lenient/customers/1?select=orders(count(),customers!inner())")
                .expect(200, "{'orders':[]}");
    }
}
