package dev.inlay.gateway.importer;

import static dev.inlay.gateway.importer.Documents.shop;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which fields {@code import} takes for references, which it doubts, and which it leaves alone. */
class ImportedReferencesTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private String draftOfAnOrderWith(String fields) {
        return shop().entity("/orders/{id}", "Order", "id: int, " + fields)
                .entity("/depots/{id}", "Depot", "id: str, name: str, city: str")
                .entity("/users/{id}", "User", "id: int, name: str, phone: str")
                .entity("/prices/{id}", "Price", "id: int")
                .entity("/taxes/{id}", "Tax", "id: str")
                .entity("/accounts/{id}", "Account", "id: {type: string, format: uuid}")
                .entity("/order_stages/{id}", "OrderStage", "id: int")
                .entity("/regions/{code}", "Region", "code: str")
                .get("/depot_managers", "", "{type: array, items: {properties: {id: int}}}")
                .schema("DepotReference", "{properties: {id: str}}")
                .schema("UserCard", "{properties: {id: int, name: str}}")
                .schema("UserGroup", "{properties: {id: int, name: str}}")
                .schema("OrderDepot", "{properties: {id: str, name: str}}")
                .draft(rig);
    }

    private static List<String> references(String draft, String mark) {
        return Pattern.compile("(?m)^ {6}" + mark + "\\w+: \\{(from: .*?)}  #")
                .matcher(draft)
                .results()
                .map(found -> found.group(1))
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            origin: {anyOf: [str, @Depot]}                                | from: origin, to: depots
            place: {oneOf: [@DepotReference, @Depot]}                     | from: place.id, to: depots
            packer: @UserCard                                             | from: packer.id, to: users
            place: @OrderDepot                                            | from: place.id, to: depots
            depot: {properties: {id: str, href: str}}                     | from: depot.id, to: depots
            at: {properties: {id: str, type: {enum: [depots]}}}           | from: at.id, to: depots
            rel: {properties: {depot: {properties: {data: {properties: {id: str}}}}}} | from: rel.depot.data.id, to: depots
            backup_depot_id: str                                          | from: backup_depot_id, to: depots
            user_assignee_id: int                                         | from: user_assignee_id, to: users
            idDepot: str                                                  | from: idDepot, to: depots
            depotid: str                                                  | from: depotid, to: depots
            DepotIDFK: str                                                | from: DepotIDFK, to: depots
            default_stage: int                                            | from: default_stage, to: order_stages
            order_owner: {properties: {id: int}}                          | from: order_owner.id, to: users
            depot_id: int                                                 | from: depot_id, to: depots
            user: int                                                     | from: user, to: users
            created_by: int                                               | from: created_by, to: users
            parent_id: int                                                | from: parent_id, to: orders
            stage_id: int                                                 | from: stage_id, to: order_stages
            region_code: str                                              | from: region_code, to: regions
            hub: {type: string, description: The ID of the depot to use.} | from: hub, to: depots
            lines: {type: array, items: {properties: {price_id: int}}}    | from: lines.price_id, to: prices, many: true
            user_ids: {type: string, description: Separated by comma}     | from: user_ids, to: users, many: true, split: ","
            depot_id: str, depot_type: {enum: [large, small]}             | from: depot_id, to: depots
            """)
    void aFieldThatPointsAtOneResourceIsAReference(String fields, String expected) {
        assertThat(references(draftOfAnOrderWith(fields), "")).containsExactly(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            origin: {anyOf: [str, @Depot, @User]}
            stripe_user_id: int
            bank_account_id: str
            account_id: int
            user_id: str
            user_ids: str
            depot: str
            price: int
            carrier_order_id: int
            owner_id: int, owner_type: str
            depot_id: str, depot_type: {enum: [depot, user]}
            """)
    void aFieldThatMayMeanSomethingElseIsDoubtful(String fields) {
        String draft = draftOfAnOrderWith(fields);
        assertThat(references(draft, "")).isEmpty();
        assertThat(references(draft, "# ")).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            external_id: str
            order_id: int
            depot_count: int
            users: int
            price: {type: number}
            tax_id: str
            depot_shelf_id: str
            depot_manager_id: str
            region_id: str
            account_manager_id: str
            team: @UserGroup
            user: {type: integer, description: The number of people.}
            vat: {type: string, description: The tax ID of the depot.}
            """)
    void aLookAlikeIsNoReference(String fields) {
        assertThat(draftOfAnOrderWith(fields)).doesNotContain("references:");
    }

    @Test
    void aBareStringIsAReferenceWhereThatIsTheDocumentsStyle() {
        String draft = shop().entity("/orders/{id}", "Order", "id: str, buyer: str, depot: str, note: str")
                .entity("/buyers/{id}", "Buyer", "id: str, depot: str")
                .entity("/depots/{id}", "Depot", "id: str")
                .entity("/notes/{id}", "Note", "id: str")
                .draft(rig);
        assertThat(references(draft, ""))
                .containsExactly("from: buyer, to: buyers", "from: depot, to: depots", "from: depot, to: depots");
    }

    @Test
    void aFieldFollowsTwoOthersOfItsNameWhateverItsType() {
        Documents document = shop().entity("/doctors/{id}", "Doctor", "id: int")
                .entity("/visits/{id}", "Visit", "id: int, doctor: int")
                .entity("/forms/{id}", "Form", "id: int, doctor: str");
        assertThat(references(document.draft(rig), "")).hasSize(1);
        document.entity("/bills/{id}", "Bill", "id: int, doctor: int");
        assertThat(references(document.draft(rig), "")).hasSize(3).containsOnly("from: doctor, to: doctors");
    }

    @Test
    void twoCollectionsWithOneSchemaStayTwoResources() {
        String draft = shop().entity("/invoices/{id}", "Paper", "id: int")
                .get("/credit_notes/{id}", "", "@Paper")
                .entity("/payments/{id}", "Payment", "id: int, credit_note_id: int")
                .draft(rig);
        assertThat(references(draft, "")).containsExactly("from: credit_note_id, to: credit_notes");
    }

    @Test
    void anIdFindsAResourceWhosePathTakesANameOnlyThroughAFilter() {
        Documents document = shop().entity("/users/{login}", "User", "id: int, login: str")
                .entity("/posts/{id}", "Post", "id: int, user_id: int");
        assertThat(document.draft(rig)).doesNotContain("references:");
        document.get("/users", "{name: ids, in: query}", "{type: array, items: @User}");
        assertThat(references(document.draft(rig), "")).containsExactly("from: user_id, to: users, key: id");
    }

    @Test
    void aBareNameWithAFilterLeadsBothWays() {
        Mock mock = rig.mock("SHOP")
                .json("/customers/c1", "{'id':'c1','name':'Ada'}")
                .json("/contacts", "[{'id':1,'customer':'c1'}]");
        Client client = rig.serve(shop().with("servers: [{url: '" + mock.url() + "'}]")
                .entity("/customers/{id}", "Customer", "id: str")
                .entity("/contacts/{id}", "Contact", "id: int, customer: str")
                .get("/contacts", "{name: customer__in, in: query, schema: str}", "{type: array, items: @Contact}")
                .draft(rig));
        JsonNode customer =
                client.get("/customers/c1?expand=contacts.customer").expect(200).json();
        assertThat(customer.at("/contacts/0/customer/name").asText()).isEqualTo("Ada");
        assertThat(mock.lines()).contains("GET /contacts?customer__in=c1");
    }

    @Test
    void aUrlOrAKeyBelowAnotherKeyBecomesALink() {
        Mock mock = rig.mock("SHOP")
                .json("/projects/1/tasks/2", "{'id':2,'name':'task'}")
                .json("/users/3", "{'id':3,'name':'Ada'}");
        mock.json("/hours/9", "{'id':9,'project_id':1,'task_id':2,'user':'" + mock.url() + "/users/3'}");
        Client client = rig.serve(shop().with("servers: [{url: '" + mock.url() + "'}]")
                .entity("/users/{id}", "User", "id: int")
                .entity("/projects/{id}", "Project", "id: int")
                .entity("/projects/{project}/tasks/{id}", "Task", "id: int")
                .entity("/hours/{id}", "Hour", "id: int, task_id: int, project_id: int, user: {format: uri}")
                .draft(rig));
        JsonNode hour = client.get("/hours/9?expand=task,user").expect(200).json();
        assertThat(hour.at("/task/name").asText()).isEqualTo("task");
        assertThat(hour.at("/user/name").asText()).isEqualTo("Ada");
    }
}
