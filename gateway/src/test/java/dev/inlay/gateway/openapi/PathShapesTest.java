package dev.inlay.gateway.openapi;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Rig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The document reads the paths and keys of the routes file as the engine does. */
class PathShapesTest {
    private static final String NOTE = "get /notes/{id}";

    @RegisterExtension
    final Rig rig = new Rig();

    private Described describe(String users, String notes, String route) {
        rig.write("s.yaml", """
            openapi: 3.1.0
            x-user: &user {responses: {200: {content: {application/json: {schema: {$ref: "#/$defs/User"}}}}}}
            x-note: &note {responses: {200: {content: {application/json: {schema: {$ref: "#/$defs/Note"}}}}}}
            paths:
              /users/{id}: {get: *user}
              /teams/{team}/{user}: {get: *user}
              /notes: {post: *note}
              /notes/{id}: {get: *note}
              /hal:
                get:
                  responses:
                    200:
                      content:
                        application/json:
                          schema: {properties: {_embedded: {properties: {all: {type: array, items: {$ref: "#/$defs/User"}}}}}}
            $defs:
              Key: {type: object, required: [secret], properties: {secret: {type: string}}}
              User:
                type: object
                properties:
                  name: {type: string}
                  boss: {type: string}
                  keys: {type: object, properties: {main: {$ref: "#/$defs/Key"}}, additionalProperties: {$ref: "#/$defs/Key"}}
              Note:
                type: object
                additionalProperties: false
                properties:
                  owner: {type: string}
                  grid: {type: array, items: {type: array, items: {type: string}}}
                  roles: {type: object, additionalProperties: {type: string}}
                  audit: {anyOf: [{type: object, properties: {by: {type: string}, note: {$ref: "#/$defs/Note"}}}, {type: "null"}]}
            """);
        return Described.of(rig.write("routes.yaml", """
            services:
              s: {url: "http://s", items: "_embedded.*", openapi: s.yaml}
              open: {url: "http://open", items: "_embedded.*"}
            resources:
              users: {service: s, %s}
              notes: {service: s, %s}
            routes: [{plugins: [expand], %s}]
            """.formatted(users, notes, route)));
    }

    private Described notes(String users, String reference) {
        return describe(users, "references: {user: {to: users, " + reference + "}}", "path: /notes/*, returns: notes");
    }

    @Test
    void aWildcardInHideCutsFromEveryMember() {
        Described document = notes("get: '/users/{id}', hide: 'keys.*.secret'", "from: owner");
        document.assertTypes(
                document.success(NOTE), "{'owner':{'keys':{'main':{},'spare':{}}}}", "{'owner':{'keys':{'spare':1}}}");
        assertThat(document.text()).doesNotContain("secret");
    }

    @Test
    void aWildcardInItemsFindsTheRowsOfLookupsAndOfRoutes() {
        String users = "find: {id: '/hal?ids={keys}'}, references: {chief: {from: boss, to: users}}";
        Described lookup = notes(users, "from: owner");
        lookup.assertTypes(lookup.success(NOTE), "{'owner':{'name':'Ann'}}", "{'owner':{'name':1}}");
        for (String service : new String[] {"s", "open"}) {
            Described route = describe(users, "", "path: /hal, list: true, returns: users, service: " + service);
            route.assertTypes(
                    route.success("get /hal"),
                    "{'_embedded':{'all':[{'boss':{'name':'Ann'}}]}}",
                    "{'_embedded':{'all':[{'boss':{'name':1}}]}}");
        }
    }

    @Test
    void aHiddenReferenceFieldIsNeitherTypedNorListedInAnEmbeddedEntity() {
        Described document =
                notes("get: '/users/{id}', hide: boss, references: {chief: {from: boss, to: users}}", "from: owner");
        assertThat(document.text()).doesNotContain("boss").contains("owner.chief");
    }

    @Test
    void keysExpandInsideAStringAndInsideNestedArrays() {
        Described split = notes("get: '/users/{id}'", "from: owner, many: true, split: ','");
        split.assertTypes(split.success(NOTE), "{'owner':[{'name':'Ann'},'absent']}", "{'owner':[{'name':1}]}");
        Described grid = notes("get: '/users/{id}'", "from: grid, many: true");
        grid.assertTypes(grid.success(NOTE), "{'grid':[[{'name':'Ann'},'absent']]}", "{'grid':[{'name':'Ann'}]}");
    }

    @Test
    void aReferenceFromAWildcardGoesByItsNameAlone() {
        Described document = notes("get: '/users/{id}'", "from: 'roles.*', many: true");
        assertThat(document.parameter(NOTE, "expand").findValue("enum"))
                .extracting(JsonNode::asText)
                .containsExactly("user");
    }

    @Test
    void aWriteToAListReturnsOneEntity() {
        Described document = describe(
                "get: '/users/{id}'",
                "references: {user: {to: users, from: owner}}",
                "path: /notes, list: true, returns: notes");
        document.assertTypes(document.success("post /notes"), "{'user':{'name':'Ann'}}", "{'user':{'name':1}}");
    }

    @Test
    void aKeyWithSlashesFindsTheOperationWithMoreSegments() {
        Described document = notes("get: {url: '/teams/{id}', slashes: true}", "from: owner");
        document.assertTypes(document.success(NOTE), "{'owner':{'name':'Ann'}}", "{'owner':{'name':1}}");
    }

    @Test
    void anIdPatternTypesNestedFieldsAndThoseThatOnlyAllowNames() {
        String users = "get: '/users/{id}', id-pattern: 'U[0-9]+'";
        for (String allow : new String[] {"", ", allow: audit.by"}) {
            Described nested = describe(users, "get: '/notes/{id}'", "path: /notes/*, returns: notes" + allow);
            nested.assertTypes(nested.success(NOTE), "{'audit':{'by':{'name':'Ann'}}}", "{'audit':{'by':{'name':1}}}");
        }
        Described noLookup = describe(users, "", "path: /notes/*, returns: notes, allow: owner");
        noLookup.assertTypes(noLookup.success(NOTE), "{'owner':{'name':'Ann'}}", "{'owner':{'name':1}}");
    }
}
