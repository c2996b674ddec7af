package dev.inlay.gateway.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Mock;
import dev.inlay.gateway.support.Rig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AccessTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final Mock bank = rig.mock("BANK")
            .on("*", "/*", seen -> seen.reply(200, "{\"buyer_id\":1,\"seller_id\":2,\"audit\":\"A1\"}"));
    private final Mock crm = rig.mock("CRM")
            .table(
                    "/users",
                    "[{'id':1,'boss_id':2,'ssn':'x','home':[{'street':'y','city':'z'}],'secret':'A1'},{'id':2}]");
    private final Mock vault = rig.mock("VAULT").json("/audits/A1", "{'id':'A1'}");
    private final Client client = rig.serve("""
            services:
              bank: {url: "${BANK}"}
              crm: {url: "${CRM}"}
              vault: {url: "${VAULT}", headers: {X-Role: reader}, query: {key: "k&1"}, forward-headers: [X-Role, X-Tenant], forward-query: [key, region]}
            resources:
              audits: {service: vault, id-pattern: 'A\\d+', get: "/audits/{id}"}
              users:
                service: crm
                find: {id: "/users?ids={keys}"}
                hide: [ssn, home.street, secret]
                references: {boss: {from: boss_id, to: users}}
              orders:
                service: bank
                references: {buyer: {from: buyer_id, to: users}, seller: {from: seller_id, to: users}}
            routes:
              - {path: /open, returns: orders, plugins: &all [embed, expand, include, select]}
              - {path: /listed, returns: orders, plugins: *all, allow: [buyer.boss_id, audit]}
              - {path: /everything, returns: orders, plugins: *all, allow: ["*"]}
            """);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "embed=buyer_id.boss_id",
                "expand=buyer.boss",
                "include=buyer",
                "select=users(boss_id(id))",
                "embed=audit"
            })
    void allowHoldsByWhateverSpelling(String query) {
        client.get("/listed?" + query).expect(200);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "embed=seller_id",
                "embed=buyer_id.boss_id.boss_id",
                "embed=audit.x",
                "expand=seller",
                "include=seller",
                "select=seller(id)",
                "select=buyer(boss(boss(id)))",
                "embed=buyer_id&include=buyer"
            })
    void whatItForbidsIsRefusedBeforeAWriteIsSent(String query) {
        client.send("POST", "/listed?" + query, "{}").expect(400);
        assertThat(bank.calls()).isEmpty();
    }

    @Test
    void aServiceWithCredentialsOfItsOwnNeedsAllow() {
        assertThat(client.get("/open?embed=audit").expect(400).text()).contains("cannot be embedded");
        assertThat(vault.calls()).isEmpty();
    }

    @Test
    void aLookupCarriesWhatItsServiceForwardsAndSetsAndNothingElse() {
        client.get(
                        "/everything?embed=audit&key=mine&region=a%26b&debug=1",
                        "Authorization",
                        "Bearer a",
                        "Cookie",
                        "s=1",
                        "X-Role",
                        "admin",
                        "X-Tenant",
                        "north",
                        "traceparent",
                        "00-1")
                .expect(200);
        assertThat(vault.lines()).containsExactly("GET /audits/A1?region=a%26b&key=k%261");
        assertThat(vault.await(1).request().headers().names())
                .map(String::toLowerCase)
                .containsExactlyInAnyOrder("host", "accept", "user-agent", "x-role", "x-tenant", "traceparent");
        assertThat(vault.await(1).request().headers().getAll("X-Role")).containsExactly("reader");
    }

    @Test
    void whatIsHiddenIsCutAndCannotBeFollowedOrFilteredBy() {
        client.get("/open?select=buyer(*)").expect(200, "{'buyer':{'id':1,'boss_id':2,'home':[{'city':'z'}]}}");
        client.get("/open?select=buyer(ssn)&buyer.ssn=eq.x").expect(200, "{'buyer':null}");
        assertThat(client.get("/everything?embed=buyer_id.secret").expect(400).text())
                .contains("not found");
        assertThat(vault.calls()).isEmpty();
        assertThat(crm.calls()).hasSize(3);
    }
}
