package dev.inlay.gateway.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.cli.Run;
import dev.inlay.gateway.support.Program;
import dev.inlay.gateway.support.Rig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class OpenApiCommandTest {
    private static final String SERVICES = """
            services:
              shop: {url: "http://orders:7002/v1", items: results, openapi: shop.yaml}
              crm: {url: "http://crm.internal:7001", openapi: crm.yaml}
              vault: {url: "http://vault.internal", items: data.rows, headers: {X-Key: secret-7f31}}
            resources:
              orders:
                service: shop
                get: /orders/{id}
                references:
                  customer: {from: customer_id, to: customers}
                  watchers: {from: watcher_ids, to: customers, many: true}
                includes:
                  lines: {at: lines, uri: /orders/this/lines, send: /lines, set: order_id}
              lines: {service: shop}
              customers:
                service: crm
                get: /customers/{id}
                hide: [email]
                references: {manager: {from: manager_id, to: customers}}
              contracts:
                service: vault
                find: {order_id: "/contracts?order={keys}"}
                references: {order: {from: order_id, to: orders}}
            routes:
            """;
    private static final String ORDERS =
            "- {path: /orders/*, returns: orders, plugins: [expand, embed, include, inclusion]}\n";
    private static final String CUSTOMERS = "- {path: /customers/*, returns: customers, plugins: [embed, include]}\n";
    private static final String ONE = "get /orders/{orderId}";

    @RegisterExtension
    final Rig rig = new Rig();

    private Path routes(String routes) throws IOException {
        for (String name : List.of("shop.yaml", "crm.yaml")) {
            rig.write(name, Files.readString(Program.ROOT.resolve("gateway/src/test/resources/openapi/" + name)));
        }
        return rig.write("routes.yaml", SERVICES + routes);
    }

    private Described describe(String routes) throws IOException {
        return Described.of(routes(routes));
    }

    @Test
    void itHasWhatTheFirstMatchingRouteReachesUnderTheGatewaysPaths() throws IOException {
        Described document = describe("""
                - {path: /orders/7, methods: GET, service: shop}
                - {path: "/t/{orderId}/orders/*", strip-prefix: "/t/{orderId}", methods: [GET], returns: orders}
                - {path: "/orders/{id}", methods: DELETE, service: shop}
                - {path: /contracts/*, methods: GET, returns: contracts}
                """);
        assertThat(document.operations())
                .containsExactlyInAnyOrder(
                        "get /orders/7",
                        "get /t/{route_orderId}/orders/{orderId}",
                        "get /t/{orderId}/orders",
                        "delete /orders/{orderId}",
                        "get /contracts",
                        "get /contracts/{id}");
        assertThat(document.operation("get /orders/7").has("parameters")).isFalse();
        document.assertTypes(
                document.parameter("get /t/{route_orderId}/orders/{orderId}", "orderId")
                        .get("schema"),
                "7",
                "'x'");
        assertThat(document.text()).doesNotContain("shard_map");
    }

    @Test
    void olderVersionsKeepTheirMeaningAndEqualNamesStayApart() throws IOException {
        Described document = describe(ORDERS + CUSTOMERS);
        document.assertTypes(
                document.success(ONE),
                "{'state':null,'total':0.5,'address':{'zip':1}}",
                "{'total':0}",
                "{'state':1}",
                "{'address':{'zip':'1'}}",
                "{'other':1}");
        document.assertTypes(
                document.success("get /customers/{id}"),
                "{'id':1,'email':'a','manager_id':null,'address':{'zip':'1'}}",
                "{'id':1}");
        assertThat(document.parameter("get /customers", "ids").get("style").asText())
                .isEqualTo("pipeDelimited");
        assertThat(document.root()
                        .at("/components/securitySchemes")
                        .valueStream()
                        .map(each -> each.get("type").asText()))
                .containsExactlyInAnyOrder("apiKey", "http");
        assertThat(document.root().findValuesAsText("operationId")).doesNotHaveDuplicates();
    }

    @Test
    void expandedReferencesAreTypedTwoLevelsDeepWithoutWhatIsHidden() throws IOException {
        Described document = describe(ORDERS);
        document.assertTypes(
                document.success(ONE),
                "{'customer':{'id':1,'manager':{'id':2}},'customer_id':{'id':1,'manager_id':{'id':2}},'watcher_ids':[3,{'id':1}],'watchers':[{'id':1}]}",
                "{'customer':{'id':1,'manager':{'id':'two'}}}",
                "{'customer_id':true}",
                "{'watcher_ids':{'id':1}}",
                "{'watchers':{'id':1}}");
        document.assertTypes(
                document.success("get /orders"), "{'results':[{'customer':null}]}", "{'results':[{'customer':1}]}");
        assertThat(document.text()).doesNotContain("email");
        document.assertTypes(
                document.body("post /orders"),
                "{'customer_id':1}",
                "{'customer_id':{'id':1}}",
                "{'customer':{'id':1}}");
    }

    @Test
    void aBareArrayMayComeInsideThePluginsObject() throws IOException {
        Described document = describe(CUSTOMERS);
        String rows = "[{'id':1,'email':'a'}]";
        JsonNode schema = document.success("get /customers");
        document.assertTypes(schema, rows, "{'results':" + rows + ",'_embedded':{'customers:2':{'id':'two'}}}");
        document.assertTypes(schema, "{'results':" + rows + ",'_embedded':{'customers:2':{'id':2}}}");
        document.assertTypes(
                schema, "{'data':" + rows + ",'included':{'customers':[{'id':2}]}}", "{'data':" + rows + "}");
    }

    @Test
    void parametersListWhatAllowPermitsAndNoPrivilegedServiceWithoutIt() throws IOException {
        assertThat(describe(ORDERS).parameter(ONE, "include").findValue("enum"))
                .extracting(JsonNode::asText)
                .containsExactly("customer", "watchers");
        Described narrow = describe(
                "- {path: /orders/*, returns: orders, plugins: [{expand: {param: with}}], allow: [contracts.order.customer]}");
        assertThat(narrow.parameter(ONE, "with").findValue("enum"))
                .extracting(JsonNode::asText)
                .contains("contracts", "contracts.order", "contracts.order_id.customer")
                .allMatch(name -> name.startsWith("contracts"));
        narrow.assertTypes(
                narrow.success(ONE),
                "{'contracts':[{'any':1,'order':{'customer':{'id':1}}}]}",
                "{'contracts':[{'order':{'customer':{'id':'one'}}}]}",
                "{'customer':{'id':1}}");
    }

    @Test
    void aServiceWithoutADocumentHasOpenRowsInItsEnvelope() throws IOException {
        Described document = describe("- {path: /contracts, returns: contracts, plugins: [expand]}");
        document.assertTypes(
                document.success("get /contracts"),
                "{'data':{'rows':[{'any':[1],'order':{'id':1}}]}}",
                "{'data':{'rows':[{'order':{'id':'one'}}]}}");
    }

    @Test
    void aCompoundWriteNeedsNothingThatTheGatewaySets() throws IOException {
        Described document = describe(ORDERS);
        JsonNode body = document.body("post /orders");
        document.assertTypes(body, "{'lines':[{'qty':1}]}", "{'lines':[{}]}", "{'lines':{'qty':'many'}}");
        String included =
                "{'data':{'attributes':{}},'included':{'lines':[{'method':'post','uri':'/orders/this/lines','attributes':{'qty':1}}]}}";
        document.assertTypes(body, included, included.replace("this", "7"));
    }

    @Test
    void childrenOfAWrappedServiceAreDescribedWhereTheyAreSentAndReturned() {
        rig.write("wrapped.yaml", """
            openapi: 3.1.0
            x-line: &line {content: {application/json: {schema: {type: object, properties: {data: {type: object, required: [qty], properties: {id: {type: integer}, qty: {type: integer}}}}}}}}
            x-order: &order {content: {application/json: {schema: {properties: {data: {properties: {id: {type: integer}}}}}}}}
            paths:
              /orders/{id}: {patch: {requestBody: *order, responses: {200: *order}}}
              /lines: {post: {requestBody: *line}}
              /lines/{id}: {get: {responses: {200: *line}}}
            """);
        Described document = Described.of(rig.write("routes.yaml", """
            services: {shop: {url: "http://shop", item: data, write-at: data, openapi: wrapped.yaml}}
            resources:
              orders: {service: shop, get: "/orders/{id}", includes: {lines: {at: data.lines, send: /lines, set: order_id}}}
              lines: {service: shop, get: "/lines/{id}"}
            routes: [{path: /orders/*, returns: orders, plugins: [inclusion]}]
            """));
        String patch = "patch /orders/{id}";
        document.assertTypes(
                document.body(patch),
                "{'data':{'lines':[{'data':{'id':1}}]}}",
                "{'data':{'lines':[{'data':{'id':'one'}}]}}");
        document.assertTypes(
                document.success(patch), "{'data':{'lines':[{'qty':1}]}}", "{'data':{'lines':[{'qty':'one'}]}}");
    }

    @Test
    void noAddressOrCredentialOfAServiceAppearsButPlainWordsStay() throws IOException {
        Described document = describe(ORDERS + CUSTOMERS + "- {path: /contracts, returns: contracts}");
        assertThat(document.text())
                .doesNotContain("internal", "7002", "8443", "secret-7f31")
                .contains("with other orders.");
        document.assertTypes(document.success("get /orders"), "{'next':'https://api.example.com/orders?page=2'}");
    }

    @Test
    void aSchemaThatHoldsItselfEnds() throws IOException {
        Path routes = routes("- {path: /loop, service: shop}");
        rig.write("shop.yaml", """
                openapi: 3.1.0
                paths: {/loop: {get: {responses: {200: {content: {application/json: {schema: {$ref: "#/components/schemas/A"}}}}}}}}
                components: {schemas: {A: &a {type: [object, null], properties: {same: *a, next: {$ref: "#/components/schemas/A"}}}}}
                """);
        Described document = Described.of(routes);
        document.assertTypes(document.success("get /loop"), "{'next':{'next':null}}", "{'next':{'next':1}}");
    }

    @Test
    void theOutputReplacesItsFileButNeverTheRoutesFile() throws IOException {
        Path routes = routes(ORDERS);
        Path output = rig.write("api.json", "earlier");
        Run.inlay("openapi", "-c", routes, "-o", output).exits(0);
        assertThat(output).hasContent(Described.of(routes).text());
        Run.inlay("openapi", "-c", routes, "-o", routes).refuses(2, "is the routes file");
    }

    @Test
    void aDocumentThatCannotBeReadFailsThisCommandAlone() throws IOException {
        Path routes = routes(ORDERS);
        Files.delete(rig.folder().resolve("crm.yaml"));
        Run.inlay("check", "-c", routes).exits(0);
        Run.inlay("openapi", "-c", routes).refuses(2, "crm.yaml", "no such file");
        rig.write("crm.yaml", "title: something else");
        Run.inlay("openapi", "-c", routes).refuses(2, "crm.yaml", "no OpenAPI document");
    }

    @Test
    void importNamesTheDocumentFromWhereItsDraftIs() throws IOException {
        routes("");
        Path draft = Files.createDirectory(rig.folder().resolve("drafts")).resolve("routes.yaml");
        Run.inlay("import", "-o", draft, rig.folder().resolve("crm.yaml")).exits(0);
        assertThat(draft).content().contains("openapi: ../crm.yaml");
        assertThat(Described.of(draft).operations()).contains("get /customers/{id}");
    }
}
