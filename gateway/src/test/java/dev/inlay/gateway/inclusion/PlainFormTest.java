package dev.inlay.gateway.inclusion;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Response;
import dev.inlay.gateway.support.Rig;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a plain form with children sends and gets back, against services that are scripted call by call. */
class PlainFormTest {
    private static final String FILE = """
            services:
              flat: {url: "${FLAT}"}
              api: {url: "${FLAT}/v1", item: data, write-at: data.attributes}
              rails: {url: "${FLAT}/r", write-at: task}
            resources:
              orders:
                service: flat
                get: /orders/{id}
                includes:
                  lines: {at: lines, send: /lines, set: order_id}
                  parcels: {at: delivery.parcel, uri: /orders/this/parcels}
                  tasks: {at: tasks, send: /tasks, set: order.id}
              lines:
                service: flat
                get: /lines/{id}
                hide: [cost, options.margin]
                includes: {options: {at: options, uri: /lines/this/options}}
              options: {service: flat, hide: [code]}
              parcels: {service: flat}
              tasks: {service: rails, get: "/tasks/{id}"}
              bills:
                service: api
                get: /bills/{id}
                includes: {fees: {at: data.attributes.fees, send: /fees, set: bill}}
              fees: {service: api, get: "/fees/{id}"}
            routes:
              - {path: /orders/*, returns: orders, plugins: [inclusion]}
              - {path: /bills/*, returns: bills, plugins: [inclusion]}
            """;

    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock service = rig.mock("FLAT");
    private final Client client = rig.serve(FILE);

    private List<String> writes() {
        return service.calls().stream()
                .filter(seen -> !seen.method().equals("GET"))
                .map(seen -> (seen + " " + seen.text().replace('"', '\'')).strip())
                .toList();
    }

    @Test
    void childrenAreWrittenDepthFirstWithTheCallersBytesAndComeBackWhereTheyWere() {
        service.script("POST /orders", 201, "{'id':9007199254740993, 'lines':[]}");
        service.script("POST /orders/9007199254740993/parcels", 201, "", "Location", "/parcels/p");
        service.script("POST /lines", 201, "{'id':'a/b','cost':1}");
        service.script("POST /lines/a%2Fb/options", 201, "{'id':5,'code':1,'margin':2}");

        Response response = client.send(
                "POST",
                "/orders",
                "{'sum' : 1.10,'delivery':{'parcel':{'kg': 2.0}},'lines':[{'options':[{'refid':'x'}],'id':7},"
                        + "{'n':1e400,'options':null}],'a':{'refid':'x'}}");

        assertThat(writes())
                .containsExactly(
                        "POST /orders {'sum' : 1.10,'delivery':{},'a':{'refid':'x'}}",
                        "POST /orders/9007199254740993/parcels {'kg': 2.0}",
                        "POST /lines {'id':7,'order_id':9007199254740993}",
                        "POST /lines/a%2Fb/options {'refid':'x'}",
                        "POST /lines {'n':1e400,'order_id':9007199254740993}");
        assertThat(response.expect(201).text().replace('"', '\''))
                .isEqualTo("{'id':9007199254740993, 'lines':[{'id':'a/b','options':[{'id':5}]},"
                        + "{'id':'a/b','options':null}],'delivery':{'parcel':{'kg': 2.0,'id':'p'}}}");
    }

    @Test
    void aGrandchildIsReadAndPatchedBelowItsOwnParentAndAnIdMayChangeItsType() {
        service.script("* /orders/1", 200, "[{'id':1}]");
        service.script("* /lines/2", 200, "{'id':2,'order_id':1}");
        service.script("GET /lines/2/options/3", 200, "{'id':3}");
        service.script("PATCH /lines/2/options/3", 204, "");
        service.script("POST /lines", 201, "{'id':4}");

        client.send("PATCH", "/orders/1", "{'lines':[{'id':'2','order_id':'1','options':{'id':3,'a':1}},{'id':null}]}")
                .expect(200, "[{'id':1,'lines':[{'id':2,'order_id':1,'options':{'id':3,'a':1}},{'id':4}]}]");

        assertThat(writes())
                .containsExactly(
                        "PATCH /orders/1 {}",
                        "PATCH /lines/2 {'id':'2','order_id':'1'}",
                        "PATCH /lines/2/options/3 {'id':3,'a':1}",
                        "POST /lines {'id':null,'order_id':1}");
    }

