package dev.inlay.gateway.inclusion;

import dev.inlay.gateway.support.Client;
import dev.inlay.gateway.support.Response;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A compound write for {@link Services}, in either form, which knows its calls and the rows that it must leave. */
sealed interface CompoundWrite permits Order, Form {
    /** Writes that together have every kind of step. */
    static List<CompoundWrite> samples() {
        return List.of(Order.CREATE, Order.CHANGE, Form.CREATE, Form.CHANGE);
    }

    /** Whether the root is the account that is there already. */
    boolean patch();

    String body();

    /** The roles of its calls when all goes well. */
    List<String> steps();

    /** Makes its last step fail, so that all of {@link #undos} follow. */
    Tenant breakLastStep(Tenant tenant);

    /** The roles of the calls that undo it, when its last step has broken. */
    List<String> undos();

    /** The services hold just what it asked for, with every link made. */
    void assertComplete(Tenant tenant);

    static List<String> undosOf(List<String> steps) {
        return steps.stream()
                .map(role -> role.replace("link ", ""))
                .filter(role -> !role.startsWith("GET"))
                .flatMap(role -> role.startsWith("POST")
                        ? Stream.of(role.replace("POST", "undo DELETE"))
                        : Stream.of(role.replace("PATCH", "undo GET"), "undo " + role))
                .distinct()
                .toList();
    }

    default CompletableFuture<Response> start(Client client, Tenant tenant, String... headers) {
        return client.start(
                patch() ? "PATCH" : "POST", "/" + tenant.name + "/accounts" + (patch() ? "/old" : ""), body(), headers);
    }

    default Response send(Client client, Tenant tenant, String... headers) {
        return start(client, tenant, headers).join();
    }
}