    @Test
    void noSpellingOfSetMovesAChildAndNoOtherParentsChildIsWritten() {
        service.script("GET /orders/1", 200, "{'id':1}");
        service.script("GET /lines/2", 200, "{'id':2,'order_id':1}");
        service.script("GET /lines/8", 200, "{'id':8,'order_id':9}");
        service.script("GET /lines/9", 200, "{'id':9}");
        service.script("GET /lines/8/options/3", 404, "{}");
        service.script("GET /r/tasks/3", 200, "{'id':3,'order':{'id':1}}");
        String foreign = "lines[0] does not belong to this orders";
        String moved = "may give only the id of this orders";
        Map.of(
                        "{'lines':[{'id':8,'order_id':1}]}", foreign,
                        "{'lines':[{'id':9}]}", foreign,
                        "{'lines':[{'id':8,'options':[{'id':3}]}]}", foreign,
                        "{'lines':[{'id':2,'order_id':null}]}", moved,
                        "{'lines':[{'id':2,'order_id':9,'order_id':1}]}", moved,
                        "{'lines':[{'order_id':1,'ORDER_ID':9}]}", moved,
                        "{'tasks':{'task':{'id':3,'order':{'number':9}}}}", moved,
                        "{'tasks':{'task':{'id':3,'order.id':9}}}", moved,
                        "{'tasks':{'task':{'order':{'id':9}},'task':{'id':3}}}", moved)
                .forEach((body, cause) -> assertThat(client.send("PATCH", "/orders/1", body)
                                .expect(400)
                                .text())
                        .as(body)
                        .contains(cause));
        assertThat(writes()).isEmpty();
    }

    @Test
    void wrappedBodiesGoAsWrittenAndTheirPatchesAreUndoneInTheServicesShape() {
        service.script("* /v1/bills/1", 200, "{'data':{'type':'bill','id':'1','attributes':{}}}");
        String fee = "{'data':{'type':'fee','id':'2','attributes':{'bill':'1','sum':%d}}}";
        service.on(
                "*",
                "/v1/fees/2",
                seen -> seen.reply(
                        200, fee.formatted(writes().isEmpty() ? 5 : 6).replace('\'', '"')));
        service.script("POST /v1/fees", 422, "{}");
        String form = "{'data':{'type':'bill','id':'1','attributes':{'fees':[%s]}}}";
        String edit = "{'data':{'type':'fee','id':'2','attributes':{'sum':6}}}";

        client.send("PATCH", "/bills/1", form.formatted(edit + ",{'data':{'type':'fee'}}"))
                .expect(422);

        assertThat(writes())
                .containsExactly(
                        "PATCH /v1/bills/1 {'data':{'type':'bill','id':'1','attributes':{}}}",
                        "PATCH /v1/fees/2 " + edit,
                        "POST /v1/fees {'data':{'type':'fee','attributes':{'bill':'1'}}}",
                        "PATCH /v1/fees/2 {'data':{'type':'fee','id':'2','attributes':{'sum':5}}}");
        client.send("PATCH", "/bills/1", form.formatted(edit))
                .expect(200, form.formatted("{'type':'fee','id':'2','attributes':{'bill':'1','sum':6}}"));
    }

    @Test
    void aBodyWithoutSuchAMemberPassesUnchanged() {
        service.script("POST /orders", 202, "{'ok':  1.10}");
        for (String body : List.of("{'a': {'lines':[{}]}}", "[{'lines':[{}]}]", "{'delivery':[{'parcel':{}}]}")) {
            assertThat(client.send("POST", "/orders", body).expect(202).text()).isEqualTo("{\"ok\":  1.10}");
            assertThat(writes()).endsWith("POST /orders " + body);
        }
    }
}
